"""What a day costs its passengers, none of whom foresees a disruption.

They go by the plan until the control room has learnt of the first incident, then by the provisional
timetable, and by the rescheduled one only once it has been made and they have heard of it. Everyone
keeps their destination throughout.
"""

from functools import cached_property

import numpy as np

from rescheduling.passengers.flow import Belief, Flow, Travellers
from rescheduling.passengers.kernels import Rates
from rescheduling.passengers.provisional import sketch
from rescheduling.passengers.service import Service
from rescheduling.passengers.settings import Settings
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.traffic.arrays import Ints
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decision import Order
from rescheduling.traffic.forecast import Forecast, undisturbed
from rescheduling.traffic.incidents import Incident, TrainIncident
from rescheduling.traffic.log import Entry
from rescheduling.traffic.memo import kept

_BEFORE, _AHEAD, _AFTERMATH, _LONGEST = HOUR, 2 * HOUR, 90 * MINUTE, 8 * HOUR
_STEP = 5 * MINUTE
_PEOPLE_PER_WEIGHT = 5


@kept(2)
def _provisional(baseline: Baseline, incidents: tuple[Incident, ...], now: int) -> Forecast:
    entries = (Entry(revision, now, each) for revision, each in enumerate(incidents, 1))
    waiting = Forecast(undisturbed(baseline).log.after(entries), now)
    return waiting.with_order(*sketch(waiting))


class Appraisal:
    """Of one day as it stands, and of whatever further orders would make of it."""

    def __init__(
        self, day: Forecast, rates: Rates, settings: Settings, until: int | None = None
    ) -> None:
        self.day, self.settings, baseline = day, settings, day.working.baseline
        recent = [each for each in day.log.incidents.values() if each.until + _AFTERMATH > day.now]
        self.began = min([day.now, *(each.start for each in recent)])
        since = max(self.began - _BEFORE, day.now - _LONGEST) // _STEP * _STEP
        ends = max(
            [day.now // _STEP * _STEP + _AHEAD, *(each.until + _AFTERMATH for each in recent)]
        )
        self.travellers = travellers = Travellers(
            rates, settings, since, until or min(ends, day.now + _LONGEST)
        )
        self.beliefs = [travellers.belief(0, travellers.service(undisturbed(baseline)))]
        self.known_from = day.now
        known = (
            e
            for e in recent
            if not isinstance(e, TrainIncident) or not day.working.is_extra(e.call)
        )
        if incidents := tuple(known):
            learnt = min(each.start for each in incidents) + settings.learn
            self.beliefs.append(
                travellers.belief(
                    learnt, travellers.service(_provisional(baseline, incidents, learnt))
                )
            )
            self.known_from = learnt + settings.plan + settings.hear
        orders = (
            entry.time for entry in day.log.in_force.values() if isinstance(entry.content, Order)
        )
        self.known_from = max([self.known_from, *(time + settings.hear for time in orders)])

    @cached_property
    def planned(self) -> Flow:
        return self.travellers.flow(self.beliefs[0].service)

    @cached_property
    def present(self) -> Flow:
        return self.travellers.flow(
            self.travellers.service(self.day), self.known_from, self.beliefs
        )

    def flow(self, service: Service) -> Flow:
        """Under orders that are given now."""
        heard = max(self.known_from, self.day.now + self.settings.hear)
        earlier: list[Belief] = [*self.beliefs, self.present.truth]
        return self.travellers.flow(service, heard, earlier)

    def minutes_lost(self, day: Forecast | None = None) -> float:
        """Against the plan, by the day as it stands or by another."""
        flow = self.present if day is None else self.flow(self.travellers.service(day))
        return flow.loss.total - self.planned.loss.total


def weights_by_load(day: Forecast, rates: Rates, settings: Settings) -> Ints:
    """For sequencing: each call's weight goes by the people who get off there."""
    travellers = Travellers(rates, settings, day.now - _BEFORE, day.now + _LONGEST)
    flow, weights = (
        travellers.flow(travellers.service(day)),
        day.working.calls.stops.astype(np.int32),
    )
    alighting = flow.counts.arrived + flow.counts.changing
    weights[flow.service.last] += np.rint(alighting / _PEOPLE_PER_WEIGHT).astype(np.int32)
    return weights
