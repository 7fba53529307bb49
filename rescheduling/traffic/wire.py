"""What screens and programs are sent. Times are seconds of the service day.

Trains, stations, routes and formations are given by their index in the `Timetable`, and calls by
their id, which is their index in its columns. -1 stands for none.
"""

import datetime
from enum import IntFlag
from typing import Any, Literal

from msgspec import Struct

from rescheduling.railway.plan import Route, Section, Station, Then
from rescheduling.railway.text import Text


class Clock(Struct, frozen=True):
    instant: datetime.datetime  # what the railway's clock shows
    timezone: str
    speed: float  # 0 is paused
    simulated: bool


class OpenDay(Struct, frozen=True):
    id: int  # a simulated day that is reset gets a new one
    date: datetime.date
    start: datetime.datetime  # second 0
    now: int
    revision: int  # of the log
    number: int  # of the newest forecast; 0 before the first
    bulletins: dict[str, int] = {}  # the number of each source's newest


class Heartbeat(Struct, frozen=True, tag_field="type", tag="heartbeat"):
    """A railway's state, sent on every tick. Two days are open while yesterday's trains run."""

    clock: Clock
    days: list[OpenDay]  # oldest first
    problem: Text | None = None  # why today has no plan


class TrainRow(Struct, frozen=True):
    id: str
    number: str
    route: int
    first_call: int
    last_call: int
    empty: bool


class Trains(Struct, frozen=True):
    """Trains, and their calls as columns."""

    trains: list[TrainRow]
    station: list[int]
    arrival: list[int]
    departure: list[int]
    track: list[int]  # an index in the station's tracks
    stops: list[bool]
    interpolated: list[bool]
    outside: list[bool]  # the hop from this call is over another railway


class Timetable(Struct, frozen=True):
    """A day's plan. It never changes."""

    name: Text
    date: datetime.date
    stations: tuple[Station, ...]
    sections: tuple[Section, ...]
    routes: tuple[Route, ...]
    formations: list[str]
    planned: Trains
    derived: tuple[str, ...]
    notes: list[Text]


class CallState(IntFlag):
    """The bits of the `state` column. A hop that neither runs nor is cancelled has no formation."""

    ARRIVED = 1
    DEPARTED = 2
    ARRIVAL_REPORTED = 4  # else the time is worked out
    DEPARTURE_REPORTED = 8
    STOPS = 16
    RUNS = 32  # the hop to the next call
    CANCELLED = 64  # likewise
    HELD = 128
    STALE = 256  # a report is overdue
    OTHER_LINE = 512  # the hop is not on its planned line


class RunRow(Struct, frozen=True, array_like=True):
    """An unbroken movement of one set of formations."""

    first_call: int
    last_call: int
    formations: tuple[int, ...]


class RestRow(Struct, frozen=True, array_like=True):
    """A formation between two runs, or before its first, or after its last."""

    formation: int
    station: int
    from_call: int
    to_call: int
    then: Then


class IncidentRow(Struct, frozen=True):
    revision: int
    kind: str
    words: Text
    since: int
    until: int  # the expected end
    stations: list[int]  # in order along the line; one for a train or a platform
    call: int


class OrderRow(Struct, frozen=True):
    """An order or an override that has not been withdrawn."""

    revision: int
    kind: str
    words: Text
    trains: list[int]
    call: int
    done: bool  # nothing is left of it to carry out


class DayWarning(Struct, frozen=True):
    """What is wrong, where, when, and what to do. Every app's warnings have this shape."""

    id: str  # the same from one forecast to the next
    kind: str
    severity: Literal["urgent", "caution"]
    words: Text
    advice: Text
    time: int
    call: int
    page: str = ""  # where it is dealt with, under the railway's address
    trains: list[int] = []  # those that the diagram shows in red


class Step(Struct, frozen=True):
    """One part of a proposal. It may rest on the steps before it."""

    words: Text
    decisions: list[dict[str, Any]]  # ready to send
    clears: list[str]  # warnings' ids


class Unsolved(Struct, frozen=True):
    warning: str
    words: Text
    why: Text
    remedy: list[dict[str, Any]] = []  # decisions that would settle it at a price, ready to send


