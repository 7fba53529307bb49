"""Propagation scores at the size of the paper's line, on invented records."""

import datetime
import time

import numpy as np

from controlroom.bench.subject import Figures, Subject, peak_mb
from rescheduling.punctuality import live
from rescheduling.punctuality.period import Period
from rescheduling.punctuality.propagation import Rules
from rescheduling.punctuality.records import Recorded
from rescheduling.railway.service_time import HOUR
from rescheduling.traffic.arrays import Longs

_TRAINS, _STOPS, _DAYS = 450, 30, 22  # each way together
_HEADWAY, _LEAST_HEADWAY, _STEP, _MARGIN = 150, 130, 75, 3


def _day(number: int, delay: Longs) -> Recorded:
    """`delay` is by way, train and event."""
    train, stop = np.divmod(np.arange(_TRAINS * _STOPS, dtype=np.int32), _STOPS)
    planned = 5 * HOUR + _HEADWAY * np.arange(_TRAINS // 2)[:, None] + _STEP * np.arange(2 * _STOPS)
    return Recorded(
        datetime.date(2026, 1, 1) + datetime.timedelta(days=number),
        {"train": list(map(str, range(_TRAINS))), "stop": list(map(str, range(_STOPS)))},
        train=train,
        stop=np.where(train < _TRAINS // 2, stop, _STOPS - 1 - stop).astype(np.int32),
        planned=np.tile(planned.ravel(), 2).astype(np.int32),
        actual=(planned + delay).ravel().astype(np.int32),
        alighting=np.full(len(train), 40, np.int32),
    )


def _ordinary(number: int) -> Recorded:
    """Mishaps, from which trains slowly recover, and which hold up those behind."""
    chance, shape = np.random.default_rng(number), (2, _TRAINS // 2, 2 * _STOPS)
    delay = (chance.exponential(150, shape) * (chance.random(shape) < 0.01)).astype(np.int64)
    recovered = _MARGIN * np.arange(2 * _STOPS)
    for train in range(1, shape[1]):
        held = np.maximum(delay[:, train], delay[:, train - 1] - (_HEADWAY - _LEAST_HEADWAY))
        delay[:, train] = np.maximum.accumulate(held + recovered, axis=1) - recovered
    return _day(number, delay)


def _timed(days: list[Recorded]) -> tuple[float, Period]:
    began = time.perf_counter()
    period = Period(days, Rules())
    return round(time.perf_counter() - began, 3), period


def measure(subject: Subject) -> Figures:
    live.warm_up()
    seconds, period = _timed([_ordinary(number) for number in range(_DAYS)])
    peak = peak_mb()
    # With equal delays every arc is active, so each point reaches all that come after it.
    all_late, worst = _timed([_day(0, np.full((2, _TRAINS // 2, 2 * _STOPS), 300))])
    return {
        "points": len(period.points),
        "days": _DAYS,
        "seconds": seconds,
        "share_late": round(float(period.late_days.mean()) / _DAYS, 3),
        "peak_mb": peak,
        "all_late_day_s": all_late,
        "all_late_highest_dps": int(worst.dps.mean.max()),
        "ten_times_the_days_s": _timed([_ordinary(number) for number in range(10 * _DAYS)])[0],
        "ten_times_the_days_mb": peak_mb(),
    }
