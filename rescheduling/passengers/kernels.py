"""The two passes over a service. People are a fluid, so more of them make no more work."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rescheduling.passengers.service import Reals, Service
from rescheduling.railway.service_time import HOUR
from rescheduling.traffic.arrays import NEVER, NONE, Ints
from rescheduling.traffic.compiled import inner_kernel, kernel

Rates = NDArray[np.float32]
"""People an hour: by hour of the service day, origin and destination."""
Habits = NDArray[np.uint8]
"""By ride and destination: BOARD, ALIGHT, both or neither."""

BOARD, ALIGHT = 1, 2


class Counts(NamedTuple):
    """By ride."""

    aboard: Reals
    boarded: Reals
    left_behind: Reals
    arrived: Reals  # at their destinations
    changing: Reals


@kernel
def choose(service: Service, penalty: int, habits: Habits, seated: Ints, waiting: Ints) -> None:
    """Backwards in time: the best arrival for someone on each ride, and waiting for it or a later
    one.
    """
    for ride in range(len(service.first) - 1, -1, -1):
        onward, connecting, later = (
            service.onward[ride],
            service.connecting[ride],
            service.later[ride],
        )
        for goal in range(habits.shape[1]):
            staying = NEVER if onward == NONE else seated[onward, goal]
            changing = (
                NEVER if connecting == NONE else min(waiting[connecting, goal] + penalty, NEVER)
            )
            best = (
                service.arrives[ride]
                if goal == service.destination[ride]
                else min(staying, changing)
            )
            otherwise = NEVER if later == NONE else waiting[later, goal]
            seated[ride, goal], waiting[ride, goal] = best, min(best, otherwise)
            habits[ride, goal] = BOARD * (best < NEVER and best <= otherwise) + ALIGHT * (
                changing < staying
            )


@kernel
def fullest(service: Service, habits: Habits, loads: Reals, found: Rates) -> None:
    """By hour, origin and destination: the highest of the loads that anyone meets on the way.

    It stays 0 where no train takes them.
    """
    seated, waiting = np.zeros(habits.shape, np.float32), np.zeros(habits.shape, np.float32)
    for ride in range(len(service.first) - 1, -1, -1):
        onward, connecting = service.onward[ride], service.connecting[ride]
        for goal in range(habits.shape[1]):
            ahead = 0.0
            if goal != service.destination[ride]:
                if onward != NONE and not habits[ride, goal] & ALIGHT:
                    ahead = seated[onward, goal]
                elif connecting != NONE:
                    ahead = waiting[connecting, goal]
            seated[ride, goal] = max(loads[ride], ahead)
            if habits[ride, goal] & BOARD:
                waiting[ride, goal] = seated[ride, goal]
            elif service.later[ride] != NONE:
                waiting[ride, goal] = waiting[service.later[ride], goal]
    served = np.zeros(habits.shape[1], np.int32)
    for ride in range(len(service.first)):
        origin, departs = service.origin[ride], service.departs[ride]
        for hour in range(served[origin] // HOUR, min((departs - 1) // HOUR + 1, len(found))):
            for goal in range(habits.shape[1]):
                found[hour, origin, goal] = max(found[hour, origin, goal], waiting[ride, goal])
        served[origin] = departs


@inner_kernel
def _turn_up(rates: Rates, station: int, since: int, until: int, waiting: Reals) -> None:
    while since < until:
        hour = since // HOUR
        end = min(until, (hour + 1) * HOUR)
        if hour < len(rates):
            for goal in range(len(waiting)):
                waiting[goal] += rates[hour, station, goal] * ((end - since) / HOUR)
        since = end


@inner_kernel
def _board(
    habit: Habits, limit: float, waiting: Reals, aboard: Reals
) -> tuple[float, float, float]:
    """All who want the train share what room it has. Returns those aboard, new, and left behind."""
    present = keen = 0.0
    for goal in range(len(aboard)):
        present += aboard[goal]
        keen += waiting[goal] * (habit[goal] & BOARD)
    share = min(1.0, max(0.0, limit - present) / keen) if keen else 0.0
    # A train that has lost a portion puts off those whom it cannot hold.
    kept = limit / present if present > limit else 1.0
    for goal in range(len(aboard)):
        moved = waiting[goal] * share * (habit[goal] & BOARD) - aboard[goal] * (1 - kept)
        waiting[goal] -= moved
        aboard[goal] += moved
    joined = keen * share - present * (1 - kept)
    return present + joined, joined, keen * (1 - share)


@kernel
def travel(
    service: Service,
    rates: Rates,
    window: tuple[int, int],
    habits: Habits,
    rows: Ints,
    releases: Ints,
    people: Reals,
    counts: Counts,
) -> None:
    """Forwards in time. `rows` has each ride's habits as it leaves and as it arrives.

    `people` has a row for each ride, and then one for each station, by destination. A ride's row
    holds those aboard, and afterwards those who are changing trains.
    """
    rides, released = len(service.first), 0
    served = np.full(people.shape[1], window[0])
    for ride in range(rides):
        origin, departs, onward = service.origin[ride], service.departs[ride], service.onward[ride]
        while released < rides and service.changed[releases[released]] <= departs:
            other = releases[released]
            for goal in range(people.shape[1]):
                people[rides + service.destination[other], goal] += people[other, goal]
                people[other, goal] = 0
            released += 1
        waiting, aboard, until = people[rides + origin], people[ride], min(departs, window[1])
        _turn_up(rates, origin, served[origin], until, waiting)
        served[origin] = max(served[origin], until)
        boarding = _board(habits[rows[0, ride]], service.limit[ride], waiting, aboard)
        counts.aboard[ride], counts.boarded[ride], counts.left_behind[ride] = boarding
        counts.arrived[ride], aboard[service.destination[ride]] = (
            aboard[service.destination[ride]],
            0,
        )
        for goal in range(people.shape[1]):
            if onward == NONE or habits[rows[1, ride], goal] & ALIGHT:
                counts.changing[ride] += aboard[goal]
            else:
                people[onward, goal], aboard[goal] = aboard[goal], 0
    for station in range(len(served)):
        _turn_up(rates, station, served[station], window[1], people[rides + station])
