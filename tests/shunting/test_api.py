import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from rescheduling.traffic import jobs

SHEET = "days/today/shunting/patterns.csv"


def patterns(control):
    return control.get("days/today/shunting/patterns/", station="C").json()


def upload(control, data, kind="routes", role="station"):
    address = f"{control.api}{SHEET}?station=C&list={kind}"
    return control.client(role).post(
        address, {"file": SimpleUploadedFile("p.csv", data)}, "multipart"
    )


def test_the_station_accepts_a_plan_and_the_cab_is_told(control):
    control.decide({"kind": "closed_platform", "station": "C", "track": "1", "until": "08:45"})
    desk = control.get("days/today/shunting/", "station", station="C").json()
    assert desk["standing"]["conflicts"][0]["words"]["en"] == "Track 1 is closed to 7"
    assert [each["track"] for each in desk["closures"]] == ["1"]
    moved = next(m for m in desk["replanned"]["arrangement"]["movements"] if m["train"] == "7")
    assert moved["platform"] != moved["planned_platform"] == "1"
    decisions = desk["replanned"]["proposal"]["steps"][0]["decisions"]
    assert control.send(*decisions, role="depot").status_code == 403
    assert control.send(*decisions, role="station").status_code == 201
    control.tick()
    notices = control.get("days/today/notices/").json()["notices"]
    assert ("7", "track") in [(each["train"], each["subject"]) for each in notices]


def test_a_job_searches_further(control):
    job = control.post("days/today/shunting/?station=C", {}, "station").json()
    jobs.run(job["id"])
    assert control.get(f"days/today/jobs/{job['id']}/").json()["result"]["optimal"]


def test_only_stations_with_sidings_are_listed(control):
    assert {each["id"] for each in control.get("days/today/stations/").json()} == {"A", "C", "E"}
    assert control.get("days/today/shunting/", station="B").status_code == 404


@pytest.mark.parametrize("kind", ["tracks", "routes"])
def test_a_list_comes_back_from_its_sheet_as_it_was(control, kind):
    before = patterns(control)
    assert (
        upload(control, control.get(SHEET, station="C", list=kind).content, kind).status_code == 200
    )
    assert patterns(control) == before | {"derived": False}


def test_a_japanese_sheet_and_a_workbook_are_read(control):
    assert (
        upload(control, "留置線;到着番線;優先順位\nＳ２;１;２\n".encode("cp932")).status_code == 200
    )
    assert [(r["siding"], r["priority"]) for r in patterns(control)["patterns"]["routes"]] == [
        ("S2", 2)
    ]
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["My routes"], ["Siding", "Arrival"], ["S1", 3]):
        book.active.append(row)
    book.save(saved)
    assert upload(control, saved.getvalue()).json()["patterns"]["routes"][0]["arrival"] == "3"


def test_every_impossible_route_is_refused_with_its_row_and_nothing_is_stored(control):
    answer = upload(control, b"siding,arrival,priority\nS1,1,1\nS9,1,1\n\nS1,7,1\nS1,1,soon\n")
    assert answer.json()["detail"].splitlines() == [
        "Route patterns, row 3: There is no siding S9.",
        "Route patterns, row 5: No route joins track 7 to S1.",
        "Route patterns, row 6: Expected `int`, got `str` - at `$.priority`.",
    ]
    lists = {"tracks": [{"arrival": "1", "departure": "2"}], "routes": []}
    answer = control.post("days/today/shunting/patterns/?station=C", lists, "station")
    assert (
        answer.json()["detail"] == "Track patterns, row 1: Two platforms need a shunt between them."
    )
    assert upload(control, b"PK\x03\x04 not a workbook").status_code == 400
    assert upload(control, b"siding\nS1\n", role="viewer").status_code == 403
    assert patterns(control)["derived"]
