"""An exact model of a station's problem, written apart from the product's, to judge it by.

The product's uses intervals. This one decides, pair by pair, which of two users goes first.
"""

from itertools import combinations
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from rescheduling.shunting.problem import Problem
from rescheduling.shunting.yard import Way

_WAIT = 1800
_JOB = 1000  # a second of delay outweighs this many changed jobs


class _Move(NamedTuple):
    start: Any
    end: Any
    earliest: int
    is_fact: bool
    ways: dict[Way, Any]
    absent: Any  # the literal that says it is not made


class _User(NamedTuple):
    tracks: dict[str, Any]
    entries: list[tuple[_Move, Any]]
    exits: list[tuple[_Move, Any]]
    absent: Any


def best_score(problem: Problem, seconds: float) -> tuple[int, int] | None:
    """The least delay, and then the fewest jobs changed; None if that is not proven in time."""
    model = cp_model.CpModel()
    false = model.new_constant(0)
    platforms = [{name: model.new_bool_var("") for name in each.choices} for each in problem.stands]
    sidings = [{name: model.new_bool_var("") for name in each.choices} for each in problem.stays]
    for options in (*platforms, *sidings):
        model.add_exactly_one(options.values())
    moves: dict[int, _Move] = {}
    for node, each in enumerate(problem.movements):
        time = model.new_int_var(each.time, each.time + (0 if each.fixed else _WAIT), "")
        ways = {
            Way(name, each.neighbour, each.outward): on
            for name, on in platforms[each.stand].items()
        }
        moves[node] = _Move(time, time, each.time, each.fixed, ways, false)
    for index, stay in enumerate(problem.stays):
        for outward, stand in ((True, stay.before), (False, stay.after)):
            if stand >= 0:
                open_to = platforms[stand], sidings[index], sidings[index].get("", false)
                moves[problem.node(index, outward=outward)] = _shunt(
                    model, problem, index, outward, *open_to
                )
    _keep_times(model, problem, moves, platforms, sidings)
    users = _users(model, problem, moves, platforms, sidings)
    for one, other in combinations(users, 2):
        _keep_apart(model, problem, one, other)
    for first, second in combinations(moves.values(), 2):
        _keep_clear(model, problem, first, second)

    changes = []
    for job in problem.jobs:
        same = [platforms[n].get(problem.stands[n].platform, false) for n in job.stands]
        same += [sidings[n].get(problem.stays[n].siding, false) for n in job.stays]
        changes.append(kept := model.new_bool_var(""))
        model.add_bool_and([false] if job.new else same).only_enforce_if(kept)
    late = sum(
        moves[n].start - each.time for n, each in enumerate(problem.movements) if each.counts
    )
    model.minimize(_JOB * late + len(changes) - sum(changes))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    solver.parameters.cp_model_probing_level, solver.parameters.max_presolve_iterations = 0, 1
    solver.parameters.symmetry_level, solver.parameters.linearization_level = 0, 0
    return (
        divmod(round(solver.objective_value), _JOB)
        if solver.solve(model) == cp_model.OPTIMAL
        else None
    )


def _shunt(
    model: Any,
    problem: Problem,
    index: int,
    outward: bool,
    platforms: Any,
    sidings: Any,
    absent: Any,
) -> _Move:
    stay, routes = problem.stays[index], problem.yard.routes
    fact, longest = stay.begun[0 if outward else 1], max(routes.values())
    earliest = (
        fact
        if fact is not None
        else max(problem.now, stay.leaves if outward else stay.returns - longest)
    )
    start = model.new_int_var(earliest, earliest + (_WAIT + longest) * (fact is None), "")
    end, ways = model.new_int_var(earliest, earliest + _WAIT + 2 * longest, ""), {}
    for platform, siding in (
        pair for pair in routes if pair[0] in platforms and pair[1] in sidings
    ):
        ways[Way(platform, siding, outward)] = on = model.new_bool_var("")
        model.add_bool_or([~platforms[platform], ~sidings[siding], on])
        model.add(end == start + routes[platform, siding]).only_enforce_if(on)
    if fact is None and not outward:
        model.add(end >= stay.returns).only_enforce_if(~absent)
    return _Move(start, end, earliest, fact is not None, ways, absent)


