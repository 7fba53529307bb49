"""People on a day's trains. They choose by the timetable that they know, and ride the one that
runs.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rescheduling.passengers import kernels
from rescheduling.passengers.kernels import Counts, Habits, Rates
from rescheduling.passengers.service import Reals, Service, Stops
from rescheduling.passengers.settings import Settings
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.traffic.arrays import NONE, Ints, full
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast, tiny_plan
from rescheduling.traffic.log import DayLog

GIVE_UP = 2 * HOUR  # after the last person sets out, whoever has not arrived is stranded
_PUNCTUAL = MINUTE


def felt_times(day: Forecast) -> Ints:
    """By call event. A movement that was made within a minute of its time counts as on time.

    People arrive evenly, so a train that leaves seconds late and makes them up would otherwise
    save a whole interval for some at every stop, and an ordinary day would beat the plan.
    """
    punctual = day.happened & (np.abs(day.delay) < _PUNCTUAL)
    if not punctual.any():
        return day.times
    # None may come before the same train's previous movement.
    train = np.repeat(day.working.calls.train.astype(np.int64), 2) << 32
    times = np.where(day.moving, day.times - day.delay * punctual, 0)
    in_order = np.maximum.accumulate(train + times) - train
    return np.where(punctual, np.minimum(in_order, np.maximum(day.times, times)), day.times).astype(
        np.int32
    )


class Belief(NamedTuple):
    """A timetable that passengers go by from some moment, and the habits that it gives them."""

    since: int
    service: Service
    habits: Habits


class Loss(NamedTuple):
    """In minutes, over all passengers."""

    journeys: float  # waiting included; the stranded count until they give up
    changes: float
    crowding: float

    @property
    def total(self) -> float:
        return self.journeys + self.changes + self.crowding


class Travellers:
    """Those who set out between two times."""

    def __init__(self, rates: Rates, settings: Settings, since: int, until: int) -> None:
        self.rates, self.settings, self.window = (
            rates,
            settings,
            (max(since, 0), max(until, since, 0)),
        )
        self.end = self.window[1] + GIVE_UP
        edges = np.clip(np.arange(len(rates) + 1) * HOUR, *self.window)
        by_hour = rates.sum(axis=(1, 2), dtype=float) * np.diff(edges) / HOUR
        self.count, self.setting_out = (
            float(by_hour.sum()),
            float(by_hour @ (edges[1:] + edges[:-1]) / 2),
        )

    def service(self, day: Forecast) -> Service:
        return Stops(day, self.settings).service(self.window[0], self.end, felt_times(day))

    def belief(self, since: int, service: Service) -> Belief:
        shape = len(service.first), self.rates.shape[1]
        habits, penalty = np.empty(shape, np.uint8), round(MINUTE * self.settings.change_minutes)
        # With no penalty at all, people would ride away and back for the same train.
        kernels.choose(
            service, max(penalty, 1), habits, np.empty(shape, np.int32), np.empty(shape, np.int32)
        )
        return Belief(since, service, habits)

    def flow(self, service: Service, known_from: int = 0, earlier: Sequence[Belief] = ()) -> "Flow":
        """Until `known_from`, people go by the earlier beliefs, each from its own moment."""
        truth = self.belief(known_from, service)
        rides, offset = len(service.first), len(service.first)
        rows = np.tile(np.arange(rides, dtype=np.int32), (2, 1))
        times, own = np.array([service.departs, service.arrives]), rows.copy()
        for belief in earlier:
            of_call = full(
                int(max(service.first.max(initial=0), belief.service.first.max(initial=0))) + 1,
                NONE,
            )
            of_call[belief.service.first] = np.arange(len(belief.service.first))
            theirs = of_call[service.first]
            # A ride that the belief lacks is taken for what it is, since it stands there to be
            # seen.
            alike = np.append(belief.service.last, NONE)[theirs] == service.last
            held = (times >= belief.since) & (times < known_from)
            rows = np.where(held, np.where(alike, offset + theirs, own), rows).astype(np.int32)
            offset += len(belief.habits)
        habits = np.concatenate([each.habits for each in (truth, *earlier)])
        stations = self.rates.shape[1]
        people, counts = np.zeros((rides + stations, stations)), Counts(*np.zeros((5, rides)))
        releases = np.argsort(service.changed, kind="stable").astype(np.int32)
        kernels.travel(service, self.rates, self.window, habits, rows, releases, people, counts)
        return Flow(self, truth, counts, float(people.sum()))


class Flow:
    def __init__(
        self, travellers: Travellers, truth: Belief, counts: Counts, stranded: float
    ) -> None:
        self.travellers, self.truth, self.service = travellers, truth, truth.service
        self.counts, self.stranded = counts, stranded

    @cached_property
    def loss(self) -> Loss:
        travellers, service, counts, settings = (
            self.travellers,
            self.service,
            self.counts,
            self.travellers.settings,
        )
        ended = counts.arrived @ service.arrives + self.stranded * travellers.end
        crush = np.maximum(counts.aboard / service.limit - settings.comfortable, 0) / (
            1 - settings.comfortable
        )
        return Loss(
            float(ended - travellers.setting_out) / MINUTE,
            float(counts.changing.sum()) * settings.change_minutes,
            float((counts.aboard * crush) @ (service.arrives - service.departs))
            * settings.crowding
            / MINUTE,
        )

    def fullest(self) -> Rates:
        """For each of the rates: the highest share of a train's limit that its people meet."""
        found = np.zeros_like(self.travellers.rates)
        loads = self.counts.aboard / self.service.limit
        kernels.fullest(self.service, self.truth.habits, loads, found)
        return found

    def waiting(self, moments: Ints) -> Reals:
        """By station and moment: the people on its platforms."""
        travellers, service = self.travellers, self.service
        hours = np.arange(len(travellers.rates))[:, None] * HOUR
        elapsed = np.minimum(np.clip(moments, *travellers.window), hours + HOUR) - np.maximum(
            travellers.window[0], hours
        )
        came = travellers.rates.sum(axis=2, dtype=float).T @ (np.maximum(elapsed, 0) / HOUR)
        changes = np.zeros((len(came), len(moments) + 1))
        np.add.at(
            changes,
            (service.destination, np.searchsorted(moments, service.arrives)),
            self.counts.changing,
        )
        np.add.at(
            changes,
            (service.origin, np.searchsorted(moments, service.departs)),
            -self.counts.boarded,
        )
        return np.asarray(np.maximum(came + changes.cumsum(axis=1)[:, :-1], 0))


def warm_up() -> None:
    """Load the compiled kernels."""
    travellers = Travellers(np.zeros((1, 2, 2), np.float32), Settings(), 0, 1)
    travellers.flow(travellers.service(Forecast(DayLog(Baseline(tiny_plan())), 0))).fullest()
