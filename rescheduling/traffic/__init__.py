"""The day as it runs: its log, working timetable, forecast and live updates."""
