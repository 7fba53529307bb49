"""How well the forecast would have done on days that it has not learned from."""

from collections.abc import Iterable

import numpy as np
from msgspec import Struct

from rescheduling.punctuality.habits import set_out
from rescheduling.punctuality.learning import Model, moments
from rescheduling.punctuality.records import Recorded
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import Ints

_EVERY, _NEAREST, _FURTHEST = 15 * MINUTE, 10 * MINUTE, 30 * MINUTE


class Accuracy(Struct, frozen=True):
    points: int  # predictions
    mae_s: float
    persistence_mae_s: float
    in_range: float  # the share of actual times that lay in the likely range
    range_s: float  # its median width


def backtest(model: Model, days: Iterable[Recorded]) -> Accuracy:
    """At each quarter hour, for the events that are planned over 10 and up to 30 minutes ahead."""
    errors: list[Ints] = [np.zeros((4, 0), np.int32)]
    for day in days:
        arrays = set_out(day, model.habits)
        for now in moments(day, _EVERY):
            events, *times = model.predict(arrays, day.actual, now)
            ahead = day.planned[events] - now
            scored = (ahead > _NEAREST) & (ahead <= _FURTHEST) & (day.actual[events] > now)
            errors.append((np.array(times) - day.actual[events])[:, scored])
    ours, soonest, latest, persistence = np.concatenate(errors, axis=1)
    if not len(ours):
        raise BadInput("no train on those days has an event to predict; choose an earlier date")
    return Accuracy(
        len(ours),
        round(float(np.abs(ours).mean()), 1),
        round(float(np.abs(persistence).mean()), 1),
        round(float(((soonest <= 0) & (latest >= 0)).mean()), 3),
        float(np.median(latest - soonest)),
    )
