"""The paper's eight constraints, checked on what the desk is sent. It uses none of the planner."""

from itertools import combinations, pairwise


def broken(day, yard, plan):
    """`plan` is an Arrangement. What has happened is not judged."""
    return [fault for check in _CHECKS for fault in check(day, yard, plan)]


def _event(row):
    return 2 * row.call + row.outward


def _main_line(day, yard, plan):
    """1: every train that the dispatcher has here is there, in the dispatcher's sequence."""
    calls, rows = day.working.calls, {_event(row): row for row in plan.movements if row.neighbour}
    latest = min(
        max((row.due for row in plan.movements if not row.outward), default=0), day.now + 1800
    )
    for event in day.pending.nonzero()[0].tolist():
        if (
            calls.station[event // 2] == yard.station
            and day.times[event] < latest
            and event not in rows
        ):
            yield f"event {event} is missing"
    for one, other in combinations(rows, 2):
        if calls.line[(one - 1) // 2] == calls.line[(other - 1) // 2] and not rows[other].happened:
            ours, theirs = rows[other].time - rows[one].time, day.times[other] - day.times[one]
            if ours * int(theirs) < 0:
                yield f"{rows[one].train} and {rows[other].train} are out of sequence"


def _routes(day, yard, plan):
    """2 and 3: each shunt takes a route that exists, and that route's time."""
    for each in plan.shunts:
        if (
            each.state == "waiting"
            and yard.routes.get((each.platform, each.siding)) != each.ends - each.starts
        ):
            yield f"the shunt of {each.train} has no such route"


def _headways(day, yard, plan):
    """4: on each line, and between routes that cross."""
    names, ways = {s.name: n for n, s in enumerate(day.working.layout.stations)}, {}
    trains = [row for row in plan.movements if row.neighbour]
    for row in trains:
        ways.setdefault((day.working.calls.line[(_event(row) - 1) // 2], row.outward), []).append(
            row
        )
    for one, other in (pair for rows in ways.values() for pair in pairwise(rows)):
        if not other.happened and other.time - one.time < min(
            day.working.rules.headway, other.due - one.due
        ):
            yield f"{other.train} is too close behind {one.train}"
    moves = [
        ((r.platform, names[r.neighbour], r.outward), r.time, r.time, r.happened) for r in trains
    ]
    moves += [
        ((s.platform, s.siding, s.outward), s.starts, s.ends, s.state != "waiting")
        for s in plan.shunts
    ]
    for one, other in combinations(moves, 2):
        crossing = other[0] in yard.crosses.get(one[0], ()) and not (one[3] and other[3])
        if crossing and max(one[1] - other[2], other[1] - one[2]) < yard.crossing_gap:
            yield f"{one} crosses {other}"


def _not_early(day, yard, plan):
    """5"""
    for row in plan.movements:
        if not row.happened and row.neighbour and row.time < max(row.planned, day.now):
            yield f"{row.train} is early"


def _capacity(day, yard, plan):
    """6: one train to a track."""
    for one, other in combinations(plan.occupations, 2):
        spans = sorted((o.since or -(10**9), o.until or 10**9) for o in (one, other))
        gap = yard.track_gap * (one.track in yard.platforms)
        if (
            one.track == other.track
            and spans[1][0] > day.now + 120
            and spans[1][0] < spans[0][1] + gap
        ):
            yield f"{one.label} and {other.label} share {one.track}"


def _work(day, yard, plan):
    """2, 7 and 8: each formation is followed from its arrival to its departure."""
    working, (runs, rests) = day.working, day.network.movements
    rows, rules = {_event(row): row for row in plan.movements}, working.rules
    for rest in (r for r in rests if r.station == yard.station and -1 not in (r.before, r.after)):
        before, after = runs[rest.before], runs[rest.after]
        came, goes = rows.get(2 * before.last), rows.get(2 * after.first + 1)
        if not (came and goes) or goes.happened or rest.then == "leave":
            continue
        name = working.formation_id(rest.formation)
        shunts = [s for s in plan.shunts if s.formation == name and s.mark["key"][0] == before.last]
        planned = (
            goes.planned - came.planned
            if (before.last, after.first) in working.baseline.links or came.call == goes.call
            else 10**9
        )
        if not shunts:
            needs = [
                rules.turnback if working.reverses(before.last, after.first) else rules.dwell,
                rules.split * bool({*before.formations} - {*after.formations}),
                rules.join * bool({*after.formations} - {*before.formations}),
            ]
            if came.platform != goes.platform or goes.time - came.time < min(max(needs), planned):
                yield f"{name} cannot turn from {came.train} to {goes.train}"
            continue
        out, back = shunts
        steps = (came.platform, goes.platform, out.siding) == (
            out.platform,
            back.platform,
            back.siding,
        )
        waiting = back.state == "waiting"
        if (
            not steps
            or out.starts < came.time
            or goes.time < back.ends
            or (waiting and back.starts - out.ends < yard.siding_turn)
        ):
            yield f"{name} cannot shunt from {came.train} to {goes.train}"
    for row in plan.movements:
        came = rows.get(2 * row.call)
        if not (row.outward and came and not row.happened and row.time < came.time):
            continue
        # Another formation may work a late train onward without waiting for it.
        comes = {f for run in runs if run.first < row.call <= run.last for f in run.formations}
        goes = {f for run in runs if run.first <= row.call < run.last for f in run.formations}
        if comes & goes or not (comes and goes):
            yield f"{row.train} leaves before it arrives"


_CHECKS = (_main_line, _routes, _headways, _not_early, _capacity, _work)
