"""The log entries that bring a day into line with a message, and take back what it has dropped."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from msgspec import Struct

from controlroom.feeds.claims import Change, Claims, Problem, Timing
from controlroom.feeds.message import Kind
from rescheduling.traffic.amendments import Withdrawal
from rescheduling.traffic.arrays import where
from rescheduling.traffic.decide import decide
from rescheduling.traffic.decision import Decision, EventName, Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import Entry
from rescheduling.traffic.orders import Cancel, ExtraTrain, SkipStop
from rescheduling.traffic.orders.trains import later_call
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.reports import Report, take_reports

_MOST_CHANGES = 100  # of one message; the next message brings the rest

Estimates = dict[int, tuple[int, str | None]]
"""Time and track, by call event."""


class Ledger(Struct):
    """What the feeds have put into one day, which only they can take back."""

    estimates: dict[Kind, Estimates] = {}
    changes: dict[str, int] = {}  # the revision of each


class Applied(NamedTuple):
    entries: list[Entry]
    ledger: Ledger
    matched: int
    reports: int  # those that were new
    estimates: int
    changes: int
    problems: list[Problem]


def apply(
    day: Forecast, ledger: Ledger, kind: Kind, stamp: int, read: Callable[[Forecast], Claims]
) -> Applied:
    """`stamp` is the message's service time. `read` gives its claims on a day as it then stands."""
    work, claims = _Work(day, ledger), read(day)
    if kind == "trip-updates":
        work.withdraw_dropped(claims)
    refused = work.take_times(kind, claims, stamp)
    if work.enter(claims):
        # Times come first, as they say what is still to come. An added train has its own now.
        claims = read(work.day)
        refused = work.take_times(kind, claims, stamp)
    problems = list(dict.fromkeys([*claims.problems, *work.problems, *refused]))
    counts = len(work.reported), len(work.estimated), work.changed
    return Applied(work.entries, work.ledger, claims.matched, *counts, problems)


