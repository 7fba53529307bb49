"""Which connections to hold, over the whole network, by simulated annealing on passengers' loss."""

import math
import random
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from rescheduling.passengers.appraisal import Appraisal
from rescheduling.passengers.service import Stops
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.sequencing.search import Budget
from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import Ints, where
from rescheduling.traffic.orders import HoldConnection

CONNECTION_STEPS = 1500
_TIGHT = 6 * MINUTE  # a longer planned wait is no connection
_LONGEST_HOLD, _AHEAD = 10 * MINUTE, 2 * HOUR
_MOST_CANDIDATES = 80
_ORDER_MINUTES = 5  # what a hold must save to be worth an order
_CHAIN = 6  # holds that wait for held trains


class Held(NamedTuple):
    orders: list[HoldConnection]
    minutes_saved: float
    candidates: int


def candidates(appraisal: Appraisal, lead: int) -> list[HoldConnection]:
    """Tight changes that people make in the plan, and that a delay has broken or may yet break."""
    day, planned = appraisal.day, appraisal.planned
    service, changing = planned.service, planned.counts.changing

    def tight() -> Iterator[tuple[float, HoldConnection]]:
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
                    yield (
                        changing.item(ride),
                        HoldConnection(service.first.item(onward), feeder, change),
                    )
                onward = service.later.item(onward)

    def short(each: HoldConnection) -> int:
        return int(day.times[2 * each.feeder] + (each.change or 0) - day.times[each.departure])

    open_ = [
        (short(each) <= 0, -people, each.call, each.feeder, each)
        for people, each in tight()
        if day.pending[each.departure] and lead <= day.times[each.departure] - day.now < _AHEAD
        if short(each) <= _LONGEST_HOLD and (each.feeder, each.call) not in day.working.connections
    ]
    broken = any(not each[0] for each in open_)
    return [each[-1] for each in sorted(open_)[: _MOST_CANDIDATES * broken]]


def choose_connections(appraisal: Appraisal, budget: Budget, seed: int = 0, lead: int = 0) -> Held:
    day, options, chance = appraisal.day, candidates(appraisal, lead), random.Random(seed)
    stops, travellers = Stops(day, appraisal.settings), appraisal.travellers

    @cache
    def judged(held: frozenset[int]) -> tuple[float, frozenset[int]]:
        """The loss, and the connections that are then broken."""
        times = _times_with(appraisal, [options[n] for n in held])
        missed = (
            n for n, o in enumerate(options) if times[2 * o.feeder] + o.change > times[o.departure]
        )
        flow = appraisal.flow(stops.service(travellers.window[0], travellers.end, times))
        return flow.loss.total + _ORDER_MINUTES * len(held), frozenset(missed)

    best = present = none = frozenset[int]()
    taken, heat = 0, 0.0
    while options and (spent := budget(taken)) < 1:
        loss, missed = judged(present)
        trial, taken = present ^ {chance.choice(sorted(present | missed))}, taken + 1
        worse = judged(trial)[0] - loss
        heat += (abs(worse) - heat) / taken  # the mean change, which suits any head count
        if worse < -0.3 * heat * (1 - spent) ** 3 * math.log(1 - chance.random()):
            present = trial
            best = min(best, present, key=lambda each: judged(each)[0])
    orders = sorted((options[n] for n in best), key=lambda each: day.times[each.departure])
    return Held(
        orders, judged(none)[0] - judged(best)[0] + _ORDER_MINUTES * len(best), len(options)
    )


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
