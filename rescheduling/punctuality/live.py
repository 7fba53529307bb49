"""A learned model in the day's log, where the live forecast finds it."""

from typing import NamedTuple

import numpy as np

from rescheduling.punctuality.habits import MISSING, Day, learn_habits, set_out
from rescheduling.punctuality.learning import LIKELY, Model
from rescheduling.punctuality.own_days import as_planned, events_of
from rescheduling.punctuality.propagation import Rules, Spread
from rescheduling.punctuality.trees import Trees
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NONE, Ints, full, ints, where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decision import register
from rescheduling.traffic.forecast import Forecast, tiny_plan
from rescheduling.traffic.foresight import Foresight, Prediction
from rescheduling.traffic.memo import kept

_FEWEST_DAYS = 5  # that give a point a usual range


@register
class Learned(Foresight, frozen=True, tag="learned"):
    settled = ("model",)

    version: int
    days: int
    model: bytes = b""

    def describe(self, day: Forecast) -> Text:
        return say(
            "The forecast uses what was learned from {n} days of records",
            "{n}日分の運転実績から学習した結果を予測に使用",
            n=self.days,
        )

    def predict(self, baseline: Baseline, reported: Ints, now: int) -> Prediction:
        return _predict(baseline, self.model, reported.tobytes(), now)

    def usual_range(self, baseline: Baseline, event: int) -> tuple[int, int] | None:
        model, day, events = _fitted(baseline, self.model)
        delays = model.habits.delays[day.point[events == event]].ravel()
        if len(delays := delays[delays != MISSING]) < _FEWEST_DAYS:
            return None
        early, late = np.quantile(delays, ((1 - LIKELY) / 2, (1 + LIKELY) / 2))
        return min(round(early), 0), max(round(late), 0)


class _Fitted(NamedTuple):
    model: Model
    day: Day
    events: Ints  # the call event for each of the day's


@kept()
def _fitted(baseline: Baseline, packed: bytes) -> _Fitted:
    """With passed stations or without, whichever the records that it learned from had."""
    model, stops = Model.unpack(packed), baseline.calls.stops
    choices = [
        _Fitted(model, set_out(as_planned(baseline, calls), model.habits), events_of(calls))
        for calls in (where(np.ones_like(stops)), where(stops))
        if len(calls)
    ]
    return min(
        choices, key=lambda each: (each.day.place == len(model.habits.places)).mean().round(2)
    )


@kept(4)  # a search makes many forecasts of one moment
def _predict(baseline: Baseline, packed: bytes, reported: bytes, now: int) -> Prediction:
    model, day, events = _fitted(baseline, packed)
    found = model.predict(day, np.frombuffer(reported, np.int32)[events], now)
    return found._replace(events=events[found.events])


def warm_up() -> None:
    """Load the compiled kernels."""
    day = as_planned(Baseline(tiny_plan()), ints((0, 1)))
    day = day.replace(actual=day.planned)
    habits, leaf = (
        learn_habits([day]),
        Trees(full(1, 0), full(4, NONE)[None], np.zeros(1, np.float32)),
    )
    Model(habits, leaf, np.zeros((64, 2), np.float32)).predict(set_out(day, habits), day.actual, 0)
    _ = Spread(day, Rules()).scores
