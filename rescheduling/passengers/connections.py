"""Which connections to hold, over the whole network, by annealing and descent on their loss."""

import math
import random
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np

from rescheduling.passengers.appraisal import Appraisal
from rescheduling.passengers.flow import felt_times
from rescheduling.passengers.service import Stops
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.sequencing.search import Budget
from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import Ints, ints, where
from rescheduling.traffic.orders import HoldConnection

CONNECTION_STEPS = 1500
_TIGHT = 6 * MINUTE  # a longer planned wait is no connection
_LONGEST_HOLD, _AHEAD = 10 * MINUTE, 2 * HOUR
_ANNEALED = 0.4  # of the budget; the rest is for the greedy finish
_ORDER_MINUTES = 5  # what a hold must save to be worth an order
_CHAIN = 6  # holds that wait for held trains
_MENDED = 3

_Holds = frozenset[int]


class Held(NamedTuple):
    orders: list[HoldConnection]
    minutes_saved: float
    candidates: int


def candidates(appraisal: Appraisal, lead: int) -> list[HoldConnection]:
    """Tight changes that people make in the plan, and that a delay has broken or may yet break."""
    day, planned = appraisal.day, appraisal.planned
    service, changing = planned.service, planned.counts.changing

    def tight() -> Iterator[HoldConnection]:
        for ride in where((changing >= 1) & day.moving[2 * service.last]).tolist():
            feeder, onward = service.last.item(ride), service.connecting.item(ride)
            while onward >= 0 and service.departs[onward] - service.arrives[ride] <= _TIGHT:
                # Only a train that goes somewhere else, or stops elsewhere, is worth changing to.
                same = (
                    service.onward[ride] >= 0
                    and service.destination[service.onward[ride]] == service.destination[onward]
                )
                if not same and service.destination[onward] != service.origin[ride]:
                    change = int(service.changed[ride] - service.arrives[ride])
                    yield HoldConnection(service.first.item(onward), feeder, change)
                onward = service.later.item(onward)

    return [
        each
        for each in tight()
        if day.pending[each.departure] and lead <= day.times[each.departure] - day.now < _AHEAD
        if (each.feeder, each.call) not in day.working.connections
    ]


class _Judge:
    """Of sets of holds, which are given by their places among the options."""

    def __init__(self, appraisal: Appraisal, options: list[HoldConnection]) -> None:
        self.appraisal, self.options = appraisal, options
        self.stops, self.felt = Stops(appraisal.day, appraisal.settings), felt_times(appraisal.day)
        self.arrivals = ints(2 * each.feeder for each in options)
        self.departures = ints(each.departure for each in options)
        self.changes = ints(each.change or 0 for each in options)
        self.judged = cache(self._judged)

    def _judged(self, held: _Holds) -> tuple[float, _Holds]:
        appraisal, travellers = self.appraisal, self.appraisal.travellers
        times = _times_with(appraisal, [self.options[n] for n in held])
        short = times[self.arrivals] + self.changes - times[self.departures]
        times = np.where(appraisal.day.pending, times, self.felt)
        flow = appraisal.flow(self.stops.service(travellers.window[0], travellers.end, times))
        missed = where((short > 0) & (short <= _LONGEST_HOLD)).tolist()
        return flow.loss.total + _ORDER_MINUTES * len(held), frozenset(missed)

    def loss(self, held: _Holds) -> float:
        return self.judged(held)[0]

    def missed(self, held: _Holds) -> _Holds:
        """The connections that are then broken, and near enough to be held."""
        return self.judged(held)[1]


def choose_connections(appraisal: Appraisal, budget: Budget, seed: int = 0, lead: int = 0) -> Held:
    options, taken, none = candidates(appraisal, lead), count(), frozenset[int]()
    judge = _Judge(appraisal, options)

    def spent() -> float:
        return budget(next(taken))

    # Greedy first, so that a search that is short of time still has a good answer.
    best = _descend(judge, none, spent)
    best = _descend(judge, _anneal(judge, best, spent, random.Random(seed)), spent)
    orders = sorted((options[n] for n in best), key=lambda o: appraisal.day.times[o.departure])
    saved = judge.loss(none) - judge.loss(best) + _ORDER_MINUTES * len(best)
    return Held(orders, saved, len(options))


def _anneal(
    judge: _Judge, start: _Holds, spent: Callable[[], float], chance: random.Random
) -> _Holds:
    best = present = start
    began, taken, heat = spent(), 0, 0.0
    while (moves := present | judge.missed(present)) and (
        done := (spent() - began) / _ANNEALED
    ) < 1:
        if began + done * _ANNEALED >= 1:
            break
        trial, taken = present ^ {chance.choice(sorted(moves))}, taken + 1
        worse = judge.loss(trial) - judge.loss(present)
        heat += (abs(worse) - heat) / taken  # the mean change, which suits any head count
        if worse < -0.3 * heat * (1 - done) ** 3 * math.log(1 - chance.random()):
            present = trial
            best = min(best, present, key=judge.loss)
    return best


def _descend(judge: _Judge, best: _Holds, spent: Callable[[], float]) -> _Holds:
    """Until no hold is worth adding or dropping, alone or with one for a change that it breaks."""
    start = None
    while best != start:
        start = best
        for move in sorted(best | judge.missed(best)):
            if spent() >= 1:
                return best
            trial = best ^ {move}
            broken = sorted(judge.missed(trial) - judge.missed(best) - {move})
            mended = (trial | {each} for each in broken[:_MENDED] if spent() < 1)
            best = min(best, trial, *mended, key=judge.loss)
    return best


def _times_with(appraisal: Appraisal, holds: list[HoldConnection]) -> Ints:
    """By call event. Holds are tried as floors on the present sequence, which is quick."""
    day, event_of = appraisal.day, appraisal.day.visits.event_of
    solution, time = day.solution, day.time
    waiting, feeding = (
        event_of[[h.departure for h in holds]],
        event_of[[2 * h.feeder for h in holds]],
    )
    change, floor = (
        np.array([each.change for each in holds], np.int32),
        solution.bounds.floor.copy(),
    )
    for _ in range(_CHAIN):
        if (time[waiting] >= time[feeding] + change).all():
            break
        np.maximum.at(floor, waiting, time[feeding] + change)
        bounds = solution.bounds._replace(floor=floor)
        time = kernels.earliest_times(
            solution.order, solution.queues.arcs, solution.closures.windows, bounds
        )
    return np.where(day.moving, time[event_of], day.times)
