"""Which formation works which trains, and whether it waits at the platform or in a siding."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from controlroom.demo.geography import HUB, PLACES
from controlroom.demo.paths import Timing
from controlroom.demo.services import BRANCH_STOCK, MAIN_LINE_STOCK, Trip
from rescheduling.railway.plan import Formation, Leg, Rules
from rescheduling.railway.service_time import MINUTE

# Both leave two minutes over what the rules need, so that a small delay ends with its train.
_SHORTEST_TURN = Rules().turnback + 2 * MINUTE
_SHORTEST_REST = 2 * Rules().shunt + 2 * MINUTE
_LONGEST_TURN = 13 * MINUTE

_CARS = {"A": 6, "B": 4}
_SPARES = (
    ("minatohama", MAIN_LINE_STOCK),
    ("minatohama", BRANCH_STOCK),
    ("shiroyama", MAIN_LINE_STOCK),
)


class Stint(NamedTuple):
    """The part of a trip that needs one formation, between two indexes of its timings."""

    trip: Trip
    stock: str
    first: int
    last: int

    @property
    def start(self) -> Timing:
        return self.trip.timings[self.first]

    @property
    def end(self) -> Timing:
        return self.trip.timings[self.last]


Stays = dict[Stint, Stint]
"""For each stint after which the formation stays at its platform, the one that it works next."""


def stays(trips: Sequence[Trip]) -> Stays:
    return dict((*_turns(trips), *_splits_and_joins(trips)))


def formations(trips: Sequence[Trip], stays: Stays) -> tuple[Formation, ...]:
    """The formations that work every trip, and the spares, numbered within each type."""
    starts = [
        (working[0].start.station, working[0].stock, tuple(_leg(stint, stays) for stint in working))
        for working in _workings(trips, stays)
    ]
    starts += [(depot, stock, ()) for depot, stock in _SPARES]
    starts.sort(key=lambda start: start[1])
    return tuple(
        Formation(f"{stock}{number:02}", station, legs, stock, _CARS[stock])
        for stock, alike in groupby(starts, key=lambda start: start[1])
        for number, (station, _, legs) in enumerate(alike, start=1)
    )


def _stints(trip: Trip) -> list[Stint]:
    last = len(trip.timings) - 1
    whole_way = [Stint(trip, stock, 0, last) for stock in trip.service.stock]
    return [*whole_way, _portion(trip)] if trip.service.portion else whole_way


def _portion(trip: Trip) -> Stint:
    hub, last = trip.index_of(HUB), len(trip.timings) - 1
    return Stint(trip, BRANCH_STOCK, *((0, hub) if trip.down else (hub, last)))


def _turns(trips: Sequence[Trip]) -> Iterator[tuple[Stint, Stint]]:
    """Turn each arrival into the first departure that needs the same stock, if one is near."""
    arrivals: dict[tuple[str, ...], list[list[Stint]]] = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.timings[-1].arrival):
        ending = [stint for stint in _stints(trip) if stint.last == len(trip.timings) - 1]
        station = trip.timings[-1].station
        if PLACES[station].layout.turns_at_platform:
            arrivals[station, *(stint.stock for stint in ending)].append(ending)
    for trip in trips:
        starting = [stint for stint in _stints(trip) if stint.first == 0]
        station, _, departure, _ = trip.timings[0]
        waiting = arrivals[station, *(stint.stock for stint in starting)]
        while waiting and departure - waiting[0][0].end.arrival > _LONGEST_TURN:
            waiting.pop(0)
        if waiting and departure - waiting[0][0].end.arrival >= _SHORTEST_TURN:
            yield from zip(waiting.pop(0), starting, strict=True)


def _splits_and_joins(trips: Sequence[Trip]) -> Iterator[tuple[Stint, Stint]]:
    portions = {(trip.down, trip.cycle): _portion(trip) for trip in trips if trip.service.portion}
    for trip in (trip for trip in trips if trip.service.through):
        [on_the_branch], on_the_main = _stints(trip), portions[trip.down, trip.cycle]
        yield (on_the_main, on_the_branch) if trip.down else (on_the_branch, on_the_main)


def _workings(trips: Iterable[Trip], stays: Stays) -> list[list[Stint]]:
    """Give each start from the sidings to the formation that has rested longest, or a new one."""
    from_a_platform = set(stays.values())
    from_sidings = [s for trip in trips for s in _stints(trip) if s not in from_a_platform]
    workings: list[list[Stint]] = []
    stabled: dict[tuple[str, str], list[list[Stint]]] = defaultdict(list)
    for stint in sorted(from_sidings, key=lambda stint: stint.start.arrival):
        here = stabled[stint.start.station, stint.stock]
        here.sort(key=lambda working: working[-1].end.departure)
        if here and here[0][-1].end.departure + _SHORTEST_REST <= stint.start.arrival:
            working = here.pop(0)
        else:
            workings.append(working := [])
        working.append(stint)
        while working[-1] in stays:
            working.append(stays[working[-1]])
        stabled[working[-1].end.station, stint.stock].append(working)
    return workings


def _leg(stint: Stint, stays: Stays) -> Leg:
    return Leg(stint.trip.number, stint.first, stint.last, "stay" if stint in stays else "stable")
