"""The paper's method: platforms by the track patterns, and then sidings by the route patterns."""

from collections.abc import Iterator
from typing import NamedTuple

from rescheduling.shunting.patterns import ANY, NO_TRAIN, Patterns
from rescheduling.shunting.pert import Arc, Clash, Network, Timing
from rescheduling.shunting.problem import AT_PLATFORM, OPEN, Choice, Problem, Result
from rescheduling.traffic.arrays import NEVER, NONE
from rescheduling.traffic.layout import Layout

_STEPS_BACK, _WIDENINGS = 8, 3
_WAITS = (Arc.TRACK, Arc.CROSSING, Arc.SHUNT)
_OTHERS_TRIED = 3  # stays in the way of one route
_SIDINGS_TRIED = 8  # for each of them


class _Option(NamedTuple):
    platforms: tuple[str, ...]  # of the job's stands
    shunt: bool
    penalty: int


def standing(problem: Problem) -> Timing | Clash:
    """The forecast if nothing is changed."""
    for stand in problem.stands:
        if stand.platform not in stand.choices:
            return Clash(stand.entries[0], stand.platform)
    network = Network(problem, problem.standing)
    tries = [
        network.forecast(),
        *([network.forecast(problem.accepted, bind=True)] if problem.accepted else []),
    ]
    # The accepted times hold for as long as they cost nothing more.
    timed = [each for each in reversed(tries) if isinstance(each, Timing)]
    return min(timed, key=lambda each: each.result.delay) if timed else tries[0]


def hindered(problem: Problem, timing: Timing | Clash) -> set[int]:
    """The jobs that wait for a track, a route or their own shunts, and so make a train late."""
    if isinstance(timing, Clash):
        nodes = {timing.node}
    else:
        late = [
            n
            for n, m in enumerate(problem.movements)
            if m.counts and timing.result.times[n] > m.time
        ]
        paths = {node for each in late for node in (each, *timing.critical_path(each))}
        nodes = {node for node in paths if timing.causes[node][1] in _WAITS}
    stands = (
        s for s in problem.stands if nodes & {*s.entries, *s.exits} or s.platform not in s.choices
    )
    return {stand.job for stand in stands}


