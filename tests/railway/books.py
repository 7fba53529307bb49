"""Small books for tests. A sheet is written as the lines of its CSV file."""

import csv

from controlroom.disruption import disrupted
from rescheduling.railway.sheets.book import Row
from rescheduling.railway.timetable import read_plan
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.warnings import list_warnings
from tests.railway.feeds import TUESDAY

# 1 and 2 are both at B from 08:10 to 08:11; 3 and 4 pass each other between B and C.
TIMETABLE = """train,station,arrival,departure
0712,A,,08:00
0712,B,08:10,08:11
0712,C,08:20,
2,C,,08:00
2,B,08:09,08:11
2,A,08:20,
3,A,,09:00
3,B,09:10,09:11
3,C,09:20,
4,C,,09:10
4,B,09:20,09:21
4,A,09:30,
"""


def book(**sheets):
    return {
        name: [
            Row(cells, f"{name}, row {number}")
            for number, cells in enumerate(csv.DictReader(text.split("\n"), restval=""), 2)
        ]
        for name, text in sheets.items()
    }


def read_sheets(folder, timetable=TIMETABLE, routes_wanted=(), **sheets):
    folder.mkdir(exist_ok=True)
    for name, text in {"timetable": timetable, **sheets}.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return read_plan(folder, TUESDAY, routes_wanted)


def assert_runs_as_planned(plan):
    day = disrupted(plan, (), ())
    assert list_warnings(day) == []
    planned = {
        (train.id, call.station, call.arrival, call.departure, call.track)
        for train in plan.trains
        for call in train.calls[1:-1]
    }
    runs = day_file(day)["runs"]
    assert {run["train"] for run in runs} == {train.id for train in plan.trains}
    for run in runs:
        for call in run["calls"]:
            assert call["arrival"] == call["planned_arrival"], run["train"]
            assert call["departure"] == call["planned_departure"], run["train"]
        for call in run["calls"][1:-1]:
            columns = ("station", "arrival", "departure", "track")
            assert (run["train"], *map(call.get, columns)) in planned
