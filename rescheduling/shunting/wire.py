"""What the station desk is sent. Times are seconds of the service day, and tracks are ids."""

from typing import Any, Literal

from msgspec import Struct

from rescheduling.railway.text import Text
from rescheduling.shunting.patterns import Patterns
from rescheduling.traffic.wire import Proposal


class MovementRow(Struct, frozen=True):
    call: int
    train: str
    outward: bool
    neighbour: Text | None  # None for another railway
    platform: str
    planned_platform: str
    planned: int
    due: int  # if nothing in the station were in its way
    time: int
    happened: bool
    job: int


class ShuntRow(Struct, frozen=True):
    mark: dict[str, Any]  # a `shunt_mark` decision, less its `state`
    formation: str
    train: str  # the one that it came by, or leaves as
    outward: bool  # to the siding
    platform: str
    siding: str  # "" while it has none
    starts: int
    ends: int
    state: Literal["waiting", "assumed", "begun", "done"]  # assumed to have kept its time
    job: int


class OccupationRow(Struct, frozen=True):
    track: str
    since: int | None  # None if from before these hours
    until: int | None
    label: str  # its trains, or its formation
    job: int  # -1 for a formation that has been in its siding all along


class Conflict(Struct, frozen=True):
    track: str
    time: int
    words: Text


class Arrangement(Struct, frozen=True):
    feasible: bool  # if not, the times are those that trains and shunts would like
    delay: int
    changed: list[int]  # jobs
    movements: list[MovementRow]  # in order of time
    shunts: list[ShuntRow]
    occupations: list[OccupationRow]
    conflicts: list[Conflict]


class Change(Struct, frozen=True):
    """One line of the arrangement sheet."""

    job: int
    time: int
    trains: str
    reason: Text
    old: Text
    new: Text


class Replanned(Struct, frozen=True):
    """It is also the result of the job that searches further."""

    arrangement: Arrangement | None  # None if there is nothing to change, or nothing fits
    changes: list[Change]
    proposal: Proposal
    method: Literal["patterns", "exact"]
    optimal: bool  # if not, a further search may do better
    milliseconds: int


class Route(Struct, frozen=True):
    platform: str
    siding: str
    seconds: int
    crosses: int  # how many other routes


class Sketch(Struct, frozen=True):
    id: str
    name: Text
    platforms: tuple[str, ...]  # in order across the station
    sidings: tuple[tuple[str, ...], tuple[str, ...]]  # at each end
    neighbours: list[tuple[str, Text, list[str]]]  # id, name, and the platforms that it reaches
    routes: list[Route]
    work: dict[str, int]  # seconds to split, join, clean, turn and siding_turn; and the two gaps


class Closure(Struct, frozen=True):
    track: str
    since: int
    until: int


class StationDesk(Struct, frozen=True):
    revision: int
    now: int
    sketch: Sketch
    standing: Arrangement
    replanned: Replanned
    closures: list[Closure]


class StationRow(Struct, frozen=True):
    id: str
    name: Text
    platforms: int
    sidings: int
    shunts: int  # in the day's plan


class PatternLists(Struct, frozen=True):
    patterns: Patterns
    derived: bool
