"""What the formation monitor and the grid are sent. Times are seconds of the service day."""

import datetime
from typing import Any, Literal

from msgspec import Struct

from rescheduling.railway.text import Text
from rescheduling.traffic.wire import DayWarning
from rolling_stock.fleet import Cell, Limits, Reservation, Withdrawn

Means = Literal["changes", "swaps", "empty_moves"]  # swaps are changes, stock swaps included


class Bar(Struct, frozen=True):
    """One run in a formation's day."""

    call: int
    train: str
    origin: Text
    destination: Text
    departs: int
    arrives: int
    planned_departs: int
    planned_arrives: int
    begun: bool
    changed: bool  # the day began with another formation on it
    warned: bool


class Due(Struct, frozen=True):
    """One kind of inspection."""

    last: datetime.date
    next: datetime.date  # as booked
    today: Literal["", "booked", "missed", "done"]
    depot: Text | None  # where it is booked today


class FormationRow(Struct, frozen=True):
    id: str
    type: str
    cars: int
    depot: Text
    working: str  # as given for the day
    state: Literal["running", "standing", "stabled", "outside"]
    train: str  # the one that it is on, or stands ready for
    call: int
    place: Text
    delay: int
    bars: list[Bar]
    ends: Text  # where it will be tonight
    planned_end: Text  # where tomorrow's working starts
    km_today: int
    km: int  # since its periodic inspection, as the day began
    short: Due
    periodic: Due
    withdrawn: Withdrawn | None
    reservations: tuple[Reservation, ...]
    warnings: list[str]  # ids


class Count(Struct, frozen=True):
    place: Text
    type: str
    planned: int
    forecast: int


class Request(Struct, frozen=True):
    """The depot's, to a dispatcher."""

    revision: int
    time: int
    words: Text
    means: Means
    warnings: list[str]  # the ids of those that still stand
    declined: bool


class Monitor(Struct, frozen=True):
    revision: int
    now: int
    limits: Limits
    formations: list[FormationRow]
    warnings: list[DayWarning]
    requests: list[Request]
    kinds: dict[str, Text]  # the six, by name
    silenced: list[tuple[str, str]]  # a kind and a formation; "" is every one
    counts: list[Count]
    sidings: dict[str, Text]  # the stations at which a formation can be reserved, by id
    derived: bool  # the formations are not the railway's own
    notes: list[Text]  # what of the railway's own did not fit


class Departure(Struct, frozen=True):
    """A train that an arriving formation could work next."""

    call: int
    train: str
    time: int
    destination: Text
    formations: list[str]  # that are to work it now
    present: bool  # it is the formation's next train already
    refused: Text | None
    raised: list[DayWarning]
    cleared: list[DayWarning]
    added_delay: int  # the most for any one train
    decision: dict[str, Any]


class Options(Struct, frozen=True):
    revision: int
    train: str
    terminus: Text
    arrives: int
    formations: list[str]
    departures: list[Departure]


class WorkingRow(Struct, frozen=True):
    id: str
    depot: Text
    start: Text
    end: Text
    km: int
    types: tuple[str, ...]
    spare: bool
    pause: Text | None  # the depot of its midday break, where its halves can be parted
    short: bool  # it has room for a short inspection
    short_half: int | None  # in its morning (0) or its evening (1)


class UnitRow(Struct, frozen=True):
    id: str
    type: str
    depot: Text
    tonight: Text
    periodic_day: int  # the index of the day for which its periodic inspection is booked


class Breach(Struct, frozen=True):
    """One failure of one of the six checks. Days and units are indexes in the grid."""

    check: Literal["covered", "allowed", "inspection", "day_link", "night_link", "interval"]
    day: int
    unit: int  # -1 for a working that has no formation
    words: Text


class Grid(Struct, frozen=True):
    """The coming month. Rows of cells are by day, from tomorrow, and then by unit."""

    revision: int
    dates: list[datetime.date]
    workings: list[WorkingRow]
    units: list[UnitRow]
    rostered: list[list[int]]
    cells: list[list[Cell]]  # as accepted so far, or as sent for checking
    days_off_roster: int
    checks: dict[str, Text]  # the six, by name
    breaches: list[Breach]


class Return(Struct, frozen=True):
    """The result of the job that proposes a way back to the roster."""

    cells: list[list[Cell]]  # for the days that differ from the roster; the rest follow it
    days: int
    changes: int  # the cells that differ
    optimal: bool  # no way back takes fewer days
    least_freedom_days: int | None  # what the first method alone found
    notes: list[Text]  # what had to be given up
