"""Sheets as corrections to a plan."""

import random
from contextlib import suppress

import pytest
from msgspec.structs import replace

from controlroom.demo.railway import build_plan
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import clock
from rescheduling.railway.sheets import corrected, keep, to_book, with_kept
from rescheduling.railway.sheets.book import Row
from tests.railway.books import assert_runs_as_planned, book, read_sheets
from tests.railway.feeds import TUESDAY, lines, plan_of, station, train, workings, written
from tests.railway.test_derived_plans_are_feasible import random_feed


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return read_sheets(tmp_path_factory.mktemp("line"))


def fixed(plan, **sheets):
    result = corrected(plan, book(**sheets))
    assert_runs_as_planned(result)
    assert keep(plan, {}, book(**sheets))[1] == result
    return result


def test_one_row_changes_one_station_and_blank_cells_change_nothing(plan):
    result = fixed(plan, stations="station,turnback,stabling,name_ja\nb,はい,,本町")
    was = station(plan, "B")
    assert station(result, "B") == replace(was, turnback=True, name=replace(was.name, ja="本町"))
    assert replace(result, stations=plan.stations) == plan


def test_rules_go_by_either_name(plan):
    rules = fixed(plan, rules="rule,value\nHeadway,１２０\n折返し時分,240\nrunning_margin,8%").rules
    assert (rules.headway, rules.turnback, rules.running_margin) == (120, 240, 0.08)


def test_a_section_is_made_single_and_double_again(plan):
    single = fixed(plan, sections="from,to,lines\nB,A,single")
    assert lines(single) == {"AB": ["single"], "BC": ["down", "up"]}
    assert fixed(single, sections="from,to,lines\nA,C,複線") == plan


def test_trains_move_off_a_track_that_is_gone(plan):
    result = fixed(plan, tracks="station,track,approaches\nB,1,\nB,Bay,all")
    assert {t.calls[1].track for t in result.trains} == {"1", "Bay"}
    assert result.notes[-1] == "At B, these trains take another track: 2, 4"


def test_a_time_and_a_track_are_changed_in_one_row(plan):
    result = fixed(
        plan,
        tracks="station,track\nB,1\nB,2\nB,3",
        timetable="train,station,departure,track\n3,B,9:13,3",
    )
    assert written(result, "3") == "A 09:00, B 09:10/09:13, C 09:20"
    assert train(result, "3").calls[1].track == "3"


def test_a_new_train_gets_passes_tracks_and_a_formation(plan):
    result = fixed(plan, timetable="train,station,arrival,departure\n9,A,,23:50\n9,C,0:09,")
    assert written(result, "9") == "A 23:50, B (23:59:30), C 24:09"
    assert "9 leave" in workings(result)


def test_a_train_is_cut_short_or_removed_and_its_working_follows(plan):
    result = fixed(plan, timetable="train,station,remove\n0712,C,yes\n2,,yes")
    assert written(result, "0712") == "A 08:00, B 08:10/08:11"
    assert workings(result) == ["0712 leave 4 stable", "3 stable"]


def test_a_train_is_taken_from_a_formation_that_is_not_listed(plan):
    result = fixed(plan, workings="formation,train,cars\nNew,3,4")
    assert workings(result) == ["0712 stable 4 stable", "2 stable", "3 stable"]
    assert station(result, "A").stabling > station(plan, "A").stabling


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"sections": "from,to,lines\nA,B,single\nB,C,single"}, "row 3: train 3 would meet 4"),
        ({"sections": "from,to,lines\nA,B,only >"}, "row 2: no line between A and B takes trains"),
        ({"tracks": "station,track,approaches\nB,1,all"}, "row 2: train 0712 has no track at B"),
        ({"tracks": "station,track,siding\nA,1,yes"}, "row 2: train 0712 has no track at A"),
        ({"stations": "station,turnback\nC,no"}, "row 2: the timetable turns trains back at C"),
        ({"stations": "station,stabling\nC,0"}, "row 2: the workings stable"),
        ({"timetable": "train,station,track\n3,B,9"}, "row 2: train 3 cannot use track 9"),
        ({"timetable": "train,station,arrival\n3,B,8:59"}, "row 2: train 3 is at 08:59 after"),
        ({"timetable": "train,station,arrival\n2,A,9:05"}, "row 2: F2 is on train 2 until 09:05"),
        ({"timetable": "train,station,arrival\n7,A,9:05"}, "row 2: there is no train 7"),
        ({"workings": "formation,train\nF1,0712"}, "row 2: train 4 has no formation"),
        ({"workings": "formation,train\nF9,0712\nF9,3"}, "row 2: F9 ends train 0712 at C, but"),
    ],
)
def test_a_correction_under_which_trains_could_not_run_is_refused(plan, sheets, message):
    with pytest.raises(BadInput, match=f"{next(iter(sheets))}, {message}.*; "):
        corrected(plan, book(**sheets))


