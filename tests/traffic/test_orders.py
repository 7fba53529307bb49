"""Each order, on the coast line at 08:31. Train 7 has just left A, and 4 leaves E at 08:35."""

import pytest
from msgspec.structs import replace

from rescheduling.railway.plan import Track
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.orders import ChangeTrack
from rescheduling.traffic.refusal import Refusal
from tests.conflicts import conflicts
from tests.drawn import coast, railway
from tests.traffic.desk import Desk, at


@pytest.fixture
def desk():
    desk = Desk(coast(), "08:31")
    yield desk
    assert conflicts(day_file(desk.day)) == []


def test_a_held_train_stays_until_it_is_released(desk):
    desk.order("hold", "7", "B")
    desk.wait_until("08:50")
    assert not desk.day.happened[2 * desk.call("7", "B") + 1]
    desk.order("release", "7", "B")
    assert desk.leaves("7", "B") == "08:50"


def test_many_trains_are_held_at_once_each_at_its_next_call(desk):
    desk.decide(*({"kind": "hold", "call": at(train)} for train in ("5", "7", "2")))
    held = {desk.day.working.place(call).en for call in desk.day.working.holds}
    assert held == {"5 at D", "7 at B", "2 at C"}


def test_a_train_that_may_not_depart_yet_keeps_its_place(desk):
    desk.order("depart_no_earlier", "9", "A", time="08:52")
    assert (desk.leaves("9", "A"), desk.leaves("11", "A")) == ("08:52", "08:53:30")


def test_a_retimed_train_gives_up_its_place(desk):
    desk.order("retime", "9", "A", time="08:55")
    assert (desk.leaves("11", "A"), desk.leaves("9", "A")) == ("08:50", "08:55")
    assert desk.arrives("9", "D") == "09:09"


def test_a_train_is_passed_where_there_is_a_track_to_spare(desk):
    desk.order("failed_train", "7", "C", until="09:00")
    desk.order("change_sequence", "9", "C", other=at("7", "C"))
    assert (desk.leaves("9", "C"), desk.leaves("7", "C")) == ("08:50", "09:00")
    assert desk.track("9", "C") != desk.track("7", "C")


def test_passing_where_there_is_no_track_is_refused_as_a_deadlock():
    trains = {"1": "A 08:00, B 08:05, C 08:10", "3": "A 08:05, B 08:10, C 08:15"}
    desk = Desk(railway(trains, tracks={"B": 1}), "08:01")
    with pytest.raises(Refusal, match="deadlock"):
        desk.order("change_sequence", "3", "B", other=at("1", "B"))


def test_a_turning_formation_takes_its_new_track_to_its_next_train(desk):
    desk.order("change_track", "7", "E", track="2")
    assert desk.track("7", "E") == desk.track("8", "E") == "2"


def test_a_train_may_start_from_any_track_that_the_plan_sends_trains_its_way_from():
    trains = {"1": "A 10:00, B 10:05, C 10:10", "3": "B 10:20#3, C 10:25", "2": "C 10:30, B 10:35"}
    plan = railway(trains, tracks={"B": 4})
    a, b, c = plan.stations
    tracks = (Track("1", ("A",)), Track("2", ("C",)), Track("3"), Track("4", ("A",)))
    desk = Desk(replace(plan, stations=(a, replace(b, tracks=tracks), c)), "09:50")

    desk.order("change_track", "3", "B", track="1")  # left towards C, though not entered from it
    assert desk.track("3", "B") == "1"
    for train, track in (("3", "4"), ("2", "1")):
        with pytest.raises(Refusal, match="no route joins it to C"):
            desk.order("change_track", train, "B", track=track)


def test_where_a_train_changes_formations_its_track_order_is_for_the_arrival():
    plan = railway({"1": "A 10:00, B 10:05/10:20, C 10:25"}, {"F": "1:A-B", "G": "1:B-C"})
    desk = Desk(plan, "09:50")
    call = desk.call("1", "B")
    desk.order("change_track", "1", "B", track="2")
    assert desk.day.working.layout.tracks[desk.day.ordered_track(call)].id == "2"
    assert desk.track("1", "B") == "1"  # the other formation leaves from where it was to
    assert ChangeTrack(call, "1").describe(desk.day).en == "1 to use track 1 at B, not 2"


def test_moving_a_train_onto_a_standing_formation_is_one_conflict():
    trains = {
        "1": "A 09:55, B 10:00",
        "2": "B 10:30, A 10:35",
        "3": "A 10:10, B 10:15#2, C 10:20",
    }
    desk = Desk(railway(trains, {"F": "1 2"}), "09:50")
    desk.order("change_track", "3", "B", track="1")
    assert desk.warnings("track_conflict") == ["3 and 1 are both due on track 1 at B"]


def test_both_ways_are_worked_over_the_one_open_line(desk):
    desk.order("blockage", a="C", b="D", line="down", until="09:30")
    desk.order("single_line", a="C", b="D", until="09:30")
    assert desk.leaves("7", "C") < "08:50"
    lines = {
        call["line"]
        for run in day_file(desk.day)["runs"]
        for call in run["calls"][2:3]
        if run["number"] in ("7", "9")
    }
    assert lines == {"up"}


def test_a_stop_can_be_skipped_and_one_can_be_added():
    desk = Desk(railway({"1": "A 08:00, B 08:05/08:06, C (08:10), D 08:15"}), "07:55")
    desk.order("late_train", "1", "A", until="08:05")
    desk.order("skip_stop", "1", "B")
    assert desk.arrives("1", "B") == desk.leaves("1", "B") == "08:09:40"
    desk.order("add_stop", "1", "C")
    assert (desk.arrives("1", "C"), desk.leaves("1", "C")) == ("08:13:40", "08:14:10")


