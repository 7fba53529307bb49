"""Estimate the times that a diagram leaves out, so that trains meet and overtake at stations.

Most stops have only a departure. A train that waits there for another seems to be still on the line
when the other enters it, until its arrival is put early enough.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from statistics import median_low

from rescheduling.railway.derivation.distances import Distances
from rescheduling.railway.derivation.journeys import Edge, Hop, Journey, Point
from rescheduling.railway.derivation.lines import confirm_single_track
from rescheduling.railway.derivation.overtakes import move_soft_times
from rescheduling.railway.derivation.single_track import find_single_track, never_meet, spans
from rescheduling.railway.oudia.columns import Column
from rescheduling.railway.service_time import MINUTE

_QUICKEST = 0.6  # the share of its estimated time in which a train can still run a hop
_MARGIN = 30  # seconds between two trains, where there is room
_ROUNDS = 6
_MOST_AT_ONCE = 8  # trains that one is compared with on a section


class Timing:
    """A journey's events are numbered 2 * call for an arrival, and one more for a departure."""

    def __init__(
        self, columns: dict[Journey, Column], points: list[Point], hops: dict[Edge, list[Hop]]
    ) -> None:
        self._columns, self._hops = columns, hops
        taken: dict[Edge, list[int]] = defaultdict(list)
        shared: dict[Edge, list[int]] = defaultdict(list)
        for journey in columns:
            timed = [call for call, soft in enumerate(journey.soft) if not soft]
            for first, last in pairwise(timed):
                each = (journey.arrivals[last] - journey.departures[first]) // (last - first)
                for call in range(first, last):
                    (taken if last == first + 1 else shared)[_edge(journey, call)].append(each)
        self._usual = {edge: median_low(times) for edge, times in (shared | taken).items()}
        self._quickest = {edge: min(times) for edge, times in taken.items()}
        self.distances = Distances(list(columns), points, self._usual)
        self.distances.time_soft_calls(list(columns))
        self._least = {
            j: [self._least_run(j, c) for c in range(len(j.points) - 1)] for j in columns
        }
        self._pinned: set[tuple[Journey, int]] = set()
        self._loopless = {
            point
            for journey, column in columns.items()
            for point, entry in zip(journey.points, column.entries, strict=True)
            if len(entry.place.tracks) == 1
        }

    def settle(self) -> set[Edge]:
        """Fix every time, and return both directions of each section that is single track."""
        single = self._find_single_track()
        self._wait_to_be_overtaken()
        double = {edge: hops for edge, hops in self._hops.items() if edge not in single}
        if double:
            move_soft_times(list(self._columns), self._hops, single)
        self._pinned.clear()
        self._meet_at_stations(single)
        return confirm_single_track(self._hops, single)

    def _find_single_track(self) -> set[Edge]:
        """Try every section as single track, and see where the diagram bears it out."""
        hops = self._hops
        possible = {
            (a, b)
            for a, b in hops
            if (b, a) in hops and all(self._ways_round(*pair) for pair in self._head_on(a, b))
        }
        kept = {j: (j.arrivals[:], j.departures[:], j.soft) for j in self._columns}
        self._meet_at_stations(possible)
        for journey in kept:
            journey.soft = [False] * len(journey.soft)
        single = find_single_track(hops) | {
            (a, b)
            for a, b in possible
            if self._loopless & {a, b} and never_meet(spans(hops[a, b]), spans(hops[b, a]))
        }
        for journey, times in kept.items():
            journey.arrivals, journey.departures, journey.soft = times
        self._pinned.clear()
        return single

    def _wait_to_be_overtaken(self) -> None:
        for hops in self._hops.values():
            ordered = sorted(hops, key=_span)
            for place, (journey, call) in enumerate(ordered):
                if journey.soft[call + 1] or self._is_given(journey, 2 * call + 2):
                    continue
                behind = ordered[place + 1 : place + _MOST_AT_ONCE]
                passed = min((_span(other)[1] for other in behind), default=journey.arrivals[-1])
                if self._earliest(journey, call) < passed < journey.arrivals[call + 1]:
                    self._arrive_by((journey, call), passed)

    def _meet_at_stations(self, single: set[Edge]) -> None:
        for _ in range(_ROUNDS):
            moved = False
            for pair in (pair for a, b in sorted(single) if a < b for pair in self._head_on(a, b)):
                if _overlap(*pair) and (ways := self._ways_round(*pair)):
                    self._give_way(*min(ways, key=self._cost))
                    moved = True
            if not moved:
                return

    def _head_on(self, a: int, b: int) -> Iterator[tuple[Hop, Hop]]:
        opposing = sorted(self._hops[b, a], key=_span)
        entries = [_span(hop)[0] for hop in opposing]
        for hop in self._hops[a, b]:
            last = bisect_left(entries, _span(hop)[1])
            for other in opposing[max(0, last - _MOST_AT_ONCE) : last]:
                if _overlap(hop, other):
                    yield hop, other

    def _ways_round(self, one: Hop, other: Hop) -> list[tuple[Hop, Hop]]:
        """The orders in which two opposing trains could take a single line."""
        orders: Iterable[tuple[Hop, Hop]] = ((one, other), (other, one))
        return [(a, b) for a, b in orders if self._earliest(*a) <= self._latest(*b)]

    def _cost(self, order: tuple[Hop, Hop]) -> tuple[bool, int]:
        first, second = order
        return second[0].points[second[1]] in self._loopless, _span(first)[1] - _span(second)[0]

    def _give_way(self, first: Hop, second: Hop) -> None:
        halfway = (_span(first)[1] + _span(second)[0]) // 2
        time = min(max(halfway, self._earliest(*first)), self._latest(*second))
        self._arrive_by(first, time)
        self._leave_after(second, time)

    def _arrive_by(self, hop: Hop, time: int) -> None:
        journey, call = hop
        if self._is_given(journey, 2 * call + 2):
            return
        first, time = self._anchor_before(journey, call), time - _MARGIN
        if not journey.soft[call + 1]:
            # It waits in the station, not on the way there.
            usual = sum(self._usual[_edge(journey, each)] for each in range(first, call + 1))
            time = min(time, journey.departures[first] + usual)
        time = max(time, self._earliest(journey, call))
        journey.arrivals[call + 1] = min(time, journey.arrivals[call + 1])
        self._pinned.add((journey, 2 * call + 2))
        self._share_out(journey, first, call + 1)

    def _leave_after(self, hop: Hop, time: int) -> None:
        journey, call = hop
        if self._is_given(journey, 2 * call + 1):
            return
        time = min(time + _MARGIN, self._latest(journey, call))
        journey.departures[call] = max(time, journey.departures[call])
        self._pinned.add((journey, 2 * call + 1))
        self._share_out(journey, call, self._anchor_after(journey, call + 1))

    def _share_out(self, journey: Journey, first: int, last: int) -> None:
        journey.share_out(first, last, [least or 1 for least in self._least[journey][first:last]])

    def _earliest(self, journey: Journey, call: int) -> int:
        """When a hop could end at the soonest."""
        if self._is_given(journey, 2 * call + 2):
            return journey.arrivals[call + 1]
        first = self._anchor_before(journey, call)
        soonest = journey.departures[first] + sum(self._least[journey][first : call + 1])
        return min(soonest, journey.arrivals[call + 1])

    def _latest(self, journey: Journey, call: int) -> int:
        """When a hop could begin at the latest."""
        if self._is_given(journey, 2 * call + 1):
            return journey.departures[call]
        last = self._anchor_after(journey, call + 1)
        latest = journey.arrivals[last] - sum(self._least[journey][call:last])
        return max(latest, journey.departures[call])

    def _anchor_before(self, journey: Journey, call: int) -> int:
        return next(each for each in range(call, -1, -1) if self._is_anchor(journey, each))

    def _anchor_after(self, journey: Journey, call: int) -> int:
        return next(c for c in range(call, len(journey.points)) if self._is_anchor(journey, c))

    def _is_anchor(self, journey: Journey, call: int) -> bool:
        events = (journey, 2 * call), (journey, 2 * call + 1)
        return not journey.soft[call] or not self._pinned.isdisjoint(events)

    def _is_given(self, journey: Journey, event: int) -> bool:
        call, departs = divmod(event, 2)
        entry = self._columns[journey].entries[call]
        at_an_end = call in (0, len(journey.points) - 1)
        return at_an_end or (entry.departure if departs else entry.arrival) is not None

    def _least_run(self, journey: Journey, call: int) -> int:
        edge, taken = _edge(journey, call), journey.arrivals[call + 1] - journey.departures[call]
        if journey.soft[call] or journey.soft[call + 1]:
            return round(_QUICKEST * min(taken, self._usual[edge]))
        # The time from one departure to the next includes a stop, and is rounded.
        return min(taken, max(self._quickest[edge] - MINUTE, self._quickest[edge] // 2))


def _edge(journey: Journey, call: int) -> Edge:
    a, b = journey.points[call : call + 2]
    return min(a, b), max(a, b)


def _span(hop: Hop) -> tuple[int, int]:
    journey, call = hop
    return journey.departures[call], journey.arrivals[call + 1]


def _overlap(one: Hop, other: Hop) -> bool:
    return _span(one)[0] < _span(other)[1] and _span(other)[0] < _span(one)[1]
