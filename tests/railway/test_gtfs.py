import shutil
from datetime import date, timedelta

import pytest

from rescheduling.railway.errors import BadInput
from rescheduling.railway.gtfs.numbers import numbers_from_ids
from rescheduling.railway.service_time import to_instant
from rescheduling.railway.text import Text
from rescheduling.railway.timetable import read_plan
from tests.railway.feeds import TUESDAY, WEEK, plan_of, station, train, write_feed, written

ONE = {"1": "A 10:00, B 10:10"}
TWO = {**ONE, "2": "B 11:00, A 11:10"}
EXCEPTIONS = "service_id,date,exception_type"


def zipped(folder, to, inside="."):
    to.parent.mkdir(exist_ok=True)
    return shutil.make_archive(str(to), "zip", folder, inside)


def test_a_zip_a_nested_zip_and_a_folder_with_only_the_zip_read_alike(tmp_path):
    feed = write_feed(tmp_path / "outer" / "feed", TWO)
    (feed / "shapes.txt").write_bytes(b'"\x00\xff')
    flat = zipped(feed, tmp_path / "download" / "flat")
    nested = zipped(tmp_path, tmp_path / "elsewhere" / "nested", "outer")
    unnamed = shutil.copy(flat, tmp_path / "latest")
    for path in (flat, nested, unnamed, tmp_path / "download", tmp_path / "outer"):
        assert read_plan(path, TUESDAY) == read_plan(feed, TUESDAY)


def test_a_folder_of_several_feeds_lists_them(tmp_path):
    for name in ("east", "west"):
        zipped(write_feed(tmp_path / "feed", ONE), tmp_path / "both" / name)
    with pytest.raises(BadInput, match=r"several timetables.*east\.zip.*west\.zip"):
        read_plan(tmp_path / "both")


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "no such file"), (b"hello", "not a timetable"), (b"PK\x03\x04cut", "zip is damaged")],
)
def test_what_is_no_timetable_is_refused(tmp_path, content, message):
    if content:
        (tmp_path / "given").write_bytes(content)
    with pytest.raises(BadInput, match=f"given: .*{message}.*; "):
        read_plan(tmp_path / "given")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"stops": None}, "there is no stops.txt; add"),
        ({"calendar": None}, "run on no date; list each service_id"),
        ({"agency": ["agency_timezone", "Mars"]}, "agency.txt, line 2: 'Mars' is not a time zone"),
        ({"calendar": [WEEK, "S,1,1,1,1,1,0,0,03/04/2026,20261231"]}, "line 2: '03/04/2026'"),
        ({"stops": ["stop_id", "A"]}, "stop_times.txt, line 3: stop 'B' is not in stops.txt"),
        ({"routes": ["route_id,route_type", "R,3"]}, "no route is rail, metro or tram; choose"),
        ({"trips": ["trip_id,route_id", "1,R"]}, "trips.txt, line 1: the header has no service_id"),
        (
            {"frequencies": ["trip_id,start_time,end_time,headway_secs", "1,8:00:00,9:00:00,0"]},
            "frequencies.txt, line 2: '0' is not a headway",
        ),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(tmp_path, tables, message):
    with pytest.raises(BadInput) as refusal:
        plan_of(tmp_path, ONE, **tables)
    assert message in str(refusal.value)


def test_one_bad_train_does_not_hide_the_rest(tmp_path):
    plan = plan_of(tmp_path, {**ONE, "2": "B 11:00, A 11:7x", "3": "A 12:00"})
    assert [t.id for t in plan.trains] == ["1"]
    assert "Train 2 is left out" in plan.notes[0]
    assert "stop_times.txt, line 5: '11:7x' is not a time" in plan.notes[0]
    assert "Train 3 is left out" in plan.notes[1]


@pytest.mark.parametrize("day", [date(2024, 3, 31), date(2024, 10, 27)])
def test_ten_o_clock_is_ten_o_clock_when_the_clocks_change(tmp_path, day):
    agency = ["agency_name,agency_timezone", "Lake Railway,Europe/Zurich"]
    calendar = [WEEK, "S,0,0,0,0,0,0,1,20240101,20241231"]
    plan = read_plan(write_feed(tmp_path, ONE, agency=agency, calendar=calendar), day)
    departs = to_instant(plan.trains[0].calls[0].departure, plan.date, plan.timezone)
    assert (departs.date(), f"{departs:%H:%M}") == (day, "10:00")


