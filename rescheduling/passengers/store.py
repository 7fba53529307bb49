"""Reading a railway's demand and settings, for one day's timetable."""

import datetime
from typing import NamedTuple

import msgspec

from rescheduling.passengers import wire
from rescheduling.passengers.appraisal import Appraisal
from rescheduling.passengers.demand import Journeys, estimate, rates_of
from rescheduling.passengers.kernels import Rates
from rescheduling.passengers.models import PassengerData
from rescheduling.passengers.report import provisional_offer
from rescheduling.passengers.settings import Settings
from rescheduling.railway.japanese import each_in_both
from rescheduling.traffic import broadcast, turns
from rescheduling.traffic import store as days
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.memo import kept
from rescheduling.traffic.models import Day

_SHARED_SECONDS = 5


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


@kept()
def _demand(baseline: Baseline, railway: int, changed: datetime.datetime | None) -> Demand:
    data = PassengerData.objects.filter(railway=railway).first() or PassengerData()
    settings = msgspec.json.decode(data.settings, type=Settings)
    if data.journeys:
        rates = rates_of(baseline, msgspec.json.decode(data.journeys, type=Journeys))
    else:
        rates = estimate(baseline, settings)
    total = round(float(rates.sum(dtype=float)))
    return Demand(
        rates, settings, wire.Source(not data.journeys, data.file, total, each_in_both(data.notes))
    )


def appraisal_of(day: Day, forecast: Forecast | None = None) -> Appraisal:
    rates, settings, _ = demand_of(day)
    return Appraisal(forecast or days.forecast_of(day), rates, settings)


def provisional_of(day: Day) -> msgspec.Raw:
    """An Offer. Every dispatcher's desk asks after each decision, and they share one answer."""

    def work_out() -> msgspec.Raw:
        day.refresh_from_db(fields=["revision", "reached"])
        forecast = days.recent_forecast_of(day)
        state = forecast.log.logged, forecast.now // _SHARED_SECONDS, changed(day)
        name = f"provisional timetable:{day.pk}:{day.opened}:{state}"

        def pause() -> None:
            turns.give_way()
            broadcast.renew(name)

        return broadcast.once(
            name, _SHARED_SECONDS, lambda: provisional_offer(appraisal_of(day, forecast), pause)
        )

    return turns.shared(turns.OFFERS, ("provisional timetable", day.pk), work_out)
