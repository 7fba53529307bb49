"""Whatever the timetable, the derived plan has no conflict and forecasts as planned."""

import random
from collections import defaultdict
from itertools import accumulate, combinations, pairwise

import pytest

from rescheduling.railway.service_time import clock
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from tests.railway.feeds import plan_of

WAYS = ["ABCDEF", "ABCGH", "CDEKC", "ABCBL", "MDN"]  # a line, a branch, a ring, a spur, a crossing


def random_feed(seed):
    """Whole minutes, so that ties, zero dwells and zero running times are common."""
    chance = random.Random(seed)
    spread, quickest = chance.choice([10, 60, 400]), chance.choice([0, 1, 3])
    ways = chance.sample(WAYS, chance.randint(1, len(WAYS)))
    trains, routes, blocks = {}, {}, {}
    for name in map(str, range(chance.randint(2, 40))):
        way = routes[name] = chance.choice(ways)
        blocks[name] = chance.choice(["", "", "", "x", "y"])
        first = chance.choice([0, chance.randrange(len(way) - 1)])
        last = chance.choice([len(way), chance.randint(first + 2, len(way))])
        stops = way[first:last][:: chance.choice([1, -1])]
        minute, calls = 300 + chance.randrange(spread), []
        for place, stop in enumerate(stops):
            arrival = minute
            kind = chance.choice(["stop"] * 4 + ["skip", "blank"] * (0 < place < len(stops) - 1))
            minute += chance.choice([0, 0, 1, 3]) if kind == "stop" else 0
            if kind != "skip":
                times = f"{clock(60 * arrival)}/{clock(60 * minute)}" if kind == "stop" else "-"
                calls.append(f"{stop} {times}")
            minute += quickest + chance.choice([0, 0, 1])
        trains[name] = ", ".join(calls)
    at = {stop: (chance.uniform(0, 9), chance.uniform(0, 9)) for stop in "ABCDEFGHKLMN"}
    return {"trains": trains, "route_of": routes, "blocks": blocks, "at": at if seed % 2 else {}}


def line_conflicts(plan):
    origins = {
        (*sorted((s.a, s.b)), line.id): line.origin for s in plan.sections for line in s.lines
    }
    uses = defaultdict(list)
    for train in plan.trains:
        for here, there in pairwise(train.calls):
            assert here.arrival <= here.departure <= there.arrival
            if here.line:
                line = (*sorted((here.station, there.station)), here.line)
                assert origins[line] in (None, here.station)
                uses[line].append((here.departure, there.arrival, here.station))
    for line, passages in uses.items():
        for first, second in combinations(sorted(passages), 2):
            if (second[1] if first[2] == second[2] else second[0]) < first[1]:
                yield line, first, second


def working_conflicts(plan):
    calls = {train.id: train.calls for train in plan.trains}
    assert sorted(leg.train for f in plan.formations for leg in f.legs) == sorted(calls)
    stands, berths = defaultdict(list), defaultdict(list)
    for formation in plan.formations:
        then, last = "stable", None
        berths[formation.station].append((-1, 1))
        for leg in formation.legs:
            first = calls[leg.train][0]
            if then != "leave":
                assert first.station == (last.station if last else formation.station)
            if then == "stay":
                assert first.track == last.track
                stands[last.station, last.track].append(
                    (last.arrival, first.departure, formation.id)
                )
            elif then == "stable":
                berths[first.station].append((first.arrival + 1, -1))
            assert last is None or last.arrival <= first.arrival
            for call in calls[leg.train]:
                until = max(call.departure, call.arrival + 1)
                stands[call.station, call.track].append((call.arrival, until, formation.id))
            then, last = leg.then, calls[leg.train][-1]
            if then == "stable":
                berths[last.station].append((last.departure, 1))
    for track, held in stands.items():
        for one, other in combinations(sorted(held), 2):
            if other[0] < one[1] and one[2] != other[2]:
                yield track, one, other
    for station in plan.stations:
        most = max(accumulate(change for _, change in sorted(berths[station.id])), default=0)
        if most != station.stabling:
            yield station.id, most


@pytest.mark.parametrize("seed", range(120))
def test_a_derived_plan_has_no_conflict_and_forecasts_as_planned(tmp_path, seed):
    plan = plan_of(tmp_path, **random_feed(seed))
    assert [*line_conflicts(plan), *working_conflicts(plan)] == []
    day = day_file(Forecast(DayLog(Baseline(plan)), 0))
    assert {
        run["train"]: [(call["arrival"], call["departure"], call["track"]) for call in run["calls"]]
        for run in day["runs"]
    } == {t.id: [(c.arrival, c.departure, c.track) for c in t.calls] for t in plan.trains}
