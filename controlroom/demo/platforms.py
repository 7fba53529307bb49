"""Which platform each call takes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from controlroom.demo.geography import HUB, PLACES
from controlroom.demo.services import Trip
from controlroom.demo.workings import Stays
from rescheduling.railway.plan import Rules
from rescheduling.railway.service_time import DAY, MINUTE

_COMFORTABLE_GAP = Rules().track_reuse + MINUTE
_OVERTAKEN_AFTER = 3 * MINUTE

Visit = tuple[Trip, int]
"""A trip and the index of one of its timings."""


class _Stand(NamedTuple):
    """The visits that share a platform, from the first arrival to the last departure."""

    station: str
    since: int
    until: int
    choices: str
    visits: tuple[Visit, ...]


def allot_platforms(trips: Sequence[Trip], stays: Stays) -> dict[Visit, str]:
    """Take the usual platform if it has been clear for a while, or else the one clear longest."""
    allotted: dict[Visit, str] = {}
    vacated: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(lambda: -DAY))
    for stand in sorted(_stands(trips, stays), key=lambda stand: stand.since):
        clear_since = vacated[stand.station]
        long_clear = (p for p in stand.choices if clear_since[p] + _COMFORTABLE_GAP <= stand.since)
        platform = next(long_clear, min(stand.choices, key=clear_since.__getitem__))
        clear_since[platform] = stand.until
        allotted.update(dict.fromkeys(stand.visits, platform))
    return allotted


def _stands(trips: Sequence[Trip], stays: Stays) -> Iterator[_Stand]:
    onward = {(a.trip, a.last): (b.trip, b.first) for a, b in stays.items()}
    linked = {*onward, *onward.values()}
    yield from (_stand(*pair) for pair in onward.items())
    for trip in trips:
        visits = ((trip, index) for index in range(len(trip.timings)))
        yield from (_stand(visit) for visit in visits if visit not in linked)


def _stand(*visits: Visit) -> _Stand:
    timings = [trip.timings[index] for trip, index in visits]
    station = timings[0].station
    since = min(timing.arrival for timing in timings)
    until = max(timing.departure for timing in timings)
    layout = PLACES[station].layout
    side = layout.down if visits[0][0].down else layout.up
    goes_on = any(0 < index < len(trip.timings) - 1 for trip, index in visits)
    # A long stop at the hub is for coupling; anywhere else it is to let another train by.
    overtaken = station != HUB and until - since > _OVERTAKEN_AFTER
    choices = side.running if goes_on and not overtaken else side.standing
    return _Stand(station, since, until, choices, visits)
