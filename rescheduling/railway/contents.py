"""What a timetable file offers, and what is chosen from it."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from msgspec import Struct

from rescheduling.railway.plan import Route


class Contents(Struct, frozen=True):
    format: str  # as people call it
    routes: tuple[Route, ...] = ()
    diagrams: tuple[str, ...] = ()  # the first is the default
    dates: tuple[datetime.date, datetime.date] | None = None  # None if it runs every day
    usual_date: datetime.date | None = None  # the default; None for today


class Choice(NamedTuple):
    date: datetime.date | None = None
    routes: Sequence[str] = ()
    diagram: str = ""
