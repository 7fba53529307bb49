"""
    A ════ B ════ C        A is the depot.
           ╚═════ D        Only type N may go to D.

F works 1, 2, 5, 6 between A and C. G works 3, 4, 7, 8, five minutes behind it. S1 is spare at A.
"""

import datetime

import pytest
from msgspec.structs import replace

from rolling_stock.counts import counts, empty_moves
from rolling_stock.support import options
from tests.drawn import DATE, railway
from tests.rolling_stock.depot import Depot, with_depots
from tests.traffic.desk import at

TRAINS = {
    "1": "A 08:00, B 08:10/08:11, C 08:20",
    "3": "A 08:05#3, B 08:15/08:16, C 08:25#2",
    "2": "C 08:35, B 08:44/08:45, A 08:55",
    "4": "C 08:40, B 08:49/08:50, A 09:00#3",
    "5": "A 09:10, B 09:20/09:21, C 09:30",
    "7": "A 09:15, B 09:25/09:26, C 09:35#2",
    "6": "C 09:45, B 09:54/09:55, A 10:05",
    "8": "C 09:50, B 09:59/10:00, A 10:10#3",
}
WORKINGS = {"F": "1 2 5 6", "G": "3 4 7 8"}
TO_D = {"7": "A 09:15, B 09:25/09:26, D 09:35", "8": "D 09:50, B 09:59/10:00, A 10:10#3"}
ENDS_AT_C = {"9": "A 10:30, B 10:40, C 10:50", "10": "C 07:00, B 07:10, A 07:20"}


def depot(trains=(), workings=(), now="07:30", depots="A", types=None, **details):
    layout = {"tracks": {"A": 4, "B": 3}, "sidings": {"A": 6, "C": 3}, "spares": "A"} | details
    plan = railway(TRAINS | dict(trains), WORKINGS | dict(workings), **layout)
    return Depot(with_depots(plan, depots, types), now)


def turn_the_other_way(desk):
    desk.order("change_working", "3", "C", onward=at("2", "C"))


def steps(proposal):
    return [step.words.en for step in proposal.steps]


def test_the_undisturbed_day_raises_nothing():
    assert depot().stock_warnings() == []


def test_a_type_that_may_not_run_there_is_repaired_by_changing_a_turnback():
    desk = depot(TO_D, now="08:33", types={"G": "N"})
    turn_the_other_way(desk)
    desk.wait_until("08:41")
    assert desk.stock_warnings() == ["F is of type M, which may not work 7"]
    assert desk.stock.warnings()[0].trains == [5, 7]  # 7 and 8
    assert steps(desk.repair()) == [
        "Change the turnback at A: F works 5 at 09:10, and G works 7 at 09:15."
    ]
    assert desk.stock_warnings() == []


def test_a_formation_that_ends_in_the_wrong_place_cannot_meet_tomorrow():
    desk = depot(ENDS_AT_C, {"G": "3 4 7 8 ~ 9"}, now="09:40")
    desk.order("change_working", "7", "C", onward=at("6", "C"))
    assert desk.stock_warnings("tomorrow") == [
        "G ends the day at A, but starts tomorrow at C",
        "F ends the day at C, but starts tomorrow at A",
    ]
    desk.wait_until("09:51")
    assert steps(desk.repair()) == [
        "Change the depot departure at A: F is stabled for the day, and G works 9 at 10:30."
    ]


def test_a_formation_out_of_use_goes_into_the_depot_and_the_spare_comes_out():
    desk = depot(now="08:41")
    desk.order("out_of_use", formation="F", reason="Doors")
    assert desk.stock_warnings() == ["F is out of use, but would work 5"]
    assert steps(desk.repair()) == [
        "Into the depot and out again at A: F is stabled for the day, and S1 works 5 at 09:10."
    ]
    assert desk.stock_warnings() == []


def test_a_reserved_formation_must_be_there_until_it_is_released():
    desk = depot()
    desk.order("reserve", formation="G", task="Cleaning", station="A", since="09:30", until="11:00")
    assert desk.stock_warnings() == [
        "G is reserved at A from 09:30 (Cleaning), but would not be there"
    ]
    desk.order("return_to_use", formation="G")
    assert desk.stock_warnings() == []


def test_a_short_inspection_is_missed_if_the_formation_never_gets_to_its_depot():
    desk = depot(now="09:20")
    desk.change_unit("F", short_on=DATE - datetime.timedelta(days=6))
    assert desk.stock_warnings() == []
    desk.order("cancel", "6", "C")
    assert desk.stock_warnings("short") == ["F misses its short inspection at A"]
    desk.order("inspected", formation="F", inspection="short")
    assert desk.stock_warnings("short") == []


def test_a_periodic_inspection_is_missed_if_its_formation_is_brought_out():
    late = {"11": "A 13:00, B 13:10, C 13:20", "12": "C 19:00, B 19:10, A 19:20"}
    desk = depot(late, {"F": "1 2 5 6 ~ 11 ~ 12"})
    desk.change_unit("S1", periodic_on=DATE - datetime.timedelta(days=90))
    desk.order("bring_out", "11", "A", formation="S1")
    assert desk.stock_warnings("periodic") == ["S1 misses its periodic inspection at A"]
    desk.repair()
    assert desk.stock_warnings() == []


