"""What the recovery desk sends, and is sent. Times are seconds of the service day."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from rescheduling.railway.text import Text
from rescheduling.recovery.judging import Aim
from rescheduling.traffic.wire import DayWarning, Patch

Desk = Literal["trains", "station", "crews"]
_Decisions = Annotated[list[dict[str, Any]], Meta(max_length=500)]


class Request(Struct, frozen=True, forbid_unknown_fields=True):
    aim: Aim = "loss"
    seconds: Annotated[float, Meta(ge=1, le=120)] = 10
    pinned: _Decisions = []  # each is from the `gist` of a step
    forbidden: _Decisions = []


class Step(Struct, frozen=True):
    desk: Desk
    time: int  # when it takes effect
    call: int
    words: Text
    decisions: list[dict[str, Any]]  # ready to send
    gist: list[dict[str, Any]]  # what to pin or forbid; empty if it only follows from the others


class PartRequest(Struct, frozen=True, forbid_unknown_fields=True):
    steps: Annotated[list[Step], Meta(max_length=1000)]  # those of one plan
    minutes: Annotated[int, Meta(ge=1, le=240)] = 15


class Figures(Struct, frozen=True):
    passenger_minutes: int  # lost, against the timetable
    if_earlier: int  # the same, should the line reopen 15 minutes sooner and nothing be replanned
    if_later: int  # or 30 minutes later
    complaints: int
    cancelled_trains: int  # whole or in part
    share_run: float  # of the whole day's hops
    back_to_normal: int  # when the last train is over three minutes late
    orders: int
    formations: int  # whose work changes
    duties: int


class Plan(Struct, frozen=True):
    title: Text
    pattern: str  # the railway's own that it grew from, or ""
    figures: Figures
    steps: list[Step]  # to be sent together, in this order
    remaining: list[DayWarning]  # what could not be repaired
    columns: dict[str, Patch]  # from the snapshot of the day as it was, as in a preview


class Plans(Struct, frozen=True):
    revision: int
    now: int
    until: int  # the expected end
    aim: Aim
    estimated: bool  # the demand is
    tried: int
    waiting: Plan
    plans: list[Plan]  # the best first


class PatternText(Struct, frozen=True, forbid_unknown_fields=True):
    text: Annotated[str, Meta(max_length=200_000, pattern=r"^[^\x00]*$")]


class PatternFault(Struct, frozen=True):
    line: int
    why: Text


class Patterns(Struct, frozen=True):
    text: str  # the railway's own
    faults: list[PatternFault]  # as it reads under this day's timetable
    defaults: list[Text]  # what applies in any case, one for each stretch between turnbacks
