"""How far each delay of one day spread.

Section 3 of Kunimatsu, Kunisaki, Nakabasami and Sakaguchi; docs/punctuality.md has the rules.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, Struct

from rescheduling.punctuality import kernels
from rescheduling.punctuality.records import Recorded
from rescheduling.punctuality.ways import ways_of
from rescheduling.railway.service_time import DAY, HOUR, MINUTE
from rescheduling.traffic.arrays import NONE, UNKNOWN, Flags, Ints, Longs, ints, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE

CURE = MINUTE  # by which MDPS supposes a delay to be cut
_LONGEST_TURN = HOUR

Arcs = tuple[Ints, Ints]
Origin = Literal["", "primary", "knock-on", "carried"]


class Rules(Struct, frozen=True):
    threshold: Annotated[int, Meta(ge=1, le=DAY)] = 60  # the least delay that counts
    alpha: Annotated[int, Meta(ge=0, le=DAY)] = 180  # the longest gap that a delay crosses
    turnbacks: bool = False


class Spread:
    def __init__(self, day: Recorded, rules: Rules) -> None:
        self.day, self.rules = day, rules
        self.late = day.known & (day.delay >= rules.threshold)  # by event

    @cached_property
    def arcs(self) -> Arcs:
        """The active ones."""
        day = self.day
        events = where(day.known)
        along = day.train[events[1:] // 2] == day.train[events[:-1] // 2]
        parts = [(events[:-1][along], events[1:][along])]
        for source, target, longest in self._between_trains():
            gap = day.actual[target] - day.actual[source]
            close = day.known[source] & day.known[target] & (gap > 0) & (gap <= longest)
            close &= day.train[source // 2] != day.train[target // 2]
            parts.append((source[close], target[close]))
        source, target = map(np.concatenate, zip(*parts, strict=True))
        active = (day.delay[source] >= day.delay[target]) & (day.delay[target] > 0)
        return source[active], target[active]

    def _between_trains(self) -> Iterator[tuple[Ints, Ints, int]]:
        day, alpha, ways = self.day, self.rules.alpha, ways_of(self.day)
        arrives, departs, stop = (
            day.actual[ARRIVAL::2],
            day.actual[DEPARTURE::2],
            day.stop.astype(np.int64),
        )
        track = np.where(day.track == NONE, NONE - 1 - ways.way, day.track)
        first, second = self._in_turn(
            (stop << 32) + track, np.where(arrives == UNKNOWN, departs, arrives)
        )
        yield 2 * first + DEPARTURE, 2 * second + ARRIVAL, alpha
        for event, neighbour, time in (
            (DEPARTURE, ways.ahead, departs),
            (ARRIVAL, ways.behind, arrives),
        ):
            first, second = self._in_turn(
                (stop << 32) + neighbour, np.where(neighbour == NONE, UNKNOWN, time)
            )
            yield 2 * first + event, 2 * second + event, alpha
        if self.rules.turnbacks:
            turns = np.array(list(self._turnbacks()), np.int32).reshape(-1, 2)
            yield 2 * turns[:, 0] + ARRIVAL, 2 * turns[:, 1] + DEPARTURE, DAY

    def _in_turn(self, place: Longs, time: Ints) -> Arcs:
        """Each visit and the next at the same place, in their actual order."""
        day, visits = self.day, where(time != UNKNOWN)
        ties = day.planned.reshape(-1, 2).max(axis=1), day.actual.reshape(-1, 2).max(axis=1)
        visits = visits[np.lexsort([key[visits] for key in (*ties, time, place)])]
        same = place[visits[1:]] == place[visits[:-1]]
        return visits[:-1][same], visits[1:][same]

    def _turnbacks(self) -> Iterator[tuple[int, int]]:
        """By vehicle. Trains that name none are taken to leave in the order in which they ended."""
        day, waiting = self.day, defaultdict[tuple[int, int], deque[tuple[int, int]]](deque)
        ends = [(day.actual.item(2 * v + ARRIVAL), 0, v) for v in (day.starts[1:] - 1).tolist()]
        starts = [(day.actual.item(2 * v + DEPARTURE), 1, v) for v in day.starts[:-1].tolist()]
        for time, leaves, visit in sorted(each for each in ends + starts if each[0] != UNKNOWN):
            queue = waiting[day.stop.item(visit), day.vehicle.item(visit)]
            while queue and day.vehicle[visit] == NONE and queue[0][0] < time - _LONGEST_TURN:
                queue.popleft()
            if not leaves:
                queue.append((time, visit))
            elif queue:
                yield (queue.popleft() if day.vehicle[visit] == NONE else queue.pop())[1], visit

    @cached_property
    def scores(self) -> Longs:
        """By event: DPS, MDPS, and the passengers who get off at the points that it reaches."""
        day, (source, target) = self.day, self.arcs
        # Delay never grows along an active arc, so no path leads back over the threshold.
        events = where(self.late)
        events = events[np.argsort(day.actual[events], kind="stable")]
        place = np.full(len(day.actual), NONE, np.int32)
        place[events] = np.arange(len(events))
        source, target = place[source[self.late[target]]], place[target[self.late[target]]]
        order = np.argsort(source, kind="stable")
        start = np.searchsorted(source[order], np.arange(len(events) + 1)).astype(np.int32)
        people = np.maximum(day.alighting[events // 2], 0) * (events % 2 == ARRIVAL)
        found = np.zeros((len(day.actual), 3), np.int64)
        marginal = day.delay[events] < self.rules.threshold + CURE
        found[events] = kernels.reach(start, target[order], marginal, people)
        return found

    @cached_property
    def origins(self) -> tuple[Flags, Flags]:
        """By event: late with no active arc into it; and late with one from another train."""
        (source, target), train = self.arcs, self.day.train
        reached, knocked = np.zeros((2, len(self.late)), np.bool_)
        reached[target] = True
        knocked[target[train[source // 2] != train[target // 2]]] = True
        return self.late & ~reached, self.late & knocked

    def origin(self, event: int) -> Origin:
        primary, knock_on = self.origins
        if not self.late[event]:
            return ""
        return "primary" if primary[event] else "knock-on" if knock_on[event] else "carried"

    def from_point(self, event: int) -> Arcs:
        """The arcs by which one delay spread."""
        onward = defaultdict(list)
        for source, target in zip(*(each.tolist() for each in self.arcs), strict=True):
            if self.late[target]:
                onward[source].append(target)
        found, frontier = list[tuple[int, int]](), [event]
        while frontier:
            source = frontier.pop()
            found += ((source, target) for target in onward.get(source, ()))
            frontier += onward.pop(source, ())
        return ints(source for source, _ in found), ints(target for _, target in found)
