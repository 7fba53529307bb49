"""The warning cycle. Beat asks for one every 30 seconds, and each decision asks for one too."""

import datetime
import time

from django.contrib.auth.models import User
from django.db.models import F, Q
from django.utils import timezone

from crew import store, wire
from crew.models import WarningCycle
from crew.rows import warning_row
from crew.warnings import for_the_dispatcher, list_warnings
from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic import actions as traffic
from rescheduling.traffic.followers import News
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day

SOURCE = "crew"
_LONGEST = datetime.timedelta(seconds=8)  # a claim lapses then, in case its holder has died


def ask(day: Day) -> None:
    """Have a cycle run with the next forecast, which is made at once."""
    WarningCycle.objects.filter(day=day).update(logged=-1)
    traffic.refresh_soon(day)


def follow(day: Day, forecast: Forecast) -> News | None:
    last, _ = WarningCycle.objects.get_or_create(day=day)
    hurried = day.simulation and forecast.now >= last.now + MINUTE  # its clock has been sped up
    began, cycles = timezone.now(), WarningCycle.objects.filter(day=day)
    cut_off = last.claimed_until and last.claimed_until < began  # its worker has died
    if last.logged >= forecast.log.logged and not (hurried or cut_off):
        return None
    free = cycles.filter(Q(claimed_until=None) | Q(claimed_until__lt=began), number=last.number)
    mine = {"logged": forecast.log.logged, "now": forecast.now, "number": F("number") + 1}
    # Whoever loses leaves the cycle still due, so the next tick runs it.
    if not free.update(claimed_until=began + _LONGEST, **mine):
        return None
    try:
        return _check(day, forecast, last.number + 1)
    except Exception:
        cycles.update(logged=-1)
        raise
    finally:
        cycles.filter(number=last.number + 1).update(claimed_until=None)


def _check(day: Day, forecast: Forecast, number: int) -> News:
    began, crews = time.perf_counter(), store.crews_of(day, forecast)
    found = list_warnings(crews)
    seen = dict(day.seen_crew_warnings.values_list("warning", "by"))
    if cleared := seen.keys() - {each.warning.id for each in found}:
        day.seen_crew_warnings.filter(warning__in=cleared).delete()  # if it comes back, it is news
    rows = [warning_row(crews, each, seen.get(each.warning.id, "")) for each in found]
    took = round(1000 * (time.perf_counter() - began))
    view = wire.Cycle(number, forecast.now, timezone.now(), took, rows)
    return News(for_the_dispatcher(found), view)


def mark_seen(day: Day, warnings: list[str], author: User) -> None:
    name = author.get_full_name() or author.username
    for warning in warnings:
        day.seen_crew_warnings.get_or_create(warning=warning, defaults={"by": name})
    ask(day)
