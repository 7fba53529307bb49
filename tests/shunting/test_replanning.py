import datetime
import random
from functools import cache

import pytest
from msgspec.structs import replace

from controlroom.bench import shunting as cases
from controlroom.bench.shunting_reference import best_score
from controlroom.demo.railway import build_plan
from rescheduling.railway.service_time import HOUR, MINUTE, clock
from rescheduling.shunting.arrangement import Drawing
from rescheduling.shunting.by_patterns import standing
from rescheduling.shunting.patterns import Patterns, RoutePattern, TrackPattern, derive_patterns
from rescheduling.shunting.posing import pose
from rescheduling.shunting.proposal import replan, solve
from rescheduling.shunting.yard import yard_of
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.decide import decide
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.reading import read_decision
from rescheduling.traffic.refusal import Refusal
from tests.conflicts import conflicts
from tests.drawn import railway
from tests.shunting.constraints import broken
from tests.traffic.desk import Desk, at


class Station(Desk):
    def __init__(self, plan, now, station="B"):
        super().__init__(plan, now)
        self.index = self.log.baseline.layout.station_index[station]
        self.yard = yard_of(self.log.baseline, self.index)
        self.patterns = derive_patterns(self.log.baseline, self.yard)

    def replan(self, seconds=0):
        found = replan(self.day, pose(self.day, self.index), self.patterns, seconds)
        assert not found.arrangement or broken(self.day, self.yard, found.arrangement) == []
        return found

    def changes(self, seconds=0):
        return [f"{each.trains}: {each.new.en}" for each in self.replan(seconds).changes]

    def accept(self, seconds=0):
        self.decide(*self.replan(seconds).proposal.steps[0].decisions)

    def standing(self):
        problem = pose(self.day, self.index)
        return Drawing(self.day, problem).standing(standing(problem))


def case_two(**layout):
    """127 and 134 are cancelled beyond B, where the first becomes the second."""
    trains = {"127": "A 08:00, B 08:10/08:11, C 08:20", "134": "C 08:06, B 08:15/08:16, A 08:25"}
    plan = railway(trains, turnbacks="B", **{"sidings": {"B": 3}} | layout)
    station = Station(plan, "08:01")
    station.order("turn_back", "127", "B", onward=at("134", "B"))
    return station


BY_SIDING = TrackPattern(arrival="1", departure="2", shunt=True)


def test_case_two_turns_at_the_platform_with_no_delay():
    station = case_two()
    assert station.changes() == ["127 → 134: turns on track 1"]
    assert station.replan().arrangement.delay == 0


def test_or_by_a_siding_when_that_pattern_has_priority_which_delays_the_departure():
    station = case_two()
    station.patterns = Patterns((BY_SIDING,), (RoutePattern("S3", seconds=330),))
    # A minute to clean, five and a half by way of the siding, and 20 seconds to board.
    assert station.changes() == [
        "127 → 134: track 1 → S3 → track 2; 134 leaves at 08:16:50, 50 s later"
    ]
    station.accept()
    assert (station.leaves("134", "B"), station.track("134", "B")) == ("08:16:50", "2")
    assert day_file(station.day)["runs"][0]["then"] == "stable"
    assert station.replan().proposal.steps == []


def test_the_next_pattern_is_tried_only_past_the_threshold_and_pays_its_penalty():
    station, at_platform = (
        case_two(),
        TrackPattern(priority=2, arrival="1", departure="1", penalty=10),
    )
    routes = (RoutePattern("S1"),)  # by a siding, 134 is 20 seconds late at the least

    def shunts(threshold, second):
        station.patterns = Patterns((BY_SIDING, second), routes, threshold)
        return bool(station.replan().arrangement.shunts)

    assert shunts(600, at_platform)
    assert not shunts(0, at_platform)
    assert shunts(0, replace(at_platform, penalty=600))


