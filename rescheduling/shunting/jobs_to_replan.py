"""Jobs, and the paper's four reasons for planning one again."""

from collections import defaultdict

from rescheduling.shunting.problem import (
    OPEN,
    Job,
    Movement,
    Reason,
    Stay,
)
from rescheduling.shunting.window import Window
from rescheduling.shunting.yard import stay_key
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.runs import Rest, is_plain_turn


def list_jobs(window: Window, rests: list[Rest], stays: list[Stay]) -> list[Job]:
    turns = {
        s.before: s.after
        for r, s in zip(rests, stays, strict=True)
        if NONE not in (s.before, s.after) and is_plain_turn(window.runs, r)
    }
    fresh, overtaken, jobs = defaultdict(list), _overtaken(window), []
    for rest in window.rests:
        stands = [window.stand_of[visit] for visit in window.ends(rest) if visit in window.stand_of]
        if stands and rest.then != "leave" and _is_new(window, rest):
            fresh[stands[0]].append(rest)
    for stand in (n for n in range(len(window.groups)) if n not in turns.values()):
        stands = [stand, *([turns[stand]] if stand in turns else [])]
        own = tuple(n for n, stay in enumerate(stays) if stay.before == stand)
        coupling = len(window.groups[stand]) > 1
        over = all(m.fixed for m in window.movements if m.stand in stands) and all(
            stays[n].siding != OPEN and stays[n].begun[0] is not None for n in own
        )
        new = [] if over else fresh[stand]
        reason: Reason | None = "sequence" if overtaken & {*stands} else None
        if new:
            alone = any(NONE in (rest.before, rest.after) for rest in new)
            reason = "coupling" if coupling else "working" if alone else "pairing"
        elif any(stays[n].siding == OPEN for n in own):
            reason = "working"
        jobs.append(Job(tuple(stands), own, reason not in (None, "sequence"), coupling, reason))
    return jobs


def _is_new(window: Window, rest: Rest) -> bool:
    before, after = (NONE if v == NONE else window.visits.call.item(v) for v in window.ends(rest))
    baseline, last = (
        window.working.baseline,
        window.agreed.stays.get(stay_key(window.day.network.movements, rest)),
    )
    if last:
        return last.onward != after
    if before == after != NONE:  # it goes on with its own train
        strengths = (
            len(window.runs[rest.before].formations),
            len(window.runs[rest.after].formations),
        )
        return window.working.is_extra(after) or strengths != tuple(
            baseline.strength[before - 1 : before + 1]
        )
    return not rest.planned if before == NONE else (before, after) not in baseline.links


def _overtaken(window: Window) -> set[int]:
    """The stands of trains that have dropped behind one that they were to go before."""
    found, latest = set(), dict[tuple[int, bool], int]()

    def due(each: Movement) -> int:
        planned = (
            window.working.planned.departure if each.outward else window.working.planned.arrival
        )
        return window.agreed.times.get((each.call, each.outward), planned.item(each.call))

    for each in sorted((m for m in window.movements if m.neighbour != NONE), key=lambda m: m.time):
        way = each.neighbour, each.outward
        if due(each) < latest.setdefault(way, due(each)) and not each.fixed:
            found.add(each.stand)
        latest[way] = max(latest[way], due(each))
    return found
