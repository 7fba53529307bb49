"""Workings, spares and stabling."""

from tests.railway.feeds import plan_of, station, train, workings


def test_a_formation_turns_back_if_it_has_time_and_is_stabled_if_it_waits_long(tmp_path):
    trains = {
        "1": "A 08:00, B 08:10",
        "2": "B 08:12, A 08:22",
        "3": "B 08:15, A 08:25",
        "4": "A 12:00, B 12:10",
    }
    plan = plan_of(tmp_path, trains)
    assert workings(plan) == ["1 stay 3 stable 4 stable", "2 stable"]
    assert train(plan, "1").calls[-1].track == train(plan, "3").calls[0].track


def test_formations_at_the_platforms_leave_in_the_order_that_they_came(tmp_path):
    trains = {
        "1": "A 08:00, B 08:10",
        "2": "A 08:04, B 08:14",
        "3": "B 08:18, A 08:28",
        "4": "B 08:22, A 08:32",
    }
    assert workings(plan_of(tmp_path, trains)) == ["1 stay 3 stable", "2 stay 4 stable"]


def test_two_laps_of_a_ring_make_one_stay(tmp_path):
    trains = {
        "1": "A 08:00, B 08:05, C 08:10, A 08:15",
        "2": "A 08:16, B 08:21, C 08:26, A 08:31",
    }
    plan = plan_of(tmp_path, trains, at={"A": (0, 0), "B": (2, 0), "C": (4, 0)})
    assert workings(plan) == ["1 stay 2 stable"]
    assert len(station(plan, "A").tracks) == 1


def test_blocks_are_kept_and_completed_by_matching(tmp_path):
    trains = {
        "1": "A 08:00, B 08:10",
        "2": "A 08:04, B 08:14",
        "3": "B 08:15, A 08:25",
        "4": "B 08:22, A 08:32",
        "5": "A 08:30, B 08:40",
    }
    plan = plan_of(tmp_path, trains, blocks={"2": "x", "3": "x"})
    assert workings(plan) == ["1 stay 4 stable", "2 stay 3 stay 5 stable"]


def test_a_block_that_goes_on_elsewhere_leaves_the_area_unless_it_cannot_get_there(tmp_path):
    trains = {"1": "A 08:00, B 08:10", "2": "A 09:00, B 09:10", "3": "A 09:08, B 09:18"}
    plan = plan_of(tmp_path, trains, blocks=dict.fromkeys(trains, "x"))
    assert workings(plan) == ["1 leave 2 stable", "3 stable"]


def test_running_through_under_a_new_number_makes_no_turnback(tmp_path):
    trains = {"1": "A 08:00, B 08:10", "2": "B 08:10, C 08:20"}
    plan = plan_of(tmp_path, trains, route_of={"2": "S"}, blocks={"1": "x", "2": "x"})
    assert workings(plan) == ["1 stay 2 stable"]
    assert not station(plan, "B").turnback


def test_lines_that_only_share_a_terminus_share_no_formation(tmp_path):
    trains = {"1": "A 08:00, X 08:10", "2": "X 08:20, B 08:30"}
    plan = plan_of(tmp_path, trains, route_of={"2": "S"})
    assert workings(plan) == ["1 stable", "2 stable"]
    assert {formation.type for formation in plan.formations} == {"R", "S"}


def test_there_is_one_spare_in_twenty_and_just_room_for_all(tmp_path):
    trains = {str(n): f"A 08:{n:02}, B 09:{n:02}, C 10:{n:02}" for n in range(40)}
    plan = plan_of(tmp_path, trains)
    assert [formation.station for formation in plan.formations if not formation.legs] == ["A", "A"]
    assert [(s.stabling, s.depot) for s in plan.stations] == [(42, True), (0, False), (40, False)]


def test_the_smallest_railway_has_a_spare_and_says_what_was_derived(tmp_path):
    plan = plan_of(tmp_path, {"1": "A 08:00, B 08:10"})
    assert [len(formation.legs) for formation in plan.formations] == [1, 0]
    assert plan.derived == ("tracks", "lines", "sidings", "workings", "spares")
