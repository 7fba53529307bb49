"""How good a day is, by the aim that the dispatcher has chosen. Just waiting scores about 1."""

from typing import Literal

import numpy as np

from rescheduling.passengers.appraisal import Appraisal
from rescheduling.passengers.complaints import list_complaints
from rescheduling.railway.service_time import HOUR
from rescheduling.recovery.cancelling import unworked
from rescheduling.recovery.obstruction import expected_end
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.preview import LATE

Aim = Literal["loss", "complaints"]

WAY_BACK = 3 * HOUR  # after the expected end, by when trains should be on time again
ORDER_COST = 0.001
IMPOSSIBLE = 100.0
_DELAY_SHARE = 0.05  # so that the hours after the passengers are counted still matter
_NOT_BACK = 0.3  # and as much again for each hour beyond
_MOST_CANCELLED = 0.05  # of the day's hops; each percent more costs a tenth


def back_to_normal(day: Forecast) -> int:
    """When the last train is over three minutes late."""
    return int(day.times[day.pending & (day.delay > LATE)].max(initial=day.now))


def share_run(day: Forecast) -> float:
    planned = day.working.baseline.calls.onward
    return float(day.working.runs[: len(planned)].sum() / planned.sum())


class Judge:
    def __init__(self, appraisal: Appraisal, aim: Aim) -> None:
        self.appraisal, self.aim, self.waiting = appraisal, aim, appraisal.day
        self.until = expected_end(self.waiting)
        self._aim = max(self._measure(self.waiting), 1)
        self._delay, self._faults = max(_late(self.waiting), 1), _faults(self.waiting)
        self.of_waiting = self.score(self.waiting, 0)

    def complaints(self, day: Forecast) -> int:
        found = list_complaints(day, self.appraisal.settings, self.appraisal.began)
        return sum(len(each.event) for each in found)

    def _measure(self, day: Forecast) -> float:
        return self.appraisal.minutes_lost(day) if self.aim == "loss" else self.complaints(day)

    def score(self, day: Forecast, orders: int) -> float:
        if _faults(day) > self._faults:
            return IMPOSSIBLE
        hours = (back_to_normal(day) - self.until - WAY_BACK) / HOUR
        return float(
            self._measure(day) / self._aim
            + _DELAY_SHARE * _late(day) / self._delay
            + ORDER_COST * orders
            + _NOT_BACK * (hours > 0) * (1 + min(hours, 1))
            + 10 * max(1 - share_run(day) - _MOST_CANCELLED, 0)
        )


def _late(day: Forecast) -> int:
    return int(np.maximum(day.delay[day.pending], 0).sum(dtype=np.int64))


def _faults(day: Forecast) -> int:
    moves = day.visits.moves.item
    # Two trains that come to one platform, and leave it as two others, could not sort themselves.
    tangles = sum(
        min(sum(moves(2 * visit + event) for visit in stand) for event in (ARRIVAL, DEPARTURE)) > 1
        for stand in day.network.stands.shared
        if len(stand) > 3
    )
    return len(day.solution.deadlocks) + len(unworked(day.network)) + tangles