def test_calendar_dates_alone_blank_feed_info_and_empty_files_load(tmp_path):
    plan = plan_of(
        tmp_path,
        ONE,
        calendar=None,
        calendar_dates=[EXCEPTIONS, "S,20260602,1"],
        feed_info=["feed_publisher_name,feed_start_date,feed_end_date", "Coast,,"],
        frequencies=[],
        translations=[],
    )
    assert (len(plan.trains), plan.notes) == (1, ())


@pytest.mark.parametrize("day", [date(2025, 1, 7), date(2026, 6, 6), TUESDAY])
def test_a_date_with_no_service_gives_the_dates_covered(tmp_path, day):
    feed = write_feed(tmp_path, ONE, calendar_dates=[EXCEPTIONS, "S,20260602,2", "S,20270103,1"])
    with pytest.raises(BadInput, match=f"no train runs on {day}.*2026-01-01 to 2027-01-03"):
        read_plan(feed, day)


def test_with_no_date_today_is_read(tmp_path):
    plan = read_plan(
        write_feed(tmp_path, ONE, calendar=[WEEK, "S,1,1,1,1,1,1,1,20000101,99991231"])
    )
    assert abs(plan.date - date.today()) <= timedelta(days=1)
    assert plan.notes == ()


def test_with_no_date_an_old_feed_gives_its_last_ordinary_day(tmp_path):
    feed = write_feed(
        tmp_path,
        TWO,
        calendar=[WEEK, "S,0,1,0,0,0,0,0,20010101,20011231", "H,0,1,0,0,0,0,0,20010101,20011231"],
        calendar_dates=[EXCEPTIONS, "S,20011225,2"],
        trips=["route_id,service_id,trip_id", "R,S,1", "R,H,2"],
    )
    plan = read_plan(feed)
    assert plan.date == date(2001, 12, 18)
    assert "timetable of 2001-12-18" in plan.notes[0]


@pytest.mark.parametrize(
    ("given", "read"),
    [
        ("A 23:50, B 00:10", "A 23:50, B 24:10"),
        ("A 23:50, B 23:58/00:03, C 00:10", "A 23:50, B 23:58/24:03, C 24:10"),
        ("A 27:35:00, B 27:40:30", "A 27:35, B 27:40:30"),
        (
            "A 10:00/10:01, B 10:01, C (10:02), D 10:04",
            "A 10:00/10:01, B 10:01, C (10:02), D 10:04",
        ),
        ("A 10:00, B 10:05, B 10:07, C 10:10", "A 10:00, B 10:05/10:07, C 10:10"),
    ],
)
def test_times_are_read_as_service_time(tmp_path, given, read):
    plan = plan_of(tmp_path, {"1": given})
    assert (written(plan, "1"), plan.notes) == (read, ())


def test_a_time_that_runs_backwards_is_mended_and_noted(tmp_path):
    plan = plan_of(tmp_path, {"1": "A 10:00, B 10:05, C 10:04, D 10:09"})
    assert written(plan, "1") == "A 10:00, B 10:05, C 10:05, D 10:09"
    assert plan.notes[0].endswith("in trains: 1")


def test_a_blank_time_is_shared_out_by_distance_and_marked(tmp_path):
    at = {"A": (0, 0), "B": (3, 0), "C": (10, 0)}
    plan = plan_of(tmp_path, {"1": "A 06:10, B -, C 06:20"}, at=at)
    assert written(plan, "1") == "A 06:10, B 06:13, C 06:20"
    assert [call.interpolated for call in plan.trains[0].calls] == [False, True, False]


def test_a_stop_after_the_last_time_is_left_out_and_noted(tmp_path):
    plan = plan_of(tmp_path, {"1": "A 06:10, B 06:20, C -"})
    assert written(plan, "1") == "A 06:10, B 06:20"
    assert "trip 1 is cut short" in plan.notes[0]


