"""One plan for trains, platforms, formations and crews, from a disruption back to the timetable."""
