import shutil

import pytest

from rescheduling.railway.errors import BadInput
from tests.railway.feeds import station, train, written
from tests.workbook.railways import EVENTS, TODS, own_of, tods_feed, worked

DUTIES = {"10": ["out", "1", "2", "back"], "20": ["3", "4"], "R": []}


def legs(plan):
    return {each.id: [leg.train for leg in each.legs] for each in plan.formations}


def test_empty_moves_run_in_their_blocks_with_the_railways_own_vehicles(tmp_path):
    own = own_of(tods_feed(tmp_path), "R")
    assert {each.id for each in own.plan.trains if each.empty} == {"out", "back"}
    assert legs(own.plan) == {"V1": DUTIES["10"], "V2": ["3", "4"], "V3": []}
    assert station(own.plan, "G").depot
    assert not {"workings", "spares"} & {*own.plan.derived}
    assert own.notes() == []


def test_the_forecast_has_the_real_duties_and_passes_the_referee(tmp_path, command, referee):
    day, _ = command("forecast", tods_feed(tmp_path), "--json")
    assert worked(day) == DUTIES
    assert not any(duty["derived"] for duty in day["duties"])
    assert [each["id"] for each in day["formations"]] == ["V1", "V2", "V3"]
    assert referee["judge"](day, day, need_crews=True)["faults"] == []


def test_a_proposal_keeps_to_the_real_duties(tmp_path, command):
    options = "--delay", "1,A,12", "--seconds", "0.2", "--json"
    day, _ = command("propose", tods_feed(tmp_path), *options)
    assert worked(day).keys() == DUTIES.keys()


def test_two_vehicles_are_not_chained_into_one_working(tmp_path):
    plan = own_of(tods_feed(tmp_path, trips_supplement=None, run_events=None)).plan
    assert legs(plan) == {"V1": ["1", "2"], "V2": ["3", "4"], "V3": []}
    assert station(plan, "A").stabling == 3


def test_a_block_with_no_vehicle_gets_a_derived_formation(tmp_path):
    own = own_of(tods_feed(tmp_path, vehicle_assignments=TODS["vehicle_assignments"][:2]))
    assert legs(own.plan)["F1"] == ["3", "4"]
    assert "workings" in own.plan.derived
    assert "no vehicle: F1" in own.notes()[0]


def test_supplements_overwrite_delete_and_leave_blank_cells_alone(tmp_path):
    feed = tods_feed(
        tmp_path,
        run_events=None,
        employee_run_dates=None,
        trips_supplement=["trip_id,TODS_delete,trip_short_name", "4,1,", "1,,101", "9,1,"],
        stop_times_supplement=[
            "trip_id,stop_sequence,arrival_time,departure_time,TODS_delete",
            *("1,02,,08:07,", "2,2,,,1"),
        ],
    )
    plan = own_of(feed).plan
    assert [each.id for each in plan.trains] == ["1", "2", "3"]
    assert written(plan, "1") == "A 08:00, B 08:05/08:07, C 08:10"
    assert (train(plan, "1").number, train(plan, "2").calls[1].stops) == ("101", False)
    assert "trips_supplement.txt, line 4: it deletes nothing" in plan.notes[0]


def test_tods_files_may_be_in_a_folder_beside_the_feed(tmp_path):
    feed = tods_feed(tmp_path / "gtfs")
    (tmp_path / "tods").mkdir()
    for name in TODS:
        shutil.move(feed / f"{name}.txt", tmp_path / "tods")
    assert [duty.id for duty in own_of(tmp_path).roster.duties] == list(DUTIES)


def test_uncovered_work_gets_derived_duties_which_are_named(tmp_path, command):
    events = [*TODS["run_events"][:6], "S,20,1,Operator,Operator,3,A,08:40,B,08:45"]
    day, notes = command("forecast", tods_feed(tmp_path, run_events=events), "--json")
    added = [duty["id"] for duty in day["duties"] if duty["derived"]]
    assert [each for name in added for each in worked(day)[name]] == ["3", "4"]
    assert f"These duties were derived for it: {', '.join(added)}" in notes


def test_a_run_that_names_no_trip_is_noted(tmp_path):
    events = [*TODS["run_events"], "S,30,1,Operator,Operator,,A,08:00,A,09:00"]
    (note,) = own_of(tods_feed(tmp_path, run_events=events)).notes()
    assert "line 10: run 30 is left out" in note


def test_defaults_yield_to_real_duties_so_that_the_plan_raises_no_warning(tmp_path):
    events = [each.replace("07:25", "07:40") for each in TODS["run_events"]]
    roster = own_of(tods_feed(tmp_path, run_events=events)).roster
    assert roster.notes == (
        "The default labour rules were eased to fit the given duties: prepare 5 min",
    )


def test_a_conductor_and_a_rider_do_not_take_the_drivers_train(tmp_path, command):
    more = ["S,C,1,Conductor,Work,3,A,08:40,C,08:50", "S,C,2,Conductor,Ride,4,C,09:00,A,09:10"]
    feed = tods_feed(tmp_path, run_events=[EVENTS, *more, *TODS["run_events"][1:]])
    duties = {duty["id"]: duty for duty in command("forecast", feed, "--json")[0]["duties"]}
    assert [leg["task"] for leg in duties["C"]["legs"]] == ["conduct", "ride"]
    assert [leg["task"] for leg in duties["20"]["legs"]] == ["drive", "drive"]


@pytest.mark.parametrize(
    "old", [{"run_events": ["run_event_id,piece_id", "1,1"]}, {"deadheads": ["deadhead_id"]}]
)
def test_version_1_is_refused(tmp_path, old):
    with pytest.raises(BadInput, match=r"version 1 of TODS.*export version 2"):
        own_of(tods_feed(tmp_path, **old))


def test_bad_runs_are_all_told_at_once(tmp_path, command):
    events = [
        EVENTS,
        "S,1,x,,,1,A,08:00,C,08:10",
        "S,,1,,,2,C,8h,A,08:30",
        "X,2,1,,,,A,9:00,A,9:00",
    ]
    _, err = command("forecast", tods_feed(tmp_path, run_events=events), code=2)
    for words in ("line 2, event_sequence", "line 3: it has no run_id", "'8h'", "'X' has no dates"):
        assert words in err


def test_the_export_reads_back_as_the_same_day(tmp_path, command):
    feed, copy = tods_feed(tmp_path / "feed"), tmp_path / "copy.zip"
    command("export", feed, "--tods", "--output", copy)
    assert command("forecast", copy, "--json") == command("forecast", feed, "--json")
    again = own_of(copy)
    assert again.crews.people == (("10", "0712"), ("20", "e2"))
    assert again.roster.duties == own_of(feed).roster.duties
    assert train(again.plan, "out").empty
