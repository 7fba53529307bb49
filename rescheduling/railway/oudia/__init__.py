"""A timetable format."""

from rescheduling.railway.contents import Choice, Contents
from rescheduling.railway.plan import Plan
from rescheduling.railway.sources import Source


def contents(source: Source) -> Contents | None:
    """None if it is not in this format."""
    return None


def read(source: Source, choice: Choice) -> Plan | None:
    return None
