"""What has been learned of how trains really run, as one more input to the forecast."""

from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import NEVER, NONE, UNKNOWN, Flags, Ints, full, where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decision import Decision
from rescheduling.traffic.observations import Source
from rescheduling.traffic.refusal import Refusal

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast

_OVERDUE = 2 * MINUTE


class Prediction(NamedTuple):
    events: Ints
    time: Ints
    soonest: Ints  # of the likely range
    latest: Ints
    persistence: Ints  # the time if the last reported delay stays as it is

    def only(self, kept: Flags) -> "Prediction":
        return Prediction(*(column[kept] for column in self))


class Foresight(Decision, frozen=True):
    """The system puts one in a day's log, so that the day always replays with the same."""

    def completed(self, day: "Forecast") -> Self:
        raise Refusal("Only the system enters that.", "この記録はシステムだけが入力します。")

    def predict(self, baseline: Baseline, reported: Ints, now: int) -> Prediction:
        """For trains that have reported. All is by the plan's call events."""
        raise NotImplementedError

    def usual_range(self, baseline: Baseline, event: int) -> tuple[int, int] | None:
        """How early and how late a call event is on most days."""
        raise NotImplementedError


def foresee(day: "Forecast") -> Prediction:
    """By the network's events, for trains that are on their way as the timetable has them."""
    log, visits, history = day.log, day.visits, day.history
    events = np.arange(2 * len(log.baseline.calls.train), dtype=np.int32)
    if log.foresight is None or not (reported := log.seen.reported(events)).any():
        return Prediction(*[full(0, NONE)] * 5)
    times = np.where(reported, log.seen.time[events], np.int32(UNKNOWN))
    # Without a live feed, silence says nothing about a train.
    moment = day.now if day.feed == "live" else min(day.now, int(times.max()))
    found = log.foresight.predict(log.baseline, times, moment)
    found = found.only(day.moving[found.events] & ~_altered(day)[found.events // 2])
    found = found._replace(events=visits.event_of[found.events])
    run, awaited = visits.run[found.events // 2], day.awaited[found.events]
    begun = visits.run[where(history.source >= Source.FEED) // 2]
    lost = np.setdiff1d(run[found.persistence < moment - _OVERDUE], run[awaited])
    open_ = (history.ceiling[found.events] == NEVER) & ~history.fixed[found.events]
    # An event that nobody will report must be allowed to pass.
    ahead = awaited | (found.persistence >= moment)
    return found.only(np.isin(run, begun) & ~np.isin(run, lost) & open_ & ahead)


def _altered(day: "Forecast") -> Flags:
    """By call: a dispatcher has changed its train's times, stops or forecast."""
    calls, planned = day.working.calls, day.working.planned
    differ = (calls.departure != planned.departure) | (calls.stops != planned.stops)
    differ[[event // 2 for event in day.log.overrides]] = True
    return np.isin(calls.train, calls.train[differ])


def likely_ranges(day: "Forecast", train: int) -> list[tuple[int, int, int]]:
    """Each call event that a train has yet to make, with its soonest and latest likely time."""
    if (foresight := day.log.foresight) is None:
        return []
    calls, seen, found = day.working.calls_of(train), day.foreseen, []
    spreads = zip(
        (seen.soonest - seen.time).tolist(), (seen.latest - seen.time).tolist(), strict=True
    )
    learned = dict(zip(day.visits.call_event[seen.events].tolist(), spreads, strict=True))
    for event in range(2 * calls.start, 2 * calls.stop):
        spread = learned.get(event) or foresight.usual_range(day.log.baseline, event)
        if spread and day.pending[event]:
            time = day.times.item(event)
            found.append((event, min(time, max(day.now, time + spread[0])), time + spread[1]))
    return found
