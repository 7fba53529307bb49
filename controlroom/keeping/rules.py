"""How long things stay in the live tables."""

import datetime
import logging
import os
from collections.abc import Iterator

from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.contrib.sessions.models import Session
from django.db.models import Max, Min, Q
from django.utils import timezone

from controlroom.keeping import archive
from controlroom.keeping.models import DayArchive
from controlroom.setup.models import Upload
from rescheduling.punctuality.actions import record_finished_days
from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import DayPlan, Railway
from rescheduling.traffic.models import Day, IdleDay

_SETTING, _USUAL_DAYS, _MOST_DAYS = "CONTROLROOM_ARCHIVE_DAYS", 30, 36_500
_ONE_DAY = datetime.timedelta(days=1)

logger = logging.getLogger(__name__)


def days_kept() -> int:
    """0 means for ever."""
    text = os.environ.get(_SETTING, "").strip() or str(_USUAL_DAYS)
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) <= _MOST_DAYS):
        raise BadInput(
            f"{_SETTING} must be a number of days up to {_MOST_DAYS}, or 0 to archive nothing, "
            f"not {text!r}"
        )
    return int(text)


def tidy() -> Iterator[Day]:
    """Apply every rule. Gives each day as it is archived, so that a caller can stop between two."""
    drop_expired()
    if not (kept := days_kept()):
        return
    for railway in Railway.objects.all():
        before = railway.now().date() - datetime.timedelta(days=kept)
        try:
            _drop_made_up(railway, before)
            record_finished_days(railway)  # or punctuality would find an empty log
            yield from filter(archive.put_away, _due(railway, before))
        except Exception:
            logger.exception("The old days of %s could not be archived", railway)


def _due(railway: Railway, before: datetime.date) -> list[Day]:
    real = railway.days.filter(simulation=0).order_by("date")
    if not (newest := real.last()):  # which the next day to open will need
        return []
    in_use = Q(wanted__gt=timezone.now() - archive.STAYS_OUT)
    settled = DayArchive.objects.filter(Q(packed__isnull=False) | in_use).values("day")
    recorded = railway.recorded_days.filter(source="own").values("date")
    old = real.filter(finished=True, date__lt=min(before, newest.date), date__in=recorded)
    return list(old.exclude(pk__in=settled))


def drop_expired() -> None:
    now = timezone.now()
    Session.objects.filter(expire_date__lt=now).delete()
    Upload.objects.filter(sent__lt=now - _ONE_DAY, deadline__lt=now).only("pk").delete()
    for model in (AccessAttempt, AccessFailureLog, AccessLog):
        model.objects.filter(attempt_time__lt=now - _ONE_DAY).delete()


def _drop_made_up(railway: Railway, before: datetime.date) -> None:
    """Old simulated days, and what was worked out for dates on which no day was opened."""
    if newest := railway.days.order_by("pk").last():
        simulated = railway.days.filter(simulation__gt=0, finished=True, date__lt=before)
        simulated.exclude(pk=newest.pk).delete()
    IdleDay.objects.filter(timetable__railway=railway, date__lt=before).delete()
    plans = DayPlan.objects.filter(timetable__railway=railway)
    # A timetable's first and newest plans stand for it in set-up and in punctuality.
    ends = plans.values("timetable").annotate(first=Min("pk"), newest=Max("pk"))
    needed = [pk for pair in ends.values_list("first", "newest") for pk in pair]
    unused = plans.filter(date__lt=before).exclude(pk__in=railway.days.values("plan"))
    unused.exclude(pk__in=needed).delete()
