"""A plan made ready for forecasting. It is worked out once, and every forecast starts from it."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from rescheduling.railway.plan import Plan, Then
from rescheduling.traffic.arrays import NONE, Ints, Longs, full, where
from rescheduling.traffic.calls import tabulate
from rescheduling.traffic.layout import Layout


class Stint(NamedTuple):
    """The hops of one train from one call id up to another."""

    first: int
    last: int


class Baseline:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.layout = Layout(plan)
        self.calls = tabulate(plan.trains, self.layout, plan.rules)
        self.room = self._room_on_lines()
        self.first_calls = list(accumulate((len(t.calls) for t in plan.trains), initial=0))
        self.train_index = {train.id: index for index, train in enumerate(plan.trains)}
        self.formation_index = {f.id: index for index, f in enumerate(plan.formations)}
        self.homes = [
            NONE if f.station is None else self.layout.station_index[f.station]
            for f in plan.formations
        ]
        self.workings = [
            [Stint(self.call(g.train, g.first), self.call(g.train, g.last)) for g in f.legs]
            for f in plan.formations
        ]
        self.connections = {
            (self.call(c.feeder, c.feeder_call), self.call(c.onward, c.onward_call)): c.change
            for c in plan.connections
        }
        self.strength = np.zeros(len(self.calls.train), np.int32)  # formations on each hop
        self.links: dict[tuple[int, int], Then] = {}  # from a last call to a first call or NONE
        self.onward_from: dict[int, list[tuple[int, Then]]] = {}  # the same, by last call
        self.ends: dict[int, Then] = {}
        self.outside: dict[tuple[int, int], int] = {}  # the least time from a way out to a way in
        self.ways_out: set[int] = set()
        for formation, home, working in zip(
            plan.formations, self.homes, self.workings, strict=True
        ):
            self._learn(working, [leg.then for leg in formation.legs], home)

    def call(self, train: str, index: int) -> int:
        return self.first_calls[self.train_index[train]] + index

    def platforms(self, station: int, neighbour: int, *, starting: bool) -> list[int]:
        """For a train from a neighbour or, if it is `starting` here, for one towards it."""
        entered = self.layout.platforms(station, neighbour)
        return sorted({*entered, *self._left_from[station, neighbour]}) if starting else entered

    @cached_property
    def _left_from(self) -> defaultdict[tuple[int, int], set[int]]:
        """The tracks from which the plan sends trains from a station towards a neighbour."""
        calls, hops, found = self.calls, where(self.calls.onward), defaultdict(set)
        ways = np.column_stack((calls.station[hops], calls.station[hops + 1], calls.track[hops]))
        for station, neighbour, track in np.unique(ways, axis=0).tolist():
            found[station, neighbour].add(track)
        return found

    def metres_of(self, stints: Iterable[Stint]) -> int:
        return sum(
            self._distances.item(last) - self._distances.item(first) for first, last in stints
        )

    @cached_property
    def _distances(self) -> Longs:
        return self.calls.distances(self.layout)

    def can_wait_outside(self, station: int, *, returns: bool) -> bool:
        """Whether formations leave the area at a station and, if need be, come back there."""
        return station in self.ways_out and (
            not returns or any(way_in == station for _, way_in in self.outside)
        )

    def _room_on_lines(self) -> Ints:
        """How many trains each line holds: one more than fit at the headway or are planned."""
        calls, room = self.calls, full(len(self.layout.lines), 1)
        hops = where(calls.line != NONE)
        line, enters, leaves = calls.line[hops], calls.departure[hops], calls.arrival[hops + 1]
        np.maximum.at(room, line, -((enters - leaves) // max(self.plan.rules.headway, 1)))
        # Each line's times are set apart from the others', so that one search serves them all.
        apart = line.astype(np.int64) << 32
        entries, exits = np.sort(apart + enters), np.sort(apart + leaves)
        present = np.searchsorted(entries, apart + enters, "right")
        np.maximum.at(room, line, present - np.searchsorted(exits, apart + enters))
        return room + 1

    def _learn(self, working: list[Stint], thens: list[Then], home: int) -> None:
        calls = self.calls
        if working and home == NONE:
            self.outside[NONE, int(calls.station[working[0].first])] = 0
        for (stint, after), then in zip(pairwise([*working, None]), thens, strict=True):
            assert stint is not None
            self.strength[stint.first : stint.last] += 1
            self.links[stint.last, after.first if after else NONE] = self.ends[stint.last] = then
            self.onward_from.setdefault(stint.last, []).append(
                (after.first if after else NONE, then)
            )
            if then == "leave":
                self.ways_out.add(int(calls.station[stint.last]))
            if then == "leave" and after:
                way = int(calls.station[stint.last]), int(calls.station[after.first])
                taken = int(calls.departure[after.first] - calls.arrival[stint.last])
                self.outside[way] = min(taken, self.outside.get(way, taken))
