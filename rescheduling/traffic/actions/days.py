"""Opening a railway's days, and locking one."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet

from rescheduling.railway.actions import plan_for
from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import Railway
from rescheduling.railway.prepared import prepared
from rescheduling.railway.service_time import DAY, HOUR, to_seconds
from rescheduling.traffic import store
from rescheduling.traffic.followers import OPENERS
from rescheduling.traffic.models import Day, IdleDay

_SMALL_HOURS = DAY + 6 * HOUR  # until then, a system that starts looks for yesterday's trains


def roll_over(railway: Railway) -> list[Day]:
    """Open the days that should be open, and return them."""
    now, simulation = railway.now(), store.simulation_of(railway)
    yesterday = now.date() - datetime.timedelta(days=1)
    dates = [now.date()]
    if to_seconds(now, yesterday, railway.timezone) < _SMALL_HOURS:
        dates.insert(0, yesterday)
    known = {day.date for day in store.latest_days(railway, now.date())}
    for date in (date for date in dates if date not in known):
        timetable = railway.timetables.latest()
        if timetable.idle_days.filter(date=date).exists():
            continue
        try:
            plan = plan_for(railway, date)
        except BadInput as error:
            IdleDay.objects.get_or_create(
                timetable=timetable, date=date, defaults={"reason": str(error)}
            )
            continue
        defaults = {"plan": plan, "timezone": railway.timezone}
        with transaction.atomic():
            day, new = railway.days.get_or_create(
                date=date, simulation=simulation, defaults=defaults
            )
            for prepare in OPENERS if new else ():
                prepare(day)
                day.save()
        # Only what was made up is thrown away, and only when a new simulation replaces it.
        railway.days.filter(simulation__gt=0, simulation__lt=simulation).delete()
        store.days_of(railway).filter(date__lt=yesterday, finished=False).update(
            finished=True, reached=2 * DAY
        )
    return store.open_days(railway)


@contextmanager
def locked(day: Day) -> Iterator[Day]:
    """The day as it is now, with every other writer kept out."""
    store.log_of(day)  # reading a whole log is slow, so it is done before the lock
    with transaction.atomic():
        if not (found := _lock(day.pk)):
            raise Day.DoesNotExist
        yield found[0]


@prepared
def _lock(day: int) -> QuerySet[Day]:
    return Day.objects.select_for_update(of=("self",)).select_related("railway").filter(pk=day)