def test_with_no_route_it_steps_back_to_the_choice_of_platforms():
    station = case_two()
    tracks = BY_SIDING, TrackPattern(priority=2, arrival="2", departure="2")
    station.patterns = Patterns(tracks, (RoutePattern("S1", arrival="2"),), threshold=600)
    assert station.changes() == ["127 → 134: turns on track 2"]


def two_stays():
    """1 rests in S1 until it leaves as 2. 3 is then cut short, and its pattern knows only S1."""
    trains = {
        "1": "A 08:10, B 08:20",
        "2": "B 08:50, A 09:00",
        "3": "A 08:15, B 08:25/08:26, C 08:35",
    }
    trains["5"] = "A 08:25, B 08:35/08:36, C 08:45"
    station = Station(railway(trains, {"F": "1 ~ 2"}, sidings={"B": 2}), "08:00")
    station.order("stable", "3", "B", for_the_day=True)
    routes = RoutePattern("S1"), RoutePattern("S2", departure="2", priority=2)
    station.patterns = replace(station.patterns, routes=routes)
    return station


def test_another_job_is_moved_out_of_the_way_but_only_within_the_limit():
    station = two_stays()
    assert station.changes() == ["1 → 2: track 1 → S2 → track 2", "3: track 1 → S1"]
    station.patterns = replace(station.patterns, most_moved=0)
    assert station.changes() == ["3: track 1 → S1", "5: track 2"]  # 3 waits at the platform for S1


def test_a_shunt_that_has_begun_is_kept():
    station = two_stays()
    station.wait_until(8 * HOUR + 20 * MINUTE + 1)
    station.decide(station.standing().shunts[0].mark | {"state": "begun"})
    assert station.changes() == ["3: track 1 → S1", "5: track 2"]
    assert station.standing().shunts[0].state == "begun"


def test_a_plan_that_a_begun_shunt_has_overtaken_is_refused():
    station = two_stays()
    decisions = station.replan().proposal.steps[0].decisions
    station.wait_until(8 * HOUR + 20 * MINUTE + 1)
    station.decide(station.standing().shunts[0].mark | {"state": "begun"})
    with pytest.raises(Refusal):
        station.decide(*decisions)


def late_in_the_way():
    trains = {"1": "A 08:00, B 08:10/08:11, C 08:20", "2": "C 08:05, B 08:15/08:16#1, A 08:25"}
    station = Station(railway(trains, sidings={"B": 1}), "08:01")
    station.order("late_train", "1", "B", until="08:19")
    return station


def test_a_conflict_is_marked_and_a_change_of_track_goes_into_the_main_forecast():
    station = late_in_the_way()
    assert [each.words.en for each in station.standing().conflicts] == [
        "Track 1: 2 waits 5 min for 1"
    ]
    assert station.leaves("2", "B") == "08:20:05"
    station.accept()
    assert station.leaves("2", "B") == "08:16"
    assert station.standing().conflicts == []


def test_where_the_patterns_have_nothing_the_exact_search_looks_further():
    station = late_in_the_way()
    station.patterns = Patterns((), ())
    assert (station.replan().arrangement.delay, station.replan().optimal) == (245, False)
    found = station.replan(seconds=10)
    assert (found.arrangement.delay, found.method, found.optimal) == (0, "exact", True)


def test_a_train_that_is_there_first_gets_the_platform_first():
    trains = {"1": "A 08:00, B 08:10/08:11, C 08:20", "2": "C 08:05, B 08:15/08:16#1, A 08:25"}
    station = Station(railway(trains, sidings={"B": 1}, tracks={"B": 1}), "07:59")
    station.order("late_train", "1", "A", until="08:10")
    assert station.leaves("2", "B") > "08:20"
    station.accept()
    assert station.leaves("2", "B") == "08:16"


