"""One railway's people, with another's ids in hand."""

import datetime
import re

import pytest
from django.apps import apps
from django.contrib.auth.models import User

from notices.actions import receipts
from notices.protocol import Answer, Crew
from rescheduling.railway import actions
from rescheduling.traffic.refusal import Refusal
from tests.security import rules
from tests.security.world import cookie, routes

# These mean something only within the railway and the day of the address. Any other argument,
# such as one that a new route brings, is tried with the other railway's value.
NOT_IDS = {"railway", "call", "source", "kind"}


def everything_stored():
    return {model: list(model.objects.order_by("pk").values()) for model in apps.get_models()}


def test_anothers_id_under_ones_own_slug_is_not_found(client, coast, hill):
    hill.day.notices.update(number=77)
    theirs = hill.ids | {"number": 77, "date": hill.add_past_day().date.isoformat()}
    headers, tried = cookie(coast.user("administrator")), set()
    before = everything_stored()
    bodies = {"crew:member": {"name": "Taken"}, "notices:relays": {"by": "radio", "round": 1}}
    for route in routes():
        for name in set(route.arguments) - NOT_IDS:
            borrowed = ("number", "upload") if name == "number" else (name,)
            address = route.address(coast.ids | {each: theirs[each] for each in borrowed})
            for method in rules.ROUTES[route.name]:
                send = getattr(client, method.lower())
                body = bodies.get(route.name, {}) if method == "POST" else None
                status = send(
                    address, body, content_type="application/json", headers=headers
                ).status_code
                # A body or a query that is wrong may be refused before the day is looked for.
                assert status in ((400, 403, 404) if name == "date" else (404,)), (method, address)
                tried.add(name)
    assert tried >= {"date", "job", "member", "number", "person", "terminal", "token"}
    assert everything_stored() == before


def test_anothers_id_in_a_body_is_refused(coast, hill):
    hill.decide({"kind": "hold", "call": {"train": "11"}})
    only_theirs = hill.decide({"kind": "blockage", "a": "D", "b": "E", "until": "09:00"})
    notice = hill.day.notices.earliest("pk")
    before = everything_stored()
    given = coast.post("days/today/assignments/", {"duty": "D2", "person": hill.ids["member"]})
    linked = coast.post("crew-members/", {"name": "Taken", "account": hill.user("viewer").username})
    withdrawn = coast.send({"kind": "withdrawal", "entry": only_theirs})
    assert [each.status_code for each in (given, linked, withdrawn)] == [404, 422, 422]
    # Both railways have a formation F5, which is what a notice is addressed to.
    now = datetime.datetime.now(datetime.UTC)
    receipts.delivered(coast.terminal, [(notice.pk, notice.round)])
    with pytest.raises(Refusal, match="no such instruction"):
        receipts.answer(coast.terminal, Answer("a", notice.pk, notice.round, Crew("D1"), now))
    after = everything_stored()
    assert {model.__name__ for model in after if after[model] != before[model]} <= {
        "Session",
        "User",
    }


def readings(client, railway):
    """All that its administrator can read of it as text."""
    headers = cookie(railway.user("administrator"))
    for route in routes():
        if "GET" in rules.ROUTES[route.name] and not route.name.startswith(("healthz", "schema")):
            answer = client.get(route.address(railway.ids), {"station": "C"}, headers=headers)
            yield route.name, answer["Content-Type"], answer.content


def test_what_is_done_on_one_railway_shows_on_no_other(client, coast, hill):
    """They have the same timetable, so every train, duty and station has a namesake."""

    def as_json():
        found = {name: body for name, kind, body in readings(client, coast) if "json" in kind}
        return {name: re.sub(rb'"milliseconds":\d+', b"", body) for name, body in found.items()}

    before = as_json()
    hill.decide({"kind": "blockage", "a": "B", "b": "C", "until": "09:00"})
    hill.decide({"kind": "crew_absent", "duty": "D2"})
    hill.decide({"kind": "announcement", "en": "hill news", "ja": "hill"})
    patterns = hill.get("days/today/shunting/patterns/", station="C").json()["patterns"]
    for path, body in {
        "shunting/patterns/?station=C": patterns | {"routes": patterns["routes"][:1]},
        "recovery-patterns/": {"text": "# hill"},
        "passenger-settings/": {},
        "assignments/": {"duty": "D1", "person": None},
    }.items():
        assert hill.post(f"days/today/{path}", body).status_code == 200, path
    hill.tick()
    assert as_json() == before
    assert [
        name for name, kind, body in readings(client, coast) if "text" in kind and b"hill" in body
    ] == []
    assert not any(b"hill" in body for body in before.values())


def test_an_administrator_has_no_hold_on_someone_elses_people(client, make_railway, make_user):
    coast, hill = make_railway("coast"), make_railway("hill")
    shared = make_user(hill, "dispatcher", "shared")
    client.force_login(make_user(coast, "administrator"))
    client.post("/coast/people/", {"username": "shared", "role": "viewer", "existing": "on"})
    assert shared.memberships.count() == 2
    actions.make_token(shared, "kept")
    person = f"/coast/people/{shared.pk}/"

    assert "reaches beyond" in client.post(person, {"reset": ""}, follow=True).text
    assert "is taken" in client.post("/coast/people/", {"username": "shared", "role": "crew"}).text
    client.post(person, {"role": "administrator", "is_active": ""})
    client.post(person, {"remove": ""})
    assert list(shared.memberships.values_list("railway__slug", "role")) == [("hill", "dispatcher")]
    assert User.objects.get(pk=shared.pk, is_active=True).check_password("pw")
    assert shared.tokens.get().revoked is None
