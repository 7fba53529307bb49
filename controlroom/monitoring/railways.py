"""How current each railway is, read from the database."""

import datetime
from typing import NamedTuple

import msgspec
from django.utils import timezone

from crew.actions.cycle import SOURCE as CREW
from rescheduling.railway.models import Railway
from rescheduling.traffic import store
from rescheduling.traffic.models import Day, StoredBulletin, StoredForecast


class Lag(NamedTuple):
    seconds: float  # real ones
    revisions: int


class _Cycle(msgspec.Struct):
    ran: datetime.datetime


class _CrewBulletin(msgspec.Struct):
    view: _Cycle | None = None  # a cycle that failed has none


def running() -> dict[Railway, list[Day]]:
    """Each railway that has a day open, with those days."""
    return {each: days for each in Railway.objects.all() if (days := store.open_days(each))}


def forecast_lag(days: list[Day]) -> Lag:
    """How far the forecast on the screens is behind the clock and the log, on the worst day."""
    rows = StoredForecast.objects.filter(day__in=days).values_list("day", "now", "revision")
    stored = {day: (now, revision) for day, now, revision in rows}
    lags = [_lag(day, stored.get(day.pk)) for day in days]
    return Lag(max(lag.seconds for lag in lags), max(lag.revisions for lag in lags))


def _lag(day: Day, stored: tuple[int, int] | None) -> Lag:
    if stored is None:
        return Lag((timezone.now() - day.opened).total_seconds(), day.revision)
    now, revision = stored
    # While a clock stands still, its forecast does not age.
    seconds = (day.clock() - now) / day.railway.speed if day.railway.speed else 0
    return Lag(max(0, seconds), max(0, day.revision - revision))


def crew_cycle_age(days: list[Day]) -> float:
    """Seconds since the last cycle that finished or, with none, since the day was opened."""
    ran = {day.pk: day.opened for day in days}
    bulletins = StoredBulletin.objects.filter(day__in=days, source=CREW)
    for day, content in bulletins.values_list("day", "content"):
        if cycle := msgspec.json.decode(content, type=_CrewBulletin).view:
            ran[day] = cycle.ran
    return (timezone.now() - min(ran.values())).total_seconds()
