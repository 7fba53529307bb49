"""From a timetable file, in any format that we know, to a plan."""

import datetime
from collections.abc import Sequence
from pathlib import Path

from rescheduling.railway import gtfs, oudia, sheets
from rescheduling.railway.contents import Choice, Contents
from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Plan
from rescheduling.railway.sources import Source

_FORMATS = (gtfs, oudia, sheets)  # each knows its own files by their content


def read_plan(
    path: Path | str,
    date: datetime.date | None = None,
    routes: Sequence[str] = (),
    diagram: str = "",
) -> Plan:
    """Read one service day of some routes, by id or name, and derive what the file leaves out.

    The default date is today if trains run then, and the default routes are all that run on rails.
    """
    source, choice = Source.open(Path(path)), Choice(date, routes, diagram)
    for each in _FORMATS:
        plan: Plan | None = each.read(source, choice)
        if plan:
            return plan
    raise _unknown(path)


def read_contents(path: Path | str) -> Contents:
    source = Source.open(Path(path))
    for each in _FORMATS:
        found: Contents | None = each.contents(source)
        if found:
            return found
    raise _unknown(path)


def _unknown(path: Path | str) -> BadInput:
    return BadInput(
        f"{path}: this is not a timetable that can be read; give a GTFS zip or folder, an OuDia "
        "file, or a table with the columns train, station, arrival and departure"
    )
