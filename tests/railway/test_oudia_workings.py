"""Depots, shunts, splits, joins and workings, as an OuDia file gives them."""

import pytest

from tests.railway.oudia_files import calls, down, plan_of, station, times, up, workings

LINKS = {"0B": "5/$", "1A": "5/$0"}


def test_links_follow_the_track_and_formations_take_the_working_numbers():
    plan = plan_of(
        "AB",
        down("1", "1;800$0,1;810/$0", LINKS | {"0B": "3/755$/11"}),
        down("3", "1;805$1,1;815/$1", LINKS | {"0B": "3/800$/12"}),
        up("2", "1;820$1,1;830/$0", LINKS | {"1A": "3/834$"}),
        up("4", "1;900$0,1;910/$0", LINKS | {"1A": "3/915$"}),
    )
    assert workings(plan) == {
        "11": ["1 0-1 stay", "4 0-1 stable"],
        "12": ["3 0-1 stay", "2 0-1 stable"],
    }
    assert [(s.depot, s.stabling) for s in plan.stations] == [(True, 3), (False, 0)]
    assert (times(plan, "1")[0], times(plan, "2")[1]) == ("A 07:55/08:00", "A 08:30/08:34")
    assert plan.derived == ("lines", "sidings", "spares")


def test_a_shunt_goes_by_a_siding_at_the_files_times():
    plan = plan_of(
        ["A", station("B", ["1", "2", "Y"])],
        down("1", "1;800$0,1;810/$0", {"0B": "3/$/11", "1A": "0/2$812/813$0,5/$0"}),
        up("2", "1;825$1,1;835/$1", {"0B": "5/$,0/2$821/822$0", "1A": "3/$"}),
    )
    assert workings(plan) == {"11": ["1 0-1 stable", "2 0-1 stable"]}
    assert (times(plan, "1")[1], times(plan, "2")[0]) == ("B 08:10/08:12", "B 08:22/08:25")
    assert [track.id for track in plan.stations[1].tracks if track.siding] == ["Y"]


@pytest.mark.parametrize(
    ("side", "through", "detached"), [(0, "X", "Y"), (1, "Y", "X"), (2, "X", "Y")]
)
def test_a_train_splits_at_a_junction(side, through, detached):
    split = {"0B": "3/$/X;Y", "1B": f"2/{side}$1/806", "1B.0A": "5/$0", "2A": "3/$"}
    plan = plan_of(
        ["A", "B", "C", station("B", BrunchCoreEkiIndex=1), "D"],
        down("1", "1;800$0,1;805/808$0,1;815/$0", split),
        down("3", ",,,1;811$0,1;820/$0", {"3B": "5/$", "4A": "3/$"}),
    )
    assert workings(plan) == {
        through: ["1 0-1 stay", "1 1-2 stable"],
        detached: ["1 0-1 stay", "3 0-1 stable"],
    }
    assert "tracks" not in plan.derived


def test_two_portions_join_on_one_track():
    plan = plan_of(
        ["A", "B", "C", station("B", BrunchCoreEkiIndex=1), "D"],
        up("4", "1;850$1,1;900/$1", {"0B": "3/$/Y", "1A": "5/$0"}),
        up("2", ",,1;855$1,1;903/908$1,1;915/$1", {"2B": "3/$/X", "3A": "1/0$905", "3A.0B": "5/$"}),
    )
    assert workings(plan) == {
        "Y": ["4 0-1 stay", "2 1-2 stable"],
        "X": ["2 0-1 stay", "2 1-2 stable"],
    }
    assert calls(plan, "4")[1].track == calls(plan, "2")[1].track == "2"


@pytest.mark.parametrize(
    ("kind", "out", "beyond", "back"),
    [
        ("OuDiaSecond.1.13", "4/0$740/758$/11", "4/0$812/830$far", "4/0$900/918$far/12"),
        ("OuDiaSecond.1.07", "4/0$740/758$11", "4/0$812/830", "4/0$900/918$11"),
    ],
)
def test_stock_goes_beyond_the_line_and_comes_back(kind, out, beyond, back):
    trains = (
        down("1", "1;800$0,1;810/$0", {"0B": out, "1A": beyond}),
        up("2", "1;920$1,1;930/$1", {"0B": back, "1A": "3/935"}),
    )
    plan = plan_of("AB", *trains, kind=kind)
    assert workings(plan) == {"11": ["1 0-1 leave", "2 0-1 stable"]}
    assert plan.formations[0].station is None


def test_the_oldest_layout_has_its_own_keys_for_tracks_and_workings():
    rows = [station(name, DownMain=1, UpMain=2) for name in "AB"]
    plan = plan_of(
        rows,
        down("1", "1;800,1;810/", RessyaTrack="0;2/A07,2", OperationNumber="A07"),
        down("3", "1;803,1;813/", RessyaTrack="2,1", OperationNumber="A09"),
        up("2", "1;820,1;830/", RessyaTrack="0,1;2", OperationNumber="A07"),
        kind="OuDiaSecond.1.04",
    )
    assert [call.track for train in "12" for call in calls(plan, train)] == ["1", "2", "2", "1"]
    assert workings(plan) == {"A07": ["1 0-1 stay", "2 0-1 stable"], "A09": ["3 0-1 stable"]}
    assert "workings" not in plan.derived


def test_links_that_the_tracks_do_not_bear_out_are_derived():
    plan = plan_of("AB", down("1", "1;800$0,1;810/$0", LINKS), up("2", "1;820$1,1;830/$1", LINKS))
    assert workings(plan) == {"F1": ["1 0-1 stable", "2 0-1 stable"]}
    assert "workings" in plan.derived


def test_without_operations_a_train_needs_time_to_turn():
    trains = down("1", "1;800,1;810/"), up("2", "1;811,1;821/"), up("4", "1;815,1;825/")
    plan = plan_of("AB", *trains, kind="OuDia.1.02")
    assert workings(plan) == {"F1": ["1 0-1 stay", "4 0-1 stable"], "F2": ["2 0-1 stable"]}
    assert plan.derived == ("tracks", "lines", "sidings", "workings", "spares")
