"""The event network, as far as it holds whichever train goes first."""

from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import NONE, Ints, full, where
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
        others = [*self._between_runs(), *self._within_stands(), *self._ordered()]
        # A formation's own arcs come first, so that a search tries them first.
        others.sort(key=lambda arc: arc[3] > Wait.FORMATION)
        columns = np.array(others, np.int32).reshape(-1, 4).T
        self.arcs = ArcList(*map(np.concatenate, zip(self._along_runs(), columns, strict=True)))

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
    def _events_of(self) -> dict[int, Ints]:
        parts: dict[int, list[Ints]] = defaultdict(list)
        for rest in self.movements.rests:
            if rest.after != NONE:
                first, last = self._first[rest.after], self._last[rest.after]
                parts[rest.formation].append(np.arange(2 * first, 2 * last + 2, dtype=np.int32))
        return {formation: np.concatenate(events) for formation, events in parts.items()}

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

    def _between_runs(self) -> Iterator[_Arc]:
        working, runs, planned = self.working, self.movements.runs, self.visits.planned.item
        for rest in self.movements.rests:
            if NONE in (rest.before, rest.after):
                continue
            arrives, appears = 2 * self._last[rest.before], 2 * self._first[rest.after]
            clears, departs = arrives + DEPARTURE, appears + DEPARTURE
            if rest.then == "stay":
                need, wait, as_planned = self._time_to_turn(rest)
                gap = planned(departs) - planned(arrives)
                yield arrives, departs, min(need, gap) if as_planned else need, wait
            elif rest.then == "stable":
                need, gap = 2 * working.rules.shunt, planned(appears) - planned(clears)
                yield clears, appears, min(need, gap) if rest.planned else need, Wait.SHUNT
            else:
                way = rest.station, working.calls.station.item(runs[rest.after].first)
                yield arrives, departs, working.baseline.outside.get(way, 0), Wait.FORMATION
                yield clears, appears, min(0, planned(appears) - planned(clears)), Wait.FORMATION

    def _time_to_turn(self, rest: Rest) -> tuple[int, Wait, bool]:
        """What a formation needs on the track between two runs, and whether the plan has this."""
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
        return *max(needs), as_planned

    def _within_stands(self) -> Iterator[_Arc]:
        """Nothing happens on a track before it is taken or after it is cleared."""
        stands, moves, never = self.stands, self.visits.moves.item, self.visits.never
        for group in stands.shared:
            stand = stands.of_visit.item(group[0])
            take, clear = stands.take.item(stand), stands.clear.item(stand)
            for visit in group:
                arrives, departs = 2 * visit + ARRIVAL, 2 * visit + DEPARTURE
                if arrives != take:
                    yield take, arrives, 0, Wait.PORTION if moves(arrives) else Wait.FORMATION
                if clear not in (departs, never):
                    yield departs, clear, 0, Wait.PORTION if moves(departs) else Wait.FORMATION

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
