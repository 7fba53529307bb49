"""The exact search, by CP-SAT. It knows no patterns, and may also change who has a track first."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from ortools.sat.python import cp_model

from rescheduling.railway.service_time import MINUTE
from rescheduling.shunting.pert import Network, Timing
from rescheduling.shunting.problem import AT_PLATFORM, OPEN, Choice, Problem, Result
from rescheduling.shunting.yard import Way, Yard
from rescheduling.traffic.arrays import NONE

LONGEST_WAIT = 30 * MINUTE  # for any one train or shunt, unless the patterns' answer has more
_FOR_GOOD = 10**6
_Linear = cp_model.LinearExpr | int


def search_exactly(
    problem: Problem, known: Result | None, seconds: float
) -> tuple[Result | None, bool]:
    """A result that is no worse than the known one, and whether none is better."""
    model, solver = _Model(problem, known), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    solver.parameters.linearization_level, solver.parameters.cp_model_probing_level = 0, 0
    solver.parameters.max_presolve_iterations, solver.parameters.symmetry_level = 1, 0
    status = solver.solve(model.model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return known, status == cp_model.INFEASIBLE

    def chosen(options: dict[str, cp_model.IntVar]) -> str:
        return next(name for name, taken in options.items() if solver.value(taken))

    choice = Choice(tuple(map(chosen, model.platforms)), tuple(map(chosen, model.sidings)))
    found = problem.result(choice, [solver.value(time) for time in model.times])
    # The solver leaves a shunt late if that costs nothing. The forecast brings it forward.
    timing = Network(problem, choice).forecast(dict(enumerate(found.times)))
    if isinstance(timing, Timing) and timing.result.delay <= found.delay:
        found = timing.result
    return known if known and known.score <= found.score else found, status == cp_model.OPTIMAL


class _Model:
    def __init__(self, problem: Problem, known: Result | None) -> None:
        self.problem, self.yard, self.model = problem, problem.yard, cp_model.CpModel()
        self.platforms = [self._one_of(stand.choices) for stand in problem.stands]
        self.sidings = [self._one_of(stay.choices) for stay in problem.stays]
        self.times = list(self._times(known))
        self.lasts: list[_Linear] = [0] * problem.nodes
        self.ends = list(self.times)
        self.ways: dict[int, dict[Way, cp_model.IntVar]] = {
            n: {Way(p, m.neighbour, m.outward): on for p, on in self.platforms[m.stand].items()}
            for n, m in enumerate(problem.movements)
        }
        self.fixed = {n for n, each in enumerate(problem.movements) if each.fixed}
        self.turns = [each.get(AT_PLATFORM, self.model.new_constant(0)) for each in self.sidings]
        for index in range(len(problem.stays)):
            self._shunts(index)
        self._follow()
        self._tracks()
        self._crossings()
        self._aim(known)

    def _one_of(self, names: tuple[str, ...]) -> dict[str, cp_model.IntVar]:
        options = {name: self.model.new_bool_var("") for name in names}
        self.model.add_exactly_one(options.values())
        return options

    def _times(self, known: Result | None) -> Iterator[cp_model.IntVar]:
        problem, longest = self.problem, max(self.yard.routes.values(), default=0)
        waits = (
            [time - m.time for time, m in zip(known.times, problem.movements, strict=False)]
            if known
            else [2 * LONGEST_WAIT]
        )
        wait = max(LONGEST_WAIT, *waits, 0)
        for each in problem.movements:
            most = min(wait, known.delay) if known and each.counts else wait
            yield self.model.new_int_var(each.time, each.time + most * (not each.fixed), "")
        for stay in problem.stays:
            for begun, due in zip(stay.begun, (stay.leaves, stay.returns - longest), strict=True):
                first = max(due, problem.now) if begun is None else begun
                yield self.model.new_int_var(first, first + (wait + longest) * (begun is None), "")

    def _shunts(self, index: int) -> None:
        model, stay, turn = self.model, self.problem.stays[index], self.turns[index]
        for stand, outward in ((stay.before, True), (stay.after, False)):
            if stand == NONE:
                continue
            node = self.problem.node(index, outward=outward)
            routes = {
                Way(platform, siding, outward): model.new_bool_var("")
                for platform in self.platforms[stand]
                for siding in self.sidings[index]
                if (platform, siding) in self.yard.routes
            }
            model.add_exactly_one([*routes.values(), turn])
            for way, taken in routes.items():
                model.add_implication(taken, self.platforms[stand][way.platform])
                model.add_implication(taken, self.sidings[index][str(way.end)])
            seconds = [self.yard.routes[way.platform, str(way.end)] for way in routes]
            self.lasts[node] = lasts = model.new_int_var(0, max(seconds, default=0), "")
            model.add(lasts == cp_model.LinearExpr.weighted_sum(list(routes.values()), seconds))
            self.ways[node], self.ends[node] = routes, model.new_int_var(-_FOR_GOOD, _FOR_GOOD, "")
            model.add(self.ends[node] == self.times[node] + lasts)
            if stay.begun[not outward] is not None:
                self.fixed.add(node)
            elif not outward:
                model.add(self.ends[node] >= stay.returns).only_enforce_if(~turn)

    def _unless_turning(self, *nodes: int) -> list[cp_model.LiteralT]:
        return [~self.turns[stay] for stay in map(self.problem.stay_of, nodes) if stay != NONE]

    def _follow(self) -> None:
        problem, model, times = self.problem, self.model, self.times
        pairs = [*problem.sequence, *(work[:3] for work in problem.works)]
        for index, stay in enumerate(problem.stays):
            if NONE in (stay.before, stay.after):
                continue
            out = problem.node(index, outward=True)
            pairs.append((out, out + 1, self.yard.siding_turn))
            if AT_PLATFORM in stay.choices:
                came, goes = (
                    problem.stands[stay.before].entries[0],
                    problem.stands[stay.after].exits[0],
                )
                if goes not in self.fixed:
                    model.add(times[goes] >= times[came] + stay.turn).only_enforce_if(
                        self.turns[index]
                    )
                for name, on in self.platforms[stay.before].items():
                    same = self.platforms[stay.after].get(name)
                    model.add_bool_or(
                        [~self.turns[index], ~on, *([same] if same is not None else [])]
                    )
        for first, second, seconds in pairs:
            if second not in self.fixed:
                model.add(times[second] >= self.ends[first] + seconds).only_enforce_if(
                    self._unless_turning(first, second)
                )
        for (one, a), (other, b) in combinations(enumerate(problem.stays), 2):
            if a.before == b.before and AT_PLATFORM in a.choices:  # a train turns whole
                model.add(self.turns[one] == self.turns[other])

    def _span(
        self, entries: list[cp_model.IntVar], exits: list[_Linear], begun: bool
    ) -> tuple[_Linear, _Linear, _Linear]:
        """What has begun is counted from now, since the past may hold overlaps."""
        model, now = self.model, self.problem.now
        start, end, size = (
            model.new_int_var(low, _FOR_GOOD, "") for low in (-_FOR_GOOD, -_FOR_GOOD, 0)
        )
        model.add_min_equality(start, [now - 1] if begun or not entries else entries)
        model.add_max_equality(end, [*exits, now - 1] if exits else [_FOR_GOOD // 2])
        return start, size, end

    def _tracks(self) -> None:
        problem, model, gap = self.problem, self.model, self.yard.track_gap
        users: dict[str, list[cp_model.IntervalVar]] = defaultdict(list)

        def occupy(
            options: dict[str, cp_model.IntVar],
            entries: list[int],
            exits: list[_Linear],
            when: list[cp_model.LiteralT],
            *,
            at_end: bool,
        ) -> None:
            times = [(self.ends if at_end else self.times)[node] for node in entries]
            span = self._span(times, exits, bool(self.fixed & {*entries}))
            for track, on in options.items():
                if track != AT_PLATFORM:
                    present = model.new_bool_var("") if when else on
                    if when:
                        model.add_min_equality(present, [on, *when])
                    users[track].append(model.new_optional_interval_var(*span, present, ""))

        plain = {s.before: n for n, s in enumerate(problem.stays) if AT_PLATFORM in s.choices}
        halves = plain | {problem.stays[n].after: n for n in plain.values()}
        for index, stand in enumerate(problem.stands):
            if stand.exits and self.fixed >= {*stand.exits}:
                self._after_facts(index)
                continue
            apart: list[cp_model.LiteralT] = [~self.turns[halves[index]]] if index in halves else []
            occupy(
                self.platforms[index],
                list(stand.entries),
                [self.times[n] + gap for n in stand.exits],
                apart,
                at_end=True,
            )
            if (
                index in plain
                and (goes := problem.stands[problem.stays[plain[index]].after].exits[0])
                not in self.fixed
            ):
                occupy(
                    self.platforms[index],
                    list(stand.entries),
                    [self.times[goes] + gap],
                    [self.turns[plain[index]]],
                    at_end=True,
                )
        for index, stay in enumerate(problem.stays):
            out = problem.node(index, outward=True)
            if out + 1 in self.fixed:
                self._after_return(index)
            else:
                occupy(
                    self.sidings[index],
                    [out] * (stay.before != NONE),
                    [self.ends[out + 1]] * (stay.after != NONE),
                    [],
                    at_end=False,
                )
        for intervals in users.values():
            model.add_no_overlap(intervals)

    def _after_facts(self, index: int) -> None:
        left = self.problem.stands[index]
        for stand, options in zip(self.problem.stands, self.platforms, strict=True):
            for node in {*stand.entries} - self.fixed if left.platform in options else ():
                for gone in left.exits:
                    free = self.times[gone] + self.yard.track_gap
                    self.model.add(self.ends[node] >= free).only_enforce_if(
                        [options[left.platform], *self._unless_turning(node)]
                    )

    def _after_return(self, index: int) -> None:
        siding, back = self.problem.stays[index].siding, self.problem.node(index, outward=False)
        for other, options in enumerate(self.sidings):
            out = self.problem.node(other, outward=True)
            if out in self.ways and out not in self.fixed and siding in options:
                self.model.add(self.times[out] >= self.ends[back]).only_enforce_if(options[siding])

    def _crossings(self) -> None:
        model, gap = self.model, self.yard.crossing_gap
        for clique in _cliques(self.yard, {way for ways in self.ways.values() for way in ways}):
            moves, facts = list[cp_model.IntervalVar](), list[cp_model.IntervalVar]()
            for node, ways in self.ways.items():
                if taken := [on for way, on in ways.items() if way in clique]:
                    present = taken[0] if len(taken) == 1 else model.new_bool_var("")
                    if len(taken) > 1:
                        model.add(sum(taken) == present)
                    span = self.times[node], self.lasts[node] + gap, self.ends[node] + gap
                    (facts if node in self.fixed else moves).append(
                        model.new_optional_interval_var(*span, present, "")
                    )
            for fact in [[each] for each in facts] or [[]]:
                model.add_no_overlap([*moves, *fact])

    def _aim(self, known: Result | None) -> None:
        problem, model, changes = self.problem, self.model, []
        for job in problem.jobs:
            kept = [self.platforms[n].get(problem.stands[n].platform) for n in job.stands]
            kept += [self.sidings[n].get(problem.stays[n].siding) for n in job.stays]
            changes.append(changed := model.new_bool_var(""))
            for each in kept:
                model.add_bool_or([changed] if job.new or each is None else [changed, each])
        delay = sum(
            self.times[n] - each.time for n, each in enumerate(problem.movements) if each.counts
        )
        cost = (len(changes) + 1) * delay + sum(changes)
        model.minimize(cost)
        hint = known.choice if known else problem.standing
        for options, name in zip(
            [*self.platforms, *self.sidings], [*hint.platforms, *hint.sidings], strict=True
        ):
            for option, taken in options.items() if name != OPEN else ():
                model.add_hint(taken, option == name)
        if known:
            model.add(cost < (len(changes) + 1) * known.delay + len(known.changed))


def _cliques(yard: Yard, used: set[Way]) -> Iterator[set[Way]]:
    """Sets of routes that all cross each other, which between them hold every crossing pair."""
    crosses = {way: yard.crosses[way] & used for way in sorted(used & yard.crosses.keys(), key=str)}
    left = {way: set(others) for way, others in crosses.items()}
    for way in crosses:
        while left[way]:
            clique, rest = {way}, set(crosses[way])
            while rest:
                best = max(
                    sorted(rest, key=str),
                    key=lambda each: (each in left[way], len(left[each] & clique)),
                )
                clique.add(best)
                rest &= crosses[best]
            for each in clique:
                left[each] -= clique
            yield clique
