"""How the lines at a station connect: which share tracks, and from which end each comes in."""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

from rescheduling.railway.derivation.distances import Distances
from rescheduling.railway.derivation.journeys import Edge, Journey

Part = tuple[int, int]
"""Tracks that connect with each other: a point, and one neighbour that stands for them."""


class Throat(NamedTuple):
    """One end of a part of a station."""

    part: Part
    end: bool


def find_throats(
    journeys: list[Journey], down: list[Edge], distances: Distances
) -> dict[Edge, Throat]:
    """For each point and neighbour, the throat that leads there."""
    through: Counter[tuple[int, int, int]] = Counter()
    served: dict[tuple[int, str], dict[int, None]] = defaultdict(dict)
    for (route, pattern), trains in Counter((j.trip.route, j.points) for j in journeys).items():
        for before, point, after in zip(pattern, pattern[1:], pattern[2:], strict=False):
            through[point, before, after] += trains
        if pattern[0] == pattern[-1]:
            through[pattern[0], pattern[-2], pattern[1]] += 0  # one lap may run into the next
        for a, b in pairwise(pattern):
            served[a, route][b] = served[b, route][a] = None

    throats: dict[int, dict[int, Throat]] = defaultdict(dict)
    for a, b in down:
        throats[a][b], throats[b][a] = Throat((a, b), True), Throat((b, a), False)

    def connect(point: int, one: int, other: int, opposite: bool) -> None:
        kept, merged = throats[point][one], throats[point][other]
        if kept.part != merged.part:
            turn = (kept.end != merged.end) != opposite
            for neighbour, throat in throats[point].items():
                if throat.part == merged.part:
                    throats[point][neighbour] = Throat(kept.part, throat.end != turn)

    for (point, before, after), _ in through.most_common():
        connect(point, before, after, opposite=True)
    # A route's own lines connect even if no train runs through, as where all its trains end.
    for (point, _), neighbours in served.items():
        for one, other in pairwise(neighbours):
            connect(point, one, other, not _fork(point, one, other, distances))
    return {(p, n): throat for p, around in throats.items() for n, throat in around.items()}


def _fork(point: int, one: int, other: int, distances: Distances) -> bool:
    """Whether two neighbours lie within 45 degrees of each other."""
    a, b = distances.direct(point, one), distances.direct(point, other)
    across = distances.direct(one, other)
    return bool(a and b and across and a * a + b * b - across * across > 2**0.5 * a * b)