class _Work:
    def __init__(self, day: Forecast, ledger: Ledger) -> None:
        self.day, self.ledger = day, Ledger(dict(ledger.estimates), dict(ledger.changes))
        self.entries: list[Entry] = []
        self.problems: list[Problem] = []
        self.reported: set[int] = set()
        self.estimated: set[int] = set()
        self.changed = 0

    def _add(self, entries: Sequence[Entry], after: Forecast | None = None) -> None:
        if entries:
            self.entries += entries
            self.day = after or Forecast(self.day.log.after(entries), self.day.now)

    def _decide(self, decisions: Sequence[Decision]) -> list[int]:
        outcome = decide(self.day, decisions)
        self._add(outcome.entries, outcome.after)
        self.changed += len(decisions)
        return [each.revision for each in outcome.entries if isinstance(each.content, Decision)]

    def withdraw_dropped(self, claims: Claims) -> None:
        """Feeds drop a trip once it is under way or over, and that takes nothing back."""
        for key, revision in reversed(list(self.ledger.changes.items())):
            order = self.day.log.decisions[revision].content
            assert isinstance(order, Order)
            working, call = self.day.working, order.calls()[0]
            train = working.train_of(call)
            spoken_of = train in claims.trains
            if key in claims.changes or (spoken_of and isinstance(order, ExtraTrain)):
                continue
            to_come = self.day.time_of(2 * call + 1) >= self.day.now
            # A train that was to be cancelled, and is now said to run, may well be late.
            if not (to_come or (spoken_of and isinstance(order, Cancel) and _runs(claims, order))):
                continue
            try:
                if revision in self.day.log.in_force:
                    self._decide([Withdrawal(revision)])
                del self.ledger.changes[key]
            except Refusal as refusal:
                self.problems.append(Problem("change", working.trains[train].id, refusal.reason))

    def take_times(self, kind: Kind, claims: Claims, stamp: int) -> list[Problem]:
        old, new = self._expected(), {e: (t.time, t.track) for e, t in claims.estimates.items()}
        self.ledger.estimates[kind] = new
        wanted = self._expected()
        # An estimate that was dropped because its time had come is still the best that is known.
        dropped = [
            event
            for event, (time, track) in old.items()
            if (track and not wanted[event][1] if event in wanted else time > stamp)
            or (event in claims.unknown and event not in wanted)
        ]
        self._report((_report(event, None, None, estimate=True) for event in dropped), [])
        facts = sorted(claims.facts.items())
        estimates = [
            (event, Timing(claims.estimates[event].trip if event in new else "", *wanted[event]))
            for event in wanted
            if event in new or wanted[event] != old.get(event)
        ]
        return self._report(
            (
                _report(event, timing.time, timing.track, estimate=estimate)
                for estimate, timings in ((False, facts), (True, estimates))
                for event, timing in timings
            ),
            [timing.trip for _, timing in (*facts, *estimates)],
        )

    def _expected(self) -> Estimates:
        """Where two feeds differ, the later time holds."""
        found: Estimates = {}
        for estimates in self.ledger.estimates.values():
            for event, (time, track) in estimates.items():
                other, other_track = found.get(event, (0, None))
                found[event] = max(time, other), track or other_track
        return found

    def _report(self, reports: Iterable[Report], trips: list[str]) -> list[Problem]:
        """Returns the first refusal for each trip."""
        intake = take_reports(self.day, reports, typed=False, sampled=True)
        self._add(intake.entries)
        for content in (entry.content for entry in intake.entries):
            assert not isinstance(content, Decision)
            (self.estimated if content.source == "estimate" else self.reported).update(
                content.events
            )
        first = {trips[each.index]: each.reason for each in reversed(intake.refused)}
        return [Problem("change", trip, reason) for trip, reason in reversed(first.items())]

    def enter(self, claims: Claims) -> bool:
        """Whether anything was entered. What a dispatcher has withdrawn is not entered again."""
        before = self.changed
        fresh = [
            (key, change)
            for key, change in claims.changes.items()
            if key not in self.ledger.changes and self._is_needed(change.order)
        ]
        for key, change in fresh[:_MOST_CHANGES]:
            try:
                self.ledger.changes[key] = self._enter(change)
            except Refusal as refusal:
                self.problems.append(Problem("change", change.trip, refusal.reason))
        return self.changed > before

    def _is_needed(self, order: Order) -> bool:
        working = self.day.working
        if isinstance(order, SkipStop):
            to_come = working.runs[order.call] and not self.day.happened[order.arrival]
            return bool(to_come and working.calls.stops[order.call])
        return not isinstance(order, Cancel) or bool(working.runs[self._hops(order)].any())

    def _hops(self, order: Cancel) -> slice:
        working = self.day.working
        end = later_call(working, order.call, order.until) if order.until else None
        return slice(order.call, end or working.last_call(order.call))

    def _enter(self, change: Change) -> int:
        day, order = self.day, change.order
        if not (isinstance(order, Cancel) and day.happened[order.departure]):
            return self._decide([order])[0]
        # It is news of the past: the train was only taken to have left. It never ran beyond the
        # last call at which it was reported.
        hops = self._hops(order)
        events = where(day.moving)
        events = events[day.log.seen.reported(events)]
        inside = events[(events > order.arrival) & (events <= 2 * hops.stop)]
        start = (int(inside[-1]) + 1) // 2 if len(inside) else order.call
        if start >= hops.stop:
            day.require_pending(order.departure)
        order = Cancel(start, order.until, order.untraced)
        entry = Entry(day.log.revision + 1, day.now, order, order.describe(day))
        after = Forecast(day.log.after([entry]), day.now)
        if len(lost := events[~after.moving[events]]):
            raise Refusal(
                "Its formation has since been reported on {place}. Correct the workings.",
                "その編成はその後{place}で実績があります。運用を修正してください。",
                place=day.working.place(int(lost[0]) // 2),
            )
        self._add([entry], after)
        self.changed += 1
        return entry.revision


def _runs(claims: Claims, order: Cancel) -> bool:
    """Whether a trip that is listed again runs where it was cancelled.

    A feed stops listing skipped stops that lie behind the train, so those need a time.
    """
    timed = order.departure in claims.facts or order.departure in claims.estimates
    return order.until is None or timed


def _report(event: int, time: int | None, track: str | None, *, estimate: bool) -> Report:
    side: EventName = "departure" if event % 2 else "arrival"
    return Report(call=event // 2, event=side, time=time, track=track, estimate=estimate)
