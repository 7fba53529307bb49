"""What a terminal and the control room say to each other. docs/terminals.md tells how.

Times called `at` are instants on the railway's own clock. Others are seconds of a service day.
"""

import datetime
from typing import Annotated, Literal

from msgspec import Meta, Raw, Struct

from notices.wording import Kind, Wording
from rescheduling.railway.text import Text

STATUS_SECONDS = 30
NO_CARD = Raw(b"null")

Task = Literal["driver", "conductor"]
Step = Literal["stored", "sent", "delivered", "acknowledged", "declined", "relayed"]

_Name = Annotated[str, Meta(max_length=100, pattern=r"^[^\x00-\x1f\ud800-\udfff]*$")]
_Instant = Annotated[datetime.datetime, Meta(tz=True)]
_Number = Annotated[int, Meta(ge=0, lt=2**31)]


class Message(Struct, frozen=True, tag_field="type"):
    pass


class Crew(Struct, frozen=True):
    duty: Annotated[_Name, Meta(min_length=1)]
    name: _Name = ""
    task: Task = "driver"


class Sample(Struct, frozen=True):
    """Where a terminal was when it tried to report."""

    at: _Instant
    station: _Name = ""  # the one that it stands at, or has last left
    speed: Annotated[float, Meta(ge=0, le=1000)] | None = None  # km/h


class Hello(Message, frozen=True, tag="hello"):
    token: _Name


class Status(Message, frozen=True, tag="status"):
    """Sent every STATUS_SECONDS, and when the train or the crew changes."""

    here: Sample
    formation: _Name = ""
    train: _Name = ""
    crew: Crew | None = None
    stamp: _Name = ""  # of the board that it shows
    missed: Annotated[tuple[Sample, ...], Meta(max_length=500)] = ()  # while its link was down


class Received(Message, frozen=True, tag="received"):
    stamp: _Name
    notices: Annotated[tuple[tuple[_Number, _Number], ...], Meta(max_length=2000)]  # id and round


class Answer(Message, frozen=True, tag="answer"):
    """Sent again until it is confirmed."""

    id: Annotated[_Name, Meta(min_length=1)]  # the terminal's own, and never used twice
    notice: _Number
    round: _Number
    crew: Crew
    at: _Instant
    complies: bool = True
    reason: Annotated[str, Meta(max_length=400, pattern=r"^[^\x00]*$")] = ""


FromTerminal = Hello | Status | Received | Answer


class Welcome(Message, frozen=True, tag="welcome"):
    railway: Text
    timezone: str
    name: str
    kind: str
    formation: str
    end: str


class Pulse(Message, frozen=True, tag="pulse"):
    """The railway's clock, every few seconds. Silence means that no notice could get through."""

    at: datetime.datetime
    speed: float


class Shown(Struct, frozen=True):
    """A notice as one terminal has it. It is new whenever its `id` and `round` are."""

    id: int
    round: int
    number: int
    kind: Kind
    train: str
    call: int
    issued: int
    wording: Wording
    corrects: int | None  # a notice's number
    duty: str  # the driver who must acknowledge it; "" for whoever drives
    read_by: list[Task]
    step: Step
    ended: str  # "" while it applies
    near: bool  # the train is within a station of the place: remind the crew
    passed: bool


class Row(Struct, frozen=True):
    """A call in a train's timetable, as it now stands."""

    call: int
    station: Text
    arrival: int | None
    departure: int | None
    track: str
    stops: bool
    worked: bool  # by this formation
    planned: dict[str, int | str | bool]  # the plan's value of each field above that differs
    cancelled: bool


class Sheet(Struct, frozen=True):
    train: str
    destination: Text
    rows: list[Row]


class Position(Struct, frozen=True):
    """Where the control room has the formation."""

    call: int
    station: str
    left: bool  # it is on its way to the next call
    speed: int  # the mean km/h of that hop, or 0


class Board(Message, frozen=True, tag="board"):
    """All that a terminal should show. Each replaces the last, so a lost one does no harm."""

    serial: int  # ignore one that is lower than the last on the same connection
    stamp: str
    notices: list[Shown]
    recalled: list[int]  # the ids of notices that have been moved to another formation
    sheets: list[Raw]  # of `Sheet`: the present train and the next
    position: Position | None
    mismatch: Text | None  # while the terminal is not on the train it should be, it gets no notice
    due: dict[Task, str] = {}  # the duties that the roster has on the train now
    card: Raw = NO_CARD  # of a handheld's duty, or of the one that has signed on in a cab


class Confirmed(Message, frozen=True, tag="confirmed"):
    id: str
    refused: Text | None = None


class Error(Message, frozen=True, tag="error"):
    reason: str


ToTerminal = Welcome | Pulse | Board | Confirmed | Error
