"""Reading a railway's demand and settings, for one day's timetable."""

import datetime
from functools import lru_cache
from typing import NamedTuple

import msgspec

from rescheduling.passengers import wire
from rescheduling.passengers.appraisal import Appraisal
from rescheduling.passengers.demand import Journeys, estimate, rates_of
from rescheduling.passengers.kernels import Rates
from rescheduling.passengers.models import PassengerData
from rescheduling.passengers.settings import Settings
from rescheduling.traffic import store as days
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day


class Demand(NamedTuple):
    rates: Rates
    settings: Settings
    source: wire.Source


def changed(day: Day) -> datetime.datetime | None:
    """When the demand or the settings were last saved."""
    saved = PassengerData.objects.filter(railway=day.railway_id)
    return saved.values_list("changed", flat=True).first()


def demand_of(day: Day) -> Demand:
    return _demand(days.baseline_of(day), day.railway_id, changed(day))


@lru_cache(maxsize=16)
def _demand(baseline: Baseline, railway: int, changed: datetime.datetime | None) -> Demand:
    data = PassengerData.objects.filter(railway=railway).first() or PassengerData()
    settings = msgspec.json.decode(data.settings, type=Settings)
    if data.journeys:
        rates = rates_of(baseline, msgspec.json.decode(data.journeys, type=Journeys))
    else:
        rates = estimate(baseline, settings)
    total = round(float(rates.sum(dtype=float)))
    return Demand(rates, settings, wire.Source(not data.journeys, data.file, total, data.notes))


def appraisal_of(day: Day, forecast: Forecast | None = None) -> Appraisal:
    rates, settings, _ = demand_of(day)
    return Appraisal(forecast or days.forecast_of(day), rates, settings)
