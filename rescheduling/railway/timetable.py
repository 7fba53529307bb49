"""From a timetable file, in any format that we know, to a plan."""

import datetime
from collections.abc import Sequence
from pathlib import Path

from rescheduling.railway import gtfs
from rescheduling.railway.derivation import derive
from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Plan
from rescheduling.railway.sources import Source


def read_plan(
    path: Path | str, date: datetime.date | None = None, routes: Sequence[str] = ()
) -> Plan:
    """Read one service day of some routes, by id or name, and derive what the file leaves out.

    The default date is today if trains run then, and the default routes are all that run on rails.
    """
    source = Source.open(Path(path))
    if feed := gtfs.find_feed(source):
        return derive(gtfs.read_draft(feed, date, routes))
    raise BadInput(
        f"{path}: this is not a timetable that can be read; "
        "give a GTFS zip or folder, with stops.txt, trips.txt and stop_times.txt"
    )
