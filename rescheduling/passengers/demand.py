"""Demand: journeys between stations by time of day, as a railway gives them or as estimated."""

import numpy as np
from msgspec import Struct

from rescheduling.passengers.flow import Travellers
from rescheduling.passengers.kernels import Rates
from rescheduling.passengers.service import Reals
from rescheduling.passengers.settings import Settings
from rescheduling.railway.service_time import HOUR
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog

HOURS = 30
ALL_DAY = NONE

# An assumed commuter weekday, by the hour from midnight.
_PROFILE = (
    3,
    1,
    1,
    1,
    3,
    15,
    50,
    110,
    125,
    65,
    40,
    38,
    40,
    40,
    42,
    50,
    65,
    95,
    90,
    60,
    42,
    32,
    22,
    12,
)
_TYPICAL_METRES = 12_000
_BUSIEST, _BUSIEST_LOAD = 98, 0.75  # the percentile of rides that an estimate fills, and how far
_FULLEST_LOAD = 0.9


class Journeys(Struct, frozen=True):
    """As columns. Stations are given by id, so that they outlast a timetable."""

    origins: list[str]
    destinations: list[str]
    hours: list[int]  # ALL_DAY for a daily total
    passengers: list[float]


def _profile(baseline: Baseline) -> Reals:
    """By hour and origin: the share of a day's journeys, in the hours when it has trains."""
    calls, served = baseline.calls, np.zeros((HOURS, len(baseline.layout.stations)))
    leaving = calls.onward & calls.stops & (calls.departure < HOURS * HOUR)
    served[calls.departure[leaving] // HOUR, calls.station[leaving]] = 1
    served *= np.resize(_PROFILE, HOURS)[:, None]
    return np.asarray(served / np.maximum(served.sum(axis=0), 1))


def rates_of(baseline: Baseline, journeys: Journeys) -> Rates:
    index, size = baseline.layout.station_index, len(baseline.layout.stations)
    table = np.zeros((HOURS + 1, size, size), np.float32)
    rows = zip(
        journeys.origins, journeys.destinations, journeys.hours, journeys.passengers, strict=True
    )
    for origin, destination, hour, passengers in rows:
        if origin in index and destination in index:
            table[hour, index[origin], index[destination]] += passengers
    return np.asarray(table[:HOURS] + _profile(baseline)[:, :, None] * table[ALL_DAY], np.float32)


def estimate(baseline: Baseline, settings: Settings) -> Rates:
    """A gravity model, cut to what the plan can carry. A station pulls by its number of trains."""
    calls, size = baseline.calls, len(baseline.layout.stations)
    pull = np.sqrt(np.bincount(calls.station[calls.stops], minlength=size))
    daily = np.outer(pull, pull) * np.exp(-baseline.layout.metres / _TYPICAL_METRES)
    np.fill_diagonal(daily, 0)
    rates = (_profile(baseline)[:, :, None] * daily / max(daily.sum(), 1)).astype(np.float32)
    hour = int(rates.sum(axis=(1, 2)).argmax())
    one_person = Travellers(rates, settings, (hour - 1) * HOUR, (hour + 2) * HOUR)
    plan = Forecast(DayLog(baseline), 0)
    flow = one_person.flow(one_person.service(plan))
    loads = (flow.counts.aboard / flow.service.limit)[flow.counts.aboard > 0]
    scale = _BUSIEST_LOAD / np.percentile(loads, _BUSIEST) if len(loads) else 0
    all_day = Travellers(rates, settings, 0, HOURS * HOUR)
    fullest = all_day.flow(all_day.service(plan)).fullest() * scale
    # Each journey shrinks by the worst excess on its way, so that no ride is left with any.
    kept = (fullest > 0) / np.maximum(fullest / _FULLEST_LOAD, 1)
    return np.asarray(rates * kept * scale, np.float32)
