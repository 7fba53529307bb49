"""The changes between trains that the built-in railway advertises."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from controlroom.demo.geography import HUB
from controlroom.demo.services import BRANCH, LOCAL, RAPID, Trip
from rescheduling.railway.plan import Connection, Route
from rescheduling.railway.service_time import MINUTE


class _Change(NamedTuple):
    station: str
    feeder: Route
    onward: Route
    walk: int
    longest_wait: int  # from one train's arrival to the other's departure


_CHANGES = (
    _Change("midori", RAPID, LOCAL, walk=MINUTE, longest_wait=3 * MINUTE),
    _Change(HUB, RAPID, BRANCH, walk=2 * MINUTE, longest_wait=6 * MINUTE),
    _Change(HUB, BRANCH, RAPID, walk=2 * MINUTE, longest_wait=6 * MINUTE),
)


def connections(trips: Sequence[Trip]) -> Iterator[Connection]:
    """Changes between trains going the same way. A through portion's passengers need none."""
    for change in _CHANGES:
        departures = [
            (trip, index)
            for trip, index in _calls(trips, change.onward, change.station)
            if index < len(trip.timings) - 1
        ]
        for feeder, call in _calls(trips, change.feeder, change.station):
            for onward, onward_call in departures if call > 0 else ():
                wait = onward.timings[onward_call].departure - feeder.timings[call].arrival
                if onward.down == feeder.down and change.walk <= wait <= change.longest_wait:
                    yield Connection(feeder.number, call, onward.number, onward_call, change.walk)


def _calls(trips: Sequence[Trip], route: Route, station: str) -> Iterator[tuple[Trip, int]]:
    for trip in trips:
        if trip.service.route == route and not trip.service.through:
            yield from ((trip, i) for i, at in enumerate(trip.timings) if at.station == station)
