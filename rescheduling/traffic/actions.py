"""Everything that writes a day. Each entry is checked and stored while the day's row is locked."""

import datetime
import hashlib
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import msgspec
import redis
from celery import current_app
from django.contrib.auth.models import User
from django.db import OperationalError as DatabaseDown
from django.db import transaction
from kombu.exceptions import OperationalError

from rescheduling.railway import access
from rescheduling.railway.actions import plan_for
from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import Railway
from rescheduling.railway.service_time import DAY, HOUR, to_seconds
from rescheduling.railway.text import Text, say
from rescheduling.traffic import broadcast, store, wire
from rescheduling.traffic.decide import Outcome, about, decide, require_unchallenged
from rescheduling.traffic.decision import Decision
from rescheduling.traffic.followers import FOLLOWERS, OPENERS, VETOES, News
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import Entry
from rescheduling.traffic.models import Day, IdleDay, LogEntry, StoredForecast
from rescheduling.traffic.reading import read_decision
from rescheduling.traffic.refusal import Conflict, Refusal
from rescheduling.traffic.reports import take_reports
from rescheduling.traffic.snapshot import Picture, patches, picture

_SMALL_HOURS = DAY + 6 * HOUR  # until then, a system that starts looks for yesterday's trains

logger = logging.getLogger(__name__)


class Accepted(NamedTuple):
    entries: list[LogEntry]
    outcome: Outcome | None  # None if an earlier copy of the request stored them


def roll_over(railway: Railway) -> list[Day]:
    """Open the days that should be open, and return them."""
    now, simulation = railway.now(), store.simulation_of(railway)
    yesterday = now.date() - datetime.timedelta(days=1)
    dates = [now.date()]
    if to_seconds(now, yesterday, railway.timezone) < _SMALL_HOURS:
        dates.insert(0, yesterday)
    known = set(store.days_of(railway).filter(date__in=dates).values_list("date", flat=True))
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
        days = Day.objects.select_for_update(of=("self",)).select_related("railway")
        yield days.get(pk=day.pk)


def submit(
    day: Day, author: User | None, decisions: Sequence[Any], *, seen: int, key: str | None = None
) -> Accepted:
    """Store all the decisions or none. `seen` is the newest revision that the author knew of.

    The author must have the right to each. With none, the system itself is recording a fact.
    """
    digest, sender = _digest(decisions), author.pk if author else None
    key = _digest([sender, key] if key else [sender, seen, digest])
    with locked(day) as day:
        if earlier := day.submissions.filter(key=key).first():
            if earlier.digest != digest:
                raise Conflict(
                    "That Idempotency-Key was used for another request.",
                    "この Idempotency-Key は別のリクエストで使用済みです。",
                )
            rows = day.entries.filter(routine=False, revision__range=(earlier.first, earlier.last))
            return Accepted(list(rows.order_by("revision")), None)
        _require_open(day)
        before = store.forecast_of(day)
        read = [read_decision(before, decision) for decision in decisions]
        if author:
            for right in sorted({about(before.log, each).right for each in read}):
                access.require(author, day.railway.slug, right)
        require_unchallenged(before.log, read, seen)
        outcome = decide(before, read)
        for veto in VETOES:
            veto(day, outcome)
        stored = append(day, outcome.entries, author)
        day.submissions.create(key=key, digest=digest, first=stored[0].revision, last=day.revision)
        store.remember(day, outcome.after)
        refresh_soon(day)
    # Checking the decisions took a forecast, so screens need not wait for the worker's.
    announce(day, outcome.after)
    return Accepted([entry for entry in stored if not entry.routine], outcome)


def record_fact(day: Day, decision: Decision, author: User) -> None:
    """Store what someone has said of themselves, which needs no right and challenges no one."""
    with locked(day) as day:
        _require_open(day)
        append(day, decide(store.forecast_of(day), [decision]).entries, author)
        refresh_soon(day)


def report(day: Day, author: User | None, reports: Sequence[Any], *, typed: bool) -> wire.Receipt:
    """A feed's reports come in a stream, so they wait for the next tick's forecast."""
    with locked(day) as day:
        receipt = record(day, author, reports, typed=typed)
        if receipt.accepted and typed:
            refresh_soon(day)
    return receipt


def record(day: Day, author: User | None, reports: Sequence[Any], *, typed: bool) -> wire.Receipt:
    """Pass reports through the door. The caller holds the day's lock."""
    intake = take_reports(store.forecast_of(day), reports, typed=typed)
    append(day, intake.entries, author)
    return wire.Receipt(day.revision, intake.accepted, intake.repeated, intake.refused)


