"""Stations, passes, lines and tracks, on railways small enough to check by eye."""

from rescheduling.railway.plan import Line, Track
from tests.railway.feeds import lines, plan_of, station, train, way, written

STRAIGHT = {name: (4 * place, 0) for place, name in enumerate("ABCDEFGH")}
DOUBLE = ["down", "up"]


def tracks(plan, name):
    return [call.track for call in train(plan, name).calls]


def test_platforms_belong_to_their_parent_and_name_its_tracks(tmp_path):
    stops = [
        "stop_id,stop_name,parent_station,platform_code,location_type",
        *("A,Aoba,,,0", "C,Chuo,,,0", "B,Bay,,,1", "B3,Bay 3,B,3,0", "B4,Bay 4,B,4,0"),
        "gate,Bay gate,B,,2",
    ]
    trains = {"1": "A 08:00, B4 08:05, C 08:10", "2": "C 08:02, B3 08:07, A 08:12"}
    plan = plan_of(tmp_path, trains, stops=stops)
    bay = station(plan, "B")
    assert (bay.name.en, bay.platforms) == ("Bay", {"B3": "3", "B4": "4"})
    assert bay.tracks == (Track("3", ("C",)), Track("4", ("A",)))
    assert tracks(plan, "1")[1] == "4"


def test_stops_of_one_name_merge_only_if_they_are_near(tmp_path):
    stops = [
        "stop_id,stop_name,stop_lat,stop_lon",
        *("An,Park Northbound,35,139", "As,Park Southbound,35.0002,139"),
        *("Bn,Bay,35.05,139", "Bs,Bay,35.0502,139", "Cn,Park,35.1,139", "Cs,Park,35.1002,139"),
    ]
    trains = {"1": "An 08:00, Bn 08:05, Cn 08:10", "2": "Cs 08:20, Bs 08:25, As 08:30"}
    plan = plan_of(tmp_path, trains, stops=stops, route_of={"1": "north", "2": "south"})
    assert [(s.id, s.name.en) for s in plan.stations] == [
        ("An", "Park"),
        ("Bn", "Bay"),
        ("Cn", "Park"),
    ]
    assert "Bs" in station(plan, "Bn").aliases
    assert len(plan.formations[0].legs) == 2


def test_an_express_passes_the_stations_of_a_local_going_either_way(tmp_path):
    trains = {"local": "A 08:00, B 08:05, C 08:10, D 08:15", "fast": "D 09:00, A 09:09"}
    plan = plan_of(tmp_path, trains, at=STRAIGHT, route_of={"fast": "X"})
    assert written(plan, "fast") == "D 09:00, C (09:03), B (09:06), A 09:09"
    assert [section.metres for section in plan.sections] == [4000] * 3
    assert "passes" in plan.derived


def test_without_positions_running_times_give_the_lengths(tmp_path):
    plan = plan_of(tmp_path, {"local": "A 08:00, B 08:02, C 08:10", "fast": "A 09:00, C 09:05"})
    assert written(plan, "fast") == "A 09:00, B (09:01), C 09:05"
    assert plan.sections[1].metres == 4 * plan.sections[0].metres


def test_passes_are_pieced_together_from_several_patterns(tmp_path):
    trains = {
        "inner": "A 07:00, B 07:05, C 07:10",
        "outer": "A 08:00, C 08:08, D 08:13",
        "fast": "A 09:00, D 09:11",
    }
    assert way(plan_of(tmp_path, trains, at=STRAIGHT), "fast") == "ABCD"


def test_no_train_goes_the_long_way_round_a_ring(tmp_path):
    """A - B - C
    |         |
    G - F - E-D
    """
    trains = {
        "lap": "A 08:00, B 08:03, C 08:06, D 08:09, E 08:12, F 08:15, G 08:18, A 08:21",
        "back": "A 09:00, G 09:03, F 09:06",
        "fast": "A 10:00, D 10:08",
    }
    plan = plan_of(tmp_path, trains)
    assert [way(plan, name) for name in trains] == ["ABCDEFGA", "AGF", "ABCD"]
    assert len(plan.sections) == 7


def test_a_long_slow_hop_runs_over_another_railway(tmp_path):
    local = ", ".join(f"{name} 08:{4 * place:02}" for place, name in enumerate("ABCDEFGH"))
    trains = {"local": local, "through": "A 07:50, B 07:54, H 08:35", "fast": "A 09:00, H 09:21"}
    plan = plan_of(tmp_path, trains, at=STRAIGHT)
    assert [call.line for call in train(plan, "through").calls] == ["down", None, None]
    assert list(lines(plan).values()) == [["down"]] * 7


def test_both_arms_of_a_y_have_their_own_direction(tmp_path):
    """A - B - C, and B - D, which the source lists from its far end."""
    trains = {
        "main": "A 08:00, B 08:05, C 08:10",
        "in": "D 08:00, B 08:04, A 08:09",
        "out": "A 08:20, B 08:25, D 08:30",
    }
    plan = plan_of(tmp_path, trains)
    sections = {section.a + section.b: section.lines for section in plan.sections}
    assert sorted(sections) == ["AB", "BC", "BD"]
    assert sections["BD"] == (Line("down", "B"), Line("up", "D"))
    assert tracks(plan, "main")[1] == tracks(plan, "out")[1] != tracks(plan, "in")[1]


