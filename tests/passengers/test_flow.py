import heapq
import random

import numpy as np
import pytest

from controlroom.bench.passengers import five_lines, with_late_trains
from rescheduling.passengers.appraisal import Appraisal, weights_by_load
from rescheduling.passengers.complaints import list_complaints
from rescheduling.passengers.connections import choose_connections
from rescheduling.passengers.demand import Journeys, estimate, rates_of
from rescheduling.passengers.flow import Travellers
from rescheduling.passengers.report import provisional_offer
from rescheduling.passengers.service import by_call
from rescheduling.passengers.settings import Settings, Threshold
from rescheduling.railway.service_time import HOUR, MINUTE, parse_clock
from rescheduling.sequencing.questions import advise
from rescheduling.sequencing.search import steps
from rescheduling.traffic.baseline import Baseline
from tests.drawn import coast, railway
from tests.traffic.desk import Desk

ROOMY = Settings(per_car=10**6)


def demand(desk, *rows):
    """Each row is an origin, a destination, an hour, and people in that hour."""
    return rates_of(desk.log.baseline, Journeys(*map(list, zip(*rows, strict=True))))


def flow_of(desk, rates, settings=ROOMY, since="08:00", until="08:10"):
    travellers = Travellers(rates, settings, parse_clock(since), parse_clock(until))
    return travellers.flow(travellers.service(desk.day))


def test_people_wait_half_the_interval_and_then_ride():
    desk = Desk(railway({"1": "A 08:10, B 08:30"}))
    flow = flow_of(desk, demand(desk, ("A", "B", 8, 600)))
    assert flow.loss == pytest.approx((100 * (5 + 20), 0, 0))


def test_those_who_cannot_board_take_the_next_train_and_a_full_train_costs_more():
    desk = Desk(railway({"1": "A 08:10, B 08:30", "3": "A 08:20, B 08:40"}))
    flow = flow_of(desk, demand(desk, ("A", "B", 8, 600)), Settings(per_car=10, crowding=0.5))
    assert [*flow.counts.aboard, *flow.counts.left_behind] == pytest.approx([80, 20, 20, 0])
    assert flow.loss == pytest.approx((100 * 25 + 20 * 10, 0, 80 * 20 * 0.5))
    assert flow.waiting(np.array([parse_clock(t) for t in ("08:05", "08:15", "08:25")]))[
        0
    ] == pytest.approx([50, 20, 0])


def test_people_change_to_a_faster_train_only_if_it_is_worth_the_change():
    trains = {"slow": "A 08:10, B 08:20/08:26#2, C 08:50", "fast": "B 08:24, C 08:44"}
    desk = Desk(railway(trains))
    rates = demand(desk, ("A", "C", 8, 600))
    assert flow_of(desk, rates, Settings(change_minutes=4)).loss[:2] == pytest.approx((3900, 400))
    assert flow_of(desk, rates, Settings(change_minutes=7)).loss[:2] == pytest.approx((4500, 0))


def test_whoever_has_no_train_is_stranded():
    desk = Desk(railway({"1": "A 08:05, B 08:30"}))
    assert flow_of(desk, demand(desk, ("A", "B", 8, 600))).stranded == pytest.approx(50)


def test_people_go_by_the_old_timetable_until_they_have_heard_of_the_new():
    """They let the slow train go for a fast one that has been cancelled."""
    trains = {
        "slow": "A 08:10, B 08:40",
        "fast": "A 08:14#2, C 08:20, B 08:30#2",
        "last": "A 08:50, B 09:00",
    }

    def on_the_slow_train(hear):
        desk = Desk(railway(trains), "08:06")
        desk.order("cancel", "fast", "A")
        flow = Appraisal(desk.day, demand(desk, ("A", "B", 8, 600)), Settings(hear=hear)).present
        return flow.counts.aboard[0]

    assert (on_the_slow_train(3 * MINUTE), on_the_slow_train(5 * MINUTE)) == pytest.approx((100, 0))


def upset(seed):
    chance, desk = random.Random(seed), Desk(coast(), "08:40")
    a = chance.choice("ABCD")
    desk.order(
        "blockage", a=a, b=chr(ord(a) + 1), until=desk.day.now + chance.randint(10, 40) * MINUTE
    )
    desk.order("cancel", str(chance.choice((13, 15, 17))), "A")
    rates = (
        np.random.default_rng(seed).random((30, 5, 5), np.float32)
        * 900
        * (1 - np.eye(5, dtype=np.float32))
    )
    return desk, rates


@pytest.mark.parametrize("seed", range(6))
def test_everyone_is_counted_no_train_is_overfull_and_the_past_is_as_planned(seed):
    desk, rates = upset(seed)
    appraisal = Appraisal(desk.day, rates, Settings(per_car=100))
    flow, calls = appraisal.present, len(desk.day.working.runs)
    assert flow.counts.arrived.sum() + flow.stranded == pytest.approx(appraisal.travellers.count)
    assert flow.counts.left_behind.any()
    assert (flow.counts.aboard <= flow.service.limit + 1e-6).all()
    loads = [
        by_call(each.service, each.counts.aboard, calls)[desk.day.happened[1::2]]
        for each in (flow, appraisal.planned)
    ]
    assert loads[0] == pytest.approx(loads[1])
    assert appraisal.minutes_lost() > 0


