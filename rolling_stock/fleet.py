"""The fleet as one day begins: its formations, their workings, and the rules of inspection.

A *place* is a station's id, or OUTSIDE. Distances are kilometres.
"""

import datetime
from typing import Literal

from msgspec import Struct

from rescheduling.railway.service_time import HOUR

OUTSIDE = ""
FOR_GOOD = 72 * HOUR
MORNING, EVENING = 0, 1
"""The halves of a working. Between them a formation may be exchanged, if it has a break."""

Inspection = Literal["short", "periodic"]
WarningKind = Literal["short", "periodic", "type", "tomorrow", "depot", "reserved"]

Cell = tuple[int, int]
"""What one formation does on one day: the indexes of its morning's and its evening's workings."""


class Limits(Struct, frozen=True):
    short_days: int = 6  # the most from one short inspection to the next
    periodic_days: int = 90
    periodic_km: int = 30_000


class Slot(Struct, frozen=True):
    """Room at a depot for one inspection, which needs `seconds` between `since` and `until`."""

    depot: str
    half: int
    seconds: int
    since: int = 8 * HOUR
    until: int = FOR_GOOD


class Break(Struct, frozen=True):
    """A long stay at a depot in the middle of the day."""

    depot: str
    since: int
    until: int
    legs: int  # how many come before it


class Working(Struct, frozen=True):
    """One formation's day in the plan. A spare's has no legs."""

    id: str
    depot: str  # whose working it is
    start: str
    end: str  # where it is next morning, which may take an empty move that the timetable omits
    km: tuple[int, int]  # by half
    types: tuple[str, ...]  # those that may run wherever it goes
    spare: bool
    pause: Break | None = None
    short: Slot | None = None
    periodic: Slot | None = None
    successor: int = 0  # what the roster gives its formation the next day


class Reservation(Struct, frozen=True):
    """A formation is wanted at a station for a task, such as cleaning or training."""

    task: str
    station: str
    since: int
    until: int


class Withdrawn(Struct, frozen=True):
    """A formation is out of use."""

    reason: str
    since: int
    days: int  # how many days after this one it is expected to stay so


class Unit(Struct, frozen=True):
    """A formation, as its depot knows it."""

    id: str
    type: str
    cars: int  # 0 if not known
    depot: str
    km: int  # since its periodic inspection
    short_on: datetime.date
    periodic_on: datetime.date
    rostered: int  # its working by the monthly roster
    cell: Cell  # what it was really given
    withdrawn: Withdrawn | None = None
    reservations: tuple[Reservation, ...] = ()


class Fleet(Struct, frozen=True):
    date: datetime.date
    pattern: str  # a digest of the workings; days that share it share a roster
    limits: Limits
    depots: tuple[str, ...]
    reach: dict[str, frozenset[str]]  # by type, the stations where it may run
    workings: tuple[Working, ...]
    units: tuple[Unit, ...]  # in the order of the day's formations
    ahead: tuple[tuple[Cell, ...], ...] = ()  # accepted cells by unit, for the days from tomorrow
    silenced: frozenset[tuple[str, str]] = frozenset()  # a kind and a formation; "" is every one
    derived: bool = True  # the formations are not the railway's own
    given: str = ""  # a digest of the distances and dates that the railway last gave
    notes: tuple[str, ...] = ()  # what of the railway's own did not fit

    def is_silenced(self, kind: str, formation: str) -> bool:
        return not self.silenced.isdisjoint({(kind, formation), (kind, ""), ("", formation)})

    def slot(self, cell: Cell, inspection: Inspection) -> Slot | None:
        """The inspection that a cell has room for, if any."""
        slots = (getattr(self.workings[working], inspection) for working in cell)
        found: list[Slot] = [slot for half, slot in enumerate(slots) if slot and slot.half == half]
        whole_day = inspection == "periodic" and self.workings[cell[EVENING]].spare
        return found[0] if found and (not whole_day or self.workings[cell[MORNING]].spare) else None