def append(
    day: Day, entries: Sequence[Entry], author: User | None, *, via: str = ""
) -> list[LogEntry]:
    """`via` names the system that the entries came from, if no person gave them."""
    names = [via, (author.get_full_name() or author.username) if author else ""]
    rows = LogEntry.objects.bulk_create(
        LogEntry(
            day=day,
            revision=entry.revision,
            time=entry.time,
            author=author,
            author_name=", ".join(filter(None, names)),
            routine=entry.is_routine,
            kind=str(entry.content.__struct_config__.tag),
            content=msgspec.json.encode(entry.content).decode(),
            words_en=entry.words.en,
            words_ja=entry.words.ja,
        )
        for entry in entries
    )
    if entries:
        day.revision, day.reached = entries[-1].revision, entries[-1].time
    day.save(update_fields=["revision", "reached"])
    return rows


def refresh_soon(day: Day) -> None:
    """Ask a worker for a new forecast, unless one has been asked for and not begun."""

    def ask() -> None:
        try:
            if broadcast.claim(f"refresh:{day.pk}"):
                current_app.send_task("traffic.refresh", (day.pk,), retry=False, ignore_result=True)
        except (redis.RedisError, OperationalError) as error:
            logger.warning("The forecast waits for the next tick: %s", error)

    transaction.on_commit(ask)


def refresh(day: Day) -> None:
    """Forecast the day as it stands, and tell the screens and the followers."""
    forecast = store.forecast_of(day)
    announce(day, forecast)
    posted = dict(day.bulletins.values_list("source", "digest"))
    for source in FOLLOWERS:
        follow(day, forecast, source, posted.get(source, ""))


def announce(day: Day, forecast: Forecast) -> None:
    current = {"day": day, "revision": forecast.log.revision, "now": forecast.now}
    if not StoredForecast.objects.filter(**current).exists() and (
        change := store_forecast(day, forecast)
    ):
        broadcast.publish(day.railway_id, change)


def follow(day: Day, forecast: Forecast, source: str, posted: str = "") -> None:
    """A follower that fails says so on the desk, and stops none of the others.

    `posted` is the digest of its last bulletin.
    """
    try:
        news = FOLLOWERS[source](day, forecast)
    except (DatabaseDown, redis.RedisError):
        raise
    except Exception:
        if not Day.objects.filter(pk=day.pk).exists():
            return  # a simulation has been reset
        logger.exception("%s could not follow %s", source, day)
        news = _failure(source)
    if news is None and posted == _digest(_failure(source)):
        news = News([])
    if news and _digest(news) != posted:
        post_bulletin(day, forecast, source, news)


def _failure(source: str) -> News:
    words = say("The check of {x} has failed", "{x} の処理に失敗しました", x=source)
    advice = Text("Do not rely on it. Tell an administrator.", "管理者に連絡してください。")
    return News([wire.DayWarning(f"{source}-failed", "failed", "urgent", words, advice, 0, -1)])


def post_bulletin(day: Day, forecast: Forecast, source: str, news: News) -> None:
    digest, moment = _digest(news), (forecast.log.revision, forecast.now)
    with locked(day) as day:
        stored, _ = day.bulletins.get_or_create(source=source)
        if (stored.revision, stored.now) > moment or stored.digest == digest:
            return
        bulletin = wire.Bulletin(day.pk, source, stored.number + 1, *news)
        stored.number, stored.digest, (stored.revision, stored.now) = (
            bulletin.number,
            digest,
            moment,
        )
        stored.content = msgspec.json.encode(bulletin).decode()
        stored.save()
    broadcast.publish(day.railway_id, msgspec.structs.replace(bulletin, view=None))


def store_forecast(day: Day, forecast: Forecast) -> wire.Change | None:
    """The change for screens, if there is one. A forecast never replaces a newer one."""
    new, revision, now = picture(forecast), forecast.log.revision, forecast.now
    over = now >= DAY and not forecast.pending.any()
    with locked(day) as day:
        stored = StoredForecast.objects.filter(day=day).first()
        if stored and (stored.revision, stored.now) >= (revision, now):
            return None
        if over and day.revision == revision:
            Day.objects.filter(pk=day.pk).update(finished=True, reached=now)
        if stored is None:
            StoredForecast.objects.create(
                day=day, number=1, revision=revision, now=now, content=new.pack()
            )
            return None
        old = Picture.unpack(bytes(stored.content))
        columns, parts = patches(old.columns, new.columns), new.parts_since(old)
        changed = {"number": stored.number + 1, "content": new.pack()} if columns or parts else {}
        StoredForecast.objects.filter(day=day).update(revision=revision, now=now, **changed)
    return (
        wire.Change(day.pk, stored.number + 1, revision, now, columns, parts) if changed else None
    )


def _require_open(day: Day) -> None:
    if day.finished:
        raise Refusal("That day is over.", "その運転日は終了しています。")


def _digest(content: object) -> str:
    return hashlib.sha256(msgspec.json.encode(content, order="sorted")).hexdigest()
