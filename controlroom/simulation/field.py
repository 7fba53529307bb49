"""What simulated trains really do. It keeps no state: the log says how far they have come."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rescheduling.railway.service_time import DAY
from rescheduling.traffic.arrays import NEVER, UNKNOWN, Ints, where
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.history import recall
from rescheduling.traffic.kernels import Bounds
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.network import Network
from rescheduling.traffic.reports import Report
from rescheduling.traffic.restraints import list_floors
from rescheduling.traffic.solve import Solution, allocate, solve

_MARGIN_USED = 0.7  # the most of a hop's running margin that a driver leaves unused
_BOARDING = 7  # mean seconds by which a punctual train leaves late
_DWELL_SHARE = 0.25  # a late train's mean extra dwell, as a share of the margin that follows
_MISHAP = 0.002  # the chance at each stop of a door or a passenger holding the train
_PRONE, _PRONE_MISHAP = 0.001, 0.7  # the share of stops at which that is chronic, and its chance
_MISHAP_SECONDS = (40, 150)


class _Chance(NamedTuple):
    """By event."""

    late: Ints  # added to the timetable's time
    slow: Ints  # added to the least running time or dwell


def run(log: DayLog, since: int, until: int, seed: int) -> tuple[Solution, Ints]:
    """The day, and the events that happen from one time up to another."""
    network = log.book.network
    visits, history = network.visits, recall(network, log.seen, assumptions=False)
    chance = _chance(network, seed)
    floor = visits.working + chance.late
    pending = visits.moves & (history.ceiling == NEVER)
    floor[pending] = np.maximum(floor[pending], since)
    floor[visits.dawn] = 0
    # Trains obey incidents and orders. They know nothing of anyone's forecast.
    for event, time, reason, _ in list_floors(log, since):
        if reason in ("incident", "order", "hold"):
            floor[event] = max(floor[event], until + DAY if reason == "hold" else time)
    happened = np.where(history.fixed, history.time, np.int32(UNKNOWN))
    bounds = Bounds(floor, history.ceiling, history.fixed)
    day = solve(log, allocate(network, log.seen), bounds, happened, chance.slow)
    return day, where(visits.moves & ~history.fixed & (day.time < until))


def movements(log: DayLog, since: int, until: int, seed: int) -> list[Report]:
    """What happens from one time up to another, if all that happened earlier is in the log."""
    network, (day, events) = log.book.network, run(log, since, until, seed)
    visits = network.visits
    tracks = day.tracks[network.stands.of_visit[events // 2]]
    return [
        Report(
            call=visits.call.item(event // 2),
            event="departure" if event % 2 == DEPARTURE else "arrival",
            time=day.time.item(event),
            track=network.working.layout.tracks[track].id,
        )
        for event, track in zip(events.tolist(), tracks.tolist(), strict=True)
    ]


def _chance(network: Network, seed: int) -> _Chance:
    visits, planned = network.visits, network.working.planned
    event, call = visits.call_event, visits.call_event // 2
    usual, rare, size = _draws(seed, 2 * len(planned.train))[event].T
    margin = np.where(
        planned.onward, np.roll(planned.arrival, -1) - planned.departure - planned.running, 0
    )
    departs = event % 2 == DEPARTURE
    boards = visits.moves & departs & network.working.calls.stops[call]
    crowd = -np.log1p(-usual)  # exponential, with a mean of 1
    least, most = _MISHAP_SECONDS
    prone = _draws(0, 2 * len(planned.train))[event, 0] < _PRONE  # the same on every day
    mishap = np.where(
        rare < np.where(prone, _PRONE_MISHAP, _MISHAP), least + size * (most - least), 0
    )
    dwell = (crowd * _DWELL_SHARE * margin[call] + mishap) * boards
    slow = np.where(departs, dwell, usual * _MARGIN_USED * margin[call - 1] * visits.moves)
    return _Chance(((crowd * _BOARDING + mishap) * boards).astype(np.int32), slow.astype(np.int32))


@lru_cache(maxsize=32)
def _draws(seed: int, events: int) -> NDArray[np.float64]:
    """Three numbers for each call event. Adding a train leaves the earlier ones as they were."""
    return np.random.default_rng(seed).random((events, 3))
