"""What the passenger screens are sent. Times are seconds of the service day."""

from msgspec import Struct

from rescheduling.passengers.settings import ComplaintKind, Settings
from rescheduling.railway.text import Text
from rescheduling.traffic.wire import Proposal


class Source(Struct, frozen=True):
    """Where the demand comes from."""

    estimated: bool
    file: str
    journeys: int  # in a day
    notes: list[Text]


class Setup(Struct, frozen=True):
    settings: Settings
    demand: Source


class ComplaintRow(Struct, frozen=True):
    kind: ComplaintKind
    call: int  # for `outside`, the one that the train waits to reach
    time: int
    seconds: int
    words: Text


class Waiting(Struct, frozen=True):
    """People on the platforms, by the timetable's stations and then by moment."""

    moments: list[int]
    forecast: list[list[int]]
    planned: list[list[int]]


class Passengers(Struct, frozen=True):
    """Those who set out from `since` to `until`. Losses are minutes more than under the plan."""

    revision: int
    since: int
    until: int
    demand: Source
    travellers: int
    minutes_lost: int
    journeys: int  # the three parts of that loss
    changes: int
    crowding: int
    left_behind: int  # times that someone cannot board
    stranded: int  # more than under the plan
    aboard: list[int]  # by call: on the hop from it
    fullness: list[int]  # likewise, in percent of the train's limit; -1 outside these hours
    complaints: list[ComplaintRow]  # the worst of each train and kind
    complaint_counts: dict[str, int]
    waiting: Waiting


class Offer(Struct, frozen=True):
    """A proposal, and the passenger minutes that it saves; fewer than none if it costs some."""

    proposal: Proposal
    minutes_saved: int
