"""A plan while sheets are changing it, and which row changed what."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Plan
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Problems, Row

UNSET = ""
"""The track or line of a call that has yet to be given one."""

Key = tuple[str, Hashable]
"""A sheet's name, and the station, pair of stations, train or formation that its rows are about."""

_Value = TypeVar("_Value")
_Default = TypeVar("_Default")
_SHOWN = 12


class Fault(NamedTuple):
    row: Row
    message: str  # with its cure


class Names:
    """Finds an id from itself or from any other name, however it is typed."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._ids: dict[str, None] = {}
        self._others: dict[tuple[bool, str], dict[str, None]] = defaultdict(dict)

    def add(self, key: str, *names: str) -> None:
        self._ids[key] = self._others[False, cells.plain(key)][key] = None
        for name in names:
            self._others[True, cells.plain(name)][key] = None

    def get(self, cell: str) -> str | None:
        if cell in self._ids:
            return cell
        name = cells.plain(cell)
        found = self._others.get((False, name)) or self._others.get((True, name)) or {}
        if len(found) > 1:
            raise BadInput(f"{self._kind} {cell!r} could be {few(found, ' or ')}; give its id")
        return next(iter(found), None)

    def find(self, cell: str) -> str:
        if (found := self.get(cell)) is None:
            raise BadInput(f"there is no {self._kind} {cell!r}; give one of {few(self._ids)}")
        return found


def few(names: Iterable[str], between: str = ", ") -> str:
    every = list(names)
    return between.join(every[:_SHOWN]) + f" and {len(every) - _SHOWN} more" * (len(every) > _SHOWN)


class Edit:
    def __init__(self, plan: Plan, *, building: bool = False) -> None:
        """`building` starts from nothing, so that rows add stations and sections."""
        self.before, self.building = plan, building
        self.name, self.timezone, self.rules = plan.name, plan.timezone, plan.rules
        self.stations = {station.id: station for station in plan.stations}
        self.sections = {frozenset((s.a, s.b)): s for s in plan.sections}
        self.routes = {route.id: route for route in plan.routes}
        self.trains = {train.id: train for train in plan.trains}
        self.formations = {formation.id: formation for formation in plan.formations}
        self.crossings = list(plan.crossings)
        self.connections = list(plan.connections)
        self.station_names, self.train_names = Names("station"), Names("train")
        for station in plan.stations:
            self.station_names.add(station.id, station.name.en, station.name.ja, *station.aliases)
        for train in plan.trains:
            self.train_names.add(train.id, train.number)
        self.changed: dict[Key, Row] = {}
        self.ordered: dict[tuple[str, str, int], Row] = {}  # "track" or "line", train and call
        self.left_out: set[str] = set()  # trains that other sheets may still mention
        self.broken: dict[
            str, Key
        ] = {}  # formations that have lost a train or part of one, and why
        self.faults: list[Fault] = []
        self.notes: list[str] = []

    def plan(self) -> Plan:
        return Plan(
            name=self.name,
            timezone=self.timezone,
            date=self.before.date,
            stations=tuple(self.stations.values()),
            sections=tuple(self.sections.values()),
            routes=tuple(self.routes.values()),
            trains=tuple(self.trains.values()),
            formations=tuple(self.formations.values()),
            crossings=tuple(self.crossings),
            connections=tuple(self.connections),
            rules=self.rules,
            derived=self.before.derived,
            notes=tuple(dict.fromkeys((*self.before.notes, *self.notes)))
            if self.notes
            else self.before.notes,
        )

    def change_call(self, train: str, index: int, **changes: int | str) -> None:
        calls = list(self.trains[train].calls)
        calls[index] = replace(calls[index], **changes)
        self.trains[train] = replace(self.trains[train], calls=tuple(calls))

    def fault(self, row: Row, problem: str, cure: str) -> None:
        self.faults.append(Fault(row, f"{problem}; {cure}"))

    def blame(self, keys: Iterable[Key], problem: str, cure: str) -> None:
        """Fault the first of these that a row changed. If none did, it was so in the source."""
        if row := next((self.changed[key] for key in keys if key in self.changed), None):
            self.fault(row, problem, cure)

    def check(self) -> None:
        problems = Problems()
        for row, message in self.faults:
            problems.add(row, message)
        problems.check()

    def cell(
        self, row: Row, column: str, read: Callable[[str], _Value], otherwise: _Default
    ) -> _Value | _Default:
        """What a cell holds; `otherwise` if it is blank or at fault."""
        if not (text := row[column]):
            return otherwise
        try:
            return read(text)
        except BadInput as error:
            self.faults.append(Fault(row, f"in {column}, {error}"))
            return otherwise

    def needed(self, row: Row, column: str, read: Callable[[str], _Value]) -> _Value | None:
        if not row[column]:
            self.fault(row, f"{column} is blank", "fill it in, or delete the row")
        return self.cell(row, column, read, None)

    def station(self, row: Row, column: str = "station") -> str | None:
        return self.needed(row, column, self.station_names.find)

    def called(self, station: str) -> str:
        return self.stations[station].name.en

    def way(self, a: str, b: str) -> list[str]:
        """The stations on the shortest way from one to another; none if no line leads there."""
        if frozenset((a, b)) in self.sections:
            return [a, b]
        around = defaultdict(list)
        for section in self.sections.values():
            around[section.a].append((section.metres, section.b))
            around[section.b].append((section.metres, section.a))
        reached, frontier = set(), [(0, [a])]
        while frontier and a != b:
            metres, way = heapq.heappop(frontier)
            if way[-1] == b:
                return way
            if way[-1] not in reached:
                reached.add(way[-1])
                for more, station in around[way[-1]]:
                    heapq.heappush(frontier, (metres + more, [*way, station]))
        return []