def _keep_times(
    model: Any, problem: Problem, moves: dict[int, _Move], platforms: Any, sidings: Any
) -> None:
    def after(first: _Move, second: _Move, seconds: int, *when: Any) -> None:
        if not second.is_fact:
            model.add(second.start >= first.end + seconds).only_enforce_if(
                [~first.absent, ~second.absent, *when]
            )

    for a, b, gap in problem.sequence:
        after(moves[a], moves[b], gap)
    for work in problem.works:
        after(moves[work.entry], moves[work.exit], work.seconds)
    for index, stay in enumerate(problem.stays):
        out = problem.node(index, outward=True)
        if out in moves and out + 1 in moves:
            after(moves[out], moves[out + 1], problem.yard.siding_turn)
        if "" in stay.choices:
            came, goes = problem.stands[stay.before].entries[0], problem.stands[stay.after].exits[0]
            after(moves[came], moves[goes], stay.turn, sidings[index][""])
            for name in {*platforms[stay.before], *platforms[stay.after]}:
                ends = (platforms[stand].get(name, 0) for stand in (stay.before, stay.after))
                model.add(next(ends) == next(ends)).only_enforce_if(sidings[index][""])
            for other, each in enumerate(problem.stays):
                if each.before == stay.before:
                    model.add(sidings[other][""] == sidings[index][""])


def _users(
    model: Any, problem: Problem, moves: dict[int, _Move], platforms: Any, sidings: Any
) -> list[_User]:
    false, users = model.new_constant(0), []
    turns = {
        n: sidings[i][""]
        for i, s in enumerate(problem.stays)
        if "" in s.choices
        for n in (s.before, s.after)
    }
    partner = {s.before: s.after for s in problem.stays if "" in s.choices}
    for index, stand in enumerate(problem.stands):
        entries = [(moves[n], moves[n].end) for n in stand.entries]
        users.append(
            _User(
                platforms[index],
                entries,
                [(moves[n], moves[n].start) for n in stand.exits],
                turns.get(index, false),
            )
        )
        if index in partner:
            leaves = moves[problem.stands[partner[index]].exits[0]]
            users.append(_User(platforms[index], entries, [(leaves, leaves.start)], ~turns[index]))
    for index in range(len(problem.stays)):
        out, back = (moves.get(problem.node(index, outward=way)) for way in (True, False))
        tracks = {name: on for name, on in sidings[index].items() if name}
        users.append(
            _User(
                tracks, [(out, out.start)] if out else [], [(back, back.end)] if back else [], false
            )
        )
    return users


def _keep_apart(model: Any, problem: Problem, one: _User, other: _User) -> None:
    def has_begun(user: _User) -> bool:
        return not user.entries or any(move.is_fact for move, _ in user.entries)

    shared = one.tracks.keys() & other.tracks.keys()
    if not shared or (one.entries and other.entries and one.entries[0][0] is other.entries[0][0]):
        return
    if all(has_begun(user) and all(m.is_fact for m, _ in user.entries) for user in (one, other)):
        return
    gap, orders = problem.yard.track_gap * (shared <= {*problem.yard.platforms}), []
    for first, second in ((one, other), (other, one)):
        if first.exits and (has_begun(first) or not has_begun(second)):
            orders.append(before := model.new_bool_var(""))
            for _, freed in first.exits:
                for taken in (time for move, time in second.entries if not move.is_fact):
                    model.add(taken >= freed + gap).only_enforce_if(before)
    for track in shared:
        model.add_bool_or(
            [~one.tracks[track], ~other.tracks[track], one.absent, other.absent, *orders]
        )


def _keep_clear(model: Any, problem: Problem, one: _Move, other: _Move) -> None:
    crosses, gap = problem.yard.crosses, problem.yard.crossing_gap
    pairs = [
        (on, [other.ways[w] for w in crosses.get(way, ()) if w in other.ways])
        for way, on in one.ways.items()
    ]
    if (one.is_fact and other.is_fact) or not any(crossed for _, crossed in pairs):
        return
    first, second = model.new_bool_var(""), model.new_bool_var("")
    model.add(other.start >= one.end + gap).only_enforce_if(first)
    model.add(one.start >= other.end + gap).only_enforce_if(second)
    for on, crossed in pairs:
        if crossed:
            model.add_bool_and([~each for each in crossed]).only_enforce_if([on, ~first, ~second])