class PatternSearch:
    def __init__(self, problem: Problem, patterns: Patterns, layout: Layout) -> None:
        self.problem, self.patterns, self.layout = problem, patterns, layout
        self.banned: set[tuple[int, tuple[str, ...], bool]] = set()
        self.least: dict[int, int] = {}
        self.moved = 0

    def run(self) -> Result | Clash:
        """The paper's four conditions pick the jobs. If delay is left, those that wait join."""
        problem, picked = self.problem, {n for n, job in enumerate(self.problem.jobs) if job.reason}
        # A new job takes what its patterns give, even where leaving it be would cost less.
        tries = [] if any(job.new for job in problem.jobs) else [standing(problem)]
        if picked and not (tries and self._is_good(tries[0])):
            tries.append(self._replan(picked, problem.standing))
        for _ in range(_WIDENINGS):
            if self._is_good(tries[-1]) or not (more := hindered(problem, tries[-1]) - picked):
                break
            if isinstance(last := tries[-1], Timing):
                tries.append(self._replan(more, last.result.choice))
            picked |= more
            if not self._is_good(tries[-1]):
                tries.append(self._replan(picked, problem.standing))
        found = [each.result for each in tries if isinstance(each, Timing)]
        clashes = [each for each in tries if isinstance(each, Clash)]
        return min(found, key=lambda result: result.score) if found else clashes[-1]

    def _is_good(self, timing: Timing | Clash) -> bool:
        return isinstance(timing, Timing) and timing.result.delay <= self.patterns.threshold

    def _forecast(self, choice: Choice) -> Timing | Clash:
        return Network(self.problem, choice, self.least).forecast()

    def _delay(self, choice: Choice) -> int:
        timing = self._forecast(choice)
        return timing.result.delay if isinstance(timing, Timing) else NEVER

    def _replan(self, picked: set[int], start: Choice) -> Timing | Clash:
        self.banned, least = set(), dict(self.least)
        for _ in range(_STEPS_BACK):
            self.least, self.moved = dict(least), 0
            choice, stuck = self._routes(self._platforms(sorted(picked), start))
            if stuck == NONE:
                break
            job = self.problem.stands[self.problem.stays[stuck].before].job
            self.banned.add(
                (job, tuple(choice.platforms[n] for n in self.problem.jobs[job].stands), True)
            )
        if stuck != NONE:
            return Clash(self.problem.node(stuck, outward=True), OPEN)
        for stand, platform in zip(self.problem.stands, choice.platforms, strict=True):
            if platform not in stand.choices:
                return Clash(stand.entries[0], platform)
        return self._forecast(choice)

    def _platforms(self, jobs: list[int], choice: Choice) -> Choice:
        """In order of arrival. A job that fits nowhere waits until the others have their places."""
        problem = self.problem
        for job in jobs:
            stands = problem.jobs[job].stands
            held = tuple(
                OPEN if len(problem.stands[n].choices) != 1 else problem.stands[n].choices[0]
                for n in stands
            )
            choice = self._given(
                choice, job, _Option(held, OPEN not in held and self._shunts(job), 0)
            )
        queue, deferred = list(jobs), set()
        for job in queue:  # it grows as it goes
            base, tried = self._delay(choice), []
            for rank, option in enumerate(self._options(job)):
                trial = self._given(choice, job, option)
                delay = self._delay(trial)
                tried.append(
                    (
                        NEVER if delay == NEVER else delay - base + option.penalty * bool(rank),
                        rank,
                        trial,
                    )
                )
                if tried[-1][0] <= self.patterns.threshold:
                    break
            if tried and (min(tried)[0] < NEVER or job in deferred):
                choice = min(tried)[2]
            elif job not in deferred:
                deferred.add(job)
                queue.append(job)
            else:
                choice = self._given(choice, job, self._present(job))
        return choice

    def _shunts(self, job: int) -> bool:
        return any(
            self.problem.stays[n].siding != AT_PLATFORM for n in self.problem.jobs[job].stays
        )

    def _present(self, job: int) -> _Option:
        platforms = tuple(self.problem.stands[n].platform for n in self.problem.jobs[job].stands)
        return _Option(platforms, self._shunts(job), 0)

    def _given(self, choice: Choice, job: int, option: _Option) -> Choice:
        own, sidings = self.problem.jobs[job], {}
        for n in own.stays:
            choices = self.problem.stays[n].choices
            turns = AT_PLATFORM in choices and not option.shunt
            sidings[n] = AT_PLATFORM if turns else choices[0] if len(choices) == 1 else OPEN
        return choice.with_(dict(zip(own.stands, option.platforms, strict=True)), sidings)

    def _options(self, index: int) -> list[_Option]:
        """The patterns that fit a job, by priority. An old one tries its own plan first."""
        problem, job, present = self.problem, self.problem.jobs[index], self._present(index)
        moves = [m for m in problem.movements if m.stand in job.stands and m.neighbour != NONE]
        ends = [
            {self.layout.stations[m.neighbour].id for m in moves if m.outward == out} or {NO_TRAIN}
            for out in (False, True)
        ]
        same = bool({m.call for m in moves if m.outward} & {m.call for m in moves if not m.outward})
        rows = [
            each
            for each in self.patterns.tracks
            if each.arrives_from in (ANY, *ends[0]) and each.departs_to in (ANY, *ends[1])
            if each.was_arrival in (ANY, present.platforms[0])
            and each.was_departure in (ANY, present.platforms[-1])
            if each.coupling in (ANY, "yes" if job.coupling else "no")
            and each.same_train in (ANY, "yes" if same else "no")
        ]
        # Among equals, the platforms that it has already come first.
        rows.sort(key=lambda each: (each.priority, each.arrival != present.platforms[0]))
        if len(job.stands) == 2:
            options = [
                _Option((each.arrival, each.departure), each.shunt, each.penalty) for each in rows
            ]
        else:
            starts = ends[0] == {NO_TRAIN}
            options = [
                _Option((each.departure if starts else each.arrival,), present.shunt, each.penalty)
                for each in rows
            ]
        options = options if job.new else [present, *options]
        unique = {option[:2]: option for option in reversed(options)}
        return [each for each in options if unique[each[:2]] is each and self._is_open(index, each)]

    def _is_open(self, index: int, option: _Option) -> bool:
        problem, job = self.problem, self.problem.jobs[index]
        stays = [problem.stays[n].choices for n in job.stays]
        platforms = zip(job.stands, option.platforms, strict=True)
        return (
            all(platform in problem.stands[n].choices for n, platform in platforms)
            and all(any(each) if option.shunt else AT_PLATFORM in each for each in stays)
            and (index, option.platforms, option.shunt) not in self.banned
        )

    def _sidings(self, choice: Choice, index: int) -> Iterator[tuple[str, int]]:
        """Each siding to try for a stay, with its pattern's least time."""
        stay = self.problem.stays[index]
        ends = [
            ANY if stand == NONE else choice.platforms[stand] for stand in (stay.before, stay.after)
        ]
        rows = (
            each
            for each in self.patterns.routes
            if each.arrival in (ANY, ends[0]) and each.departure in (ANY, ends[1])
        )
        found = {stay.siding: 0} if stay.siding not in (OPEN, AT_PLATFORM) else {}
        for each in sorted(rows, key=lambda each: each.priority):
            found.setdefault(each.siding, each.seconds)
        yield from (
            (siding, seconds) for siding, seconds in found.items() if siding in stay.choices
        )

    def _routes(self, choice: Choice) -> tuple[Choice, int]:
        """Also gives the first stay for which there is no route, or NONE."""
        stays = self.problem.stays
        for index in sorted(
            (n for n, each in enumerate(choice.sidings) if each == OPEN),
            key=lambda n: stays[n].leaves,
        ):
            base, tried = self._delay(choice), []
            if base == NEVER:
                return choice, NONE  # the platforms are at fault, and the forecast will say where
            for rank, (siding, least) in enumerate(self._sidings(choice, index)):
                self.least[index] = least
                trial = choice.with_({}, {index: siding})
                tried.append((self._delay(trial), rank, trial, self.least[index]))
                if tried[-1][0] <= base:
                    break
            best = min(tried, default=None)
            if (
                best
                and best[0] > base + self.patterns.threshold
                and self.moved < self.patterns.most_moved
            ):
                best = min(
                    [best, *self._with_another_moved(index, tried, base)], key=lambda each: each[0]
                )
                self.moved += best not in tried
            if best is None or best[0] == NEVER:
                return choice, index
            _, _, choice, self.least[index] = best
        return choice, NONE

    def _with_another_moved(
        self, index: int, tried: list[tuple[int, int, Choice, int]], base: int
    ) -> Iterator[tuple[int, int, Choice, int]]:
        for _, rank, choice, least in sorted(tried)[:_SIDINGS_TRIED]:
            self.least[index] = least
            for other in self._in_the_way(choice, index)[:_OTHERS_TRIED]:
                for siding, _ in list(self._sidings(choice, other))[:_SIDINGS_TRIED]:
                    trial = choice.with_({}, {other: siding})
                    yield (delay := self._delay(trial)), rank, trial, self.least[index]
                    if delay <= base + self.patterns.threshold:
                        return

    def _in_the_way(self, choice: Choice, index: int) -> list[int]:
        """The stays that make a route impossible, or else those on a critical path with it."""
        problem, timing = self.problem, self._forecast(choice)
        if isinstance(timing, Clash):
            near = [n for n, siding in enumerate(choice.sidings) if siding == choice.sidings[index]]
            near.sort(key=lambda n: abs(problem.stays[n].leaves - problem.stays[index].leaves))
        else:
            paths = (
                [problem.stay_of(each) for each in (n, *timing.critical_path(n))]
                for n in range(problem.nodes)
            )
            near = list(dict.fromkeys(stay for path in paths if index in path for stay in path))
        return [
            n
            for n in near
            if n not in (NONE, index)
            and len(problem.stays[n].choices) > 1
            and choice.sidings[n] not in (OPEN, AT_PLATFORM)
        ]