def test_a_connection_is_held_for_as_long_as_the_feeder_is_late(desk):
    desk.order("hold_connection", "4", "C", feeder=at("7", "C"), change=120)
    desk.order("late_train", "7", "B", until="08:45")
    assert desk.leaves("4", "C") == "08:51"


def test_a_cancelled_train_leaves_its_return_with_no_formation_and_a_warning(desk):
    desk.order("cancel", "9", "A")
    assert desk.leaves("9", "A") is desk.leaves("10", "E") is None
    assert desk.warnings() == ["10 has no formation from E to A"]
    assert desk.formations("19", "A") == ["F5"]


def test_a_train_is_cancelled_in_part(desk):
    desk.decide(
        {"kind": "cancel", "call": at("7", "C")},
        {"kind": "cancel", "call": at("8", "E"), "until": "C"},
    )
    assert (desk.arrives("7", "C"), desk.leaves("7", "C")) == ("08:39", None)
    assert (desk.formations("8", "C"), desk.leaves("8", "C")) == (["F4"], "09:05")
    assert desk.warnings() == []


def test_trains_are_turned_back_on_both_sides_of_a_blockage():
    desk = Desk(coast(turnbacks="CD"), "08:31")
    desk.order("blockage", a="C", b="D", until="09:30")
    desk.order("turn_back", "7", "C")
    assert (desk.formations("4", "C"), desk.leaves("4", "C")) == (["F4"], "08:45")
    assert (desk.formations("7", "D"), desk.leaves("7", "D")) == (["F2"], "08:45")
    assert desk.leaves("7", "C") is desk.leaves("4", "D") is None
    assert conflicts(day_file(desk.day)) == []


def test_a_formation_is_given_another_next_train(desk):
    desk.order("change_working", "2", "A", onward=at("9", "A"))
    assert (desk.formations("9", "A"), desk.leaves("9", "A")) == (["F1"], "08:47")
    assert desk.formations("11", "A") == ["F5"]


def test_two_trains_swap_formations_for_the_rest_of_the_day(desk):
    desk.order("swap", "7", "C", other=at("4", "C"))
    assert desk.formations("7", "B") == desk.formations("4", "C") == ["F4"]
    assert desk.formations("7", "C") == desk.formations("8", "E") == ["F2"]


def test_a_spare_is_coupled_and_later_uncoupled(desk):
    desk.order("couple", "7", "C", formation="S2")
    assert desk.formations("8", "E") == ["F4", "S2"]
    desk.order("uncouple", "8", "C", formation="S2")
    assert desk.formations("8", "C") == ["F4"]


def test_a_formation_is_stabled_and_a_spare_takes_its_work(desk):
    desk.order("stable", "2", "A", for_the_day=True)
    assert desk.warnings()[0] == "11 has no formation from A to E"
    desk.order("bring_out", "11", "A", formation="S1")
    assert desk.formations("11", "A") == desk.formations("22", "E") == ["S1"]
    assert desk.warnings() == []


@pytest.mark.parametrize(("empty", "arrives"), [(False, "08:53:20"), (True, "08:53")])
def test_an_extra_train_takes_a_spare_and_the_running_times_of_the_plan(desk, empty, arrives):
    desk.order(
        "extra_train", number="X", origin="A", destination="C", departure="08:45", empty=empty
    )
    assert (desk.formations("X", "A"), desk.arrives("X", "C")) == (["S1"], arrives)


def test_a_forecast_is_overridden_until_that_is_withdrawn(desk):
    entry = desk.order("override", "7", "C", event="arrival", time="08:43")
    assert desk.arrives("7", "C") == "08:43"
    desk.withdraw(entry)
    assert desk.arrives("7", "C") == "08:39"


@pytest.mark.parametrize(
    ("kind", "train", "station", "fields", "reason"),
    [
        ("hold", "7", "A", {}, "in the past: 7 left A at 08:30"),
        ("hold", "7", "E", {}, "7 ends at E"),
        ("hold", "77", "A", {}, "no train 77"),
        ("release", "7", "B", {}, "7 is not held"),
        ("depart_no_earlier", "7", "B", {"time": "08:20"}, "is in the past"),
        ("retime", "9", "A", {"time": "08:35"}, "before its published time"),
        ("change_track", "7", "B", {"track": "5"}, "B has no track 5. It has 1, 2"),
        ("turn_back", "7", "B", {}, "cannot turn back at B"),
        ("stable", "7", "B", {}, "B has no siding"),
        ("cancel", "7", "C", {"until": "A"}, "does not go from C to A"),
        ("couple", "7", "B", {"formation": "S1"}, "S1 is not at B"),
        ("uncouple", "7", "C", {"formation": "F4"}, "coupled to another"),
        ("bring_out", "9", "A", {"formation": "F9"}, "no formation F9"),
        ("swap", "7", "C", {"other": at("4", "D")}, "not at the same station"),
        ("add_stop", "7", "B", {}, "stops at B already"),
        ("cancel", "7", "B", {}, "would block 9 for good"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_reason(kind, train, station, fields, reason):
    plan = coast() if "good" not in reason else one_platform_each_way()
    with pytest.raises(Refusal, match=reason) as refusal:
        Desk(plan, "08:31").order(kind, train, station, **fields)
    assert not refusal.value.reason.ja.isascii()


def one_platform_each_way():
    trains = {"7": "A 08:30, B 08:35, C 08:40", "9": "A 08:40, B 08:45, C 08:50"}
    return railway(trains, tracks={"B": 1})