def test_a_formation_may_not_run_past_its_distance():
    desk = depot()
    desk.change_unit("F", km=desk.fleet.limits.periodic_km - 20)  # its day is 24 km
    assert desk.stock_warnings() == ["F would pass the distance for its periodic inspection"]


def two_depots(trains=(), workings=(), **details):
    """H is of depot C, and meets F on the platforms at B."""
    theirs = {"20": "C 08:00#2, B 08:09", "21": "B 08:30#3, C 08:40#3"}
    trains = theirs | {"20": "C 08:00#2, B 08:09#3"} | dict(trains)
    layout = {"tracks": {"A": 4, "B": 3, "C": 3}, "depots": "AC", "spares": "AC"} | details
    return depot(trains, {"H": "20 21"} | dict(workings), **layout)


def test_another_depots_working_is_flagged_and_can_be_switched_off_by_kind_or_formation():
    desk = two_depots()
    desk.order("bring_out", "2", "C", formation="S2")
    assert desk.stock_warnings("depot") == ["S2 of C would work 2 of A"]
    for which in ({"warning": "depot"}, {"formation": "S2"}):
        desk.order("switch_warning", on=False, **which)
        assert desk.stock_warnings("depot") == [] != desk.stock_warnings("tomorrow")
        desk.order("switch_warning", on=True, **which)
    assert desk.stock_warnings("depot") != []


def test_trains_that_run_on_the_same_way_exchange_their_onward_trains():
    trains = {
        "1": "A 08:00, B 08:10",
        "3": "A 08:03#2, B 08:13#2",
        "5": "B 08:20, C 08:30",
        "7": "B 08:25, D 08:35",
    }
    plan = railway(trains, {"F": "1 5", "G": "3 7"})
    desk = Depot(with_depots(plan, "A", {"G": "N"}), "07:50")
    desk.order("swap", "1", "A", other=at("3", "A"))
    desk.wait_until("08:05")
    assert steps(desk.repair("type")) == [
        "Exchange the onward trains at B: F works 5 at 08:20, and G works 7 at 08:25."
    ]


def test_stock_is_swapped_under_passengers_only_if_that_is_allowed():
    trains = {"1": "A 08:00, B 08:10/08:16, C 08:30", "3": "A 08:03#2, B 08:13/08:18#2, D 08:30"}
    plan = railway(trains, {"F": "1", "G": "3"}, turnbacks="B")
    desk = Depot(with_depots(plan, "A", {"G": "N"}), "07:50")
    desk.order("swap", "1", "A", other=at("3", "A"))
    desk.wait_until("08:05")
    _, unsolved = desk.repair("type").unsolved  # each is bound for where only the other may go
    assert unsolved.why.en == (
        "F meets no other formation in time to exchange with. Try allowing stock swaps."
    )
    assert steps(desk.repair("type", swaps=True)) == [
        "Swap stock at B: F works 1 at 08:16, and G works 3 at 08:18."
    ]
    assert desk.stock_warnings() == []


def test_change_support_lists_the_departures_with_what_each_would_cause_or_clear():
    desk = depot(TO_D, now="08:41", types={"G": "N"})
    found = options(desk.stock, desk.call("2", "B"), 0, 1800)
    assert [(d.train, d.present, len(d.raised)) for d in found.departures] == [
        ("5", True, 0),
        ("7", False, 1),
    ]
    assert [each.train for each in options(desk.stock, desk.call("2", "B"), 0, 900).departures] == [
        "5"
    ]
    desk.decide(found.departures[1].decision)
    back = options(desk.stock, desk.call("2", "B"), 0, 1800).departures[0]
    assert [each.kind for each in back.cleared] == ["stock_type"]


def test_the_count_check_proposes_an_empty_move():
    desk = depot(now="09:20")
    desk.order("cancel", "6", "C")
    assert [(c.place.en, c.planned, c.forecast) for c in counts(desk.stock)] == [
        ("A", 3, 2),
        ("C", 0, 1),
    ]
    (step,) = empty_moves(desk.stock).steps
    assert step.words.en == "Run empty train E901 from C at 09:40 to A, with F"
    desk.decide(*step.decisions)
    assert desk.stock_warnings() == []


@pytest.mark.parametrize(("now", "formation"), [("09:12", "S1"), ("09:20", "G")])
def test_a_formation_seen_on_another_train_is_corrected_from_where_the_two_last_met(now, formation):
    desk = depot(now=now)
    desk.order("formation_seen", "5", "A", formation=formation)
    assert (desk.formations("2", "C"), desk.formations("5", "A")) == (["F"], [formation])
    assert desk.leaves("5", "A") == "09:10"


def test_the_derived_limits_give_way_to_a_timetable_that_cannot_keep_them():
    plan = with_depots(railway(TRAINS, WORKINGS, tracks={"A": 4}), "A")
    far = replace(plan, sections=tuple(replace(each, metres=3_000_000) for each in plan.sections))
    desk = Depot(far)
    assert desk.fleet.limits.periodic_km > 30_000
    assert desk.stock_warnings() == []
