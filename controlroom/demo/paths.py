"""The paths that trains may take, which repeat every quarter of an hour.

Only down paths are drawn. Each up path is its mirror image in time, so an overtake or a split that
works one way works the other way too. The paths clear one another on the open line even when all
are in use, so the service pattern only has to choose among them.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from controlroom.demo.geography import BRANCH, HUB, MAIN_LINE, PLACES
from rescheduling.railway.plan import Rules
from rescheduling.railway.service_time import MINUTE

CYCLE = 15 * MINUTE

# What happens `t` into a cycle going down happens at `_MIRROR - t` going up. This value puts each
# arrival at Minatohama midway between two departures, which keeps its throat clear.
_MIRROR = 375
_DWELL = 30
_MAIN_LINE_SPEED = 22  # metres a second, with the running margin allowed for
_BRANCH_SPEED = 16


class Timing(NamedTuple):
    station: str
    arrival: int
    departure: int
    stops: bool

    def later(self, seconds: int) -> "Timing":
        return self._replace(arrival=self.arrival + seconds, departure=self.departure + seconds)


class Path(NamedTuple):
    """Timings in seconds from the start of a cycle, in the order of travel."""

    timings: tuple[Timing, ...]

    def at(self, station: str) -> Timing:
        return next(timing for timing in self.timings if timing.station == station)

    def between(self, first: str, last: str) -> "Path":
        stations = [timing.station for timing in self.timings]
        return Path(self.timings[stations.index(first) : stations.index(last) + 1])

    def mirrored(self) -> "Path":
        return Path(
            tuple(
                Timing(station, _MIRROR - departure, _MIRROR - arrival, stops)
                for station, arrival, departure, stops in reversed(self.timings)
            )
        )

    def non_stop(self) -> "Path":
        """The same path for a train that keeps its place in the sequence without stopping."""
        first, *between, last = self.timings
        passes = (timing._replace(arrival=timing.departure, stops=False) for timing in between)
        return Path((first, *passes, last))


def _draw(
    stations: Sequence[str],
    leaves: int,
    dwells: Mapping[str, int],
    passes: Sequence[str] = (),
    speed: int = _MAIN_LINE_SPEED,
) -> Path:
    timings = [Timing(stations[0], leaves, leaves, True)]
    for here, there in pairwise(stations):
        stops = there not in passes
        running = 5 * math.ceil(PLACES[there].metres / speed / 5)
        penalty = Rules().stop_penalty * ((here not in passes) + stops)
        arrival = timings[-1].departure + running + penalty
        dwell = dwells.get(there, _DWELL) if stops else 0
        timings.append(Timing(there, arrival, arrival + dwell, stops))
    return Path(tuple(timings))


# Stands four minutes at the hub to split or join, and calls everywhere beyond it.
RAPID = _draw(
    MAIN_LINE,
    leaves=0,
    dwells={"otemon": 45, "momijidai": 45, "midori": 45, "asahigaoka": 45, HUB: 240},
    passes=(
        *("shiokaze", "kajiyacho", "yanagibashi", "gakuenmae", "hibarino"),
        *("kusunoki", "fujimizaka", "kitsunezuka", "shirasagi", "kawabata"),
    ),
)

# The rapid would catch these two beyond Asahigaoka.
_SUBURBS = MAIN_LINE[: MAIN_LINE.index("asahigaoka") + 1]
SUBURBAN = _draw(_SUBURBS, leaves=150, dwells={})
PEAK_SUBURBAN = _draw(_SUBURBS, leaves=300, dwells={})

# These two wait in a loop for the next rapid to overtake.
LOCAL = _draw(MAIN_LINE, leaves=450, dwells={"midori": 300, HUB: 60})
PEAK_LOCAL = _draw(MAIN_LINE, leaves=590, dwells={"momijidai": 290, HUB: 60})

# Leaves two minutes behind the rapid. Run half-hourly, it meets its mirror at the long stops.
BRANCH_LINE = _draw(
    BRANCH,
    leaves=RAPID.at(HUB).departure + 2 * MINUTE,
    dwells={"kajika": 150, "iwana": 150},
    speed=_BRANCH_SPEED,
)
