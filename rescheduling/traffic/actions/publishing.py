"""Storing each new forecast and what the followers make of it, and telling the screens."""

import logging

import msgspec
import redis
from celery import current_app
from django.db import OperationalError as DatabaseDown
from django.db import transaction
from kombu.exceptions import OperationalError

from rescheduling.railway.service_time import DAY
from rescheduling.railway.text import Text, say
from rescheduling.traffic import broadcast, store, turns, wire
from rescheduling.traffic.actions.days import locked
from rescheduling.traffic.digests import digest_of
from rescheduling.traffic.followers import COURIERS, FOLLOWERS, News
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day, StoredForecast
from rescheduling.traffic.snapshot import Picture, patches, picture

_LARGEST_VIEW = 8000  # bytes. Sending so much to every screen costs less than one fetch of it

logger = logging.getLogger(__name__)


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
    patience = turns.Patience()
    patience.wait_for_orders()
    forecast = store.forecast_of(day)
    announce(day, forecast)
    posted = dict(day.bulletins.values_list("source", "digest"))
    for source in FOLLOWERS:
        patience.wait_for_orders()
        follow(day, forecast, source, posted.get(source, ""))


def send_couriers(day: Day, forecast: Forecast) -> None:
    """The decisions are stored by now, so their author must not be told that they failed."""
    for courier in COURIERS:
        try:
            courier(day, forecast)
        except Exception:
            logger.exception("A courier failed on %s, and leaves its work to the worker", day)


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
    if news is None and posted == digest_of(_failure(source)):
        news = News([])
    if news and digest_of(news) != posted:
        post_bulletin(day, forecast, source, news)


def _failure(source: str) -> News:
    words = say("The check of {x} has failed", "{x} の処理に失敗しました", x=source)
    advice = Text("Do not rely on it. Tell an administrator.", "管理者に連絡してください。")
    return News([wire.DayWarning(f"{source}-failed", "failed", "urgent", words, advice, 0, -1)])


def post_bulletin(day: Day, forecast: Forecast, source: str, news: News) -> None:
    digest, moment = digest_of(news), (forecast.log.revision, forecast.now)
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
    if len(msgspec.json.encode(news.view)) > _LARGEST_VIEW:
        bulletin = msgspec.structs.replace(bulletin, view=None)
    broadcast.publish(day.railway_id, bulletin)


def store_forecast(day: Day, forecast: Forecast) -> wire.Change | None:
    """The change for screens, if there is one. A forecast never replaces a newer one.

    It takes no lock, for which orders would wait. If another is stored meanwhile, it tries again.
    """
    new, revision, now = picture(forecast), forecast.log.revision, forecast.now
    if now >= DAY and not forecast.pending.any():
        as_forecast = Day.objects.filter(pk=day.pk, revision=revision, reached__lte=now)
        as_forecast.filter(finished=False).update(finished=True, reached=now)
    rows, moment = StoredForecast.objects.filter(day=day), {"revision": revision, "now": now}
    while stored := rows.first():
        if (stored.revision, stored.now) >= (revision, now):
            return None
        old, number = Picture.unpack(bytes(stored.content)), stored.number + 1
        columns, parts = patches(old.columns, new.columns), new.parts_since(old)
        changed = {"number": number, "content": new.pack()} if columns or parts else {}
        if rows.filter(revision=stored.revision, now=stored.now).update(**moment, **changed):
            return wire.Change(day.pk, number, revision, now, columns, parts) if changed else None
    with locked(day) as day:
        first = {"number": 1, "content": new.pack(), **moment}
        _, created = StoredForecast.objects.get_or_create(day=day, defaults=first)
    return None if created else store_forecast(day, forecast)
