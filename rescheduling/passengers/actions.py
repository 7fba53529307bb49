"""Saving demand and settings, and what passengers add to previews, sequencing and jobs."""

from collections.abc import Callable
from typing import Any

import msgspec
from django.contrib.auth.models import User
from django.db import transaction

from rescheduling.passengers import store, wire
from rescheduling.passengers.appraisal import Appraisal, weights_by_load
from rescheduling.passengers.connections import CONNECTION_STEPS
from rescheduling.passengers.demand_file import read_demand
from rescheduling.passengers.models import PassengerData
from rescheduling.passengers.report import connections_offer
from rescheduling.passengers.settings import Settings
from rescheduling.railway.service_time import MINUTE
from rescheduling.sequencing.search import seconds, steps
from rescheduling.traffic import jobs
from rescheduling.traffic import store as days
from rescheduling.traffic.arrays import Ints
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.decide import Outcome
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day, Job
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.wire import JobRow

CONNECTION_SECONDS = 4
_CURRENT = 2 * MINUTE  # on the railway's clock, how long a search's answer is given again
_NOTES_KEPT = 200


def _save(day: Day, **fields: object) -> None:
    PassengerData.objects.update_or_create(railway=day.railway, defaults=fields)


def save_settings(day: Day, settings: Settings) -> None:
    stations = days.baseline_of(day).layout.station_index
    for row, each in enumerate(settings.thresholds, 1):
        for name in {each.station, each.towards} - {"", *stations}:
            en, ja = (
                "Threshold {row}: there is no station {name}.",
                "しきい値 {row}行目：駅 {name} はありません。",
            )
            raise Refusal(en, ja, row=row, name=name)
    _save(day, settings=msgspec.json.encode(settings).decode())


def import_demand(day: Day, file: str, data: bytes) -> None:
    journeys, notes = read_demand(file, data, days.forecast_of(day).working)
    _save(
        day, file=file, journeys=msgspec.json.encode(journeys).decode(), notes=notes[:_NOTES_KEPT]
    )


def forget_demand(day: Day) -> None:
    _save(day, file="", journeys="", notes=[])


def appraise(day: Day, outcome: Outcome) -> dict[str, Any]:
    """For a preview. An incident is compared with the day as it was, for the same people."""
    rates, settings, source = store.demand_of(day)
    before = store.appraisal_of(day, outcome.before)
    if outcome.after.log.incidents == outcome.before.log.incidents:
        lost = before.minutes_lost(outcome.after) - before.minutes_lost()
    else:
        after = store.appraisal_of(day, outcome.after)
        same_people = Appraisal(outcome.before, rates, settings, after.travellers.window[1])
        lost = after.minutes_lost() - same_people.minutes_lost()
    return {"passenger_minutes": round(lost), "passengers_estimated": source.estimated}


def load_weights(day: Day, forecast: Forecast) -> Ints:
    return weights_by_load(forecast, *store.demand_of(day)[:2])


def search_connections(day: Day, author: User) -> JobRow:
    """Start a search, unless one for the day as it stands is running or has a current answer."""
    forecast = days.forecast_of(day)
    state = f"{forecast.log.logged} {store.changed(day)}"
    with transaction.atomic():
        Day.objects.select_for_update().get(pk=day.pk)  # two desks may ask at once
        job = day.jobs.filter(kind="connections").order_by("pk").last()
        if job and _is_current(job, state, forecast):
            return jobs.row(job)
        return jobs.start(day, author, "connections", (state, forecast.now), CONNECTION_SECONDS)


def _is_current(job: Job, state: str, forecast: Forecast) -> bool:
    asked, progress = msgspec.json.decode(job.request), jobs.row(job).state
    if not asked or asked[0] != state:
        return False
    if progress != "done":
        return progress in ("queued", "running")
    steps_ = msgspec.json.decode(job.result)["proposal"]["steps"]
    held = [2 * each["call"] + DEPARTURE for step in steps_ for each in step["decisions"]]
    return bool(0 <= forecast.now - asked[1] < _CURRENT and forecast.pending[held].all())


def find_connections(day: Day, request: Any, progress: Callable[[Any], bool]) -> wire.Offer:
    limits = steps(CONNECTION_STEPS), seconds(CONNECTION_SECONDS)
    return connections_offer(
        store.appraisal_of(day), lambda taken: max(each(taken) for each in limits)
    )