class Proposal(Struct, frozen=True):
    """Ordinary decisions, made for one revision. Every app's proposals have this shape."""

    revision: int
    steps: list[Step]
    unsolved: list[Unsolved]


class JobRow(Struct, frozen=True):
    id: int
    kind: str
    state: str  # queued, running, done, stopped or failed
    reason: Text | None  # why it failed
    result: Any  # the best so far, or null


class Bulletin(Struct, frozen=True, tag_field="type", tag="bulletin"):
    """What another app, such as `notices`, makes of the forecast. Each replaces the last."""

    day: int
    source: str
    number: int
    warnings: list[DayWarning]
    view: Any = None  # for that app's own desk. A large one is left out of the broadcast.


class Parts(Struct, frozen=True):
    """All of a forecast but its columns."""

    extras: Trains  # extra trains; their indexes and call ids follow the timetable's
    runs: list[RunRow]
    rests: list[RestRow]
    incidents: list[IncidentRow]
    orders: list[OrderRow]
    warnings: list[DayWarning]  # most urgent first
    feed: Literal["live", "quiet", "none"]  # unless live, trains are taken to run as forecast
    logged: int  # the newest revision that the log panel lists


class Snapshot(Struct, frozen=True):
    """A whole forecast. Columns: `arrival`, `departure`, `track` and `state`, by call id."""

    day: int
    number: int
    revision: int
    now: int
    columns: dict[str, list[int]]
    parts: Parts


class Patch(Struct, frozen=True):
    """New values for a column. Calls past its end lengthen it."""

    calls: list[int]
    values: list[int]


class Change(Struct, frozen=True, tag_field="type", tag="change"):
    """Turns forecast `number - 1` into forecast `number`. After a gap, fetch a snapshot."""

    day: int
    number: int
    revision: int
    now: int
    columns: dict[str, Patch]
    parts: dict[str, Any]  # those of `Parts` that differ, each whole


class Cause(Struct, frozen=True):
    """One link in the chain that makes a train late."""

    words: Text
    call: int


class Choice(Struct, frozen=True):
    label: Text
    decision: dict[str, Any]  # ready to send


class Offer(Struct, frozen=True):
    """A kind of decision that fits a call."""

    kind: str
    title: Text
    choices: list[Choice]  # the likeliest first
    time_field: str | None = None  # a time in each choice that the dispatcher may change


class CallDetail(Struct, frozen=True):
    call: int
    delay: int
    causes: list[Cause]  # from the nearest to the root; empty if on time
    offers: list[Offer]
    likely: list[tuple[int, int, int]] = []  # for its train: a call event, its soonest and latest


class Totals(Struct, frozen=True):
    """Over the trains that have yet to finish."""

    late_trains: int  # by three minutes or more somewhere
    delay_minutes: int  # the sum of each train's worst delay
    cancelled_trains: int  # whole or in part
    trains_without_formation: int


class TrainEffect(Struct, frozen=True):
    call: int
    number: str
    before: int | None  # its worst delay still to come; null if it does not run
    after: int | None


class Preview(Struct, frozen=True):
    """What some decisions would do. Nothing is stored."""

    words: list[Text]
    before: Totals
    after: Totals
    trains: list[TrainEffect]  # the largest changes
    raised: list[DayWarning]
    cleared: list[DayWarning]
    columns: dict[str, Patch]
    extras: Trains
    passenger_minutes: int | None = None  # lost by it; fewer than none are gained
    passengers_estimated: bool = True


class LogRow(Struct, frozen=True):
    revision: int
    time: int
    author: str
    kind: str
    group: Literal["order", "incident", "amendment", "report"]
    words: Text
    call: int
    withdrawn: bool
    detail: dict[str, Any]


class Stored(Struct, frozen=True):
    """The answer to decisions that were accepted, now or by an earlier copy of the request."""

    revision: int
    entries: list[LogRow]
    warnings: list[DayWarning]  # those that they raise


class RefusedReport(Struct, frozen=True):
    index: int
    reason: Text


class Receipt(Struct, frozen=True):
    """The answer to a batch of reports. The good ones apply whatever becomes of the rest."""

    revision: int
    accepted: int
    repeated: int
    refused: list[RefusedReport]
