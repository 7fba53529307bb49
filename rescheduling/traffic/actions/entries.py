"""Adding to a day's log. Each entry is checked and stored while the day's row is locked."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import msgspec
from django.contrib.auth.models import User

from rescheduling.railway import access
from rescheduling.traffic import store, wire
from rescheduling.traffic.actions.days import locked
from rescheduling.traffic.actions.publishing import announce, refresh_soon, send_couriers
from rescheduling.traffic.decide import Outcome, about, decide, require_unchallenged
from rescheduling.traffic.decision import Decision
from rescheduling.traffic.digests import digest_of
from rescheduling.traffic.followers import VETOES
from rescheduling.traffic.log import Entry
from rescheduling.traffic.models import Day, LogEntry
from rescheduling.traffic.reading import read_decision
from rescheduling.traffic.refusal import Conflict, Refusal
from rescheduling.traffic.reports import Intake, take_reports


class Accepted(NamedTuple):
    entries: list[LogEntry]
    outcome: Outcome | None  # None if an earlier copy of the request stored them


def submit(
    day: Day, author: User | None, decisions: Sequence[Any], *, seen: int, key: str | None = None
) -> Accepted:
    """Store all the decisions or none. `seen` is the newest revision that the author knew of.

    The author must have the right to each. With none, the system itself is recording a fact.
    """
    digest, sender = digest_of(decisions), author.pk if author else None
    key = digest_of([sender, key] if key else [sender, seen, digest])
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
    # Checking the decisions took a forecast, so screens and cabs need not wait for the worker's.
    announce(day, outcome.after)
    if author:
        send_couriers(day, outcome.after)
    refresh_soon(day)
    return Accepted([entry for entry in stored if not entry.routine], outcome)


def record_fact(day: Day, decision: Decision, author: User) -> None:
    """Store what someone has said of themselves, which needs no right and challenges no one."""
    with locked(day) as day:
        _require_open(day)
        append(day, decide(store.forecast_of(day), [decision]).entries, author)
        refresh_soon(day)


def report(day: Day, author: User | None, reports: Sequence[Any], *, typed: bool) -> wire.Receipt:
    """A feed's reports come in a stream, so they wait for the next tick's forecast."""
    # Checking them may take a forecast, for which no order should wait on the lock.
    recent, before = store.recent_forecast_of(day), store.forecast_of(day)
    shown = recent if recent.log.book is before.log.book and not typed else None
    intake = take_reports(before, reports, typed=typed, shown=shown)
    with locked(day) as day:
        if day.revision != before.log.revision or day.reached > before.now:
            intake = take_reports(store.forecast_of(day), reports, typed=typed)
        receipt = _store(day, author, intake)
        if receipt.accepted and typed:
            refresh_soon(day)
    return receipt


def record(day: Day, author: User | None, reports: Sequence[Any], *, typed: bool) -> wire.Receipt:
    """Pass reports through the door. The caller holds the day's lock."""
    return _store(day, author, take_reports(store.forecast_of(day), reports, typed=typed))


def _store(day: Day, author: User | None, intake: Intake) -> wire.Receipt:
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


def _require_open(day: Day) -> None:
    if day.finished:
        raise Refusal("That day is over.", "その運転日は終了しています。")
