"""The draft: what a timetable says about one day, whatever its format, with nothing derived."""

import datetime

from msgspec import Struct

from rescheduling.railway.plan import Route, Rules
from rescheduling.railway.text import Text

Position = tuple[float, float]
"""Latitude and longitude."""


class Stop(Struct, frozen=True):
    """A station, or one platform of it."""

    id: str
    name: Text
    position: Position | None = None
    parent: str = ""
    platform: str = ""  # the name of its track, if the source gives one
    aliases: tuple[str, ...] = ()


class Trip(Struct, frozen=True):
    """A train as published. The last four fields have one item for each call."""

    id: str
    number: str
    route: str
    block: str  # trips of one block are worked by one formation; "" if not known
    stops: tuple[str, ...]
    arrivals: tuple[int | None, ...]
    departures: tuple[int | None, ...]
    served: tuple[bool, ...]  # False where it passes


class Draft(Struct, frozen=True):
    name: Text
    timezone: str
    date: datetime.date
    stops: dict[str, Stop]
    routes: tuple[Route, ...]
    trips: tuple[Trip, ...]
    rules: Rules = Rules()
    notes: tuple[str, ...] = ()
