"""From the main forecast to one station's problem."""

from collections import defaultdict
from itertools import pairwise

from rescheduling.railway.service_time import HOUR
from rescheduling.shunting.jobs_to_replan import list_jobs
from rescheduling.shunting.problem import (
    Movement,
    Problem,
    Stand,
    Stay,
    Work,
    WorkKind,
)
from rescheduling.shunting.stays import list_stays
from rescheduling.shunting.window import Window
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import ClosedPlatform
from rescheduling.traffic.network import Wait

HORIZON = 2 * HOUR
_KINDS: dict[Wait, WorkKind] = {Wait.SPLIT: "split", Wait.JOIN: "join", Wait.TURNBACK: "turn"}


def pose(day: Forecast, station: int, horizon: int = HORIZON) -> Problem:
    window = Window(day, station, horizon)
    rests, stays = list_stays(window)
    for rest in window.rests:
        before, after = window.ends(rest)
        if rest.then == "stay" and {before, after} <= window.stand_of.keys() and rest not in rests:
            seconds, wait = day.network.turn_time(rest)
            ends = window.node_of[2 * before + ARRIVAL], window.node_of[2 * after + DEPARTURE]
            window.works.append(Work(*ends, seconds, _KINDS.get(wait, "dwell")))
    jobs = list_jobs(window, rests, stays)
    job_of = {stand: n for n, job in enumerate(jobs) for stand in job.stands}
    stands = [_stand(window, n, stays, job_of[n]) for n in range(len(window.groups))]
    parts = window.movements, stands, stays, window.works, jobs, _sequence(window)
    return Problem(window.yard, day.now, *parts, _accepted(window, stays))


def _sequence(window: Window) -> list[tuple[int, int, int]]:
    lines, rules, calls = defaultdict(list), window.working.rules, window.working.calls
    for node, each in enumerate(window.movements):
        if (
            each.neighbour != NONE
            and (line := calls.line.item(each.call - (not each.outward))) != NONE
        ):
            lines[line].append(node)
    found = []
    for nodes in lines.values():
        for a, b in pairwise(
            sorted(nodes, key=lambda n: (window.movements[n].time, window.movements[n].outward))
        ):
            one, other = window.movements[a], window.movements[b]
            rule = rules.headway if one.outward == other.outward else rules.meet
            if one.outward and not other.outward:  # they meet at the far end of a single line
                rule += calls.running.item(one.call) + calls.running.item(other.call - 1)
            found.append((a, b, min(rule, other.time - one.time)))
    return found


def _stand(window: Window, index: int, stays: list[Stay], job: int) -> Stand:
    day, layout, base = window.day, window.working.layout, len(window.movements)
    own = [(n, each) for n, each in enumerate(window.movements) if each.stand == index]
    entries = [n for n, m in own if not m.outward] + [
        base + 2 * n + 1 for n, s in enumerate(stays) if s.after == index
    ]
    exits = [n for n, m in own if m.outward] + [
        base + 2 * n for n, s in enumerate(stays) if s.before == index
    ]
    visit = window.groups[index][0]
    stand = day.network.stands.of_visit[visit]
    if day.network.stands.clear[stand] == window.visits.never:
        exits = []
    begun = any(m.fixed for _, m in own) or any(
        s.after == index and s.begun[1] is not None for s in stays
    )
    platform = layout.tracks[(day.solution.tracks if begun else day.network.stands.track)[stand]].id
    calls = [each.call for _, each in own]
    ordered = any(c in window.working.tracks and c not in window.agreed.tracks for c in calls)
    # An order names a call's arrival, so a second formation's departure has no name of its own.
    nameless = all(m.outward and day.moving[2 * m.call + ARRIVAL] for _, m in own)
    choices = (
        [platform]
        if begun or ordered or nameless
        else _platforms(window, platform, [m for _, m in own])
    )
    return Stand(platform, tuple(choices), tuple(entries), tuple(exits), job)


def _platforms(window: Window, present: str, movements: list[Movement]) -> list[str]:
    layout, station = window.working.layout, window.yard.station
    arrivals = [m for m in movements if not m.outward and m.neighbour != NONE]
    fit = set(window.yard.platforms)
    for each in arrivals or [m for m in movements if m.neighbour != NONE]:
        fit &= {
            layout.tracks[track].id
            for track in window.working.baseline.platforms(
                station, each.neighbour, starting=each.outward
            )
        }
    fit, time = fit | {present}, min(each.time for each in movements)
    closures = (
        each for each in window.day.log.incidents.values() if isinstance(each, ClosedPlatform)
    )
    fit -= {
        c.track
        for c in closures
        if c.station == layout.stations[station].id and c.start <= time < c.until
    }
    return [each for each in window.yard.platforms if each in fit]


def _accepted(window: Window, stays: list[Stay]) -> dict[int, int]:
    found = {
        n: window.agreed.times.get((m.call, m.outward)) for n, m in enumerate(window.movements)
    }
    for index, stay in enumerate(stays):
        if (last := window.agreed.stays.get(stay.key)) and last.onward == stay.onward:
            node = len(window.movements) + 2 * index
            found |= {node: last.leaves, node + 1: last.returns}
    return {node: time for node, time in found.items() if time is not None}
