"""The depot's requests to the dispatcher."""

import pytest

from tests.control import Control
from tests.rolling_stock.test_api import OUT, desk_warnings
from tests.rolling_stock.test_return import plan
from tests.traffic.desk import at

pytestmark = pytest.mark.django_db

ASK = {"kind": "request_repair", "warnings": ["stock-reserved-R"]}


@pytest.fixture
def control(make_railway, make_user):
    return Control(make_railway(plan=plan()), make_user, "06:00")


def ask(control, request=ASK):
    answer = control.send(request, role="depot")
    assert answer.status_code == 201, answer.json()
    return answer.json()["revision"]


def answer(request, accepted):
    return {"kind": "answer_request", "request": request, "accepted": accepted}


def declined(control):
    return [each["declined"] for each in control.get("days/today/formations/").json()["requests"]]


def test_a_request_is_on_the_dispatchers_desk_until_it_is_accepted(control):
    control.decide(OUT)
    request = ask(control)
    control.tick()
    shown = control.get("days/today/bulletins/stock/").json()["warnings"][0]
    assert shown["words"]["en"] == "The depot asks for a repair of the workings of R"
    assert (shown["severity"], shown["page"]) == ("urgent", f"formations/?request={request}")

    (step,) = control.post("days/today/stock-repairs/", {}).json()["steps"]
    assert control.send(answer(request, True), role="depot").status_code == 403
    control.decide(*step["decisions"], answer(request, True))
    assert (desk_warnings(control), declined(control)) == ([], [])


def test_the_depot_sees_a_refusal_and_may_ask_again_but_not_twice_at_once(control):
    control.decide(OUT)
    request = ask(control)
    assert control.send(ASK, role="depot").status_code == 422
    control.decide(answer(request, False))
    assert (desk_warnings(control), declined(control)) == (["stock_reserved"], [True])
    assert control.send(answer(request, True)).status_code == 422
    ask(control)
    assert declined(control) == [False]


def test_a_withdrawn_request_cannot_be_met(control):
    control.decide(OUT)
    request = ask(control)
    (step,) = control.post("days/today/stock-repairs/", {}).json()["steps"]
    assert control.send({"kind": "withdrawal", "entry": request}, role="depot").status_code == 201
    assert control.send(*step["decisions"], answer(request, True)).status_code == 422
    assert desk_warnings(control) == ["stock_reserved"]


def test_a_request_lapses_with_its_trouble(control):
    control.decide(OUT)
    ask(control)
    control.decide({"kind": "return_to_use", "formation": "R"})
    assert (desk_warnings(control), declined(control)) == ([], [])


def test_empty_moves_are_wanted_while_the_counts_are_uneven(control):
    order = control.decide({"kind": "cancel", "call": at("2", "C")})
    ask(control, {"kind": "request_repair", "means": "empty_moves"})
    assert "depot_request" in desk_warnings(control)
    control.decide({"kind": "withdrawal", "entry": order})
    assert desk_warnings(control) == []


@pytest.mark.parametrize(
    "fields", [{"warnings": ["stock-reserved-Z"]}, {"warnings": []}, {"means": "empty_moves"}]
)
def test_a_request_must_say_what_it_wants(control, fields):
    assert control.send(ASK | fields, role="depot").status_code == 422