def test_a_frequency_makes_a_train_for_each_run(tmp_path):
    rows = ["trip_id,start_time,end_time,headway_secs", "1,8:00:00,8:30:00,900", "1,8:30,8:31,600"]
    plan = plan_of(tmp_path, ONE, frequencies=rows)
    assert [t.number for t in plan.trains] == ["R-0800", "R-0815", "R-0830"]
    assert written(plan, "1@08:15:00") == "A 08:15, B 08:25"


ROUTES = [
    "route_id,route_short_name,route_long_name,route_type,route_color",
    "R,L,Coast Local,2,FFD400",
    "T,7,Harbour Tram,900,",
    "X,X1,Airport Bus,3,",
]


@pytest.mark.parametrize(
    ("wanted", "trains"),
    [([], "12"), (["T"], "2"), (["coast  local"], "1"), (["L", "X1"], "13")],
)
def test_routes_are_chosen_by_id_or_name_and_run_on_rails_by_default(tmp_path, wanted, trains):
    feed = write_feed(tmp_path, {**TWO, "3": "A 12:00, B 12:30"}, route_of={"2": "T", "3": "X"})
    (feed / "routes.txt").write_text("\n".join(ROUTES))
    assert "".join(t.id for t in read_plan(feed, TUESDAY, wanted).trains) == trains


def test_a_route_has_its_colour_and_an_unknown_one_gets_the_candidates(tmp_path):
    feed = write_feed(tmp_path, ONE)
    (feed / "routes.txt").write_text("\n".join(ROUTES))
    plan = read_plan(feed, TUESDAY, ["R"])
    assert (plan.name.en, plan.routes[0].colour) == ("Coast Local", "#ffd400")
    with pytest.raises(BadInput, match=r"no route 'tram'.* from T \(Harbour Tram\)$"):
        read_plan(feed, TUESDAY, ["tram"])


@pytest.mark.parametrize(
    "translations",
    [
        ["trans_id,lang,translation", "青葉,ja-Hrkt,あおば", "青葉,en,Aoba"],
        [
            "table_name,field_name,language,translation,field_value",
            "stops,stop_name,ja-Hrkt,あおば,青葉",
            "stops,stop_name,en-GB,Aoba,青葉",
        ],
        ["table_name,field_name,language,translation,record_id", "stops,stop_name,EN,Aoba,A"],
    ],
)
def test_names_are_translated(tmp_path, translations):
    stops = ["stop_id,stop_name", "A,青葉", "B,Bay"]
    plan = plan_of(tmp_path, ONE, stops=stops, translations=translations)
    assert [s.name for s in plan.stations] == [Text("Aoba", "青葉"), Text("Bay", "Bay")]


def test_a_guessed_encoding_is_noted(tmp_path):
    feed = write_feed(tmp_path, ONE)
    (feed / "stops.txt").write_text("Stop ID;Stop Name\nA;青葉\nB;港町", encoding="cp932")
    plan = read_plan(feed, TUESDAY)
    assert station(plan, "A").name.ja == "青葉"
    assert "was read as cp932" in plan.notes[0]


def test_a_train_is_called_by_its_short_name_if_that_is_a_number(tmp_path):
    trips = ["route_id,service_id,trip_id,trip_short_name", "R,S,1,0712", "R,S,2,Local"]
    plan = plan_of(tmp_path, TWO, trips=trips)
    assert (train(plan, "1").number, train(plan, "2").number) == ("0712", "2")


@pytest.mark.parametrize(
    ("ids", "numbers"),
    [
        (["t101", "t102"], ["t101", "t102"]),
        (["7700485Y", "7701253B"], ["485Y", "1253B"]),
        (["7700668G", "7701015G"], ["668G", "1015G"]),
        (["4410403-Weekday", "4520559-Weekday"], ["4410403", "4520559"]),
        (["weekday_000600_north", "holiday_002600_south"], []),
    ],
)
def test_a_long_id_loses_what_its_neighbours_share(ids, numbers):
    assert list(numbers_from_ids(ids).values()) == numbers