def test_if_nothing_fits_it_says_which_train_and_why():
    station = late_in_the_way()
    for track in "12":
        station.order("closed_platform", station="B", track=track, since="08:12", until="09:00")
    (unsolved,) = station.replan(seconds=10).proposal.unsolved
    assert unsolved.why.en == "Every platform that 2 can reach is closed"


def test_on_a_single_line_an_arrival_waits_for_the_departure_to_reach_the_far_end():
    trains = {"1": "A 08:00, B 08:10/08:11, C 08:21", "2": "C 08:25, B 08:35/08:36, A 08:46"}
    station = Station(railway(trains, single="BC", sidings={"B": 1}), "08:01")
    problem, working = pose(station.day, station.index), station.day.working
    ((leaves, arrives, gap),) = problem.sequence
    assert (problem.movements[leaves].outward, problem.movements[arrives].outward) == (True, False)
    there, back = working.calls.running[[1, 3]]
    assert gap == there + working.rules.meet + back > 15 * MINUTE


def test_a_plan_may_not_reach_into_another_station():
    with pytest.raises(Refusal, match="only its own calls"):
        case_two().order("station_plan", station="B", later=[[0, 9 * HOUR]])


@cache
def hub():
    baseline = Baseline(build_plan(datetime.date(2026, 6, 2)))
    station = baseline.layout.station_index["oiwake"]
    yard = yard_of(baseline, station)
    return DayLog(baseline), station, yard, derive_patterns(baseline, yard)


def test_the_hubs_own_plan_keeps_the_constraints_and_needs_no_change():
    log, station, yard, patterns = hub()
    for now in range(5 * HOUR, 24 * HOUR, 6500):
        day = Forecast(log, now)
        problem = pose(day, station)
        assert broken(day, yard, Drawing(day, problem).standing(standing(problem))) == [], clock(
            now
        )
        assert replan(day, problem, patterns).proposal.steps == []


def test_the_checker_finds_a_spoilt_plan():
    log, station, yard, _ = hub()
    day = Forecast(log, 10 * HOUR)
    problem = pose(day, station)
    plan = Drawing(day, problem).standing(standing(problem))
    for spoilt in (
        replace(plan, movements=[replace(each, time=each.time - 60) for each in plan.movements]),
        replace(plan, shunts=[replace(each, ends=each.starts + 1) for each in plan.shunts]),
        replace(plan, occupations=[replace(each, track="1") for each in plan.occupations]),
    ):
        assert broken(day, yard, spoilt)
    late = [replace(each, time=each.time + 900 * (not each.outward)) for each in plan.movements]
    faults = broken(day, yard, replace(plan, movements=late))
    assert any("leaves before it arrives" in fault for fault in faults)


# 26 has a train that another formation works onward, and 75 a turn on a track with no route in.
@pytest.mark.parametrize(("seed", "seconds"), [*((n, n % 2) for n in range(8)), (26, 0), (75, 0)])
def test_a_stream_of_orders_is_replanned_within_the_eight_constraints(seed, seconds):
    (log, station, yard, patterns), chance = hub(), random.Random(seed)
    day = Forecast(log, chance.randrange(6 * HOUR, 21 * HOUR))
    for _ in range(4):
        day = cases.upset(day, station, chance, 1)
        found = replan(day, pose(day, station, HOUR), patterns, seconds)
        if found.arrangement:
            assert broken(day, yard, found.arrangement) == []
            day = decide(day, [read_decision(day, found.proposal.steps[0].decisions[0])]).after
            assert conflicts(day_file(day)) == []
        day = Forecast(day.log, day.now + 4 * MINUTE)


@pytest.mark.parametrize("seed", range(3))
def test_the_result_equals_a_separately_written_exact_model(seed):
    (log, station, _, patterns), chance = hub(), random.Random(seed)
    day = cases.upset(Forecast(log, 9 * HOUR), station, chance, 3)
    problem = pose(day, station, HOUR // 2)
    assert solve(day, problem, patterns, 60)[0].score == best_score(problem, 60)
