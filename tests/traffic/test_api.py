import csv
import io

import pytest
from msgspec.structs import replace
from rest_framework.test import APIClient

from rescheduling.railway.roles import Role
from rescheduling.traffic.decision import KINDS
from tests.control import Control
from tests.drawn import coast
from tests.traffic.desk import at

HOLD = {"kind": "hold", "call": at("7", "B")}
BLOCKAGE = {"kind": "blockage", "a": "C", "b": "D", "until": "08:50"}
REPORT = at("7", "A") | {"event": "departure", "time": "08:30:40"}


def departure(control, train, station, **query):
    runs = control.get("days/today/", **query).json()["runs"]
    calls = (call for run in runs if run["number"] == train for call in run["calls"])
    return next(call["departure"] for call in calls if call["station"] == station)


def log(control):
    return [row["words"]["en"] for row in control.get("days/today/log/").json()]


def test_an_incident_is_stored_with_its_author_and_answers_with_what_it_raises(control):
    answer = control.send(BLOCKAGE)
    assert answer.status_code == 201
    (entry,) = answer.json()["entries"]
    assert (entry["author"], entry["time"]) == ("dispatcher-coast", 30660)
    assert "shut_out" in {warning["kind"] for warning in answer.json()["warnings"]}
    assert departure(control, "7", "C") == 31800


def test_a_preview_shows_the_effect_and_stores_nothing(control):
    effect = control.post("days/today/previews/", {"decisions": [BLOCKAGE]}).json()
    assert effect["before"]["late_trains"] == 0 < effect["after"]["late_trains"]
    assert control.day.revision == 0


def test_one_refused_decision_keeps_all_of_the_request_out(control):
    answer = control.send(BLOCKAGE, HOLD, {"kind": "hold", "call": at("7", "A")})
    assert answer.status_code == 422
    assert "in the past" in answer.json()["detail"]
    assert not control.day.entries.exists()


@pytest.mark.parametrize(
    "body",
    [
        [],
        {"decisions": [HOLD]},
        {"revision": 0, "decisions": []},
        {"revision": 0, "decisions": ["hold"]},
        {"revision": 0, "decisions": [HOLD | {"colour": "red"}]},
        {"revision": 0, "decisions": [BLOCKAGE | {"until": 10**12}]},
    ],
)
def test_a_malformed_request_is_a_400(control, body):
    assert control.post("days/today/decisions/", body).status_code == 400


def test_a_repeated_request_makes_one_order(control):
    keyed = {"revision": 0, "Idempotency-Key": "k"}
    answers = [control.send(HOLD, **keyed), control.send(HOLD, **keyed)]
    assert [answer.status_code for answer in answers] == [201, 200]
    assert answers[0].json()["entries"] == answers[1].json()["entries"]
    assert control.send(BLOCKAGE, **keyed).status_code == 409
    assert [control.send(BLOCKAGE, revision=2).status_code for _ in range(2)] == [201, 200]
    assert len(log(control)) == 2


def test_a_dispatcher_cannot_overwrite_what_another_has_just_done_to_a_train(control):
    control.send(HOLD, revision=0, role="administrator")
    answer = control.send({"kind": "cancel", "call": at("7", "C")}, revision=0)
    assert answer.status_code == 409
    assert "Hold 7 at B" in answer.json()["detail"]
    assert control.send({"kind": "hold", "call": at("9", "B")}, revision=0).status_code == 201


def test_routine_reports_make_no_order_stale(control):
    control.post("days/today/reports/", REPORT)
    assert control.send(HOLD, revision=0).status_code == 201


@pytest.mark.parametrize("body", [REPORT, [REPORT], {"reports": [REPORT]}])
def test_reports_come_singly_or_in_batches(control, body):
    receipts = [control.post("days/today/reports/", body).json() for _ in range(2)]
    assert [(each["accepted"], each["repeated"]) for each in receipts] == [(1, 0), (0, 1)]
    assert departure(control, "7", "A") == 30640


@pytest.mark.parametrize("role", list(Role))
def test_each_role_may_do_only_its_part(control, role):
    allowed = {
        "view": control.get("days/today/forecast/", role).status_code == 200,
        "report": control.post("days/today/reports/", REPORT, role).status_code == 200,
        "dispatch": control.send(HOLD, role=role).status_code == 201,
    }
    assert allowed == {
        "view": role != "crew",
        "report": role in ("dispatcher", "station", "administrator"),
        "dispatch": role in ("dispatcher", "administrator"),
    }
    page = control.client(role).get("/coast/desk/")
    assert page.status_code == (200 if allowed["view"] else 403)


def test_strangers_learn_nothing_of_a_railway(control, make_railway, make_user):
    assert APIClient().get(f"{control.api}days/").status_code == 401
    other = Control(make_railway("hills", coast()), make_user, "08:31")
    assert other.client().get(f"{control.api}days/").status_code == 404


def test_any_earlier_moment_can_be_seen_as_it_was(control):
    incident = control.decide(BLOCKAGE)
    control.set_clock("08:35")
    control.decide({"kind": "revise_end", "incident": incident, "until": "09:00"})
    seen = [departure(control, "7", "C", at=at) for at in ("08:30", "08:33", "08:35")]
    assert seen == [31200, 31800, 32400]


def test_a_call_says_why_it_is_late_and_which_orders_fit(control):
    control.decide(BLOCKAGE)
    first = control.get("days/today/timetable/").json()["planned"]["trains"][6]["first_call"]
    detail = control.get(f"days/today/calls/{first + 2}/").json()
    assert detail["causes"][-1]["words"]["en"] == "7 at C: C–D blocked, 08:31 to 08:50"
    offers = {offer["kind"]: offer["choices"] for offer in detail["offers"]}
    assert control.send(offers["change_track"][0]["decision"]).status_code == 201
    assert control.get("days/today/calls/99999/").status_code == 422


def test_names_stay_text_in_the_table_and_on_the_order_sheet(make_railway, make_user):
    plan = coast()
    names = {"7": "=SUM(A1)", "9": "<script>"}
    trains = tuple(replace(t, number=names.get(t.id, t.id)) for t in plan.trains)
    control = Control(make_railway(plan=replace(plan, trains=trains)), make_user, "08:31")
    control.decide({"kind": "cancel", "call": at("9", "A")})
    text = control.get("days/today/table.csv").content.decode("utf-8-sig")
    rows = {(row["train"], row["station"]): row for row in csv.DictReader(io.StringIO(text))}
    assert rows["7", "A"]["number"] == "'=SUM(A1)"
    assert (rows["9", "A"]["departure_is"], rows["7", "A"]["departure"]) == (
        "cancelled",
        "08:30:00",
    )
    sheet = control.client().get("/coast/days/today/orders/").content.decode()
    assert "Cancel &lt;script&gt; from A to E" in sheet


def test_the_schema_describes_every_kind_of_decision(control):
    schemas = control.client().get("/api/v1/schema/", {"format": "json"}).json()["components"]
    assert {kind.__name__ for kind in KINDS.values() if kind.__name__ != "Learned"} <= set(
        schemas["schemas"]
    )
    assert "placings" not in schemas["schemas"]["TurnBack"]["properties"]
