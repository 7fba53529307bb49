"""Replanning a station, and the order that carries the result out."""

import time
from collections.abc import Iterator

import msgspec

from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, listed, say
from rescheduling.shunting import wire
from rescheduling.shunting.arrangement import Drawing
from rescheduling.shunting.by_patterns import PatternSearch, standing
from rescheduling.shunting.decisions import PlannedStay, StationPlan
from rescheduling.shunting.patterns import Patterns
from rescheduling.shunting.pert import Clash, Network, Timing
from rescheduling.shunting.problem import AT_PLATFORM, OPEN, Choice, Job, Problem, Reason, Result
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.calls import ARRIVAL
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.wire import Proposal, Step, Unsolved
from rescheduling.traffic.wording import duration
from rescheduling.traffic.working import TICKS

EXACT_SECONDS = 5
_WORTH_TELLING = 30  # seconds that a train gains by taking its platform out of turn
_REASONS: dict[Reason, Text] = {
    "coupling": Text("New split or join", "分割併合の変更"),
    "working": Text("Ends or starts here anew", "着発運用の変更"),
    "pairing": Text("Turns into another train", "折返し列車の変更"),
    "sequence": Text("Out of sequence", "順序変更"),
    "delay": Text("Makes way", "支障回避"),
}


def solve(
    day: Forecast, problem: Problem, patterns: Patterns, seconds: float = 0
) -> tuple[Result | Clash, bool, bool]:
    """The result; whether it is proven the best; and whether the exact search found it."""
    found = PatternSearch(problem, patterns, day.working.layout).run()
    known = None if isinstance(found, Clash) else found
    proven = known is not None and known.score == problem.best_possible
    if proven or not seconds:
        return found, proven, False
    from rescheduling.shunting.exact import search_exactly  # OR-Tools is slow to import

    better, proven = search_exactly(problem, known, seconds)
    return better or found, proven, better is not known


def replan(
    day: Forecast, problem: Problem, patterns: Patterns, seconds: float = 0
) -> wire.Replanned:
    """By the patterns alone, unless there are `seconds` to look further."""
    began, drawing = time.perf_counter(), Drawing(day, problem)
    found, optimal, exact = solve(day, problem, patterns, seconds)
    arrangement, changes, steps, unsolved = (
        None,
        list[wire.Change](),
        list[Step](),
        list[Unsolved](),
    )
    if isinstance(found, Clash):
        words = say(
            "Nothing fits for {what}", "{what}の計画が立ちません", what=drawing.name(found.node)
        )
        unsolved.append(Unsolved(f"shunting-{drawing.station.id}", words, drawing.why_not(found)))
    elif _is_news(day, problem, found, order := station_plan(day, problem, found)):
        arrangement, changes = drawing.arrangement(found, []), list(_changes(drawing, found))
        steps.append(Step(order.describe(day), [msgspec.to_builtins(order)], []))
    proposal, took = (
        Proposal(day.log.revision, steps, unsolved),
        round(1000 * (time.perf_counter() - began)),
    )
    return wire.Replanned(
        arrangement, changes, proposal, "exact" if exact else "patterns", optimal, took
    )


def _is_news(day: Forecast, problem: Problem, result: Result, order: StationPlan) -> bool:
    now = standing(problem)
    better = not isinstance(now, Timing) or result.delay < now.result.delay
    gains = (day.time_of(2 * call + out) - time_ for call, out, time_ in order.times)
    sooner = order.turns and max(gains, default=0) >= _WORTH_TELLING
    return bool(result.changed or better or order.later or sooner)


def _later(problem: Problem, result: Result) -> Iterator[tuple[int, int]]:
    for each, time_ in zip(problem.movements, result.times, strict=False):
        if each.outward and each.counts and time_ > each.time:
            yield each.call, time_


def station_plan(day: Forecast, problem: Problem, result: Result) -> StationPlan:
    choice, times = result.choice, result.times
    turning = {
        s.after
        for s, siding in zip(problem.stays, choice.sidings, strict=True)
        if siding == AT_PLATFORM
    }
    calls: dict[int, list[int]] = {}  # by stand, arrivals first
    for each in sorted(problem.movements, key=lambda each: each.outward):
        calls.setdefault(each.stand, []).append(each.call)
    tracks = [
        (calls[n][0], platform)
        for n, (stand, platform) in enumerate(zip(problem.stands, choice.platforms, strict=True))
        if n not in turning and (len(stand.choices) > 1 or platform != stand.platform)
        if stand.job in result.changed
        or platform != day.working.layout.tracks[day.ordered_track(calls[n][0])].id
    ]
    starts = {node: times[node] for node, _ in problem.shunts(choice)}
    stays = [
        PlannedStay(
            stay.key,
            stay.onward,
            siding,
            starts.get(problem.node(n, outward=True)),
            starts.get(problem.node(n, outward=False)),
            turn=AT_PLATFORM in stay.choices,
        )
        for n, (stay, siding) in enumerate(zip(problem.stays, choice.sidings, strict=True))
    ]
    return StationPlan(
        day.working.layout.stations[problem.yard.station].id,
        tuple(tracks),
        tuple(_later(problem, result)),
        tuple(stays),
        tuple(
            (m.call, m.outward, t)
            for m, t in zip(problem.movements, times, strict=False)
            if not m.fixed and m.neighbour != NONE
        ),
        tuple(_turns(day, problem, result, calls)),
    )


def _turns(
    day: Forecast, problem: Problem, result: Result, calls: dict[int, list[int]]
) -> Iterator[tuple[int, int]]:
    """Where a platform is taken out of the main forecast's order, its trains trade their slots."""
    network, drawing = Network(problem, result.choice), Drawing(day, problem)
    for queue in network.queues(result.times).values():
        waiting = (
            o for o in queue if o.stay == NONE and not any(network.fixed[n] for n, _ in o.entries)
        )
        stands = [calls[drawing.stand_of(each.entries[0][0])] for each in waiting]
        slots = [
            min(day.working.slots.item(2 * call + ARRIVAL) for call in own) // TICKS
            for own in stands
        ]
        for own, old, new in zip(stands, slots, sorted(slots), strict=True):
            yield from ((call, new) for call in dict.fromkeys(own) if new != old)


def _changes(drawing: Drawing, result: Result) -> Iterator[wire.Change]:
    problem, later = drawing.problem, dict(_later(drawing.problem, result))
    for index, job in enumerate(problem.jobs):
        own = [
            (m, t)
            for m, t in zip(problem.movements, result.times, strict=False)
            if m.stand in job.stands
        ]
        late = [
            say(
                "; {t} leaves at {at}, {by} later",
                "、{t}は{at}発（{by}増延）",
                t=drawing.working.number(m.call),
                at=clock(t, exact=True),
                by=duration(t - m.time),
            )
            for m, t in own
            if m.outward and m.call in later
        ]
        if index in result.changed or late:
            new = listed([_way(job, result.choice), *late], "", "")
            reason, old = _REASONS[job.reason or "delay"], _way(job, problem.standing)
            yield wire.Change(
                index, min(t for _, t in own), drawing.trains(job.stands), reason, old, new
            )


def _way(job: Job, choice: Choice) -> Text:
    first, *rest = (say("track {n}", "{n}番線", n=choice.platforms[n]) for n in job.stands)
    sidings = "+".join(choice.sidings[n].replace(OPEN, "?") for n in job.stays if choice.sidings[n])
    if rest and not sidings:
        return say("turns on {track}", "{track}でホーム折返し", track=first)
    return listed([first, *[sidings] * bool(sidings), *rest], " → ", "→")
