"""Reading a day from the database. Each process keeps the logs it has read, and tops them up."""

import datetime
from collections.abc import Iterable, Iterator
from contextlib import nullcontext

import msgspec
from django.db import connection, transaction
from django.db.models import QuerySet

import rescheduling.traffic.orders  # noqa: F401  (they register themselves)
from rescheduling.railway.japanese import in_both
from rescheduling.railway.models import DayPlan, Railway
from rescheduling.railway.plan import Formation
from rescheduling.railway.prepared import prepared
from rescheduling.railway.text import Text
from rescheduling.traffic import wire
from rescheduling.traffic.arrays import NONE, where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decision import KINDS, Decision
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.held import held, once_a_day
from rescheduling.traffic.log import DayLog, Entry
from rescheduling.traffic.models import Day, IdleDay, LogEntry, StoredBulletin, StoredForecast
from rescheduling.traffic.observations import Reports

_RECENT = 4  # seconds: about as old as the forecast on a busy machine's screens

_Stored = tuple[int, int, str, str, str, str]


def days_of(railway: Railway) -> QuerySet[Day]:
    """Its real days or, while it is simulated, those of the present simulation."""
    return railway.days.filter(simulation=simulation_of(railway)).order_by("date")


def simulation_of(railway: Railway) -> int:
    return railway.simulations if railway.simulated else 0


def open_days(railway: Railway) -> list[Day]:
    """Today, and yesterday while its trains run."""
    return [day for day in latest_days(railway, railway.now().date()) if not day.finished]


def latest_days(railway: Railway, today: datetime.date) -> list[Day]:
    """Yesterday and today, if they have been opened."""
    yesterday = today - datetime.timedelta(days=1)
    days = _days_between(railway.pk, simulation_of(railway), yesterday, today)
    for day in days:
        day.railway = railway
    return days


@prepared
def _days_between(railway: int, simulation: int, *dates: datetime.date) -> QuerySet[Day]:
    days = Day.objects.filter(railway=railway, simulation=simulation)
    return days.filter(date__range=dates).order_by("date")


@prepared
def _forecast_number(day: int) -> QuerySet[StoredForecast, tuple[int]]:
    return StoredForecast.objects.filter(day=day).values_list("number")


@prepared
def _bulletin_numbers(day: int) -> QuerySet[StoredBulletin, tuple[str, int]]:
    return StoredBulletin.objects.filter(day=day).values_list("source", "number")


def heartbeat(railway: Railway) -> wire.Heartbeat:
    days, now = open_days(railway), railway.now()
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
                number,
                dict(_bulletin_numbers(day.pk)),
            )
            for day in days
            for (number,) in _forecast_number(day.pk)
        ],
        in_both(problem) if problem else None,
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


def recent_forecast_of(day: Day) -> Forecast:
    """It has every decision. But a live day's may lack the last few seconds and their reports.

    Reports come every second, so each desk and each batch would otherwise cost a forecast.
    """
    newest, ours = forecast_of(day), held(day)
    is_live = day.railway.speed and not (day.simulation or day.finished)
    if is_live and (earlier := ours.recent) and _stands_for(earlier, newest):
        return earlier
    ours.recent = newest
    return newest


def _stands_for(earlier: Forecast, later: Forecast) -> bool:
    old, new = earlier.log, later.log
    if old.book is not new.book or old.logged != new.logged:
        return False
    if not 0 <= later.now - earlier.now <= _RECENT:
        return False
    told = where((new.seen.track != old.seen.track) & (new.seen.track != NONE))
    expected = earlier.visit_tracks[earlier.visits.event_of[told] // 2]
    return bool((new.seen.track[told] == expected).all())


def _topped_up(day: Day) -> Forecast:
    kept = held(day).newest
    if kept and kept.log.revision > day.revision:
        day.refresh_from_db(fields=["revision", "reached", "finished"])
    log = kept.log if kept and kept.log.revision <= day.revision else DayLog(baseline_of(day))
    if log.revision < day.revision:
        log = log.after(_read(_entries_between(day.pk, log.revision + 1, day.revision)))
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
    entries = list(_read(_columns(day.entries.filter(time__lte=moment))))
    # Reports come in batches, so the next may hold some of what had happened by then.
    for entry in _read(_columns(day.entries.filter(time__gt=moment))[:1]):
        if isinstance(entry.content, Reports) and entry.content.source == "feed":
            entries.append(entry._replace(time=moment, content=entry.content.before(moment)))
    return Forecast(DayLog(baseline_of(day)).after(entries), moment)


def _columns(entries: QuerySet[LogEntry]) -> QuerySet[LogEntry, _Stored]:
    in_order = entries.order_by("revision")
    return in_order.values_list("revision", "time", "kind", "content", "words_en", "words_ja")


@prepared
def _entries_between(day: int, *revisions: int) -> QuerySet[LogEntry, _Stored]:
    return _columns(LogEntry.objects.filter(day=day, revision__range=revisions))


def _read(rows: Iterable[_Stored]) -> Iterator[Entry]:
    for revision, time, kind, content, en, ja in rows:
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
