"""Where and until when trains cannot pass: a blockage, a failed train or a long delay."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rescheduling.traffic.arrays import NONE, where
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import Blockage, Incident, TrainIncident


class Obstruction(NamedTuple):
    revision: int
    incident: Incident
    stations: tuple[int, ...]  # in order along the line; two or more


class Passage(NamedTuple):
    """A train's way through an obstruction."""

    enters: int  # the call from which it does
    leaves: int  # the first call beyond it
    forwards: bool  # in the order of the obstruction's stations
    due: int  # when it was to enter


def expected_end(day: Forecast) -> int:
    return max([day.now, *(each.until for each in day.log.incidents.values())])


def obstructions(day: Forecast) -> list[Obstruction]:
    """Those that have not ended, with the longest first."""
    found, station = [], day.working.calls.station
    for revision, incident in day.log.incidents.items():
        if incident.until <= day.now:
            continue
        if isinstance(incident, Blockage):
            found.append(Obstruction(revision, incident, tuple(incident.stations(day.working))))
        elif isinstance(incident, TrainIncident):
            hop = (incident.event_id - 1) // 2
            found.append(
                Obstruction(revision, incident, (station.item(hop), station.item(hop + 1)))
            )
    return sorted(found, key=lambda each: max(each.incident.start, day.now) - each.incident.until)


def passages(day: Forecast, obstruction: Obstruction) -> Iterator[Passage]:
    """Of the trains that have yet to enter it, and will not do so before it begins; soonest
    first.
    """
    calls, incident = day.working.calls, obstruction.incident
    onward, way = np.roll(calls.station, -1), np.zeros(len(calls.train), np.int8)
    for a, b in pairwise(obstruction.stations):
        way[(calls.station == a) & (onward == b)], way[(calls.station == b) & (onward == a)] = 1, -1
    way *= day.moving[DEPARTURE::2] & (calls.line != NONE)
    first, last = (
        where((way != 0) & (way != np.roll(way, 1))),
        where((way != 0) & (way != np.roll(way, -1))),
    )
    own = {day.working.train_of(call) for call in incident.calls()}
    for index in np.argsort(calls.departure[first], kind="stable").tolist():
        call = first.item(index)
        ahead = (
            day.pending[2 * call + DEPARTURE] and day.times[2 * call + DEPARTURE] >= incident.start
        )
        if ahead and day.working.train_of(call) not in own:
            yield Passage(
                call, last.item(index) + 1, bool(way[call] > 0), calls.departure.item(call)
            )
