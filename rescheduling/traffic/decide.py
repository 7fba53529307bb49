"""Checking decisions against the day, and turning them into log entries."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rescheduling.traffic.amendments import ReviseEnd, Withdrawal
from rescheduling.traffic.arrays import NONE, Ints, Longs, where
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.causes import describe_deadlock
from rescheduling.traffic.decision import Decision, Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog, Entry
from rescheduling.traffic.refusal import Conflict, Refusal


class Outcome(NamedTuple):
    entries: list[Entry]
    before: Forecast
    after: Forecast

    @property
    def decisions(self) -> list[Decision]:
        return [entry.content for entry in self.entries if isinstance(entry.content, Decision)]


def decide(day: Forecast, decisions: Sequence[Decision]) -> Outcome:
    """The entries that carry out all the decisions. Raises a Refusal if any cannot be."""
    entries, present = [], day
    for step in _steps(decisions):
        added, present = _take(present, step)
        entries += added
    return Outcome(entries, day, present)


def require_unchallenged(log: DayLog, decisions: Sequence[Decision], seen: int) -> None:
    """Raise a Conflict if an entry after revision `seen` deals with the same train or entry."""
    ours = {subject for decision in decisions for subject in _subjects(log, decision)}
    for entry in reversed(log.decisions.values()):
        if entry.revision <= seen:
            return
        assert isinstance(entry.content, Decision)
        if ours & _subjects(log, entry.content):
            raise Conflict(
                "Since you last saw the day, this was entered: {what}. Look again.",
                "画面の表示後に次の入力がありました：{what}。確認してからやり直してください。",
                what=entry.words,
            )


def _subjects(log: DayLog, decision: Decision) -> set[tuple[str, object]]:
    if isinstance(decision, ReviseEnd | Withdrawal):
        revision = decision.incident if isinstance(decision, ReviseEnd) else decision.entry
        earlier = log.decisions.get(revision)
        content = earlier.content if earlier else None
        return {("entry", revision)} | (
            _subjects(log, content) if isinstance(content, Order) else set()
        )
    train = log.book.network.working.calls.train
    trains = (train.item(call) for call in decision.calls() if call < len(train))
    return decision.subjects() | {("train", each) for each in trains}


def _steps(decisions: Sequence[Decision]) -> Iterator[list[Decision]]:
    """Orders that follow each other are checked together: one may need the next to make sense."""
    step: list[Decision] = []
    for decision in decisions:
        alike = bool(step) and step[-1].group == decision.group
        if step and not (alike and _combines(step[-1]) and _combines(decision)):
            yield step
            step = []
        step.append(decision)
    if step:
        yield step


def _combines(decision: Decision) -> bool:
    return isinstance(decision, Order | Withdrawal) and not decision.stands_alone


def _take(day: Forecast, step: list[Decision]) -> tuple[list[Entry], Forecast]:
    log, now = day.log, day.now
    completed = [decision.completed(day) for decision in step]
    _refuse_repeats(log, completed)
    # An incident is news, and may correct what was assumed. An order cannot reach into the past.
    acts = not all(about(log, decision).news for decision in completed)
    entries = [Entry(log.revision + 1, now, day.assumptions())] if acts else []
    for decision in completed:
        entries.append(
            Entry(log.revision + len(entries) + 1, now, decision, decision.describe(day))
        )
    try:
        after = Forecast(log.after(entries), now)
    except Refusal as refusal:
        if not isinstance(completed[0], Withdrawal):
            raise
        raise Refusal(
            "A later order depends on it, so withdraw that first. {reason}",
            "後の指令がこれを前提としています。先にそちらを取り消してください。{reason}",
            reason=refusal.reason,
        ) from None
    if acts:
        _require_same_past(day, after)
        for decision in completed:
            decision.verify(day, after)
        _require_no_deadlock(day, after)
    return entries, after


def about(log: DayLog, decision: Decision) -> Decision:
    """What a withdrawal takes back, whose nature it shares; or else the decision itself."""
    entry = log.decisions.get(decision.entry) if isinstance(decision, Withdrawal) else None
    return entry.content if entry and isinstance(entry.content, Decision) else decision


def _refuse_repeats(log: DayLog, decisions: list[Decision]) -> None:
    for revision, incident in log.incidents.items():
        if incident in decisions:
            raise Refusal(
                "That is in the log already: {what}.",
                "すでに登録されています：{what}。",
                what=log.in_force[revision].words,
            )


def _require_same_past(before: Forecast, after: Forecast) -> None:
    was, size = _past(before), len(before.happened)
    changed = where(
        (was != _past(after)[:size]) | (before.happened & (before.times != after.times[:size]))
    )
    changed = np.append(changed, size + where(after.happened[size:]))
    if len(overlaps := _overlaps(after)) > len(_overlaps(before)):
        changed = np.append(changed, overlaps[-1])
    if len(changed):
        raise Refusal(
            "It is too late: that would change what {train} has already done at {station}.",
            "すでに手遅れです。{train}の{station}での実績が変わってしまいます。",
            **after.working.words(int(changed[0]) // 2),
        )


def _overlaps(day: Forecast) -> Ints:
    """The call events at which a train took a place that, by the forecast, was not yet free."""
    queues = day.solution.queues
    source, enter = queues.arcs.source[queues.enter_arc], queues.uses.enter
    early = enter[(source != NONE) & (day.time[source] > day.time[enter])]
    return np.asarray(day.visits.call_event[early])


def _past(day: Forecast) -> Longs:
    """For each call event that has happened, a number for its formations, line and stop."""
    calls, visits = day.working.calls, day.visits
    events = where(day.happened)
    formations = np.array([hash(run.formations) >> 24 for run in day.network.movements.runs])
    how = np.where(events % 2 == DEPARTURE, calls.line[events // 2], calls.stops[events // 2])
    past = np.zeros(len(day.happened), np.int64)
    past[events] = (
        formations[visits.run[visits.event_of[events] // 2]].astype(np.int64) + how
    ) << 1 | 1
    return past


def _require_no_deadlock(before: Forecast, after: Forecast) -> None:
    def named(day: Forecast) -> list[int]:
        return [day.visits.call_event.item(each.event) for each in day.solution.deadlocks]

    old, new = named(before), named(after)
    if len(new) > len(old):
        fresh = next((n for n, event in enumerate(new) if event not in old), 0)
        raise Refusal(
            "That would cause a deadlock. {why}",
            "デッドロックになります。{why}",
            why=describe_deadlock(after, after.solution.deadlocks[fresh]),
        )
