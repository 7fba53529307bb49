"""Polling the feeds that are due. Each waits in a thread of its own, not one of the worker's."""

import logging
from datetime import datetime, timedelta
from threading import BoundedSemaphore, Thread
from typing import cast

from django.conf import settings
from django.db import connections
from django.db.models import Q, QuerySet
from django.utils import timezone

from controlroom.feeds import actions
from controlroom.feeds.fetching import fetch, pause_after
from controlroom.feeds.message import Kind
from controlroom.feeds.models import KEY_LOST, Feed
from rescheduling.railway.text import Text
from rescheduling.traffic import leases
from rescheduling.traffic.refusal import Refusal

_TO_APPLY = 120  # seconds beyond the time-out, after which a claim's holder is taken to have died
_BROKEN = Text(
    "The message could not be applied. Tell an administrator, who will find why in the log.",
    "メッセージを反映できませんでした。管理者に連絡し、ログを確認してください。",
)

_slots = BoundedSemaphore(12)

logger = logging.getLogger(__name__)


def start_due() -> list[Thread]:
    _free_abandoned()
    started = []
    for feed in _due().order_by("next_try"):
        if not _slots.acquire(blocking=False):
            break
        started.append(Thread(target=_poll_apart, args=(feed,), name="feed", daemon=True))
        started[-1].start()
    return started


def _free_abandoned() -> None:
    """A worker that died while polling need not be waited for until its claim runs out."""
    for pk, until in Feed.objects.exclude(claimed_until=None).values_list("pk", "claimed_until"):
        if until and leases.is_lost(_lease(pk, until)):
            Feed.objects.filter(pk=pk, claimed_until=until).update(claimed_until=None)


def _lease(pk: int, until: datetime) -> str:
    return f"feed-{pk}-{until.timestamp()}"


def _due() -> QuerySet[Feed]:
    now = timezone.now()
    free = Q(claimed_until=None) | Q(claimed_until__lt=now)
    return (
        Feed.objects.filter(free, next_try__lte=now)
        .exclude(address="")
        .filter(railway__simulated=False, railway__speed__gt=0)  # live, and started
    )


def _poll_apart(feed: Feed) -> None:
    try:
        poll(feed)
    finally:
        _slots.release()
        connections.close_all()


def poll(feed: Feed) -> None:
    """Does nothing if another worker has claimed the feed, or has polled it meanwhile."""
    began = timezone.now()
    until = began + timedelta(seconds=feed.timeout + _TO_APPLY)
    with leases.held(_lease(feed.pk, until)):
        _claim_and_poll(feed, began, until)


def _claim_and_poll(feed: Feed, began: datetime, until: datetime) -> None:
    # With no join, PostgreSQL checks the conditions again on the row that it has waited for.
    unchanged = Feed.objects.filter(pk=feed.pk, next_try=feed.next_try)
    if not unchanged.filter(claimed_until=feed.claimed_until).update(claimed_until=until):
        return
    connections.close_all()  # a pooled connection is not held while the other server thinks
    reason = None
    try:
        content = fetch(feed.address, _key_of(feed), feed.timeout, settings.FEED_NETWORKS)
        # An administrator may have changed or removed it since.
        if current := unchanged.select_related("railway").first():
            actions.receive(current.railway, cast(Kind, feed.kind), content, None)
    except Refusal as refusal:
        reason = refusal.reason
    except Exception:
        logger.exception("Feed %s could not be applied", feed.pk)
        reason = _BROKEN
    if reason and unchanged.exists():
        actions.note_failure(feed, reason)
    pause = pause_after(feed.failures + 1 if reason else 0, feed.interval)
    unchanged.update(next_try=(timezone.now() if reason else began) + timedelta(seconds=pause))
    Feed.objects.filter(pk=feed.pk, claimed_until=until).update(claimed_until=None)


def _key_of(feed: Feed) -> dict[str, str]:
    if (key := feed.key) is None:
        raise Refusal(KEY_LOST.en, KEY_LOST.ja)
    return {feed.key_header: key} if key else {}
