import json
from datetime import timedelta
from xml.etree import ElementTree

import pytest

from rescheduling.railway.service_time import parse_clock, to_instant
from rescheduling.railway.text import Text
from rescheduling.traffic.drawing import draw
from tests.drawn import DATE, railway
from tests.traffic.desk import Desk

SVG = "{http://www.w3.org/2000/svg}"


def unix(time):
    return int(to_instant(parse_clock(time), DATE, "Asia/Tokyo").timestamp())


def lines(drawing, kind):
    """Each line's train and points."""
    group = ElementTree.fromstring(drawing).find(f".//{SVG}g[@class='{kind}']")
    return [
        (line[0].text, [tuple(map(float, each.split(","))) for each in line.get("points").split()])
        for line in group
    ]


def sheet(desk, *legs):
    return draw([desk.day], legs, (unix("08:00"), unix("09:00")), Text.same("A <&> \x01"), "en")


def test_the_plan_and_the_forecast_are_drawn_apart_within_the_corridor_and_the_hours():
    trains = {
        "1": "A 08:00, B 08:15, C 08:30, D 08:45",
        "3": "A 08:40, B 08:55",
        "5": "A 10:00, B 10:15",
    }
    desk = Desk(railway(trains), "07:55")
    desk.order("late_train", "1", "A", until="08:15")
    desk.order("cancel", "3", "A")
    drawing = sheet(desk, "ABC")
    ((_, planned),), ((train, forecast),) = lines(drawing, "plan"), lines(drawing, "forecast")
    quarter = planned[1][0] - planned[0][0]
    assert [x - quarter for x, _ in forecast] == pytest.approx([x for x, _ in planned], abs=0.2)
    assert (train, len({y for _, y in forecast})) == ("1", 3)
    assert [name for name, _ in lines(drawing, "cancelled")] == ["3"]


def test_both_arms_of_a_y_are_drawn_from_the_junction_whichever_way_their_stations_are_listed():
    desk = Desk(
        railway({"1": "B 08:00, C 08:10, D 08:20", "2": "B 08:20, C 08:30, A 08:40"}), "07:55"
    )
    drawn = lines(sheet(desk, "BCD", "CA"), "forecast")
    assert [name for name, _ in drawn] == ["1", "2", "2"]
    assert all(points == sorted(points, key=lambda point: point[::-1]) for _, points in drawn)


def test_mondays_2735_is_drawn_an_hour_after_tuesdays_0235():
    monday = Desk(railway({"1": "A 27:35, B 27:45"}), "26:00")
    tuesday = Desk(railway({"3": "A 02:35, B 02:45"}, date=DATE + timedelta(days=1)), "02:00")
    span = unix("26:00"), unix("28:00")
    drawn = dict(
        lines(draw([monday.day, tuesday.day], ["AB"], span, Text.same(""), "ja"), "forecast")
    )
    ten_minutes = drawn["3"][1][0] - drawn["3"][0][0]
    assert drawn["1"][0][0] - drawn["3"][0][0] == pytest.approx(6 * ten_minutes, abs=1)


def test_it_is_a_download_and_a_page_and_a_bad_address_says_what_to_do(control):
    window = {"legs": json.dumps([list("ABCDE")]), "since": unix("08:00"), "until": unix("09:00")}
    client = control.client("viewer")
    file, page = client.get("/coast/diagram.svg", window), client.get("/coast/diagram/", window)
    assert file["Content-Disposition"] == 'attachment; filename="coast-diagram.svg"'
    assert file.text in page.text
    earlier = client.get("/coast/diagram.svg", window | {"at": unix("08:06")})
    assert len(lines(earlier.text, "actual")) == 1 < len(lines(file.text, "actual"))
    for fault in (
        {"legs": '[["A","C"]]'},
        {"legs": "[]"},
        {"legs": "A"},
        {"until": 1},
        {"at": "x"},
    ):
        refused = client.get("/coast/diagram/", window | fault)
        assert (refused.status_code, "from the desk" in refused.text) == (400, True)
