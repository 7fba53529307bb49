"""Calls as columns, one row for each call id."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rescheduling.railway.plan import Rules, Train
from rescheduling.traffic.arrays import NONE, Flags, Ints, Longs, ints
from rescheduling.traffic.layout import Layout

ARRIVAL, DEPARTURE = 0, 1
"""A call has two events. Their ids are twice the call's id, plus one of these."""


class Calls(NamedTuple):
    """A *hop* is the run from a call to the next one, and has the id of the call that it leaves."""

    train: Ints
    station: Ints
    track: Ints
    line: Ints  # of the hop; NONE over another railway and on a last call
    stops: Flags
    interpolated: Flags
    onward: Flags  # it has a hop: it is not its train's last call
    arrival: Ints
    departure: Ints
    running: Ints  # the least time for the hop
    dwell: Ints  # the least time at the station

    def copy(self) -> "Calls":
        return Calls(*(column.copy() for column in self))  # type: ignore[arg-type]

    def followed_by(self, more: "Calls") -> "Calls":
        return Calls(*(np.concatenate(pair) for pair in zip(self, more, strict=True)))

    def distances(self, layout: Layout) -> Longs:
        """A running total of metres at each call. Another railway's are not known, and count 0."""
        metres = np.array([*(section.metres for section in layout.line_section), 0])
        return np.concatenate(([0], np.cumsum(metres[self.line])))

    def times(self) -> Ints:
        """Arrivals and departures together, by event id."""
        return np.column_stack((self.arrival, self.departure)).ravel()


def tabulate(trains: Sequence[Train], layout: Layout, rules: Rules, first_train: int = 0) -> Calls:
    calls = [call for train in trains for call in train.calls]
    lengths = [len(train.calls) for train in trains]
    train = np.repeat(ints(range(first_train, first_train + len(trains))), lengths)
    stations = [layout.station_index[call.station] for call in calls]
    station = ints(stations)
    onward = np.append(train[1:] == train[:-1], False)[: len(calls)]
    arrival, departure = ints(c.arrival for c in calls), ints(c.departure for c in calls)
    planned_run = np.where(onward, np.roll(arrival, -1) - departure, 0)
    reverses = onward & np.roll(onward, 1) & (np.roll(station, 1) == np.roll(station, -1))
    least_dwell = np.where(reverses, rules.turnback, rules.dwell)
    return Calls(
        train=train,
        station=station,
        track=ints(layout.tracks_at[s][c.track] for s, c in zip(stations, calls, strict=True)),
        line=ints(
            NONE if call.line is None else layout.lines_between[here, there][call.line]
            for call, here, there in zip(calls, stations, stations[1:] + stations[:1], strict=True)
        ),
        stops=np.fromiter((call.stops for call in calls), np.bool_),
        interpolated=np.fromiter((call.interpolated for call in calls), np.bool_),
        onward=onward,
        arrival=arrival,
        departure=departure,
        running=(planned_run - np.floor(planned_run * rules.running_margin)).astype(np.int32),
        dwell=np.minimum(departure - arrival, least_dwell).astype(np.int32),
    )