def test_every_problem_is_given_at_once(plan):
    sheets = book(
        stations="station,turnback,stabling\nZ,yes,\nB,perhaps,-1",
        rules="rule,value\nspeed,1",
        sections="from,to,lines\nB,C,single",
    )
    with pytest.raises(BadInput) as refusal:
        corrected(plan, sheets)
    assert [line.partition(":")[0] for line in str(refusal.value).splitlines()] == [
        *("rules, row 2", "stations, row 2", "stations, row 3", "stations, row 3"),
        "sections, row 2",
    ]


def test_only_what_people_changed_is_kept(plan):
    kept, single = keep(plan, {}, book(sections="from,to,lines\nA,B,single"))
    exported = to_book(single)
    exported["stations"][1].cells["turnback"] = "yes"
    kept, _ = keep(plan, kept, exported)
    assert {sheet: [row.cells for row in rows] for sheet, rows in kept.items()} == {
        "sections": [{"from": "A", "to": "B", "lines": "single"}],
        "stations": [{"station": "B", "turnback": "yes"}],
    }
    undone = book(sections="from,to,lines\nA,B,double", stations="station,turnback\nB,no")
    assert keep(plan, kept, undone) == ({}, plan)


def test_a_kept_change_to_a_second_visit_leaves_the_first_alone(tmp_path):
    plan = plan_of(tmp_path, {"1": "A 08:00, B 08:10, C 08:20/08:25, B 08:35, D 08:45"})
    kept, _ = keep(plan, {}, book(timetable="train,station,departure\n1,C,\n1,B,08:37"))
    result = with_kept(plan, kept)
    assert written(result, "1") == "A 08:00, B 08:10, C 08:20/08:25, B 08:35/08:37, D 08:45"


def test_an_export_of_the_built_in_railway_corrects_nothing():
    plan = build_plan(TUESDAY)
    assert keep(plan, {}, to_book(plan)) == ({}, plan)


def random_correction(plan, chance):
    here, section, one = map(chance.choice, (plan.stations, plan.sections, plan.trains))
    call = chance.choice(one.calls)
    names = chance.sample("1234", chance.randint(1, 4))
    shift = chance.choice([-120, -60, 60, 120, 300])
    sheet, rows = chance.choice(
        [
            ("tracks", [{"station": here.id, "track": n, "approaches": "all"} for n in names]),
            ("sections", [{"from": section.a, "to": section.b, "lines": chance.choice("12")}]),
            ("timetable", [{"train": one.id, "station": call.station, "track": names[0]}]),
            ("timetable", [{"train": one.id, "station": call.station, "remove": "yes"}]),
            ("timetable", [{"train": one.id, "remove": "yes"}]),
            ("workings", [{"formation": "New", "train": one.id}]),
            (
                "timetable",
                [
                    {"train": name, "station": c.station}
                    | {"arrival": clock(c.arrival + shift), "departure": clock(c.departure + shift)}
                    for name in [chance.choice([one.id, "extra"])]
                    for c in one.calls
                ],
            ),
        ]
    )
    return {sheet: [Row(cells, f"{sheet}, row {n}") for n, cells in enumerate(rows, 2)]}


@pytest.mark.parametrize("seed", range(15))
def test_whatever_is_accepted_runs_as_planned_and_is_kept(tmp_path, seed):
    chance, kept = random.Random(seed), {}
    plan = current = plan_of(tmp_path, **random_feed(seed))
    for _ in range(8):
        with suppress(BadInput):
            kept, current = keep(plan, kept, random_correction(current, chance))
            if not current.trains:
                break
            assert_runs_as_planned(current)
            assert not any("skipped" in note for note in current.notes)
    other = plan_of(tmp_path, **random_feed(seed + 1))
    if (result := with_kept(other, kept)).trains:
        assert_runs_as_planned(result)
