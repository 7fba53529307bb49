"""The stations, lines, tracks and times that an OuDia file gives."""

import pytest

from tests.railway.oudia_files import calls, down, plan_of, station, times, up

OLD = "OuDia.1.02"


def sections(plan):
    return {each.a + each.b: [line.id for line in each.lines] for each in plan.sections}


def tracks(plan, train):
    return [call.track for call in calls(plan, train)]


@pytest.mark.parametrize(
    ("origin", "cells", "expected"),
    [
        ("400", "1;2350,1;010/", ["A 23:50/23:50", "B 24:10/24:10"]),
        ("000", "1;2350,1;2358/003,1;010/", ["A 23:50/23:50", "B 23:58/24:03", "C 24:10/24:10"]),
        ("400", "1;012,1;020", ["A 24:12/24:12", "B 24:20/24:20"]),
        ("400", "1;255,1;405/", ["A 26:55/26:55", "B 28:05/28:05"]),
        ("700", "1;530,1;540/", ["A 05:30/05:30", "B 05:40/05:40"]),
    ],
)
def test_times_count_on_past_midnight(origin, cells, expected):
    assert times(plan_of("ABC", down("1", cells), origin=origin), "1") == expected


def test_seconds_are_kept_and_up_trains_run_from_the_last_row():
    plan = plan_of("ABC", up("2", "1;45930,1;100005/"))
    assert [(c.station, c.departure) for c in calls(plan, "2")] == [("C", 17970), ("B", 36005)]


def test_a_call_with_no_time_is_timed_by_other_trains_and_marked():
    plan = plan_of(
        "ABC",
        down("1", "1;600,1;602,1;610/"),
        down("3", "1;700,1,1;710/"),
        down("5", "1;800,2,1;805/"),
    )
    assert (times(plan, "3")[1], times(plan, "5")[1]) == ("B 07:02/07:02", "B 08:01/08:01")
    middles = [calls(plan, train)[1] for train in "135"]
    assert [(c.stops, c.interpolated) for c in middles] == [(1, 0), (1, 1), (0, 1)]


@pytest.mark.parametrize(
    ("kind", "junction", "skip"),
    [("OuDiaSecond.1.13", station("B", BrunchCoreEkiIndex=1), ""), (OLD, "B", "3")],
)
def test_the_rows_of_a_junction_are_one_station(kind, junction, skip):
    trains = down("1", "1;800,1;805,1;810/"), down("3", f"1;900,1;905/,{skip},1;907,1;912/")
    plan = plan_of(["A", "B", "C", junction, "D"], *trains, kind=kind)
    assert list(sections(plan)) == ["AB", "BC", "BD"]
    assert times(plan, "3") == ["A 09:00/09:00", "B 09:05/09:07", "D 09:12/09:12"]


def test_a_train_timed_at_every_row_does_not_join_the_legs():
    plan = plan_of(
        ["A", "B", "C", "D", station("B", BrunchCoreEkiIndex=1), "E"],
        down("1", "1;800,1;805,1;810,1;815/"),
        down("3", "1;500,1;505,1;510,1;515,1;516,1;520/"),
    )
    assert list(sections(plan)) == ["AB", "BC", "BE", "CD"]
    assert "leaps from D to B" in plan.notes[0]


def test_a_ring_closes_and_two_laps_are_one_stay():
    plan = plan_of(
        ["A", "B", "C", station("A", LoopOriginEkiIndex=0)],
        down("1", "1;800,1;805,1;810,1;815/", {"0B": "3/755$/R", "3A": "5/$0"}),
        down("3", "1;816,1;820,1;825,1;830/", {"0B": "5/$", "3A": "3/835$"}),
    )
    assert list(sections(plan)) == ["AB", "BC", "CA"]
    assert [leg.then for leg in plan.formations[0].legs] == ["stay", "stable"]


def test_namesakes_stay_apart_where_the_file_marks_its_junctions():
    rows = [station("　"), "A", "B", station("C", BrunchCoreEkiIndex=5), "B", "C"]
    plan = plan_of(rows, down("1", ",1;800,1;805,1;810/"), down("3", ",,,,1;900,1;905/"))
    assert [(s.id, s.name.ja) for s in plan.stations] == [
        *zip(["A", "B", "B-2", "C"], "ABBC", strict=True)
    ]


def test_tracks_are_the_files_own_and_one_out_of_range_is_the_main_one():
    rows = ["A", station("B", ["1番線", "2番線", "3番線", "留置線"], UpMain=2), "C"]
    plan = plan_of(rows, down("1", "1;800$1,1;805$1,1;810/$0"), up("2", "1;900$0,1;905$9,1;910/$1"))
    assert (tracks(plan, "1"), tracks(plan, "2")) == (["2", "2", "1"], ["1", "3", "2"])
    assert [(t.id, t.approaches, t.siding) for t in plan.stations[1].tracks] == [
        ("1", (), False),
        ("2", ("A",), False),
        ("3", ("C",), False),
        ("留置線", (), True),
    ]
    assert "tracks" not in plan.derived


def test_a_track_is_added_where_two_trains_would_share_one():
    plan = plan_of(
        "ABC",
        down("1", "1;800$0,1;805/810$0,1;815/$0"),
        down("3", "1;803$0,2;807$0,1;811/$0"),
        up("2", "1;900$1,1;905$1,1;910/$1"),
    )
    assert (tracks(plan, "1")[1], tracks(plan, "3")[1]) == ("1", "3+")
    assert "tracks" in plan.derived
    assert "B (1)" in plan.notes[0]


def test_a_train_with_only_a_departure_is_overtaken_at_the_station():
    local, waiting = down("1", "1;700,1;705,1;710/"), down("3", "1;800,1;812,1;817/")
    plan = plan_of("ABC", local, waiting, down("5", "1;805,2;809,1;813/"), kind=OLD)
    assert times(plan, "3")[1] == "B 08:05/08:12"
    assert sections(plan)["AB"] == ["down"]


def test_a_wait_for_an_opposing_train_shows_single_track():
    trains = down("1", "1;800,1;812,1;817/"), up("2", "1;805,1;810,1;815/")
    plan = plan_of("ABC", *trains, kind=OLD)
    assert sections(plan) == {"AB": ["single"], "BC": ["single"]}
    assert times(plan, "1")[1] == "B 08:05/08:12"
    assert tracks(plan, "1")[1] != tracks(plan, "2")[1]


def test_trains_that_must_meet_between_stations_show_double_track():
    trains = down("1", "1;800,1;810,1;820/"), up("2", "1;755,1;805,1;815/")
    assert sections(plan_of("ABC", *trains, kind=OLD))["AB"] == ["down", "up"]


def test_untimed_trains_meet_where_there_is_a_loop():
    rows = ["A", station("B", ["1"]), "C", "D"]
    plan = plan_of(rows, down("1", "1;800,2,2,1;818/"), up("2", "1;759,2,2,1;817/"))
    assert set(map(tuple, sections(plan).values())) == {("single",)}
    assert [len(each.tracks) for each in plan.stations] == [2, 1, 2, 2]


def test_a_passing_time_gives_a_minute_to_clear_a_single_line():
    rows = ["A", station("B", ["1"]), "C", "D"]
    trains = down("1", "1;800,1;805/805,2;811/811,1;820/"), up("2", "1;800,1;808/810,1;815,1;820/")
    plan = plan_of(rows, *trains)
    assert sections(plan)["BC"] == ["single"]
    assert times(plan, "1")[2] == "C 08:10/08:11"
    assert "passing time of train 1 at C" in plan.notes[0]
