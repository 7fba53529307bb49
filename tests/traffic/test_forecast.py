"""Each kind of wait, on railways small enough to check by hand."""

from msgspec.structs import replace

from rescheduling.railway.plan import Crossing, Move, Rules
from rescheduling.traffic.causes import explain
from tests.drawn import coast, railway
from tests.traffic.desk import Desk


def late(desk, train, station, until):
    return desk.order("late_train", train, station, until=until)


def why(desk, train, station):
    return [cause.words.en for cause in explain(desk.day, 2 * desk.call(train, station) + 1)]


def test_an_undisturbed_day_runs_as_planned_at_every_hour():
    desk = Desk(coast())
    for now in ("00:00", "08:17", "09:30", "23:00"):
        desk.wait_until(now)
        assert not desk.day.delay.any()
        assert desk.warnings() == []


def test_a_plan_that_is_tighter_than_the_rules_still_runs_as_planned():
    trains = {"1": "A 08:00, B 08:05", "3": "A 08:00:30, B 08:05:30#2", "2": "B 08:06, A 08:11"}
    assert not Desk(railway(trains, {"F": "1 2"})).day.delay.any()


def test_a_late_train_wins_back_its_running_margin_and_its_long_stops():
    desk = Desk(railway({"1": "A 08:00, B 08:10/08:12, C 08:22"}, rules=Rules()))
    late(desk, "1", "A", "08:05")
    assert desk.arrives("1", "B") == "08:14:30"
    assert desk.leaves("1", "B") == "08:14:50"
    assert desk.arrives("1", "C") == "08:24:20"


def test_a_follower_keeps_the_headway():
    desk = Desk(railway({"1": "A 08:00, B 08:05", "3": "A 08:03#2, B 08:08#2"}))
    late(desk, "1", "A", "08:04")
    assert (desk.leaves("3", "A"), desk.arrives("3", "B")) == ("08:05:30", "08:10:30")
    assert why(desk, "3", "A") == ["3 at A: follows 1", "1 at A: 1 delayed at A, 08:00 to 08:04"]


def test_a_train_waits_for_its_track_to_be_cleared():
    desk = Desk(railway({"1": "A 08:00, B 08:05, C 08:10", "3": "A 08:05, B 08:10, C 08:15"}))
    late(desk, "1", "B", "08:20")
    assert desk.arrives("3", "B") == "08:20:45"
    assert desk.warnings() == ["3 stands 11 min between A and B"]


def test_trains_queue_back_to_the_station_once_a_section_is_full():
    minutes = range(0, 15, 3)
    desk = Desk(
        railway({str(m): f"A 08:{m:02}, B 08:{m + 1:02}, C 08:{m + 2:02}" for m in minutes})
    )
    late(desk, "0", "B", "08:30")
    assert [desk.leaves(train, "A") for train in "369"] == ["08:03", "08:06", "08:30:45"]
    assert why(desk, "9", "A")[0] == "9 at A: waits for room in the section behind 3"


def test_delaying_a_second_visit_leaves_the_first_alone():
    desk = Desk(railway({"1": "A 08:00, B 08:05, C 08:10/08:14, B 08:19, D 08:24"}))
    late(desk, "1", "B#2", "08:25")
    assert (desk.leaves("1", "B"), desk.leaves("1", "B#2")) == ("08:05", "08:25")
    assert desk.arrives("1", "D") == "08:30"


def test_a_ring_has_one_stay_between_its_laps():
    laps = {"1": "A 08:00, B 08:05, C 08:10, A 08:15", "3": "A 08:17, B 08:22, C 08:27, A 08:32"}
    desk = Desk(railway(laps, {"F": "1 3"}))
    late(desk, "1", "C", "08:15")
    assert (desk.arrives("1", "A#2"), desk.leaves("3", "A")) == ("08:20", "08:20:20")
    assert desk.track("1", "A#2") == desk.track("3", "A")


def test_an_opposing_train_waits_on_single_track_but_not_on_double():
    trains = {"1": "A 08:00, B 08:10", "2": "B 08:12, A 08:22"}
    for single, leaves in (("AB", "08:15:30"), ("", "08:12")):
        desk = Desk(railway(trains, single=single))
        late(desk, "1", "A", "08:05")
        assert desk.leaves("2", "B") == leaves


def test_a_working_follows_a_delay_and_its_correction_whatever_the_numbers():
    trains = {"300": "A 08:00, B 08:10", "100": "B 08:14, A 08:24", "200": "A 08:28, B 08:38"}
    desk = Desk(railway(trains, {"F": "300 100 200"}))
    incident = late(desk, "300", "A", "08:20")
    assert (desk.leaves("100", "B"), desk.leaves("200", "A")) == ("08:33", "08:46")
    desk.decide({"kind": "revise_end", "incident": incident, "until": "08:05"})
    assert (desk.leaves("100", "B"), desk.leaves("200", "A")) == ("08:18", "08:31")
    assert why(desk, "200", "A")[0] == "200 at A: turns back from 100"


def test_a_joined_train_waits_for_its_later_portion():
    trains = {"1": "A 08:00, B 08:05/08:12, D 08:20", "3": "C 08:02, B 08:08#1"}
    desk = Desk(railway(trains, {"F": "1", "G": "3 1:B-D"}))
    assert desk.formations("1", "B") == ["F", "G"]
    late(desk, "3", "C", "08:09")  # in at 08:15, and joined three minutes later
    assert desk.leaves("1", "B") == "08:18"


def test_a_portion_leaves_once_it_has_been_split_off():
    trains = {"1": "A 08:00, B 08:05/08:08, C 08:13", "3": "B 08:10, D 08:15"}
    desk = Desk(railway(trains, {"F": "1", "G": "1:A-B 3"}))
    late(desk, "1", "A", "08:10")
    assert desk.leaves("1", "B") == desk.leaves("3", "B") == "08:17"


def test_a_formation_cannot_be_stabled_until_there_is_room():
    trains = {"1": "A 08:00, B 08:05", "2": "B 08:03, A 08:08", "3": "A 08:10, B 08:15, C 08:20"}
    plan = railway(trains | {"4": "B 08:04, A 08:09#3"}, sidings={"B": 2}, tracks={"A": 3})
    desk = Desk(plan)
    desk.order("closed_platform", station="B", track="2", since="08:00", until="08:30")
    assert desk.arrives("3", "B") == "08:30:45"


def test_routes_that_cross_are_kept_apart():
    plan = railway({"1": "A 08:00, B 08:05, C 08:10", "2": "D 08:02, B 08:07, A 08:12"})
    crossing = Crossing("B", (Move("C", arriving=False),), (Move("D", arriving=True),))
    desk = Desk(replace(plan, crossings=(crossing,)))
    late(desk, "1", "B", "08:08")
    assert desk.arrives("2", "B") == "08:09"


def test_a_connection_is_still_flagged_after_the_feeder_has_left():
    trains = {"1": "A 09:55, B 10:00/10:01, C 10:06", "2": "B 10:07, D 10:12#1"}
    desk = Desk(railway(trains, connections=[("1", "2", "B", 240)]), "10:06")
    desk.report("1", "B", "arrival", "10:05")
    desk.report("1", "B", "departure", "10:06")
    assert desk.warnings("connection") == ["Passengers from 1 miss 2 at B by 2 min"]


def test_a_delay_runs_on_past_midnight():
    desk = Desk(railway({"1": "A 23:50, B 23:58/24:03, C 24:10"}), "23:45")
    late(desk, "1", "B", "00:15")
    assert desk.arrives("1", "C") == "24:22"
