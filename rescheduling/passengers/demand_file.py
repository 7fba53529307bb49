"""Reading demand: a list of journeys, or a matrix of origins by destinations."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from rescheduling.passengers.demand import ALL_DAY, HOURS, Journeys
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import HOUR
from rescheduling.railway.spreadsheet import as_table
from rescheduling.railway.tables import Table, count, number, without_point
from rescheduling.railway.times import read_time
from rescheduling.traffic.lookup import Directory
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.working import WorkingTimetable

_SPELLINGS = {
    "origin": ("origin_stop_id", "origin_station", "from", "from_stop_id", "発駅", "乗車駅"),
    "destination": (
        "destination_stop_id",
        "destination_station",
        "to",
        "to_stop_id",
        "着駅",
        "降車駅",
    ),
    "passengers": ("journeys", "trips", "count", "riders", "人数", "人員"),
    "hour": ("time", "start_time", "時", "時刻", "時間帯"),
}
_ALIASES = {spelling: column for column, spellings in _SPELLINGS.items() for spelling in spellings}
_COLUMNS = ("origin", "destination", "passengers")
_SHOWN = 200
_MOST = 10**8
_GROUPED = re.compile(r"[1-9]\d{0,2}\.\d{3}")  # 1.250 may be 1250


class Read(NamedTuple):
    journeys: Journeys
    notes: list[str]  # the stations that were left out, each with its first row


def read_demand(name: str, data: bytes, working: WorkingTimetable) -> Read:
    """A bad count or time refuses the file. An unknown station only loses its own journeys."""
    table, directory, journeys = as_table(name, data), Directory(working), Journeys([], [], [], [])
    ids: dict[str, str | None] = {}
    faults, notes = [], []
    doubt, decimals = "", False

    def station(cell: str) -> str | None:
        if cell not in ids:
            try:
                ids[cell] = working.layout.stations[directory.station(without_point(cell))].id
            except Refusal as refusal:
                ids[cell] = None
                problem = str(refusal).rstrip(".?") if cell else "A station is blank"
                notes.append(table.describe(problem, "its journeys are left out"))
        return ids[cell]

    listed = table.has("origin", "destination", aliases=_ALIASES)
    for origin, destination, cell, time in (
        table.rows(_COLUMNS, ("hour",), aliases=_ALIASES) if listed else _matrix(table, directory)
    ):
        passengers, hour, ends = (
            count(cell) if cell else 0,
            _hour(time),
            (station(origin), station(destination)),
        )
        if not listed and not ends[1]:
            continue  # a column of totals or remarks
        if _GROUPED.fullmatch(cell):
            doubt = doubt or table.describe(
                f"the point in {cell!r} may mark thousands or decimals",
                "leave out thousands separators, or round to two decimals",
            )
        elif "." in cell:
            decimals = True
        if passengers is None or not 0 <= passengers <= _MOST:
            faults.append(
                table.describe(f"{cell!r} is not a number of passengers", "give 0 or more")
            )
        elif hour is None:
            faults.append(
                table.describe(f"{time!r} is not an hour of the day", "write it as 8 or 08:00")
            )
        elif ends[0] and ends[1] and ends[0] != ends[1] and passengers:
            journeys.origins.append(ends[0])
            journeys.destinations.append(ends[1])
            journeys.hours.append(hour)
            journeys.passengers.append(passengers)
    if doubt and not decimals:
        faults.append(doubt)
    if not faults and not journeys.passengers:
        faults = [f"{name} has no journey between two of this railway's stations", *notes]
    if faults:
        more = [f"and {len(faults) - _SHOWN} more"] * (len(faults) > _SHOWN)
        raise BadInput("\n".join([*faults[:_SHOWN], *more]))
    return Read(journeys, notes)


def _hour(cell: str) -> int | None:
    if not cell:
        return ALL_DAY
    hour = number(cell.removesuffix("時").removesuffix("時台"))
    if hour is None or not hour.is_integer():
        with suppress(BadInput):
            hour = read_time(cell) // HOUR
    return int(hour) if hour is not None and 0 <= hour < HOURS and hour == int(hour) else None


def _matrix(table: Table, directory: Directory) -> Iterator[list[str]]:
    """Its header is the first row that names two stations after its first cell."""

    def is_station(cell: str) -> bool:
        with suppress(Refusal):
            return bool(cell and directory.stations(without_point(cell)))
        return False

    destinations: list[str] = []
    for origin, *cells in table.cells():
        if destinations:
            yield from (
                [origin, to, cell, ""] for to, cell in zip(destinations, cells, strict=False) if to
            )
        elif sum(map(is_station, cells)) >= 2:
            destinations = cells
    if not destinations:
        raise BadInput(
            f"{table.name} is neither a list with the columns origin, destination and passengers, "
            "nor a matrix with stations across its top"
        )