def shortest(day, origin, goal, start, penalty):
    """Dijkstra over calls: the least of arrival time plus the penalty for each change."""
    calls, heap, seen = day.working.calls, [(start, start, origin, -1, 0)], set()
    while heap:
        cost, time, station, aboard, extra = heapq.heappop(heap)
        if station == goal:
            return cost
        if aboard in seen:
            continue
        seen.add(aboard)
        for call in np.flatnonzero((calls.station == station) & day.moving[1::2]).tolist():
            changes = aboard not in (-1, call)
            if day.times[2 * call + 1] >= time + 120 * changes:
                arrives, more = int(day.times[2 * call + 2]), extra + penalty * changes
                heapq.heappush(
                    heap, (arrives + more, arrives, calls.station[call + 1], call + 1, more)
                )
    return None


@pytest.mark.parametrize("seed", range(5))
def test_with_no_crowding_a_journey_is_the_shortest_path(seed):
    day, chance = with_late_trains(Baseline(five_lines()), seed), random.Random(seed)
    size = len(day.working.layout.stations)
    for _ in range(4):
        (origin, goal), start = chance.sample(range(size), 2), 7 * HOUR + chance.randrange(1800)
        rates = np.zeros((30, size, size), np.float32)
        rates[7, origin, goal] = HOUR  # one person, in the second before `start`
        travellers = Travellers(rates, ROOMY, start - 1, start)
        loss = travellers.flow(travellers.service(day)).loss.total
        assert loss * MINUTE == pytest.approx(shortest(day, origin, goal, start, 240) - start + 0.5)


def complaints(desk, *thresholds):
    settings = Settings(thresholds=(*Settings().thresholds, *thresholds))
    return {
        each.kind: each.seconds.tolist()
        for each in list_complaints(desk.day, settings, 0)
        if len(each.event)
    }


def test_each_kind_of_complaint_and_thresholds_by_place_direction_time_and_size():
    trains = {
        "1": "A 08:00, B 08:05/08:06, C 08:10",
        "3": "A 08:10, B 08:15/08:16, C 08:20",
        "9": "B 08:18#2, D 08:25",
    }
    desk = Desk(railway(trains, connections=[("3", "9", "B", 120)]), "08:11")
    assert complaints(desk) == {}
    desk.order("failed_train", "3", "B", event="arrival", until="08:22")
    assert complaints(desk) == {
        "delay": [420, 380],
        "gap": [380],
        "connection": [360],
        "outside": [420],
    }
    for row, delays in [
        (Threshold("delay", 600, station="C"), [420]),
        (Threshold("delay", 600, towards="C"), [380]),
        (Threshold("delay", 600, since=parse_clock("08:25")), [420]),
        (Threshold("delay", 600, disruption=HOUR), [420, 380]),
        (Threshold("delay", 400, disruption=MINUTE), [420]),
    ]:
        assert complaints(desk, row)["delay"] == delays


def test_the_provisional_timetable_holds_trains_at_platforms_and_spaces_out_those_ahead():
    desk = Desk(coast(), "08:41")
    desk.order("blockage", a="C", b="D", until="09:20")
    assert desk.warnings("between_stations")
    ahead = desk.leaves("7", "D")
    steps_ = provisional_offer(
        Appraisal(desk.day, estimate(desk.log.baseline, Settings()), Settings())
    ).proposal.steps
    desk.decide(*(each for step in steps_ for each in step.decisions))
    assert desk.warnings("between_stations") == []
    assert (ahead, desk.leaves("7", "D")) == ("08:45", "08:51")


@pytest.mark.parametrize(("changing", "aboard", "held"), [(300, 30, 1), (6, 600, 0)])
def test_a_connection_is_held_only_if_more_is_gained_than_lost(changing, aboard, held):
    trains = {
        "1": "A 08:10, B 08:20",
        "2": "D 08:12, B 08:22/08:23#2, C 08:33",
        "4": "D 08:42, B 08:52/08:53#2, C 09:03",
    }
    desk = Desk(railway(trains), "08:09")
    desk.order("late_train", "1", "A", until="08:14")
    rates = demand(desk, ("A", "C", 7, changing), ("D", "C", 7, aboard))
    found = choose_connections(Appraisal(desk.day, rates, ROOMY), steps(20))
    assert [(each.call, each.feeder) for each in found.orders] == [
        (desk.call("2", "B"), desk.call("1", "B"))
    ] * held


def test_a_full_train_goes_before_an_empty_one():
    trains = {
        "1": "A 08:00, B 08:05/08:06, C 08:20, D 08:40",
        "3": "E 08:03, B 08:08/08:09#2, C 08:24, F 08:44",
    }
    desk = Desk(railway(trains, single="BC"), "07:59")
    desk.order("late_train", "1", "A", until="08:09")

    def asked(*row):
        return [
            q.words.en
            for q in advise(
                desk.day, weights_by_load(desk.day, demand(desk, row), ROOMY), 1
            ).questions
        ]

    assert asked("E", "F", 7, 900) == ["Let 3 leave B ahead of 1?"]
    assert asked("A", "D", 7, 900) == []
