"""A day as passengers see it: *rides*, each from one stop of a train to its next."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rescheduling.passengers.settings import Settings
from rescheduling.traffic.arrays import NONE, Ints, full, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast

Reals = NDArray[np.float64]


class Service(NamedTuple):
    """In order of departure."""

    first: Ints  # calls
    last: Ints
    origin: Ints
    destination: Ints
    departs: Ints
    arrives: Ints
    changed: Ints  # when someone who gets off is ready for another train
    limit: Reals
    onward: Ints  # the same train's next ride
    later: Ints  # the next ride from the same station
    connecting: Ints  # the first that someone who gets off can catch


class Stops:
    """A forecast's rides, which can be given other times without being found again."""

    def __init__(self, day: Forecast, settings: Settings) -> None:
        working, calls = day.working, day.working.calls
        carrying = ~np.array([train.empty for train in working.trains], np.bool_)[calls.train]
        leaves, comes = day.moving[DEPARTURE::2] & carrying, day.moving[ARRIVAL::2] & carrying
        self.day, self.station = day, calls.station
        self.first, self.last = (
            where(leaves & (calls.stops | ~comes)),
            where(comes & (calls.stops | ~leaves)),
        )
        cars = [each.cars or settings.cars for each in working.baseline.plan.formations]
        by_run = np.array(
            [sum(cars[f] for f in run.formations) for run in day.network.movements.runs], float
        )
        run = day.visits.run[day.visits.event_of[2 * self.first + DEPARTURE] // 2]
        self.limit = settings.per_car * by_run[run]
        self.change = full(len(calls.train), settings.change_seconds)
        for (feeder, _), seconds in (
            *working.baseline.connections.items(),
            *working.connections.items(),
        ):
            self.change[feeder] = max(1, min(seconds, self.change[feeder]))

    def service(self, since: int, until: int, times: Ints | None = None) -> Service:
        """The rides that leave between two times. `times` are by call event."""
        times = self.day.times if times is None else times
        departs = times[2 * self.first + DEPARTURE]
        kept = where((departs >= since) & (departs < until))
        kept = kept[np.argsort(departs[kept], kind="stable")]
        first, last, departs = self.first[kept], self.last[kept], departs[kept]
        origin, destination, arrives = (
            self.station[first],
            self.station[last],
            times[2 * last + ARRIVAL],
        )
        changed, of_call = arrives + self.change[last], full(len(self.station), NONE)
        of_call[first] = np.arange(len(first))
        # Another formation may have taken the train on before this one came.
        onward = np.where(departs[of_call[last]] < arrives, np.int32(NONE), of_call[last])
        by_station = np.argsort(origin, kind="stable")
        queue, place = np.append(by_station, NONE), np.append(origin[by_station], NONE)
        later = full(len(first), NONE)
        later[by_station] = np.where(place[1:] == place[:-1], queue[1:], NONE)
        keys = (origin.astype(np.int64) << 32)[by_station] + departs[by_station]
        found = np.searchsorted(keys, (destination.astype(np.int64) << 32) + changed)
        connecting = np.where(place[found] == destination, queue[found], NONE).astype(np.int32)
        return Service(
            first,
            last,
            origin,
            destination,
            departs,
            arrives,
            changed,
            self.limit[kept],
            onward,
            later,
            connecting,
        )


def by_call(service: Service, values: Reals, calls: int) -> Reals:
    """Each ride's value for every hop that it covers."""
    found, lengths = np.zeros(calls), service.last - service.first
    starts = np.repeat(service.first - (np.cumsum(lengths) - lengths), lengths)
    found[starts + np.arange(len(starts))] = np.repeat(values, lengths)
    return found
