"""The railway as a few rows of stations: its trunk, and then each branch."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from rescheduling.railway.plan import Plan, Section, Station, Track

_MOST_DRAWN = 9  # tracks in one station


class Place(NamedTuple):
    station: Station
    onward: Section | None  # to the next place in the row
    junction: bool

    @property
    def single(self) -> bool:
        return bool(self.onward and is_single(self.onward))

    @property
    def tracks(self) -> tuple[Track, ...]:
        return self.station.tracks[:_MOST_DRAWN]


def rows(plan: Plan) -> list[list[Place]]:
    """Every section is in one row. The longest row comes first."""
    stations = {station.id: station for station in plan.stations}
    sections = {frozenset((each.a, each.b)): each for each in plan.sections}
    neighbours: defaultdict[str, int] = defaultdict(int)
    for each in plan.sections:
        neighbours[each.a] += 1
        neighbours[each.b] += 1
    paths = _paths(plan, set(sections))
    paths += [[lone] for lone in stations if lone not in neighbours]
    return [
        [
            Place(stations[here], sections.get(frozenset((here, there))), neighbours[here] > 2)
            for here, there in pairwise([*path, path[-1]])
        ]
        for path in paths
    ]


def is_single(section: Section) -> bool:
    return all(line.origin is None for line in section.lines)


def _paths(plan: Plan, left: set[frozenset[str]]) -> list[list[str]]:
    ways = dict.fromkeys(tuple(call.station for call in train.calls) for train in plan.trains)
    unused = [(each.a, each.b) for each in plan.sections]
    paths: list[list[str]] = []
    for way in [*sorted(ways, key=lambda way: -len(set(way))), *unused]:
        fresh: list[str] = []
        for here, there in pairwise([*way, way[-1]]):
            fresh.append(here)
            if (section := frozenset((here, there))) in left:
                left.remove(section)
            else:
                if len(fresh) > 1:
                    _attach(paths, fresh)
                fresh = []
    # A branch starts at its junction. Otherwise the order of the stations says which way is down.
    order = {station.id: index for index, station in enumerate(plan.stations)}
    paths.sort(key=len, reverse=True)
    drawn: set[str] = set()
    for path in paths:
        if min(path[-1], path[0], key=lambda end: (end not in drawn, order[end])) != path[0]:
            path.reverse()
        drawn.update(path)
    return paths


def _attach(paths: list[list[str]], path: list[str]) -> None:
    """Lengthen a path that ends where this one does, or else add it."""
    for known in (known for known in paths if known[0] != known[-1]):
        for way in (path, path[::-1]):
            if way[0] == known[-1]:
                known.extend(way[1:])
                return
            if way[-1] == known[0]:
                known[:0] = way[:-1]
                return
    paths.append(path)
