"""How far apart neighbouring points are, in metres and in usual running time."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from statistics import median_low

from rescheduling.railway.derivation.journeys import Edge, Journey, Point, by_pattern
from rescheduling.railway.derivation.stations import metres_between

_USUAL_SPEED = 15  # metres a second, from start to stop
_USUAL_HOP = 120  # seconds, where no train gives a time
_SHORTEST = 100  # metres
_SAMPLE = 15  # trains of each pattern


class Distances:
    def __init__(
        self,
        journeys: list[Journey],
        points: list[Point],
        seconds: Mapping[Edge, int] | None = None,
    ) -> None:
        """`seconds` gives usual running times that are known already, lower point first."""
        self._points = points
        times: dict[Edge, list[int]] = defaultdict(list)
        for pattern, alike in by_pattern(journeys).items():
            for journey in sample(alike):
                for call, (a, b) in enumerate(pairwise(pattern)):
                    if not journey.soft[call] and not journey.soft[call + 1]:
                        taken = journey.arrivals[call + 1] - journey.departures[call]
                        times[min(a, b), max(a, b)].append(taken)
        self._seconds = {edge: median_low(taken) for edge, taken in times.items()}
        self._seconds.update(seconds or {})
        self._metres: dict[Edge, int] = {}

    def direct(self, a: int, b: int) -> float | None:
        """Metres as the crow flies, if the source says where both are."""
        here, there = self._points[a].site.position, self._points[b].site.position
        return metres_between(here, there) if here and there and here != there else None

    def metres(self, a: int, b: int) -> int:
        if (a, b) not in self._metres:
            seconds = self._seconds.get((min(a, b), max(a, b)), _USUAL_HOP)
            self._metres[a, b] = max(_SHORTEST, round(self.direct(a, b) or _USUAL_SPEED * seconds))
        return self._metres[a, b]

    def time_soft_calls(self, journeys: list[Journey]) -> None:
        for journey in journeys:
            for first, last in journey.soft_spans():
                hops = pairwise(journey.points[first : last + 1])
                journey.share_out(first, last, [self.metres(a, b) for a, b in hops])


def sample(journeys: list[Journey]) -> list[Journey]:
    """A few from all through the day."""
    return journeys[:: 1 + len(journeys) // _SAMPLE]
