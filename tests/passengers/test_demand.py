import datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from rescheduling.passengers.appraisal import Appraisal
from rescheduling.passengers.demand import rates_of
from rescheduling.passengers.demand_file import read_demand
from rescheduling.passengers.settings import Settings
from rescheduling.railway.errors import BadInput
from rescheduling.railway.timetable import read_plan
from rescheduling.traffic import jobs
from tests.drawn import coast
from tests.traffic.desk import Desk, at


def read(text, encoding="utf-8"):
    desk = Desk(coast())
    journeys, notes = read_demand("d.csv", text.encode(encoding), desk.day.working)
    return rates_of(desk.log.baseline, journeys), notes


def test_a_list_and_a_matrix_give_the_same_and_daily_totals_are_spread_over_the_hours_served():
    listed, _ = read('origin,destination,passengers\nA,B,"1,200"\nB,A,30\nA,A,5\n')
    matrix, _ = read("Journeys on a weekday\n;A;B\nA;5;1200\nB;30;\n")
    japanese, _ = read("発駅\t着駅\t人数\nA\tB\t１２００\nB\tA\t30\n", "cp932")
    assert listed.tolist() == matrix.tolist() == japanese.tolist()
    assert listed[:, 0, 1].sum() == pytest.approx(1200)
    assert listed[:, 0, 1].nonzero()[0].tolist() == [8, 9, 10]


def test_a_row_with_a_time_stays_in_its_hour():
    rates, _ = read("from,to,time,count\nA,B,08:15,10\nA,B,8,5\nA,B,25:10,1\n")
    assert (rates[8, 0, 1], rates[25, 0, 1]) == (15, 1)


def test_unknown_stations_and_bad_counts_are_reported_by_row():
    _, notes = read("origin,destination,passengers\nA,B,1\nA,Zed,2\n")
    assert notes == ["d.csv, line 3: There is no station Zed; its journeys are left out"]
    with pytest.raises(BadInput) as raised:
        read("origin,destination,passengers,hour\nA,B,-1\nA,C,2\nA,D,many\nA,E,1,noon\n")
    assert [line.split(":")[0] for line in str(raised.value).splitlines()] == [
        f"d.csv, line {n}" for n in (2, 4, 5)
    ]
    with pytest.raises(BadInput, match="neither a list"):
        read("a,b\n1,2\n")


def test_a_point_that_may_mark_thousands_is_refused_unless_another_count_shows_decimals():
    with pytest.raises(BadInput, match=r"line 2: the point in '1\.250' may mark thousands"):
        read("origin;destination;passengers\nA;B;1.250\nB;A;30\n")
    rates, _ = read("origin,destination,passengers\nA,B,1.250\nB,A,0.125\n")
    assert rates[:, 0, 1].sum() == pytest.approx(1.25)


def test_a_column_of_remarks_and_a_blank_station_are_left_out_with_a_note():
    rates, notes = read(",A,B,Remarks\nA,0,10,checked\nB,20,0,\n,1,1,\n")
    assert rates.sum() == pytest.approx(30)
    assert notes == [
        "d.csv, line 2: There is no station Remarks; its journeys are left out",
        "d.csv, line 4: A station is blank; its journeys are left out",
    ]


def test_barts_real_demand_rides_its_timetable(shared):
    desk = Desk(
        read_plan(shared / "data/gtfs/bart-2018.zip", datetime.date(2018, 5, 29), ()), "08:00"
    )
    journeys, notes = read_demand(
        "bart", (shared / "data/demand/bart-2018-06.csv").read_bytes(), desk.day.working
    )
    rates = rates_of(desk.log.baseline, journeys)
    assert (notes, 400_000 < rates.sum() < 450_000) == ([], True)
    desk.order("blockage", a="EMBR", b="WOAK", until="08:40")
    appraisal = Appraisal(desk.day, rates, Settings())
    assert 25 < appraisal.planned.loss.journeys / appraisal.travellers.count < 45
    assert (
        appraisal.present.stranded / 100 < 1 < appraisal.minutes_lost() / appraisal.travellers.count
    )


def upload(control, data, role="dispatcher"):
    file = {"file": SimpleUploadedFile("d.csv", data)}
    return control.client(role).post(f"{control.api}days/today/demand/", file, "multipart")


def test_demand_is_an_estimate_until_a_file_replaces_it(control):
    assert control.get("days/today/passengers/").json()["demand"]["estimated"]
    assert upload(control, b"origin,destination,passengers\nA,E,-5\n").status_code == 400
    assert (
        upload(control, b"origin,destination,passengers\nA,E,9000\n", "viewer").status_code == 403
    )
    upload(control, b"origin,destination,passengers\nA,E,9000\n")
    report = control.get("days/today/passengers/").json()
    assert (report["demand"]["estimated"], report["demand"]["journeys"]) == (False, 9000)
    assert (report["minutes_lost"], max(report["fullness"]) > 0) == (0, True)


def test_a_preview_gives_the_passenger_minutes_by_the_railways_own_weights(control):
    def lost(decision):
        return control.post("days/today/previews/", {"decisions": [decision]}).json()[
            "passenger_minutes"
        ]

    cancel = {"kind": "cancel", "call": at("9", "A")}
    before = lost(cancel)
    assert 0 < before < lost({"kind": "blockage", "a": "B", "b": "C", "until": "09:40"})
    assert control.post("days/today/passenger-settings/", {"crowding": 5}).status_code == 200
    assert lost(cancel) > before
    unknown = {"thresholds": [{"kind": "gap", "seconds": 1, "station": "Z"}]}
    assert (
        control.post("days/today/passenger-settings/", unknown)
        .json()["detail"]
        .startswith("Threshold 1")
    )


def test_the_two_proposals_can_be_fetched_and_accepted(control):
    control.decide({"kind": "blockage", "a": "C", "b": "D", "until": "09:20"})
    steps = control.get("days/today/provisional/").json()["proposal"]["steps"]
    control.decide(*(each for step in steps for each in step["decisions"]))
    assert control.get("days/today/passengers/").json()["complaint_counts"]["delay"]
    job = control.post("days/today/connections/", {}).json()["id"]
    jobs.run(job)
    assert control.get(f"days/today/jobs/{job}/").json()["state"] == "done"


def test_a_search_for_connections_is_shared_until_something_changes(control):
    def search():
        return control.post("days/today/connections/", {}).json()["id"]

    first = search()
    assert search() == first
    jobs.run(first)
    assert search() == first
    control.decide({"kind": "blockage", "a": "C", "b": "D", "until": "09:20"})
    decided = search()
    control.post("days/today/passenger-settings/", {"crowding": 5})
    reweighted = search()
    control.client().delete(f"{control.api}days/today/jobs/{reweighted}/")
    restarted = search()
    jobs.run(restarted)
    control.set_clock("09:10")
    assert len({first, decided, reweighted, restarted, search()}) == 5
