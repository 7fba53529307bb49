import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from controlroom.simulation.actions import simulate_past_month
from controlroom.simulation.field import movements
from rescheduling.punctuality import tasks
from rescheduling.punctuality.tides import write_records
from rescheduling.traffic import actions, store
from tests.punctuality.days import line, table
from tests.punctuality.test_learning import slow_at_c


def upload(control, data, role="dispatcher"):
    file = {"file": SimpleUploadedFile("visits.csv", data)}
    return control.client(role).post(f"{control.api}records/", file, format="multipart")


def learn(control):
    tasks.learn(control.railway.pk)
    control.tick()
    return control.get("records/").json()


def rows(answer):
    return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))


@pytest.fixture
def imported(control):
    data = write_records(slow_at_c(store.baseline_of(control.day)), control.railway.timezone)
    assert upload(control, data).status_code == 200
    return control


def test_imported_records_are_scored_filtered_and_exported(imported):
    scores = imported.get("punctuality/", "viewer").json()
    best = scores["ranking"][0]
    assert scores["stops"][scores["stop"][best]]["id"] == "C"
    assert (scores["days"][best], scores["dps"]["median"][best]) == (8, 3)
    assert len(imported.get("punctuality/", weekdays="1").json()["dates"]) == 2
    assert max(imported.get("punctuality/", until=30_000).json()["planned"]) <= 30_000
    assert rows(imported.get("punctuality/ranking.csv"))[0]["stop"] == "C"
    assert len(rows(imported.get("records/stop_visits.csv", first="2026-06-01"))) == 150

    point = {"train": "1", "stop": "C", "event": "departure"}
    assert {d["origin"] for d in imported.get("punctuality/point/", **point).json()["days"]} == {
        "primary"
    }
    spread = imported.get("punctuality/spread/", last="2026-05-30", **point).json()
    assert (spread["date"], len(spread["arcs"])) == ("2026-05-30", 3)


def test_a_bad_request_or_file_is_refused_and_nothing_is_lost(imported):
    assert imported.get("punctuality/", first="2030-01-01").status_code == 422
    assert "weekdays" in imported.get("punctuality/", weekdays="x").json()["detail"]
    assert "service_date" in upload(imported, b"a,b\n1,2").json()["detail"]
    assert upload(imported, b"", "viewer").status_code == 403
    assert len(imported.get("records/").json()["sets"][0]["dates"]) == 8


def test_a_day_takes_one_model_and_keeps_it(imported):
    first = learn(imported)
    assert first["in_use"] == first["learned"]["version"]
    assert first["learned"]["accuracy"]["mae_s"] < first["learned"]["accuracy"]["persistence_mae_s"]
    assert learn(imported) == first
    assert len(imported.get("days/today/calls/40/").json()["likely"]) == 8
    last = imported.get("days/today/timetable/").json()["planned"]["trains"][-1]["first_call"]
    assert imported.get(f"days/today/calls/{last}/").json()["likely"], "a train yet to start"
    upload(imported, write_records(slow_at_c(store.baseline_of(imported.day), 9), "Asia/Tokyo"))
    second = learn(imported)
    assert second["in_use"] == first["in_use"] < second["learned"]["version"]
    assert imported.client().delete(f"{imported.api}records/").json()["learned"] is None


def test_another_railways_records_are_shown_but_not_learned_from(control):
    upload(control, table(line(3, lambda *_: 70, stops="STUVWXYZ")))
    assert control.get("punctuality/").json()["passengers"] is None
    found = learn(control)
    assert (found["in_use"], found["learning"]["state"]) == (None, "failed")
    assert "not of this railway" in found["learning"]["reason"]["en"]
    assert "Nothing is learned" in found["sets"][0]["notes"][-1]["en"]
    assert "学習には使いません" in found["sets"][0]["notes"][-1]["ja"]


def test_a_finished_day_becomes_a_record_of_what_was_reported(control):
    control.set_clock("09:00")
    day = control.day
    reports = movements(store.log_of(day), 0, day.now(), seed=1)
    actions.report(day, None, reports, typed=False)
    assert learn(control)["sets"] == []
    control.set_clock("30:00")
    assert [each["source"] for each in learn(control)["sets"]] == ["own"]
    visits = rows(control.get("records/stop_visits.csv"))
    times = [v[f"actual_{event}_time"] for v in visits for event in ("arrival", "departure")]
    assert sum(map(bool, times)) == len(reports)
    assert {v["vehicle_id"] for v in visits} == {"F1", "F2", "F3", "F4", "F5"}
    assert sum(int(v["alighting_1"]) for v in visits) > 0


def test_the_demos_month_is_labelled_as_simulated(control):
    simulate_past_month(control.railway)
    found = control.get("records/").json()
    assert [(each["source"], len(each["dates"])) for each in found["sets"]] == [("simulated", 30)]
    assert found["learned"]["simulated"]
    assert "simulated" in control.get("records/stop_visits.csv")["Content-Disposition"]
