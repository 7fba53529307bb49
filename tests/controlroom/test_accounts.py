"""Signing in, the role picker, tokens and the people page."""

from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth import authenticate
from django.contrib.auth.models import User
from django.db.models import F
from django.test import Client
from django.urls import reverse

from controlroom.web import role_picker
from rescheduling.railway import actions
from rescheduling.railway.models import Token
from rescheduling.railway.roles import Role

SIGN_IN = "/account/sign-in/"


@pytest.fixture
def coast(make_railway):
    return make_railway("coast")


@pytest.fixture
def chief(client, coast, make_user):
    user = make_user(coast, Role.ADMINISTRATOR, "chief")
    client.force_login(user)
    return user


def sign_in(name, password, address="127.0.0.1"):
    form = {"username": name, "password": password}
    return Client(REMOTE_ADDR=address).post(SIGN_IN, form).status_code


def test_someone_with_one_railway_lands_on_its_desk(client, coast, make_user):
    make_user(coast, Role.VIEWER, "aki")
    assert client.post(SIGN_IN, {"username": "aki", "password": "pw"}).url == "/"
    assert client.get("/").url == reverse("traffic:desk", kwargs={"railway": "coast"})


def test_someone_with_two_railways_chooses(client, chief, make_railway):
    actions.give_role(make_railway("hill"), chief, Role.VIEWER)
    page = client.get("/").text
    assert "Coast Line" in page
    assert "Hill Line" in page


def test_wrong_passwords_lock_one_name_at_one_address_for_a_while(settings, coast, make_user):
    settings.AXES_ENABLED = True
    make_user(coast, Role.DISPATCHER, "aki")
    make_user(coast, Role.DISPATCHER, "ben")
    assert [sign_in("aki", "wrong") for _ in range(5)] == [200, 200, 200, 200, 429]
    assert sign_in("aki", "pw") == 429
    assert sign_in("ben", "pw") == 302
    assert sign_in("aki", "pw", address="127.0.0.2") == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=6))
    assert sign_in("aki", "pw") == 302


def test_a_new_password_ends_a_lockout(settings, coast, make_user):
    settings.AXES_ENABLED = True
    user = make_user(coast, Role.DISPATCHER, "aki")
    assert [sign_in("aki", "wrong") for _ in range(5)][-1] == 429
    assert sign_in("aki", actions.new_password(user)) == 302


def test_the_role_picker_and_its_sessions_exist_only_in_the_demo(client, settings, coast):
    role_picker.open_demo_accounts(coast)
    settings.DEMO = True
    client.defaults["HTTP_HOST"] = "localhost"
    assert 'value="dispatcher"' in client.get(SIGN_IN).text
    assert client.post("/account/role/", {"role": "station"}).status_code == 302
    assert client.get("/api/v1/railways/").json()[0]["role"] == "station"

    settings.DEMO = False
    assert client.get("/api/v1/railways/").status_code == 401
    assert 'value="dispatcher"' not in client.get(SIGN_IN).text
    assert client.post("/account/role/", {"role": "station"}).status_code == 404


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(client, chief):
    secret = client.post("/account/tokens/", {"name": "feed"}).context["secret"]
    headers = {"authorization": f"Bearer {secret}"}
    assert secret not in client.get("/account/tokens/").text
    assert secret not in str(Token.objects.values().get())
    assert Client().get("/api/v1/railways/", headers=headers).status_code == 200

    client.post(reverse("revoke-token", args=[Token.objects.get().pk]))
    assert Client().get("/api/v1/railways/", headers=headers).status_code == 401


def test_no_one_revokes_anothers_token(client, chief, coast, make_user):
    actions.make_token(make_user(coast, Role.VIEWER), "theirs")
    assert client.post(reverse("revoke-token", args=[Token.objects.get().pk])).status_code == 404


def test_an_administrator_adds_a_person_changes_the_role_and_removes_them(client, chief, coast):
    added = client.post("/coast/people/", {"username": "aki", "role": "station"})
    aki = authenticate(username="aki", password=added.context["password"])
    assert aki.memberships.get().role == "station"

    address = reverse("person", args=["coast", aki.pk])
    client.post(address, {"role": "dispatcher"})
    assert aki.memberships.get().role == "dispatcher"
    client.post(address, {"remove": ""})
    assert not aki.memberships.exists()

    client.post("/coast/people/", {"username": "aki", "role": "viewer", "existing": "on"})
    assert aki.memberships.get().role == "viewer"


@pytest.mark.parametrize(
    ("form", "reason"),
    [
        ({"username": "chief", "role": "viewer"}, "is taken"),
        ({"username": "nobody", "role": "viewer", "existing": "on"}, "No account is called"),
        ({"username": "Demo viewer", "role": "viewer"}, "Enter a valid username"),
        ({"username": "aki", "role": "king"}, "Select a valid choice"),
    ],
)
def test_a_person_who_cannot_be_added_is_refused_with_the_reason(client, chief, form, reason):
    assert reason in client.post("/coast/people/", form).text
    assert User.objects.count() == 1


@pytest.mark.parametrize("form", [{"remove": ""}, {"role": "viewer"}])
def test_a_railway_keeps_its_last_administrator(client, chief, form):
    answer = client.post(reverse("person", args=["coast", chief.pk]), form, follow=True)
    assert "is the only administrator" in answer.text
    assert chief.memberships.get().role == "administrator"


def test_resetting_a_password_cannot_win_another_railway(chief, coast, make_railway, make_user):
    aki = make_user(coast, Role.VIEWER, "aki")
    assert authenticate(username="aki", password=actions.reset_password(aki, by=chief)) == aki
    actions.give_role(make_railway("hill"), aki, Role.DISPATCHER)
    with pytest.raises(actions.Refused, match="reaches beyond your railways"):
        actions.reset_password(aki, by=chief)


def test_only_an_administrator_sees_the_people_page(client, coast, make_user):
    user = make_user(coast, Role.DISPATCHER)
    client.force_login(user)
    assert client.get("/coast/people/").status_code == 403
    promotion = client.post(reverse("person", args=["coast", user.pk]), {"role": "administrator"})
    assert promotion.status_code == 403
