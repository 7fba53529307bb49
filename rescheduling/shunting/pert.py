"""The station's forecast for one choice of tracks: the critical path through a PERT network.

Its arcs are the paper's six. Planned times are kept as floors, in place of arcs from a start node.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from rescheduling.shunting.problem import AT_PLATFORM, OPEN, Choice, Problem, Result
from rescheduling.shunting.yard import Way
from rescheduling.traffic.arrays import NONE, UNKNOWN


class Arc(Enum):
    PLANNED_TIME = auto()
    OCCUPATION = auto()
    SHUNT = auto()
    TRACK = auto()
    SEQUENCE = auto()
    CROSSING = auto()


class Occupation(NamedTuple):
    """A track is taken at its first entry and freed at its last exit. Each is a node and a lag."""

    track: str
    entries: list[tuple[int, int]]  # none if it was taken already
    exits: list[tuple[int, int]]  # none if it stays taken
    stay: int = NONE  # for a siding


class Clash(NamedTuple):
    """No times fit: a node waits for ever, for a track or in a ring."""

    node: int
    track: str


class Timing(NamedTuple):
    result: Result
    causes: list[tuple[int, Arc]]  # by node: the arc that set its time, and that arc's source

    def critical_path(self, node: int) -> Iterator[int]:
        while (node := self.causes[node][0]) != NONE:
            yield node


class Network:
    def __init__(
        self, problem: Problem, choice: Choice, least: Mapping[int, int] | None = None
    ) -> None:
        """`least` has, for some stays, a least time from platform to platform."""
        self.problem, self.choice, yard = problem, choice, problem.yard
        self.floor = [each.time for each in problem.movements] + [UNKNOWN] * (
            2 * len(problem.stays)
        )
        self.fixed = [each.fixed for each in problem.movements] + [False] * (2 * len(problem.stays))
        self.lasts = [0] * problem.nodes
        self.ways: dict[int, Way] = {
            n: Way(choice.platforms[each.stand], each.neighbour, each.outward)
            for n, each in enumerate(problem.movements)
        }
        usual = max(yard.routes.values(), default=0)
        for node, way in problem.shunts(choice):
            stay = problem.stays[problem.stay_of(node)]
            self.ways[node] = way
            self.lasts[node] = yard.routes.get((way.platform, str(way.end)), usual)
            begun, due = (
                stay.begun[not way.outward],
                stay.leaves if way.outward else stay.returns - self.lasts[node],
            )
            self.floor[node] = max(due, problem.now) if begun is None else begun
            self.fixed[node] = begun is not None
        self.arcs = [(a, b, gap, Arc.SEQUENCE) for a, b, gap in problem.sequence]
        self.arcs += (
            (entry, exit, self.lasts[entry] + seconds, Arc.OCCUPATION)
            for entry, exit, seconds, _ in problem.works
            if entry in self.ways and exit in self.ways
        )
        self.occupations = list(self._occupations(least or {}))

    def _occupations(self, least: Mapping[int, int]) -> Iterator[Occupation]:
        problem, choice, lasts = self.problem, self.choice, self.lasts
        turned: dict[int, int] = {}
        for index, (stay, siding) in enumerate(zip(problem.stays, choice.sidings, strict=True)):
            out, back = problem.node(index, outward=True), problem.node(index, outward=False)
            if siding == AT_PLATFORM:
                turned[stay.before] = stay.after
                ends = problem.stands[stay.before].entries[0], problem.stands[stay.after].exits[0]
                self.arcs.append((*ends, stay.turn, Arc.OCCUPATION))
                continue
            if NONE not in (stay.before, stay.after):
                seconds = max(
                    lasts[out] + problem.yard.siding_turn, least.get(index, 0) - lasts[back]
                )
                self.arcs.append((out, back, seconds, Arc.SHUNT))
            yield Occupation(
                siding,
                [(out, 0)] * (stay.before != NONE),
                [(back, lasts[back])] * (stay.after != NONE),
                index,
            )
        second_halves = set(turned.values())
        for index, stand in enumerate(problem.stands):
            if index not in second_halves:
                exits = problem.stands[turned.get(index, index)].exits
                entries = [(node, lasts[node]) for node in stand.entries]
                yield Occupation(choice.platforms[index], entries, [(node, 0) for node in exits])

    def queues(self, wished: list[int]) -> dict[str, list[Occupation]]:
        """Each track's occupations: those that have begun, and then the rest as they are wished."""

        def turn(each: Occupation) -> tuple[bool, int, int]:
            waiting = bool(each.entries) and not any(self.fixed[node] for node, _ in each.entries)
            over = bool(each.exits) and all(self.fixed[node] for node, _ in each.exits)
            return (
                waiting,
                not over,
                min((wished[n] + lag for n, lag in each.entries), default=UNKNOWN),
            )

        found = defaultdict(list)
        for each in sorted(self.occupations, key=turn):
            if each.track != OPEN:
                found[each.track].append(each)
        return found

    def forecast(
        self, wanted: Mapping[int, int] | None = None, *, bind: bool = False
    ) -> Timing | Clash:
        """`wanted` times set the order on tracks and routes and, if they `bind`, are floors too."""
        problem, arcs = self.problem, list(self.arcs)
        wished = [
            t if f else max(t, (wanted or {}).get(n, t))
            for n, (t, f) in enumerate(zip(self.floor, self.fixed, strict=True))
        ]
        for track, queue in self.queues(wished).items():
            gap = problem.yard.track_gap if track in problem.yard.platforms else 0
            for first, second in pairwise(queue):
                if not first.exits and (
                    waiting := [n for n, _ in second.entries if not self.fixed[n]]
                ):
                    return Clash(waiting[0], track)
                arcs += (
                    (a, b, freed + gap - lag, Arc.TRACK)
                    for a, freed in first.exits
                    for b, lag in second.entries
                )
        return self._longest_paths(arcs, list(wished if bind else self.floor), wished)

    def _longest_paths(
        self, arcs: list[tuple[int, int, int, Arc]], times: list[int], wished: list[int]
    ) -> Timing | Clash:
        """Nodes are timed as they come due, and each gives way to the routes that it crosses."""
        onward: list[list[tuple[int, int, Arc]]] = [[] for _ in times]
        waits, causes = [0] * len(times), [(NONE, Arc.PLANNED_TIME)] * len(times)
        for source, target, seconds, kind in arcs:
            if not self.fixed[target]:
                onward[source].append((target, seconds, kind))
                waits[target] += 1
        due = sorted((not self.fixed[n], wished[n], n) for n in self.ways if not waits[n])
        set_: list[int] = []  # the timed nodes whose routes cross any other
        while due:
            _, _, node = heapq.heappop(due)
            if crosses := self.problem.yard.crosses.get(self.ways[node]):
                if not self.fixed[node]:
                    self._give_way(
                        node, [n for n in set_ if self.ways[n] in crosses], times, causes
                    )
                set_.append(node)
            for target, seconds, kind in onward[node]:
                if times[node] + seconds > times[target]:
                    times[target], causes[target] = times[node] + seconds, (node, kind)
                waits[target] -= 1
                if not waits[target]:
                    heapq.heappush(due, (True, max(times[target], wished[target]), target))
        if stuck := [node for node in self.ways if waits[node]]:
            node = min(stuck, key=wished.__getitem__)
            way = self.ways[node]
            return Clash(
                node, way.end if way.outward and isinstance(way.end, str) else way.platform
            )
        return Timing(self.problem.result(self.choice, times), causes)

    def _give_way(
        self, node: int, crossed: list[int], times: list[int], causes: list[tuple[int, Arc]]
    ) -> None:
        gap = self.problem.yard.crossing_gap
        for other in sorted(crossed, key=times.__getitem__):
            clear = times[other] + self.lasts[other] + gap
            if times[node] < clear and times[other] < times[node] + self.lasts[node] + gap:
                times[node], causes[node] = clear, (other, Arc.CROSSING)
