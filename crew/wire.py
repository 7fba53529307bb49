"""What the crew desk and the handheld are sent. Times are seconds of the service day."""

import datetime
from typing import Literal

from msgspec import Struct

from crew.decisions import NewLegs
from crew.roster import LabourRules, Task
from rescheduling.railway.text import Text
from rescheduling.traffic.wire import DayWarning, Proposal

Status = Literal[
    "not_signed_on", "moving", "standing_by", "on_board", "driving", "signed_off", "absent"
]


class Bar(Struct, frozen=True, array_like=True):
    """A leg as forecast or, with no piece left, as it was to have been."""

    kind: Literal["work", "ride", "taxi", "cancelled"]
    train: str
    first: int  # calls; -1 for a taxi
    last: int
    origin: int  # an index in the desk's stations
    destination: int
    departs: int
    arrives: int
    begun: bool
    changed: bool  # the morning's duty did not have it


class Whereabouts(Struct, frozen=True):
    status: Status
    place: int  # a station, or -1
    train: str
    source: Literal["handheld", "cab", "assumed"]  # assumed from the duty and the forecast


class Person(Struct, frozen=True):
    id: int
    name: str
    telephone: str  # "" to those who do not manage crews
    task: Task
    base: str  # a station's id; "" for any
    account: str  # the user name that opens this person's handheld


class Told(Struct, frozen=True):
    """What has become of the newest change to a duty."""

    notice: int  # its number
    round: int
    version: int
    step: str
    since: int
    alarm: Text | None


class DutyRow(Struct, frozen=True):
    id: str
    task: Task
    base: int
    start: int
    end: int
    reserve: bool
    overnight: Literal["", "evening", "morning"]
    version: int
    sign_on: int
    sign_off: int  # as planned
    ends: int  # as forecast
    planned: list[Bar]  # the morning's legs, at the timetable's times
    bars: list[Bar]
    where: Whereabouts | None = None
    person: int | None = None
    told: Told | None = None


class WarningRow(Struct, frozen=True):
    warning: DayWarning
    task: Task
    duty: str  # "" for a train with no crew
    last: int  # for such a train, the call up to which it has none; else -1
    seen_by: str = ""


class Cycle(Struct, frozen=True):
    """The view in the bulletin of the source `crew`."""

    number: int
    now: int
    ran: datetime.datetime  # by the real clock
    milliseconds: int
    warnings: list[WarningRow]


class CrewRoom(Struct, frozen=True):
    station: int
    code: str  # "" to those who do not manage crews


class Desk(Struct, frozen=True):
    revision: int
    now: int
    derived: bool
    rules: LabourRules
    stations: list[tuple[str, Text]]  # id and name
    rooms: list[CrewRoom]
    people: list[Person]
    duties: list[DutyRow]
    added: list[str]  # the duties that were derived for what the railway's own leave out
    notes: list[Text]  # what of the railway's own did not fit


class Draft(Struct, frozen=True):
    """Changes that are not yet in the log. Send `duties` back to build on them."""

    duties: list[NewLegs]
    rows: list[DutyRow]  # of those duties, as they would be
    raised: list[WarningRow]
    cleared: list[WarningRow]
    proposal: Proposal


class Stop(Struct, frozen=True, array_like=True):
    station: Text
    arrival: int | None
    departure: int | None
    track: str
    stops: bool


class CardLeg(Struct, frozen=True):
    kind: Literal["work", "ride", "taxi"]
    train: str
    origin: Text
    destination: Text
    departs: int  # by the working timetable
    arrives: int
    changed: bool  # since the version before
    timetable: list[Stop]  # of a train that it works


class Card(Struct, frozen=True):
    """A duty as its crew carries it."""

    duty: str
    date: datetime.date
    version: int
    task: Task
    reserve: bool
    start: Text
    end: Text
    sign_on: int
    sign_off: int
    resumes: int | None  # when it signs on again tomorrow, if it is an overnight duty
    stations: list[Text]  # the columns of its box diagram, in order along the line
    legs: list[CardLeg]


class Carried(Struct, frozen=True):
    """The signed-in person's own duty."""

    name: str
    card: Card | None
    where: Status | None
    place: Text | None
    signed_on: bool
    choices: list[tuple[str, Text]]  # in a simulation, the duties that can be taken over
    rooms: list[tuple[Text, str]]  # likewise, each crew room's code
