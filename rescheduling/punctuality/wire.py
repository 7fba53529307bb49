"""What the punctuality page asks and is sent. Times are seconds of the service day."""

import datetime
from typing import Annotated, Literal

from msgspec import Meta, Struct

from rescheduling.punctuality.backtest import Accuracy
from rescheduling.punctuality.propagation import Origin, Rules
from rescheduling.railway.text import Text
from rescheduling.traffic.decision import LATEST, EventName, Time

Source = Literal["own", "imported", "simulated"]
Score = Literal["delay", "dps", "mdps", "passengers"]


class Selection(Rules, frozen=True):
    """Which records, and by which rules."""

    source: Source | None = None  # by default, the one that changed last
    first: datetime.date = datetime.date.min
    last: datetime.date = datetime.date.max
    weekdays: Annotated[str, Meta(pattern="^[1-7]+$")] = "1234567"  # Monday is 1
    since: Time = 0  # of a point's planned time
    until: Time = LATEST
    by: Score = "dps"
    average: Literal["mean", "median"] = "median"


class Place(Struct, frozen=True):
    """A point, in the records' own names."""

    train: str
    stop: str
    event: EventName
    visit: int = 1


class RecordSet(Struct, frozen=True):
    source: Source
    dates: list[datetime.date]
    files: list[str]
    notes: list[Text]  # what was left out of the newest file


class Learning(Struct, frozen=True):
    version: int
    state: str  # running, done or failed
    started: datetime.datetime
    days: int
    simulated: bool  # it learned from simulated records
    accuracy: Accuracy | None  # on the newest days, before it had seen them
    reason: Text  # why it failed


class Overview(Struct, frozen=True):
    sets: list[RecordSet]  # the one that changed last comes first
    learning: Learning | None  # the newest attempt
    learned: Learning | None  # the newest that succeeded
    in_use: int | None  # the version in today's forecast


class Name(Struct, frozen=True):
    id: str  # as the records have it
    name: Text


class Corridor(Struct, frozen=True):
    stops: list[int]
    positions: list[int]  # planned seconds from its first stop


class Averages(Struct, frozen=True):
    mean: list[float]
    median: list[float]


class Scores(Struct, frozen=True):
    """Points as columns: train by train, in the order in which each makes them."""

    source: Source
    dates: list[datetime.date]
    trains: list[Name]
    stops: list[Name]
    corridors: list[Corridor]
    train: list[int]
    stop: list[int]
    event: list[int]  # 0 is an arrival, 1 a departure
    visit: list[int]  # 2 for a train's second visit to a stop
    planned: list[int]
    days: list[int]  # on which it has a record
    rare: list[bool]  # it has one on under a quarter of the days, and is ranked after the rest
    late_days: list[int]
    primary_days: list[int]  # late, with no active arc into it
    knock_on_days: list[int]  # late, with one from another train
    delay: Averages
    dps: Averages
    mdps: Averages
    passengers: Averages | None  # who get off at the points that it reaches; null if not known
    ranking: list[int]  # the first thousand points


class Event(Struct, frozen=True, array_like=True):
    train: int
    stop: int
    event: int
    planned: int
    actual: int


class PointDay(Struct, frozen=True):
    date: datetime.date
    delay: int
    dps: int
    mdps: int
    passengers: int
    origin: Origin  # blank if it was not late


class PointSpread(Struct, frozen=True):
    """How one point's delay spread on one day."""

    date: datetime.date
    trains: list[Name]
    stops: list[Name]
    corridors: list[Corridor]
    events: list[Event]  # those of that day around the spread, train by train
    origin: int | None  # an index in `events`; null if it has no record that day
    arcs: list[tuple[int, int]]


class PointDays(Struct, frozen=True):
    days: list[PointDay]
