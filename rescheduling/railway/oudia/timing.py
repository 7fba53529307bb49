"""Estimate the times that a diagram leaves out, so that trains meet and overtake at stations.

Most stops have only a departure. A train that waits there for another seems to be still on the line
when the other enters it, until its arrival is put early enough.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from statistics import median_low

from rescheduling.railway.derivation.distances import Distances
from rescheduling.railway.derivation.groups import Groups
from rescheduling.railway.derivation.journeys import Edge, Hop, Journey, Point
from rescheduling.railway.derivation.lines import confirm_single_track
from rescheduling.railway.derivation.overtakes import move_soft_times
from rescheduling.railway.derivation.single_track import never_meet, prove_single_track, spans
from rescheduling.railway.oudia.columns import Column
from rescheduling.railway.service_time import MINUTE

_QUICKEST = 0.6  # the share of its estimated time in which a train can still run a hop
_MARGIN = 30  # seconds between two trains, where there is room
_PASS_LEEWAY = MINUTE
_WAITS_PER_SECTION = 1 / 3  # a long stretch needs more proof that it is single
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
        self._leeway = 0  # by which a published passing time may move just now
        self._pinned: set[Hop] = set()  # calls whose times were moved for another train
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
        if self._hops.keys() - single:
            move_soft_times(list(self._columns), self._hops, single)
        self._pinned.clear()
        self._meet_at_stations(single)
        return confirm_single_track(self._hops, single)

    def moved_passes(self) -> Iterator[Hop]:
        """The calls at which a published time had to move."""
        for journey, call in sorted(self._pinned, key=lambda hop: (hop[0].trip.id, hop[1])):
            arrival, departure = (self._given(journey, 2 * call + side) for side in (0, 1))
            if arrival not in (None, journey.arrivals[call]) or departure not in (
                None,
                journey.departures[call],
            ):
                yield journey, call

    def _find_single_track(self) -> set[Edge]:
        """Try every section as single track, and see where the diagram bears it out."""
        hops = self._hops
        self._leeway = _PASS_LEEWAY
        possible = {
            edge
            for a, b in hops
            if a < b and (b, a) in hops and all(self._ways_round(*p) for p in self._head_on(a, b))
            for edge in ((a, b), (b, a))
        }
        kept = {j: (j.arrivals[:], j.departures[:]) for j in self._columns}
        self._meet_at_stations(possible)
        clear = {(a, b) for a, b in possible if never_meet(spans(hops[a, b]), spans(hops[b, a]))}
        single = prove_single_track(hops, clear, _WAITS_PER_SECTION)
        # A station with one track shows that the whole stretch through it is single.
        stretches: Groups[int] = Groups()
        for edge in sorted(clear):
            stretches.join(*edge)
        sides = Counter(a for a, _ in clear if a in self._loopless)
        shown = {stretches.leader(point) for point, count in sides.items() if count > 1}
        single |= {(a, b) for a, b in clear if stretches.leader(a) in shown or sides[a] or sides[b]}
        for journey, times in kept.items():
            journey.arrivals, journey.departures = times
        self._pinned.clear()
        return single

    def _wait_to_be_overtaken(self) -> None:
        for hops in self._hops.values():
            ordered = sorted(hops, key=_span)
            for place, (journey, call) in enumerate(ordered):
                if journey.soft[call + 1] or self._given(journey, 2 * call + 2) is not None:
                    continue
                behind = ordered[place + 1 : place + _MOST_AT_ONCE]
                passed = min((_span(other)[1] for other in behind), default=journey.arrivals[-1])
                if self._earliest(journey, call) < passed < journey.arrivals[call + 1]:
                    self._arrive_by((journey, call), passed)

    def _meet_at_stations(self, single: set[Edge]) -> None:
        # A published time gives way only when nothing else will do.
        for leeway in (0, _PASS_LEEWAY):
            self._leeway = leeway
            for _ in range(_ROUNDS):
                if not self._mend_meets(single):
                    break
        self._leeway = 0

    def _mend_meets(self, single: set[Edge]) -> bool:
        moved = False
        for pair in (pair for a, b in sorted(single) if a < b for pair in self._head_on(a, b)):
            if ways := self._ways_round(*pair):
                self._give_way(*min(ways, key=self._cost))
                moved = True
        return moved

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
        first = self._anchor_before(journey, call)
        if self._given(journey, 2 * call + 2) is None:
            time -= _MARGIN
            if not journey.soft[call + 1]:
                # It waits in the station, not on the way there.
                usual = sum(self._usual[_edge(journey, each)] for each in range(first, call + 1))
                time = min(time, journey.departures[first] + usual)
        if (time := max(time, self._earliest(journey, call))) < journey.arrivals[call + 1]:
            journey.arrivals[call + 1] = time
            self._pinned.add((journey, call + 1))
            self._share_out(journey, first, call + 1)

    def _leave_after(self, hop: Hop, time: int) -> None:
        journey, call = hop
        time += _MARGIN if self._given(journey, 2 * call + 1) is None else 0
        if (time := min(time, self._latest(journey, call))) > journey.departures[call]:
            journey.departures[call] = time
            self._pinned.add((journey, call))
            self._share_out(journey, call, self._anchor_after(journey, call + 1))

    def _share_out(self, journey: Journey, first: int, last: int) -> None:
        journey.share_out(first, last, [least or 1 for least in self._least[journey][first:last]])

    def _earliest(self, journey: Journey, call: int) -> int:
        """When a hop could end at the soonest."""
        first = self._anchor_before(journey, call)
        soonest = journey.departures[first] + sum(self._least[journey][first : call + 1])
        if (given := self._given(journey, 2 * call + 2)) is not None:
            soonest = max(soonest, given - (0 if journey.served[call + 1] else self._leeway))
        return min(soonest, journey.arrivals[call + 1])

    def _latest(self, journey: Journey, call: int) -> int:
        """When a hop could begin at the latest."""
        last = self._anchor_after(journey, call + 1)
        latest = journey.arrivals[last] - sum(self._least[journey][call:last])
        if (given := self._given(journey, 2 * call + 1)) is not None:
            latest = min(latest, given + (0 if journey.served[call] else self._leeway))
        return max(latest, journey.departures[call])

    def _anchor_before(self, journey: Journey, call: int) -> int:
        return next(each for each in range(call, -1, -1) if self._is_anchor(journey, each))

    def _anchor_after(self, journey: Journey, call: int) -> int:
        return next(c for c in range(call, len(journey.points)) if self._is_anchor(journey, c))

    def _is_anchor(self, journey: Journey, call: int) -> bool:
        return not journey.soft[call] or (journey, call) in self._pinned

    def _given(self, journey: Journey, event: int) -> int | None:
        call, departs = divmod(event, 2)
        entry = self._columns[journey].entries[call]
        if call in (0, len(journey.points) - 1):
            return entry.times[-1 if departs else 0]
        return entry.departure if departs else entry.arrival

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
