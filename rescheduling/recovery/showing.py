"""Finished plans as a dispatcher compares them."""

from collections.abc import Iterator

import msgspec

from rescheduling.railway.service_time import MINUTE, clock
from rescheduling.railway.text import Text, listed, say
from rescheduling.recovery import wire
from rescheduling.recovery.finishing import Finished
from rescheduling.recovery.judging import Judge, back_to_normal, share_run
from rescheduling.traffic.amendments import ReviseEnd
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.baseline import Stint
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.decision import Decision
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.orders import Cancel, SingleLine, TurnBack
from rescheduling.traffic.preview import totals
from rescheduling.traffic.snapshot import COLUMNS, columns, patches
from rescheduling.traffic.warnings import list_warnings
from rescheduling.traffic.wire import DayWarning, Patch

EARLIER, LATER = -15 * MINUTE, 30 * MINUTE
_JUST_WAIT = Text("Just wait", "運転再開を待つ")


def waiting(judge: Judge) -> wire.Plan:
    return wire.Plan(_JUST_WAIT, "", _figures(judge, judge.waiting, 0, 0), [], [], {})


def restoring(judge: Judge, wait: wire.Plan, plans: list[wire.Plan]) -> wire.Plan:
    """Waiting, with its own values wherever a plan differs, so that it can be drawn even from a
    snapshot that already has one of them.
    """
    own = {}
    for name, column in zip(COLUMNS, columns(judge.waiting), strict=True):
        changed = {c for plan in plans if name in plan.columns for c in plan.columns[name].calls}
        if calls := sorted(call for call in changed if call < len(column)):
            own[name] = Patch(calls, column[calls].tolist())
    return msgspec.structs.replace(wait, columns=own)


def shown(judge: Judge, plan: Finished) -> wire.Plan:
    steps = list(list_steps(plan))
    orders = sum(len(step.decisions) for step in steps if step.desk != "crews")
    return wire.Plan(
        title(plan),
        plan.draft.tactics.pattern,
        _figures(judge, plan.day, orders, plan.duties),
        steps,
        _remaining(plan),
        patches(columns(judge.waiting), columns(plan.day)),
    )


def _remaining(plan: Finished) -> list[DayWarning]:
    """With what the stations' desks would show, and the dispatcher's would call urgent."""
    urgent = (each for each in list_warnings(plan.day) if each.severity == "urgent")
    unique = {each.id: each for each in urgent if each.kind != "stale"}
    others = [each for each in (*plan.remaining, *plan.conflicts()) if each.id not in unique]
    return sorted([*unique.values(), *others], key=lambda w: (w.severity != "urgent", w.time))


def list_steps(plan: Finished) -> Iterator[wire.Step]:
    draft, day = plan.draft, plan.draft.ground.bare

    def step(desk: wire.Desk, words: Text, *decisions: Decision, gist: object = ()) -> wire.Step:
        call, time = next(iter(decisions[0].calls()), NONE), day.now
        if call != NONE:
            calls = (c for each in decisions for c in (_departures(each) if gist else each.calls()))
            time = max(time, min(plan.day.time_of(2 * c + DEPARTURE) for c in calls))
        sent = msgspec.to_builtins(list(decisions))
        return wire.Step(desk, time, call, words, sent, list(msgspec.to_builtins(gist)))

    yield from (
        step("trains", each.describe(draft.ground.given), each) for each in draft.ground.withdrawals
    )
    for orders, gist in draft.measures:
        yield step(
            "trains", listed((o.describe(day) for o in orders), "; ", "、"), *orders, gist=gist
        )
    if draft.sequence in draft.decisions:
        yield step("trains", draft.sequence.describe(day), draft.sequence)
    yield from (step(desk, words, decision) for desk, words, decision in plan.later)


def _departures(decision: Decision) -> tuple[int, ...]:
    """The calls whose departures it changes."""
    if isinstance(decision, TurnBack) and decision.other_end is not None:
        return decision.call, decision.other_end
    return decision.calls()[-1:]


def title(plan: Finished) -> Text:
    working, gists = plan.day.working, [each.gist[0] for each in plan.draft.measures]
    turns = [each for each in gists if isinstance(each, TurnBack)]
    ends = [c for each in turns for c in (each.call, each.other_end) if c is not None]
    places = dict.fromkeys(working.station(call).name for call in ends)
    cancelled = sum(isinstance(o, Cancel) for each in plan.draft.measures for o in each.gist)
    parts = []
    if turns:
        en, ja = "Turn {n} trains at {places} until {time}", "{places}で{time}まで{n}本を折返し"
        last = max(working.calls.arrival.item(call) for call in ends)
        parts.append(say(en, ja, n=len(ends), places=listed(places), time=clock(last)))
    if any(isinstance(each, SingleLine) for each in gists):
        parts.append(Text("Work both ways over the open line", "単線運転"))
    if cancelled:
        parts.append(say("Cancel {n} trains", "{n}本を運休", n=cancelled))
    if not parts and any(each.kind in ("change_working", "bring_out") for each in gists):
        parts.append(Text("Run every train, changing formations", "運休せず、車両運用を変更"))
    return listed(parts, ". ", "、") if parts else Text("Change only the sequence", "順序変更のみ")


def _figures(judge: Judge, day: Forecast, orders: int, duties: int) -> wire.Figures:
    before = judge.waiting.working.workings
    fleet = range(len(day.working.baseline.homes))

    def lost(shift: int) -> int:
        moved = [
            ReviseEnd(revision, max(each.until + shift, each.start, day.now))
            for revision, each in day.log.incidents.items()
            if shift and each.until > day.now
        ]
        return round(judge.appraisal.minutes_lost(day.with_order(*moved) if moved else day))

    def hops(workings: list[list[Stint]], formation: int) -> list[int]:
        return [hop for first, last in workings[formation] for hop in range(first, last)]

    return wire.Figures(
        lost(0),
        lost(EARLIER),
        lost(LATER),
        judge.complaints(day),
        totals(day).cancelled_trains,
        round(share_run(day), 4),
        back_to_normal(day),
        orders,
        sum(hops(before, each) != hops(day.working.workings, each) for each in fleet),
        duties,
    )
