"""Reading a railway's records and what was learned from them."""

import datetime
from functools import lru_cache
from typing import cast

import msgspec
from django.db.models import QuerySet
from django.utils import timezone

from rescheduling.punctuality import wire
from rescheduling.punctuality.backtest import Accuracy
from rescheduling.punctuality.live import Learned
from rescheduling.punctuality.models import Lesson, RecordedDay
from rescheduling.punctuality.period import Period
from rescheduling.punctuality.propagation import Rules
from rescheduling.punctuality.records import Recorded
from rescheduling.railway.japanese import each_in_both, in_both
from rescheduling.railway.models import Railway
from rescheduling.railway.plan import Plan
from rescheduling.traffic import leases
from rescheduling.traffic import store as days
from rescheduling.traffic.refusal import Refusal

PATIENCE = datetime.timedelta(minutes=30)  # after which a lesson that is still running has failed
_MOST_DAYS = 400

Keys = tuple[tuple[int, datetime.datetime], ...]
"""Stored days, each with when it was stored, so that they can key a cache."""


def recorded(railway: Railway) -> QuerySet[RecordedDay]:
    return railway.recorded_days.exclude(content=b"").defer("content").order_by("date")


def lease_of(lesson: Lesson) -> str:
    return f"lesson-{lesson.pk}"


def is_given_up(running: Lesson) -> bool:
    """Its solver has died, or has overrun. The next round of learning begins it again."""
    return running.started < timezone.now() - PATIENCE or leases.is_lost(lease_of(running))


def plan_of(railway: Railway) -> Plan:
    return railway.timetables.latest().plans.latest("pk").plan


def source_of(railway: Railway, asked: wire.Source | None) -> wire.Source:
    newest = recorded(railway).order_by("stored").values_list("source", flat=True).last()
    return asked or cast(wire.Source, newest or "own")


def selected(railway: Railway, asked: wire.Selection) -> Keys:
    rows = recorded(railway).filter(
        source=source_of(railway, asked.source),
        date__range=(asked.first, asked.last),
        date__iso_week_day__in=list(map(int, asked.weekdays)),
    )
    if not (keys := tuple(rows.values_list("pk", "stored"))):
        raise Refusal("There are no records of those days.", "その期間の運転実績はありません。")
    if len(keys) > _MOST_DAYS:
        raise Refusal("Choose {n} days at most.", "期間は{n}日以内にしてください。", n=_MOST_DAYS)
    return keys


def load(keys: Keys) -> list[Recorded]:
    rows = RecordedDay.objects.filter(pk__in=[pk for pk, _ in keys]).order_by("date")
    return [Recorded.unpack(bytes(each)) for each in rows.values_list("content", flat=True)]


def period(keys: Keys, asked: Rules) -> Period:
    return _period(keys, Rules(asked.threshold, asked.alpha, asked.turnbacks))


@lru_cache(maxsize=4)
def _period(keys: Keys, rules: Rules) -> Period:
    return Period(load(keys), rules)


def lessons(railway: Railway) -> QuerySet[Lesson]:
    return railway.lessons.defer("content").order_by("pk")


def overview(railway: Railway) -> wire.Overview:
    sets: dict[str, list[RecordedDay]] = {}
    for row in recorded(railway).order_by("-stored"):
        sets.setdefault(row.source, []).append(row)
    in_use = next((days.log_of(day).foresight for day in days.open_days(railway)[-1:]), None)
    return wire.Overview(
        [
            wire.RecordSet(
                cast(wire.Source, source),
                sorted(row.date for row in rows),
                list(dict.fromkeys(row.file for row in rows if row.file)),
                each_in_both(rows[0].notes),
            )
            for source, rows in sets.items()
        ],
        _learning(lessons(railway).last()),
        _learning(lessons(railway).filter(state="done").last()),
        in_use.version if isinstance(in_use, Learned) else None,
    )


def _learning(lesson: Lesson | None) -> wire.Learning | None:
    if lesson is None:
        return None
    state, reason = lesson.state, lesson.reason
    if state == "running" and is_given_up(lesson):
        state, reason = "failed", "it was cut off, or did not finish in time"
    accuracy = msgspec.convert(lesson.accuracy, Accuracy) if lesson.accuracy else None
    return wire.Learning(
        lesson.pk, state, lesson.started, lesson.days, lesson.simulated, accuracy, in_both(reason)
    )
