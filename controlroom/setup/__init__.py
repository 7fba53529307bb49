"""Set-up in the browser: from a timetable file to a running railway."""
