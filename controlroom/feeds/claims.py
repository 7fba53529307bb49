"""What one message says of one day, in the day's own terms."""

from typing import Literal, NamedTuple

from msgspec import Struct

from controlroom.feeds.matching import Timetable
from controlroom.feeds.naming import StopTime
from rescheduling.railway.text import Text
from rescheduling.traffic.decision import Order
from rescheduling.traffic.refusal import Refusal


class Problem(Struct, frozen=True):
    """A part of a message that was left out: a whole `trip`, one `stop`, or a refused `change`."""

    part: Literal["trip", "stop", "change", "alert", "message"]
    name: str  # the feed's own id for the trip
    reason: Text


class Timing(NamedTuple):
    trip: str
    time: int
    track: str | None = None


class Change(NamedTuple):
    trip: str
    order: Order


class Claims:
    def __init__(self) -> None:
        self.facts: dict[int, Timing] = {}  # by call event
        self.estimates: dict[int, Timing] = {}
        self.unknown: set[int] = set()  # the call events of which it says that it knows nothing
        self.changes: dict[str, Change] = {}  # by a key that is the same in every message
        self.trains: set[int] = set()  # those that it speaks of
        self.matched = 0
        self.problems: list[Problem] = []

    def take(self, train: int) -> None:
        if train in self.trains:
            raise Refusal(
                "The message has another entity for the same train.",
                "同じ列車のエンティティが重複しています。",
            )
        self.trains.add(train)

    def track(self, day: Timetable, trip: str, call: int, row: StopTime, stop: str) -> str | None:
        """The track that a stop names, if it is another platform than the timetable's."""
        station = day.working.station(call)
        track = day.naming.track_of(stop, station) if stop not in ("", row.stop) else None
        try:
            if track is not None:
                day.working.layout.track(day.working.calls.station.item(call), track)
        except Refusal as refusal:
            self.problems.append(Problem("stop", trip, refusal.reason))
            return None
        return track
