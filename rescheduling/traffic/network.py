"""The event network, as far as it holds whichever train goes first."""

from collections.abc import Iterator
from copy import copy
from enum import IntEnum
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import NONE, Ints, full, ints, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.runs import Rest, follow_workings
from rescheduling.traffic.stands import find_stands
from rescheduling.traffic.visits import list_visits
from rescheduling.traffic.working import WorkingTimetable


class Wait(IntEnum):
    """What an arc stands for. Those up to FORMATION follow one formation through its day."""

    RUNNING = 0
    DWELL = 1
    TURNBACK = 2
    SPLIT = 3
    JOIN = 4
    SHUNT = 5
    FORMATION = 6
    PORTION = 7
    CONNECTION = 8
    SEQUENCE = 9
    HEADWAY = 10
    MEET = 11
    TRACK = 12
    SIDING = 13
    CROSSING = 14
    ROOM = 15  # on a running line


class ArcList(NamedTuple):
    source: Ints
    target: Ints
    weight: Ints
    wait: Ints


_Arc = tuple[int, int, int, Wait]


class Network:
    """The events of a working timetable, and the arcs that no change of sequence can remove."""

    def __init__(self, working: WorkingTimetable) -> None:
        self.working = working
        self.movements = follow_workings(working)
        self.visits = list_visits(working, self.movements.runs)
        self.stands = find_stands(working, self.movements, self.visits)
        self._first, self._last = self.visits.first.tolist(), self.visits.last.tolist()
        turns, rests = self._plain_turns()
        rare = np.array([*self._between_runs(rests), *self._ordered()], np.int32).reshape(-1, 4).T
        others = np.concatenate((turns, rare, *self._within_stands()), axis=1, dtype=np.int32)
        # A formation's own arcs come first, so that a search tries them first.
        others = others[:, np.argsort(others[3] > Wait.FORMATION, kind="stable")]
        self.arcs = ArcList(*map(np.concatenate, zip(self._along_runs(), others, strict=True)))

    def for_timetable(self, working: WorkingTimetable) -> "Network":
        """The network of another working timetable, which is this one if only floors differ."""
        if not working.has_same_paths(self.working):
            return Network(working)
        network = copy(self)
        network.working = working
        return network

    @cached_property
    def own(self) -> tuple[kernels.Arcs, Ints]:
        """The arcs that follow formations, and the events in an order that respects them."""
        size, own = self.visits.events, self.arcs.wait <= Wait.FORMATION
        start, place = kernels.grouped(self.arcs.target[own], size)
        arcs = kernels.Arcs(start, np.empty_like(place), np.empty_like(place))
        arcs.source[place], arcs.weight[place] = self.arcs.source[own], self.arcs.weight[own]
        search = kernels.new_search(np.zeros(size, np.bool_))
        # Couplings that wait for each other are a deadlock, which the full search will name.
        while depth := kernels.sort_events(arcs, np.arange(size, dtype=np.int32), search):
            arcs.source[search.path_arc[depth - 1]] = NONE
        return arcs, search.order

    def events_with(self, run: int) -> list[Ints]:
        """For each formation of a run, all its events of the day, in order."""
        return [self._events_of[formation] for formation in self.movements.runs[run].formations]

    @cached_property
    def runs_of(self) -> dict[int, list[int]]:
        """Each formation's runs, in order. One that has none is absent."""
        runs: dict[int, list[int]] = {}
        for rest in self.movements.rests:
            if rest.after != NONE:
                runs.setdefault(rest.formation, []).append(rest.after)
        return runs

    @cached_property
    def _events_of(self) -> dict[int, Ints]:
        def events(run: int) -> Ints:
            return np.arange(2 * self._first[run], 2 * self._last[run] + 2, dtype=np.int32)

        return {f: np.concatenate([*map(events, runs)]) for f, runs in self.runs_of.items()}

    def _along_runs(self) -> ArcList:
        visits, calls = self.visits, self.working.calls
        follows = visits.moves.copy()
        follows[DEPARTURE:-2:2] = True
        target = where(follows)
        call, departs = visits.call[(target - 1) // 2], target % 2 == DEPARTURE
        weight = np.where(departs, calls.dwell[call], calls.running[call])
        # Formations that all stay on the track wait for their next run, not for this one's dwell.
        stays = np.zeros(visits.events, np.bool_)
        stays[2 * visits.last + DEPARTURE] = True
        ended = [r.before for r in self.movements.rests if r.then != "stay" and r.before != NONE]
        stays[2 * visits.last[ended] + DEPARTURE] = False
        weight[stays[target]] = 0
        wait = full(len(target), Wait.RUNNING)
        wait[departs] = Wait.DWELL
        return ArcList(target - 1, target, weight, wait)

    def _plain_turns(self) -> tuple[ArcList, list[Rest]]:
        """Arcs for the planned stays with no split or join, which are most; and the other rests."""
        visits, rules, (runs, rests) = self.visits, self.working.rules, self.movements
        plain: list[Rest] = []
        others: list[Rest] = []
        for rest in rests:
            if rest.before != NONE != rest.after:
                alike = runs[rest.before].formations == runs[rest.after].formations
                (plain if alike and rest.planned and rest.then == "stay" else others).append(rest)
        end = visits.last[ints(rest.before for rest in plain)]
        start = visits.first[ints(rest.after for rest in plain)]
        arrives, departs, station = 2 * end, 2 * start + DEPARTURE, self.working.calls.station
        reverses = station[visits.call[end] - 1] == station[visits.call[start] + 1]
        gap = visits.planned[departs] - visits.planned[arrives]
        need = np.minimum(np.where(reverses, rules.turnback, rules.dwell), gap)
        wait = np.where(reverses, Wait.TURNBACK, Wait.FORMATION)
        return ArcList(arrives, departs, need, wait), others

    def _between_runs(self, rests: list[Rest]) -> Iterator[_Arc]:
        working, runs, planned = self.working, self.movements.runs, self.visits.planned.item
        for rest in rests:
            arrives, appears = 2 * self._last[rest.before], 2 * self._first[rest.after]
            clears, departs = arrives + DEPARTURE, appears + DEPARTURE
            if rest.then == "stay":
                yield arrives, departs, *self.turn_time(rest)
            elif rest.then == "stable":
                need, gap = 2 * working.rules.shunt, planned(appears) - planned(clears)
                yield clears, appears, min(need, gap) if rest.planned else need, Wait.SHUNT
            else:
                way = rest.station, working.calls.station.item(runs[rest.after].first)
                yield arrives, departs, working.baseline.outside.get(way, 0), Wait.FORMATION
                yield clears, appears, min(0, planned(appears) - planned(clears)), Wait.FORMATION

    def turn_time(self, rest: Rest) -> tuple[int, Wait]:
        """What a formation needs on the track between two runs, from arrival to departure."""
        working, rules = self.working, self.working.rules
        before, after = self.movements.runs[rest.before], self.movements.runs[rest.after]
        reverses = working.reverses(before.last, after.first)
        needs = [(rules.turnback, Wait.TURNBACK) if reverses else (rules.dwell, Wait.FORMATION)]
        if before.formations != after.formations:
            if not set(before.formations) <= set(after.formations):
                needs.append((rules.split, Wait.SPLIT))
            if not set(after.formations) <= set(before.formations):
                needs.append((rules.join, Wait.JOIN))
        as_planned = rest.planned and not working.is_extra(after.first)
        if as_planned and len(needs) > 1:
            strength = working.baseline.strength
            planned = strength[before.last - 1], strength[after.first]
            as_planned = planned == (len(before.formations), len(after.formations))
        need, wait = max(needs)
        gap = working.planned.departure.item(after.first) - working.planned.arrival.item(
            before.last
        )
        return min(need, gap) if as_planned else need, wait

    def _within_stands(self) -> Iterator[ArcList]:
        """Nothing happens on a track before it is taken or after it is cleared."""
        stands, visit = self.stands, ints(chain.from_iterable(self.stands.shared))
        take, clear = stands.take[stands.of_visit[visit]], stands.clear[stands.of_visit[visit]]
        arrives, departs = 2 * visit + ARRIVAL, 2 * visit + DEPARTURE
        for source, target, own in ((take, arrives, arrives), (departs, clear, departs)):
            kept = (source != target) & (target != self.visits.never)
            wait = np.where(self.visits.moves[own[kept]], Wait.PORTION, Wait.FORMATION)
            yield ArcList(source[kept], target[kept], full(len(wait), 0), wait)

    def _ordered(self) -> Iterator[_Arc]:
        wanted = [
            (2 * feeder + ARRIVAL, 2 * onward + DEPARTURE, change, Wait.CONNECTION)
            for (feeder, onward), change in self.working.connections.items()
        ] + [
            (2 * ahead + DEPARTURE, 2 * behind + DEPARTURE, 0, Wait.SEQUENCE)
            for ahead, behind in sorted(self.working.precedences)
        ]
        for source, target, weight, wait in wanted:
            events = self.visits.event_of[[source, target]]
            if NONE not in events and self.visits.moves[events].all():
                yield int(events[0]), int(events[1]), weight, wait
