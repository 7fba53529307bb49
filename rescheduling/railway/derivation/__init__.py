"""Work out the railway from its timetable: stations, lines, tracks, workings and spares."""

from rescheduling.railway.derivation.assembly import derive

__all__ = ["derive"]
