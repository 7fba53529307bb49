"""Which train's stock forms which. The file never says: it gives only places, tracks and times."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rescheduling.railway.derivation.journeys import Journey
from rescheduling.railway.oudia.columns import Column
from rescheduling.railway.oudia.operations import (
    Couple,
    Operation,
    Renumber,
    Shunt,
    Terminal,
    Uncouple,
)
from rescheduling.railway.plan import Rules
from rescheduling.railway.service_time import DAY


class Ride(NamedTuple):
    """The part of a train from one call to another, over which its stock does not change."""

    journey: Journey
    first: int
    last: int


@dataclass(slots=True, eq=False)
class Step:
    """One thing that happens to some coupled units."""

    action: Operation | Ride
    source: "Feed | None" = None
    portion: "Feed | None" = None  # what a coupling adds
    starts: bool = False
    during: Ride | None = None  # the ride just ended, if it is done part of the way along a train


class Feed(NamedTuple):
    step: Step
    detached: bool = False  # the units that an uncoupling takes off


class Spot(NamedTuple):
    """Where and when stock is, beside one call of a train."""

    journey: Journey
    call: int
    track: int | None
    time: int

    @property
    def point(self) -> int:
        return self.journey.points[self.call]

    def then(self, time_of_day: int | None) -> "Spot":
        return self._replace(time=nearest(time_of_day, self.time))


@dataclass(slots=True, eq=False)
class _Loose:
    """A start or an end that may be tied to another."""

    step: Step
    terminal: Terminal
    spot: Spot
    tied: bool = False


def nearest(time_of_day: int | None, near: int) -> int:
    """The service time that a time of day stands for."""
    return near if time_of_day is None else near + (time_of_day - near + DAY // 2) % DAY - DAY // 2


class Links:
    """The steps of all the trains, tied together."""

    def __init__(self, columns: dict[Journey, Column], rules: Rules) -> None:
        self.steps: list[Step] = []
        self._columns, self._rules = columns, rules
        self._loose: list[_Loose] = []
        for journey, column in columns.items():
            self._follow(journey, column)
        self._loose.sort(key=lambda loose: (loose.spot.time, loose.step.starts))
        self.depots = {each.spot.point for each in self._loose if each.terminal.kind == "depot"}
        self._tie_in_turn(lambda each: each.terminal.label or None)
        self._tie_in_turn(
            lambda each: (
                (each.spot.point, each.spot.track) if each.terminal.kind == "link" else None
            )
        )
        guessed = self._tie_the_rest()
        self.derived = guessed or any(each.terminal.kind == "open" for each in self._loose)

    def _follow(self, journey: Journey, column: Column) -> None:
        entries, last = column.entries, len(column.entries) - 1
        feed = self._come(
            entries[0].before, Spot(journey, 0, entries[0].track, journey.departures[0])
        )
        ride = Ride(journey, 0, 0)
        for call, entry in enumerate(entries):
            here = [*(entry.before if call else ()), *(entry.after if call < last else ())]
            here = [each for each in here if isinstance(each, Couple | Uncouple | Renumber)]
            if call and (here or call == last):
                ride = Ride(journey, ride.last, call)
                feed = self._add(Step(ride, feed))
            for operation in here:
                spot = Spot(journey, call, entry.track, journey.arrivals[call])
                feed = self._do(operation, feed, spot)
                feed.step.during = ride if 0 < call < last else None
        self._go(
            entries[-1].after, feed, Spot(journey, last, entries[-1].track, journey.arrivals[-1])
        )

    def _come(self, operations: list[Operation], spot: Spot) -> Feed:
        """Stock on its way to a spot. Only that is known, so its shunts are traced backwards."""
        placed = []
        for operation in reversed(operations):
            if isinstance(operation, Shunt) and operation.track != spot.track:
                spot = spot.then(operation.start)._replace(track=operation.track)
            elif isinstance(operation, Shunt | Terminal):
                continue
            placed.append((operation, spot))
        terminal = _terminal(operations[:1])
        feed = self._add(Step(terminal, starts=True))
        self._loose.append(_Loose(feed.step, terminal, spot.then(terminal.time)))
        for operation, where in reversed(placed):
            feed = self._do(operation, feed, where)
        return feed

    def _go(self, operations: list[Operation], feed: Feed, spot: Spot) -> None:
        for operation in operations:
            if isinstance(operation, Shunt) and operation.track != spot.track:
                spot = spot.then(operation.end)._replace(track=operation.track)
            elif isinstance(operation, Shunt | Terminal):
                continue
            feed = self._do(operation, feed, spot)
        terminal = _terminal(operations[-1:])
        step = self._add(Step(terminal, feed)).step
        self._loose.append(_Loose(step, terminal, spot.then(terminal.time)))

    def _do(self, operation: Operation, feed: Feed, spot: Spot) -> Feed:
        step = Step(operation, feed)
        if isinstance(operation, Couple):
            step.portion = self._come(operation.portion, spot.then(operation.time))
        elif isinstance(operation, Uncouple):
            self._go(operation.portion, Feed(step, detached=True), spot.then(operation.time))
        return self._add(step)

    def _add(self, step: Step) -> Feed:
        self.steps.append(step)
        return Feed(step)

    def _tie_in_turn(self, key: Callable[[_Loose], Hashable]) -> None:
        """Tie each end to a start that follows it directly, among those with the same key."""
        latest: dict[Hashable, _Loose] = {}
        for loose in self._loose:
            if loose.tied or (group := key(loose)) is None:
                continue
            end, latest[group] = latest.get(group), loose
            if loose.step.starts and end and not end.step.starts and _gap(end, loose) >= 0:
                self._tie(end, loose)

    def _tie_the_rest(self) -> bool:
        """Give each start that is left some stock that has ended at its station, on any track."""
        waiting: dict[int, list[_Loose]] = defaultdict(list)
        guessed = False
        for loose in self._loose:
            if loose.tied or loose.terminal.kind not in ("link", "open"):
                continue
            here = waiting[loose.spot.point]
            if not loose.step.starts:
                here.append(loose)
            elif not any(loose.terminal.workings) and (end := self._choose(here, loose)):
                here.remove(end)
                self._tie(end, loose)
                guessed = True
        return guessed

    def _choose(self, waiting: list[_Loose], start: _Loose) -> _Loose | None:
        """The first in of those still at a platform, or else the last in."""
        chosen = None
        for end in self._ready(waiting, start):
            if _gap(end, start) > self._rules.longest_stand:
                return chosen or end
            chosen = end
        return chosen

    def _ready(self, waiting: list[_Loose], start: _Loose) -> Iterator[_Loose]:
        for end in reversed(waiting):
            if _gap(end, start) >= (self._rules.turnback if self._turns(end, start) else 0):
                yield end

    def _turns(self, end: _Loose, start: _Loose) -> bool:
        return self._columns[end.spot.journey].up != self._columns[start.spot.journey].up

    def _tie(self, end: _Loose, start: _Loose) -> None:
        end.tied = start.tied = True
        start.step.source = Feed(end.step)


def _terminal(operations: list[Operation]) -> Terminal:
    return next((each for each in operations if isinstance(each, Terminal)), Terminal("open"))


def _gap(end: _Loose, start: _Loose) -> int:
    """From the one train's arrival to the other's departure."""
    return start.spot.journey.departures[start.spot.call] - end.spot.journey.arrivals[end.spot.call]
