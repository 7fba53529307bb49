"""A day's duties, the bases that they belong to, and the labour rules. Stations are given by id."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from rescheduling.railway.service_time import DAY, HOUR, MINUTE
from rescheduling.traffic.decision import CallId, Time

Task = Literal["drive", "conduct"]
TASKS: tuple[Task, ...] = ("drive", "conduct")

_Short = Annotated[int, Meta(ge=0, le=2 * HOUR)]
_Long = Annotated[int, Meta(ge=HOUR, le=DAY)]


class LabourRules(Struct, frozen=True, forbid_unknown_fields=True):
    """In seconds, but for the last two."""

    change_trains: _Short = 5 * MINUTE
    change_ends: _Short = 2 * MINUTE
    longest_drive: _Long = 3 * HOUR  # of continuous work on trains
    pause: _Short = 10 * MINUTE  # the least that ends continuous work
    meal: _Short = 30 * MINUTE
    meal_within: _Long = (
        5 * HOUR + 30 * MINUTE
    )  # no work later than this after signing on or a meal
    longest_duty: _Long = 10 * HOUR  # or half of an overnight one
    overnight_rest: _Long = 5 * HOUR
    prepare: _Short = 15 * MINUTE  # after signing on
    finish: _Short = 10 * MINUTE  # before signing off
    taxi_kmh: Annotated[int, Meta(ge=3, le=120)] = 30
    conductors: bool = True  # passenger trains need one


class Base(Struct, frozen=True):
    """Where crews belong, and what they know."""

    station: str
    routes: frozenset[str]  # the stations that they may work to
    types: frozenset[str]


class Aboard(Struct, frozen=True, tag_field="by", tag="train", forbid_unknown_fields=True):
    """A leg on a train, from one call to a later one."""

    first: CallId
    last: CallId
    rides: bool = False  # as a passenger


class Taxi(Struct, frozen=True, tag_field="by", tag="taxi", forbid_unknown_fields=True):
    """It sets out when the leg before it ends, but not before `since`."""

    origin: str
    destination: str
    since: Time = 0  # 0 sets no limit, since a duty may begin before midnight

    def sets_out(self, free: int) -> int:
        return max(free, self.since) if self.since else free


Leg = Aboard | Taxi


class Duty(Struct, frozen=True, omit_defaults=True):
    """One person's work on one service day. An overnight duty is two of these, a night apart."""

    id: str
    task: Task
    base: str
    start: str
    end: str
    sign_on: int
    sign_off: int
    legs: tuple[Leg, ...] = ()
    reserve: bool = False
    resumes: str = ""  # the duty that its crew works tomorrow, after a night at `end`
    # What the day's log has added.
    version: int = 1
    late_until: int = 0
    absent: bool = False


class Roster(Struct, frozen=True):
    rules: LabourRules
    bases: tuple[Base, ...]
    reliefs: frozenset[str]  # besides these, crews may change wherever a run starts or ends
    duties: tuple[Duty, ...]
    derived: bool = True
    added: frozenset[str] = frozenset()  # duties derived for what the railway's own leave out
    given_rules: LabourRules | None = None  # as the railway's files had them
    relaxed: bool = False  # the rules are the defaults, eased to fit the railway's own duties
    notes: tuple[str, ...] = ()  # what did not fit

    def is_derived(self, duty: str) -> bool:
        return self.derived or duty in self.added
