"""Reading feeds' health, the source's ids, and the messages that we publish."""

import datetime
from functools import lru_cache
from typing import Literal, cast

import msgspec

from controlroom.feeds import publishing
from controlroom.feeds.alerts import Alert
from controlroom.feeds.applying import Ledger
from controlroom.feeds.health import Health, state_of
from controlroom.feeds.message import TITLES, Kind
from controlroom.feeds.models import DayLedger, Feed, OpenPublication
from controlroom.feeds.naming import Naming
from rescheduling.railway.models import DayPlan, Railway
from rescheduling.railway.sources import Source
from rescheduling.traffic import store
from rescheduling.traffic.models import Day

Published = Literal["trip-updates", "alerts"]

_FRESH = 5  # seconds for which a published message is served again, unless the log has grown


def naming_of(day: Day) -> Naming:
    return _naming(day.plan_id, day.opened)


@lru_cache(maxsize=16)
def _naming(plan: int, opened: datetime.datetime) -> Naming:
    # `opened` is part of the key because a restored database may use an id again.
    stored = DayPlan.objects.get(pk=plan)
    content = bytes(stored.timetable.content)
    return Naming(stored.plan, Source.of("timetable", content) if content else None)


def ledger_of(day: Day) -> Ledger:
    content = DayLedger.objects.filter(day=day).values_list("content", flat=True).first()
    return msgspec.json.decode(content or "{}", type=Ledger)


def feeds_of(railway: Railway) -> list[Feed]:
    feeds = {feed.kind: feed for feed in Feed.objects.filter(railway=railway)}
    return [feeds[kind] for kind in TITLES if kind in feeds]


def health_of(feed: Feed, now: datetime.datetime) -> Health:
    kind, made, polled = cast(Kind, feed.kind), feed.made, bool(feed.address)
    # Alerts have nothing new to say for days on end.
    word = feed.heard if kind == "alerts" or not (made and feed.heard) else min(made, feed.heard)
    silence = (now - (word or feed.since)).total_seconds() if polled or kind != "alerts" else 0
    state = state_of(silence, feed.interval, heard=bool(feed.heard), failed=bool(feed.error))
    age = max(0, int((now - made).total_seconds())) if made else None
    next_try = feed.next_try if polled else None
    return Health(kind, state, polled, feed.heard, made, age, feed.error, next_try, feed.receipt)


def alerts_of(feeds: list[Feed]) -> list[Alert]:
    return [alert for feed in feeds for alert in feed.alerts]


def is_open(slug: str) -> bool:
    return OpenPublication.objects.filter(railway__slug=slug).exists()


def published(railway: Railway, kind: Published) -> bytes:
    days = tuple((day, day.opened, day.revision) for day in store.open_days(railway))
    return _published(railway, days, kind, int(railway.now().timestamp()) // _FRESH)


@lru_cache(maxsize=8)
def _published(
    railway: Railway, days: tuple[tuple[Day, object, int], ...], kind: Published, moment: int
) -> bytes:
    write = publishing.alerts if kind == "alerts" else publishing.trip_updates
    # Before the forecasts, so that no time which they still expect has passed by the timestamp.
    instant = int(railway.now().timestamp())
    found = [each for day, *_ in days for each in write(store.forecast_of(day), naming_of(day))]
    return publishing.packed(found, instant)
