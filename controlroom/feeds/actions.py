"""Everything that writes feeds, and a feed's messages into the day."""

from collections.abc import Sequence
from typing import Any

import msgspec
from django.contrib.auth.models import User
from django.db.models import F
from django.utils import timezone

from controlroom.feeds import intake, store
from controlroom.feeds.alerts import read_alerts
from controlroom.feeds.applying import Applied, Ledger
from controlroom.feeds.claims import Problem
from controlroom.feeds.health import feed_warnings
from controlroom.feeds.intake import FeedReceipt
from controlroom.feeds.matching import Timetable
from controlroom.feeds.message import Kind, Proto, read_message
from controlroom.feeds.models import DayLedger, Feed, OpenPublication
from controlroom.feeds.sealing import seal
from controlroom.setup.store import is_unstarted
from rescheduling.railway.models import Railway
from rescheduling.railway.text import Text
from rescheduling.traffic import actions as traffic
from rescheduling.traffic.followers import News
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day
from rescheduling.traffic.refusal import Conflict, Refusal
from rescheduling.traffic.store import forecast_of, open_days

_AUTHOR = "GTFS-Realtime"
_TRIES_UNLOCKED = 2
_ELSEWHERE = Text("It concerns nothing on this railway.", "この線区に関するものではありません。")


def set_feed(railway: Railway, kind: Kind, key: str = "", **settings: Any) -> None:
    """It starts afresh, and is polled at once."""
    fresh = {"failures": 0, "stamp": 0, "since": railway.now(), "next_try": timezone.now()}
    stored = settings | fresh | {"sealed_key": seal(key)}
    Feed.objects.update_or_create(railway=railway, kind=kind, defaults=stored)


def remove_feed(railway: Railway, kind: Kind) -> None:
    """What it said of the future goes with it."""
    Feed.objects.filter(railway=railway, kind=kind).delete()
    if kind != "alerts" and not railway.simulated:
        for day in open_days(railway):
            _apply(day, kind, [], 0, None)


def open_publication(railway: Railway, *, to_anyone: bool) -> None:
    if to_anyone:
        OpenPublication.objects.get_or_create(railway=railway)
    else:
        OpenPublication.objects.filter(railway=railway).delete()


def require_started(railway: Railway) -> None:
    """Until then its day is only a preview, at a time that is not the real one."""
    if is_unstarted(railway):
        raise Conflict(
            "The railway has not started, so it neither takes nor publishes a feed. Go live first.",
            "運用開始前の線区はフィードの受信も配信も行いません。実運用を開始してください。",
        )


def receive(railway: Railway, kind: Kind, content: bytes, sender: User | None) -> FeedReceipt:
    """Apply a message, polled or sent. Raises a Refusal if none of it can be."""
    if railway.simulated:
        raise Conflict(
            "A simulated railway takes no feed. Go live first.",
            "シミュレーション中の線区はフィードを受け付けません。実運用に切り替えてください。",
        )
    require_started(railway)
    message, now = read_message(content), railway.now()
    stamp, instant = message.header.timestamp, int(now.timestamp())
    intake.require_timely(message, kind, instant)
    days = open_days(railway)
    if not days:
        raise Refusal(
            "No service day is open. Check that the timetable covers today.",
            "運転日が開いていません。時刻表が本日を含むか確認してください。",
        )
    feed, _ = Feed.objects.get_or_create(railway=railway, kind=kind, defaults={"since": now})
    row, heard = Feed.objects.filter(pk=feed.pk), {"heard": now, "failures": 0}
    # The railway's clock may have been set back since the stored stamp.
    if 0 < stamp < feed.stamp <= instant + intake.CLOCK_SKEW:
        row.update(**heard)
        return FeedReceipt(outdated=True)
    notes, alerts = intake.misdirected(message, kind), "[]"
    timetables = [Timetable(forecast_of(day).working, store.naming_of(day)) for day in days]
    if kind == "alerts":
        ours, others = read_alerts(message, timetables[-1].plan, timetables[-1].naming)
        notes += [Problem("alert", name, _ELSEWHERE) for name in others]
        receipt, alerts = intake.receipt([], notes, len(ours)), _json(ours)
    else:
        shares, strays = intake.by_day(message, kind, timetables, stamp or instant)
        parts = zip(days, shares, strict=True)
        applied = [_apply(day, kind, share, stamp, sender) for day, share in parts]
        receipt = intake.receipt(applied, notes + strays)
    row.update(**heard, stamp=stamp, last_receipt=_json(receipt), last_alerts=alerts)
    return receipt


def note_failure(feed: Feed, reason: Text) -> None:
    failed = {"failures": F("failures") + 1, "error_en": reason.en, "error_ja": reason.ja}
    Feed.objects.filter(pk=feed.pk).update(**failed)


def _apply(
    day: Day, kind: Kind, parts: Sequence[Proto], stamp: int, sender: User | None
) -> Applied:
    """A large message is slow, so it is worked out unlocked, unless the log keeps moving."""
    naming = store.naming_of(day)

    def work_out(present: Day) -> tuple[int, Ledger, Applied]:
        forecast, ledger = forecast_of(present), store.ledger_of(present)
        applied = intake.take(forecast, naming, ledger, kind, parts, stamp)
        return forecast.log.revision, ledger, applied

    for tries_left in reversed(range(_TRIES_UNLOCKED)):
        revision, ledger, applied = work_out(day)
        if not applied.entries and applied.ledger == ledger:
            break
        with traffic.locked(day) as day:
            if day.revision != revision or store.ledger_of(day) != ledger:
                if tries_left:
                    continue
                *_, applied = work_out(day)
            traffic.append(day, applied.entries, sender, via=_AUTHOR)
            DayLedger.objects.update_or_create(day=day, defaults={"content": _json(applied.ledger)})
            traffic.refresh_soon(day)
        break
    return applied


def warn(day: Day, forecast: Forecast) -> News | None:
    """The follower. While two days are open, only today's carries the warnings."""
    now = day.railway.now()
    idle = day.simulation or is_unstarted(day.railway) or day.date != now.date()
    feeds = [] if idle else store.feeds_of(day.railway)
    if not feeds:
        return News([]) if day.bulletins.filter(source="feeds").exists() else None
    health = [store.health_of(feed, now) for feed in feeds]
    return News(list(feed_warnings(forecast, health, store.alerts_of(feeds))))


def _json(content: object) -> str:
    return msgspec.json.encode(content).decode()
