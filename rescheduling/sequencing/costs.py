"""What delay costs: each second's lateness in arriving, times the call's weight."""

import numpy as np

from rescheduling.traffic.arrays import Ints
from rescheduling.traffic.calls import ARRIVAL
from rescheduling.traffic.forecast import Forecast

_EMPTY, _STOPPING, _LIMITED_STOP = 1, 2, 4


def weights_by_class(day: Forecast) -> Ints:
    calls, trains = day.working.calls, day.working.trains
    passes = np.bincount(calls.train, ~calls.stops, len(trains)) > 0
    by_train = np.where(
        [train.empty for train in trains], _EMPTY, np.where(passes, _LIMITED_STOP, _STOPPING)
    )
    return np.asarray(by_train[calls.train] * calls.stops, np.int32)


def weighted_delay(day: Forecast, weights: Ints) -> int:
    """Over the rest of the day."""
    late = np.maximum(day.delay[ARRIVAL::2], 0) * day.pending[ARRIVAL::2]
    return int(late.astype(np.int64) @ weights)
