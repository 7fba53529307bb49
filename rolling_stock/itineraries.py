"""Each formation's day as a short list of trips, on which a change is quick to try."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rescheduling.traffic.arrays import NONE, UNKNOWN
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.working import WorkingTimetable
from rolling_stock.fleet import EVENING, FOR_GOOD, OUTSIDE, Fleet


class Trip(NamedTuple):
    """A run, or the part of one between two stations at which stock could be swapped."""

    first: int
    last: int
    departs: int
    arrives: int
    begun: bool
    formations: tuple[int, ...]
    stabled: bool  # afterwards
    origin: str
    destination: str  # OUTSIDE if the formation leaves the area
    metres: int
    barred: frozenset[str]  # the types that may not make it
    owners: frozenset[str]  # the depots whose working it is; none for an extra train
    night: str  # where a formation that ends its day with it is next morning


class Itinerary(NamedTuple):
    """Stay `n` comes before trip `n`; the last stay follows the last trip."""

    home: str  # where it starts
    idle_night: str  # where it is next morning if it makes no trip
    trips: Sequence[Trip]

    @property
    def night(self) -> str:
        return self.trips[-1].night if self.trips else self.idle_night

    def stay(self, n: int) -> tuple[str, int, int]:
        """Its place, and from when until when."""
        before = self.trips[n - 1] if n else None
        until = self.trips[n].departs if n < len(self.trips) else FOR_GOOD
        return (
            (before.destination, before.arrives, until) if before else (self.home, UNKNOWN, until)
        )

    def stays_at(self, place: str) -> Iterator[tuple[int, int]]:
        for n in range(len(self.trips) + 1):
            here, since, until = self.stay(n)
            if here == place:
                yield since, until
        if self.night == place != self.stay(len(self.trips))[0]:
            yield 0, FOR_GOOD  # after an empty move that the timetable omits


def itineraries(day: Forecast, fleet: Fleet, *, cut: bool = False) -> list[Itinerary]:
    """By formation. With `cut`, runs are cut at each stop to come where stock can be swapped."""
    working, (runs, rests) = day.working, day.network.movements
    known, time, gone = _ways(working, fleet), day.times.item, day.happened.item
    stations = np.array([each.turnback or each.stabling > 0 for each in working.layout.stations])
    swaps = stations[working.calls.station] & working.calls.stops & day.pending[DEPARTURE::2]
    trips: list[list[Trip]] = [[] for _ in fleet.units]
    for rest in (rest for rest in rests if rest.before != NONE):
        run = runs[rest.before]
        inside = [call for call in range(run.first + 1, run.last) if swaps[call]] if cut else ()
        for first, last in pairwise((run.first, *inside, run.last)):
            then, leaves = rest.then if last == run.last else "stay", 2 * first + DEPARTURE
            now = (
                time(leaves),
                time(2 * last + ARRIVAL),
                gone(leaves),
                run.formations,
                then == "stable",
            )
            trips[rest.formation].append(
                Trip(first, last, *now, *known.of(first, last, then == "leave"))
            )
    for own in trips:
        for n, trip in enumerate(own):
            if trip.begun and trip.barred:  # only the way that is still ahead of it counts
                ahead = [
                    c for c in range(trip.first + 1, trip.last + 1) if not gone(2 * c + ARRIVAL)
                ]
                own[n] = trip._replace(barred=known.barred(ahead))
    found = []
    for unit, home, own in zip(fleet.units, working.baseline.homes, trips, strict=True):
        place = OUTSIDE if home == NONE else working.layout.stations[home].id
        given = fleet.workings[unit.cell[EVENING]]
        found.append(Itinerary(place, given.end if given.spare and not own else place, own))
    return found


class _Ways:
    """What is known of each stretch of a train, whichever formation makes it."""

    def __init__(self, working: WorkingTimetable, fleet: Fleet) -> None:
        baseline, self.stations = working.baseline, working.calls.station
        self.ids = [station.id for station in working.layout.stations]
        self.reach, self.distances = fleet.reach, working.calls.distances(working.layout)
        self.owning = {depot: np.zeros(len(self.stations), np.bool_) for depot in fleet.depots}
        self.nights: dict[int, set[str]] = {}
        for unit, stints in zip(fleet.units, baseline.workings, strict=True):
            # Whichever depot's formation it was given to for the day is as good as its own.
            for depot in {unit.depot, *(fleet.workings[each].depot for each in unit.cell)}:
                for first, last in stints:
                    self.owning[depot][first:last] = True
            for stint in stints[-1:]:
                night = fleet.workings[unit.cell[EVENING]].end
                self.nights.setdefault(stint.last, set()).add(night)
        self.of = cache(self._of)

    def barred(self, calls: Sequence[int]) -> frozenset[str]:
        way = [self.ids[self.stations.item(call)] for call in calls]
        return frozenset(kind for kind, reach in self.reach.items() if not reach.issuperset(way))

    def _of(self, first: int, last: int, leaves: bool) -> tuple[Any, ...]:
        """The fields of a Trip from `origin` to `night`."""
        destination = OUTSIDE if leaves else self.ids[self.stations[last]]
        nights = self.nights.get(last, {destination})
        return (
            self.ids[self.stations[first]],
            destination,
            self.distances.item(last) - self.distances.item(first),
            self.barred(range(first, last + 1)),
            frozenset(depot for depot, hops in self.owning.items() if hops[first]),
            destination if destination in nights else min(nights),
        )


_known: WeakKeyDictionary[Baseline, tuple[object, _Ways]] = WeakKeyDictionary()


def _ways(working: WorkingTimetable, fleet: Fleet) -> _Ways:
    """They are kept from forecast to forecast, for only an extra train adds to them."""
    extras = working.trains[len(working.baseline.plan.trains) :]
    key = extras, fleet.reach, fleet.workings, [(unit.depot, unit.cell) for unit in fleet.units]
    kept = _known.get(working.baseline)
    if kept is None or kept[0] != key:
        kept = _known[working.baseline] = key, _Ways(working, fleet)
    return kept[1]
