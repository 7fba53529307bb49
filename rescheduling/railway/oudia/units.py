"""Follow each unit through the links, splits and joins of its day."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from rescheduling.railway.derivation.journeys import Journey
from rescheduling.railway.oudia.links import Feed, Ride, Step
from rescheduling.railway.oudia.operations import Couple, Renumber, Shunt, Terminal, Uncouple
from rescheduling.railway.plan import Then

_ASIDE: dict[str, Then] = {"depot": "stable", "beyond": "leave"}


@dataclass(slots=True, eq=False)
class Turn:
    """A ride of one unit, and what the unit does after it."""

    journey: Journey
    first: int
    last: int
    then: Then = "stay"


@dataclass(slots=True, eq=False)
class Unit:
    name: str  # its first working number
    working: str  # its latest
    origin: Then = "stay"  # what it does before its first turn
    turns: list[Turn] = field(default_factory=list)

    def step_aside(self, then: Then) -> None:
        if not self.turns:
            self.origin = "leave" if self.origin == "leave" else then
        elif self.turns[-1].then != "leave":
            self.turns[-1].then = then

    def is_at(self, journey: Journey, call: int) -> bool:
        return any(turn.journey is journey and turn.last == call for turn in self.turns[-1:])

    def can_work(self, journey: Journey, call: int) -> bool:
        if not self.turns or self.is_at(journey, call):
            return True
        last = self.turns[-1]
        # The order of two runs is told by their departures, so those must differ.
        set_out, leaves = last.journey.departures[last.first], journey.departures[call]
        return set_out < leaves and last.journey.arrivals[last.last] <= leaves

    def work(self, turn: Turn) -> None:
        last = self.turns[-1] if self.turns else None
        if last and self.is_at(turn.journey, turn.first):
            last.then = "stay"
        elif last and last.journey.points[last.last] != turn.journey.points[turn.first]:
            last.then = "leave"
        self.turns.append(turn)


def follow_units(steps: list[Step]) -> list[Unit]:
    """The units that work a train, in order of their first departure."""
    fleet = _Fleet()
    for step in _in_order(steps):
        fleet.take(step)
    units = [unit for unit in fleet.units if unit.turns]
    units.sort(key=lambda unit: unit.turns[0].journey.departures[unit.turns[0].first])
    units = list(_join_by_number(units))
    for unit in units:
        unit.step_aside("stable")
    return units


class _Fleet:
    def __init__(self) -> None:
        self.units: list[Unit] = []
        # In the order of their working numbers, which a change of direction leaves as it is.
        self._waiting: dict[Feed | None, list[Unit]] = {}

    def take(self, step: Step) -> None:
        units, action = self._waiting.pop(step.source, []), step.action
        match action:
            case Ride(journey, first, last):
                units = [u if u.can_work(journey, first) else self._new(u.working) for u in units]
                for unit in units:
                    unit.work(Turn(journey, first, last))
            case Terminal():
                units = self._start(action, units) if step.starts else units
                for unit in units if action.kind in _ASIDE else ():
                    unit.step_aside(_ASIDE[action.kind])
            case Shunt():
                for unit in units:
                    unit.step_aside("stable")
            case Couple(at_front):
                portion = self._waiting.pop(step.portion, [])
                units = portion + units if at_front else units + portion
            case Uncouple():
                units, self._waiting[Feed(step, True)] = self._divide(units, action, step.during)
            case Renumber(workings):
                units = units if workings else units[::-1]
                _number(units, workings)
        self._waiting[Feed(step)] = units

    def _start(self, terminal: Terminal, units: list[Unit]) -> list[Unit]:
        workings = terminal.workings
        if units and (terminal.kind == "link" or not workings):
            return units
        units = units[: len(workings)] + [self._new(name) for name in workings[len(units) :]]
        _number(units, workings)
        return units or [self._new("")]

    def _divide(
        self, units: list[Unit], how: Uncouple, ride: Ride | None
    ) -> tuple[list[Unit], list[Unit]]:
        """The units that are kept, and those that are taken off."""
        # Where the file never said that it was so long, the rest comes from the sidings.
        units = units + [self._new("") for _ in range(how.units + 1 - len(units))]
        cut = len(units) - how.units if how.side == 0 else how.units
        kept, off = (units[cut:], units[:cut]) if how.side == 1 else (units[:cut], units[cut:])
        came = [unit for unit in units if ride and unit.is_at(ride.journey, ride.last)]
        if came and not any(unit in kept for unit in came):
            # A plan cannot change all of a train's stock at one call, so one unit runs on.
            off[off.index(came[0])], kept[0] = kept[0], came[0]
        return kept, off

    def _new(self, working: str) -> Unit:
        self.units.append(Unit(working, working))
        return self.units[-1]


def _number(units: list[Unit], workings: tuple[str, ...]) -> None:
    for unit, working in zip(units, workings, strict=False):
        unit.name, unit.working = unit.name or working, working or unit.working


def _in_order(steps: list[Step]) -> Iterator[Step]:
    """Each step after those that feed it. A ring of links is cut at a start."""
    fed: dict[Step, list[Step]] = defaultdict(list)
    needs = dict.fromkeys(steps, 0)
    for step in steps:
        for feed in filter(None, (step.source, step.portion)):
            fed[feed.step].append(step)
            needs[step] += 1
    ready = deque(step for step in steps if not needs[step])
    stuck = (step for step in steps if step.starts and needs[step] > 0)
    while step_now := ready.popleft() if ready else next(stuck, None):
        needs[step_now] = 0
        yield step_now
        for later in fed[step_now]:
            needs[later] -= 1
            if needs[later] == 0:
                ready.append(later)


def _join_by_number(units: list[Unit]) -> Iterator[Unit]:
    """A working that starts again under the number with which one ended is the same stock."""
    latest: dict[str, Unit] = {}
    for unit in units:
        first, earlier = unit.turns[0], latest.get(unit.name)
        if unit.name and earlier and earlier.can_work(first.journey, first.first):
            del latest[unit.name]
            if unit.origin != "stay":
                earlier.step_aside(unit.origin)
            for turn in unit.turns:
                earlier.work(turn)
            latest[unit.working] = earlier
        else:
            latest[unit.working] = unit
            yield unit
