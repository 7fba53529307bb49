"""The paper's two cases at the busiest station, and small disruptions against an exact model."""

import random
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from controlroom.bench.shunting_reference import best_score
from controlroom.bench.subject import Figures, Subject, median_ms
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import DAY, HOUR, MINUTE
from rescheduling.shunting.patterns import Patterns, derive_patterns
from rescheduling.shunting.pert import Clash
from rescheduling.shunting.posing import pose
from rescheduling.shunting.proposal import replan, solve
from rescheduling.shunting.yard import yard_of
from rescheduling.traffic.arrays import where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.decide import decide
from rescheduling.traffic.decision import Decision
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import LateTrain
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.orders import Cancel, ChangeTrack, ChangeWorking, Retime, TurnBack
from rescheduling.traffic.orders.trains import trains_back
from rescheduling.traffic.refusal import Refusal

CASES = 100
_SMALL_HORIZON = 45 * MINUTE
_SECONDS, _REFERENCE_SECONDS = 1, 3


def shunts_by_station(baseline: Baseline) -> np.ndarray:
    rests = Forecast(DayLog(baseline), 0).network.movements.rests
    moves = [
        r.station for r in rests if r.then == "stable" for run in (r.before, r.after) if run >= 0
    ]
    return np.bincount(moves, minlength=len(baseline.plan.stations))


def coming(day: Forecast, station: int, within: int) -> list[int]:
    """The calls at a station that trains have yet to set out for, soonest first."""
    calls = where((day.working.calls.station == station) & np.roll(day.pending[DEPARTURE::2], 1))
    calls = calls[np.argsort(day.times[2 * calls])]
    return [call for call in calls.tolist() if day.times[2 * call] < day.now + within]


def made_late(day: Forecast, call: int, minutes: int) -> Retime:
    """From the station before, so that the trains behind it go ahead."""
    return Retime(call - 1, day.time_of(2 * call - 1) + minutes * MINUTE)


def delay_case(day: Forecast, station: int) -> Forecast:
    """Two arrivals are 25 and 10 minutes late, and lose their places in the sequence.

    They are the two in the next hour whose formations have longest before their next trains.
    """
    minutes, (runs, rests) = [10, 25], day.network.movements
    ending = (
        r for r in rests if r.before >= 0 and not day.moving[2 * runs[r.before].last + DEPARTURE]
    )
    wanted = {
        runs[r.before].last: day.time_of(2 * runs[r.after].first + 1) if r.after >= 0 else DAY
        for r in ending
    }
    for call in sorted(
        coming(day, station, HOUR), key=lambda c: day.time_of(2 * c) - wanted.get(c, 0)
    ):
        first = day.working.first_calls[day.working.train_of(call)]
        start = first if day.pending[2 * first + DEPARTURE] else call - 1
        with suppress(Refusal, IndexError):
            day = decide(day, [made_late(day, start + 1, minutes[-1])]).after
            minutes.pop()
    return day


def cancel_case(day: Forecast, station: int) -> Forecast:
    """A train turns back here as another, and both are cancelled beyond."""
    for call in coming(day, station, HOUR):
        backs = trains_back(day, call) if day.moving[2 * call + DEPARTURE] else []
        for onward in (each for each in backs if day.moving[2 * each]):
            with suppress(Refusal):
                return decide(day, [TurnBack(call, onward)]).after
    raise BadInput("No train can be turned back at the station with most shunts")


def upset(day: Forecast, station: int, chance: random.Random, count: int) -> Forecast:
    """Orders of the four kinds, and plain delays."""
    for _ in range(20 * count):
        calls, yard = coming(day, station, 30 * MINUTE), yard_of(day.working.baseline, station)
        if not (count and calls):
            break
        call, minutes = chance.choice(calls), chance.randint(3, 20)
        leaving = where((day.working.calls.station == station) & day.pending[DEPARTURE::2]).tolist()
        onward = [
            c for c in leaving if 0 < day.time_of(2 * c + 1) - day.time_of(2 * call) < 30 * MINUTE
        ]
        decisions: list[Decision] = [
            made_late(day, call, minutes),
            LateTrain(call=call - 1, until=day.time_of(2 * call - 1) + minutes * MINUTE),
            Cancel(call),
            TurnBack(call),
            ChangeWorking(call, chance.choice(onward or [call])),
            ChangeTrack(call, chance.choice(yard.platforms)),
        ]
        with suppress(Refusal):
            day, count = decide(day, [chance.choice(decisions)]).after, count - 1
    return day


def small_disruptions(log: DayLog, station: int) -> Iterator[Forecast]:
    for seed in range(CASES):
        chance = random.Random(seed)
        yield upset(
            Forecast(log, chance.randrange(6 * HOUR, 22 * HOUR)),
            station,
            chance,
            chance.randint(1, 2),
        )


def _replan(day: Forecast, station: int, patterns: Patterns) -> None:
    replan(day, pose(day, station), patterns)


def measure(subject: Subject) -> Figures:
    baseline = Baseline(subject.plan())
    shunts, log = shunts_by_station(baseline), DayLog(baseline)
    station = int(shunts.argmax())
    patterns = derive_patterns(baseline, yard_of(baseline, station))
    figures: Figures = {
        "trains": len(set(baseline.calls.train[baseline.calls.station == station].tolist())),
        "shunts": int(shunts[station]),
        "added_delay_s": 0,
    }
    for name, case in (("delay_case", delay_case), ("cancel_case", cancel_case)):
        day = case(Forecast(log, 10 * HOUR), station)
        figures[f"{name}_ms"] = median_ms(partial(_replan, day, station, patterns), 10)
        found = solve(day, pose(day, station), patterns)[0]
        if isinstance(found, Clash):
            raise BadInput(f"The patterns find no plan for the {name.replace('_', ' ')}")
        figures["added_delay_s"] = (figures["added_delay_s"] or 0) + found.delay
        figures[f"{name}_jobs_changed"] = len(found.changed)
    tally = dict.fromkeys(
        ("share_optimal", "share_optimal_patterns", "share_needing_a_change", "share_unproven"), 0
    )
    for day in small_disruptions(log, station):
        problem = pose(day, station, _SMALL_HORIZON)
        found_by = [solve(day, problem, patterns, seconds)[0] for seconds in (_SECONDS, 0)]
        ours, by_patterns = (None if isinstance(each, Clash) else each.score for each in found_by)
        # Nothing beats no delay and no change but the forced ones, so that needs no proof.
        best = ours if ours == problem.best_possible else best_score(problem, _REFERENCE_SECONDS)
        hits = best and ours == best, best and by_patterns == best, best != (0, 0), not best
        for name, hit in zip(tally, hits, strict=True):
            tally[name] += bool(hit)
    return figures | {name: count / CASES for name, count in tally.items()}