def test_a_train_may_reverse_and_visit_a_station_twice(tmp_path):
    plan = plan_of(tmp_path, {"1": "A 08:00, B 08:05, C 08:10/08:14, B 08:19, D 08:25"})
    assert way(plan, "1") == "ABCBD"
    assert [s.id for s in plan.stations if not s.turnback] == ["B"]


def test_an_estimated_pass_moves_so_that_the_overtake_is_at_a_station(tmp_path):
    trains = {"local": "A 08:00, B 08:05/08:07, C 08:12", "fast": "A 08:04, C 08:11"}
    plan = plan_of(tmp_path, trains, at=STRAIGHT)
    assert 8 * 3600 + 300 < train(plan, "fast").calls[1].arrival < 8 * 3600 + 420
    assert lines(plan) == {"AB": ["down"], "BC": ["down"]}
    assert (tracks(plan, "fast")[1], tracks(plan, "local")[1]) == ("1", "2")


def test_a_published_overtake_between_stations_takes_a_second_line(tmp_path):
    trains = {"slow": "A 08:00, B 08:10, C 08:15", "fast": "A 08:02, B 08:08, C 08:12"}
    assert lines(plan_of(tmp_path, trains)) == {"AB": ["down", "down 2"], "BC": ["down"]}


LOOP_AT_C = {
    "1": "A 08:00, B 08:05, C 08:10/08:12, D 08:20",
    "2": "D 08:03, C 08:11/08:12, B 08:17, A 08:22",
}


def test_trains_that_meet_only_at_a_station_are_on_single_track(tmp_path):
    plan = plan_of(tmp_path, LOOP_AT_C)
    assert [section.lines for section in plan.sections] == [(Line("single", None),)] * 3
    assert [len(s.tracks) for s in plan.stations] == [1, 1, 2, 1]


def test_an_estimated_pass_moves_so_that_the_meet_is_at_a_station(tmp_path):
    trains = {**LOOP_AT_C, "3": "A 09:00, B 09:05, C 09:10/09:12, D 09:20", "4": "D 09:05, A 09:21"}
    plan = plan_of(tmp_path, trains, at=STRAIGHT | {"D": (11, 0)})
    assert list(lines(plan).values()) == [["single"]] * 3


def test_trains_that_pass_between_stations_or_never_meet_are_on_double_track(tmp_path):
    passing = {**LOOP_AT_C, "3": "A 09:00, B 09:05, C 09:10", "4": "C 09:01, B 09:06, A 09:11"}
    apart = {"1": "A 08:00, B 08:05, C 08:10", "2": "C 08:20, B 08:25, A 08:30"}
    assert lines(plan_of(tmp_path / "passing", passing))["BC"] == DOUBLE
    assert lines(plan_of(tmp_path / "apart", apart)) == {"AB": DOUBLE, "BC": DOUBLE}


def test_each_direction_keeps_its_track_and_only_a_turnback_has_crossovers(tmp_path):
    trains = {
        "1": "A 08:00, B 08:05, C 08:10, D 08:15",
        "2": "D 08:02, C 08:07, B 08:12, A 08:17",
        "3": "A 08:30, B 08:35, C 08:40",
    }
    plan = plan_of(tmp_path, trains)
    assert tracks(plan, "1")[1:3] == tracks(plan, "3")[1:3]
    assert sorted(track.approaches for track in station(plan, "B").tracks) == [("A",), ("C",)]
    assert [track.approaches for track in station(plan, "C").tracks] == [(), ()]


def test_even_a_pass_holds_a_track(tmp_path):
    trains = {"1": "A 08:00, B 08:05, C 08:10", "2": "A 08:01, B (08:05), C 08:11"}
    assert len(station(plan_of(tmp_path, trains), "B").tracks) == 2


def test_lines_that_only_cross_share_no_track(tmp_path):
    """A - X - B crosses C - X - D."""
    trains = {"1": "A 08:00, X 08:05, B 08:10", "2": "C 09:00, X 09:05, D 09:10"}
    plan = plan_of(tmp_path, trains, route_of={"2": "S"})
    assert sorted(track.approaches for track in station(plan, "X").tracks) == [("A",), ("C",)]


def test_railways_side_by_side_share_no_line(tmp_path):
    stops = ["stop_id,stop_name", "A,Aoba", "B,Bay", "a,Aoba", "b,Bay", "m,Minato"]
    trains = {"1": "A 08:00, B 08:05", "2": "a 09:00, b 09:05, m 09:10"}
    plan = plan_of(tmp_path, trains, stops=stops, route_of={"2": "S"})
    assert lines(plan)["AB"] == ["down", "down 2"]
    assert tracks(plan, "1")[0] != tracks(plan, "2")[0]
