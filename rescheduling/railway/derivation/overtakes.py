"""Move estimated times so that trains overtake and meet at stations, where that is believable."""

from bisect import bisect_left, bisect_right, insort
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rescheduling.railway.derivation.journeys import Edge, Hop, Journey

_FURTHEST = 300  # seconds that a time may move
_SHIFTS = np.array([0, 15, 30, 45, 60, 90, 120, 150, 180, 240, _FURTHEST])
_SHIFTS = np.concatenate((_SHIFTS, -_SHIFTS[1:]))
_QUICKEST = 0.6  # the share of its estimated time in which a train can still run a hop
_CLEAR = 60  # seconds from another train at which closeness costs nothing

# Costs, beside 1 for a minute gained or lost on a hop.
_TOO_CLOSE = 6.0
_ANOTHER_TRACK = 4.0
_ANOTHER_LINE = 1e4
_IMPOSSIBLE = 1e9


class _Passage(NamedTuple):
    """A train's times at the near and far ends of an edge. An opposing one reaches `far` first."""

    near: int
    far: int
    stands_until: int  # at the far end
    published: bool


_Times = NDArray[np.int64]


class _Others(NamedTuple):
    """Several passages, as columns."""

    near: _Times
    far: _Times
    stands_until: _Times
    published: _Times


def move_soft_times(
    journeys: list[Journey], hops: dict[Edge, list[Hop]], single: set[Edge]
) -> None:
    """Fit each estimated stretch between the published trains and those already fitted."""
    spans = [(journey, *span) for journey in journeys for span in journey.soft_spans()]
    edges = {edge for j, first, last in spans for edge in pairwise(j.points[first : last + 1])}
    diagram = _Diagram(single)
    for edge in (edges | {(b, a) for a, b in edges & single}) & hops.keys():
        for journey, call in hops[edge]:
            if not journey.soft[call] and not journey.soft[call + 1]:
                diagram.draw(journey, call)
    # Short stretches have the least freedom, so they choose first.
    for journey, first, last in sorted(spans, key=lambda span: span[2] - span[1]):
        if any(diagram.crosses(journey, call) for call in range(first, last)):
            diagram.fit(journey, first, last)
        for call in range(first, last):
            if journey.points[call : call + 2] in hops:
                diagram.draw(journey, call)


class _Diagram:
    def __init__(self, single: set[Edge]) -> None:
        self._single = single
        self._passages: dict[Edge, list[_Passage]] = {}
        self._longest: dict[Edge, int] = {}
        self._widened: set[Edge] = set()  # needs a second line anyway, which expresses can use
        self._loops: set[Edge] = set()  # the far end needs a second track anyway

    def draw(self, journey: Journey, call: int) -> None:
        a, b = journey.points[call : call + 2]
        enters, leaves = journey.departures[call], journey.arrivals[call + 1]
        published = not journey.soft[call] and not journey.soft[call + 1]
        self._add((a, b), _Passage(enters, leaves, journey.departures[call + 1], published))
        if (a, b) in self._single:
            self._add((b, a), _Passage(leaves, enters, enters, published))

    def _add(self, edge: Edge, passage: _Passage) -> None:
        insort(self._passages.setdefault(edge, []), passage)
        self._longest[edge] = max(self._longest.get(edge, 0), abs(passage.far - passage.near))

    def _around(self, journey: Journey, call: int, margin: int) -> list[_Passage]:
        """The trains that a hop could touch if it moved by `margin`."""
        edge = journey.points[call], journey.points[call + 1]
        if edge not in self._passages:
            return []
        since, until = journey.departures[call] - margin, journey.arrivals[call + 1] + margin
        passages, longest = self._passages[edge], self._longest[edge]
        first = bisect_left(passages, (since - longest,))
        last = bisect_right(passages, (until + longest + 1,))
        widened = edge in self._widened
        return [other for other in passages[first:last] if not (widened and other.published)]

    def crosses(self, journey: Journey, call: int) -> bool:
        enters, leaves = journey.departures[call], journey.arrivals[call + 1]
        others = self._around(journey, call, 0)
        return any((enters - other.near) * (leaves - other.far) < 0 for other in others)

    def fit(self, journey: Journey, first: int, last: int) -> None:
        """Choose the cheapest times for the calls between two published ones."""
        others = {
            call: _Others(
                *np.array(self._around(journey, call, _FURTHEST), np.int64).reshape(-1, 4).T
            )
            for call in range(first, last)
        }
        times, cheapest = {first: np.array([journey.departures[first]])}, {}
        cost = np.zeros(1)
        for call, ahead in others.items():
            estimate = journey.arrivals[call + 1]
            ends = times[call + 1] = _candidates(estimate, ahead, others.get(call + 1))
            usual = estimate - journey.departures[call]
            total = cost[:, None] + _hop_costs(times[call], ends, usual, ahead)
            cheapest[call] = total.argmin(axis=0)
            has_loop = journey.points[call : call + 2] in self._loops
            cost = total.min(axis=0) + _station_costs(ends, ahead, has_loop)
        chosen = 0
        for call in range(last - 1, first, -1):
            chosen = cheapest[call][chosen]
            journey.arrivals[call] = journey.departures[call] = int(times[call][chosen])
        for call, ahead in others.items():
            edge = journey.points[call], journey.points[call + 1]
            arrival = journey.arrivals[call + 1]
            if self.crosses(journey, call) and edge not in self._single:
                self._widened.add(edge)
            if ((ahead.far <= arrival) & (arrival <= ahead.stands_until)).any():
                self._loops.add(edge)


def _candidates(estimate: int, before: _Others, after: _Others | None) -> _Times:
    """The times to try at a station: near the estimate, and beside each train that is there."""
    if after is None:
        return np.array([estimate])
    beside = np.concatenate(((before.far + before.stands_until) // 2, after.near))
    return np.concatenate((estimate + _SHIFTS, beside[abs(beside - estimate) <= _FURTHEST]))


def _hop_costs(starts: _Times, ends: _Times, usual: int, others: _Others) -> NDArray[np.float64]:
    """The cost of a hop for each pair of a start and an end."""
    taken = ends - starts[:, None]
    before, after = others.near - starts[:, None], others.far - ends[:, None]
    crosses = (before > 0) @ (after < 0).T | (before < 0) @ (after > 0).T
    costs = ((taken - usual) / 60) ** 2 + _ANOTHER_LINE * crosses
    return np.where(taken < _QUICKEST * usual, _IMPOSSIBLE, costs)


def _station_costs(times: _Times, others: _Others, has_loop: bool) -> NDArray[np.float64]:
    """The cost of being at a station close to another train, or together with it."""
    since, until = times[:, None] - others.far, others.stands_until - times[:, None]
    gap = np.minimum(abs(since), abs(until)).min(axis=1, initial=_CLEAR)
    together = ((since >= 0) & (until >= 0)).any(axis=1)
    track = 0 if has_loop else _ANOTHER_TRACK
    return np.asarray(_TOO_CLOSE * (1 - gap / _CLEAR) ** 2 + track * together)
