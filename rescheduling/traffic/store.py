"""Reading a day from the database. Each process keeps the logs it has read, and tops them up."""

import datetime
from collections.abc import Iterable, Iterator
from contextlib import nullcontext

import msgspec
from django.db import connection, transaction
from django.db.models import QuerySet

import rescheduling.traffic.orders  # noqa: F401  (they register themselves)
from rescheduling.railway.models import DayPlan, Railway
from rescheduling.railway.plan import Formation
from rescheduling.railway.text import Text
from rescheduling.traffic import wire
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decision import KINDS, Decision
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.held import held, once_a_day
from rescheduling.traffic.log import DayLog, Entry
from rescheduling.traffic.models import Day, IdleDay, LogEntry, StoredBulletin, StoredForecast
from rescheduling.traffic.observations import Reports


def days_of(railway: Railway) -> QuerySet[Day]:
    """Its real days or, while it is simulated, those of the present simulation."""
    return railway.days.filter(simulation=simulation_of(railway)).order_by("date")


def simulation_of(railway: Railway) -> int:
    return railway.simulations if railway.simulated else 0


def open_days(railway: Railway) -> list[Day]:
    """Today, and yesterday while its trains run."""
    today = railway.now().date()
    dates = (today - datetime.timedelta(days=1), today)
    return list(days_of(railway).filter(date__in=dates, finished=False))


def heartbeat(railway: Railway) -> wire.Heartbeat:
    days, now = open_days(railway), railway.now()
    numbers = dict(StoredForecast.objects.filter(day__in=days).values_list("day", "number"))
    bulletins = StoredBulletin.objects.filter(day__in=days).values_list("day", "source", "number")
    problem = None
    if not days or days[-1].date != now.date():
        idle = IdleDay.objects.filter(timetable=railway.timetables.latest(), date=now.date())
        problem = idle.values_list("reason", flat=True).first()
    return wire.Heartbeat(
        wire.Clock(now, railway.timezone, railway.speed, railway.simulated),
        [
            wire.OpenDay(
                day.pk,
                day.date,
                day.start,
                day.now(),
                day.revision,
                numbers[day.pk],
                {source: number for pk, source, number in bulletins if pk == day.pk},
            )
            for day in days
            if day.pk in numbers
        ],
        problem,
    )


@once_a_day
def baseline_of(day: Day) -> Baseline:
    stored = DayPlan.objects.get(pk=day.plan_id).plan
    if day.formations:
        given = msgspec.json.decode(day.formations, type=tuple[Formation, ...])
        return Baseline(msgspec.structs.replace(stored, formations=given))
    return Baseline(stored)


def log_of(day: Day) -> DayLog:
    """The log up to the day's revision. The day is brought up to date if it is known to be old."""
    return forecast_of(day).log


def forecast_of(day: Day) -> Forecast:
    """As the day stands now. It is worked out when it is first read."""
    # What a transaction reads is no use to other threads until it has been committed.
    with nullcontext() if connection.in_atomic_block else held(day).reading:
        return _topped_up(day)


def _topped_up(day: Day) -> Forecast:
    kept = held(day).newest
    if kept and kept.log.revision > day.revision:
        day.refresh_from_db(fields=["revision", "reached", "finished"])
    log = kept.log if kept and kept.log.revision <= day.revision else DayLog(baseline_of(day))
    if log.revision < day.revision:
        log = log.after(_read(day.entries.filter(revision__range=(log.revision + 1, day.revision))))
    now = day.now()
    if kept and kept.log is log and kept.now == now:
        return kept
    forecast = Forecast(log, now)
    remember(day, forecast)
    return forecast


def remember(day: Day, forecast: Forecast) -> None:
    def keep() -> None:
        held(day).newest = forecast

    transaction.on_commit(keep)


def look_back(day: Day, moment: int) -> Forecast:
    """The day as it stood at an earlier moment."""
    moment = min(moment, day.now())
    entries = list(_read(day.entries.filter(time__lte=moment)))
    # Reports come in batches, so the next may hold some of what had happened by then.
    for entry in _read(day.entries.filter(time__gt=moment), limit=1):
        if isinstance(entry.content, Reports) and entry.content.source == "feed":
            entries.append(entry._replace(time=moment, content=entry.content.before(moment)))
    return Forecast(DayLog(baseline_of(day)).after(entries), moment)


def _read(rows: QuerySet[LogEntry], limit: int | None = None) -> Iterator[Entry]:
    columns = ("revision", "time", "kind", "content", "words_en", "words_ja")
    for revision, time, kind, content, en, ja in rows.order_by("revision").values_list(*columns)[
        :limit
    ]:
        yield Entry(revision, time, _decode(kind, content), Text(en, ja))


def _decode(kind: str, content: str) -> Decision | Reports:
    if kind in KINDS:
        return msgspec.json.decode(content, type=KINDS[kind])
    return msgspec.json.decode(content, type=Reports)


def log_rows(log: DayLog, entries: Iterable[LogEntry]) -> list[wire.LogRow]:
    return [_log_row(log, entry) for entry in entries]


def _log_row(log: DayLog, entry: LogEntry) -> wire.LogRow:
    content = _decode(entry.kind, entry.content)
    detail = msgspec.to_builtins(content)
    hidden: tuple[str, ...] = ()
    if isinstance(content, Reports):
        calls = tuple(event // 2 for event in content.events)
    else:
        calls, hidden = content.calls(), content.settled
    return wire.LogRow(
        entry.revision,
        entry.time,
        entry.author_name,
        entry.kind,
        "report" if isinstance(content, Reports) else content.group,
        entry.words,
        calls[0] if calls else NONE,
        entry.revision in log.withdrawn,
        {name: value for name, value in detail.items() if name not in hidden},
    )
