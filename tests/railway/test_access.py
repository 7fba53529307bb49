"""Roles hold on pages, on the API and on WebSockets, railway by railway."""

import pytest
from asgiref.sync import async_to_sync
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncJsonWebsocketConsumer
from channels.testing import WebsocketCommunicator
from django.conf import settings
from django.http import HttpResponse
from django.test import Client
from django.urls import path
from rest_framework.response import Response
from rest_framework.views import APIView

from controlroom import urls
from controlroom.web.sockets import guarded
from rescheduling.railway import access, actions
from rescheduling.railway.roles import Role


class Orders(access.RailwayView):
    needs = {"GET": "view", "POST": "dispatch"}  # noqa: RUF012

    def get(self, request, railway):
        return Response(self.railway.slug)

    post = delete = get


class Forgetful(APIView):
    def get(self, request):
        return Response("open")


class Screen(AsyncJsonWebsocketConsumer):
    async def connect(self):
        allowed = await database_sync_to_async(access.admit)(self.scope, "view")
        await (self.accept() if allowed else self.close())


urlpatterns = [
    path("probe/<slug:railway>/", access.page("dispatch")(lambda request, member: HttpResponse())),
    path("api/probe/<slug:railway>/", Orders.as_view()),
    path("api/forgetful/", Forgetful.as_view()),
    *urls.urlpatterns,
]
pytestmark = pytest.mark.urls(__name__)
sockets = guarded([path("ws/<slug:railway>/", Screen.as_asgi())])


@pytest.fixture
def coast(make_railway):
    return make_railway("coast")


def bearer(user):
    return {"authorization": f"Bearer {actions.make_token(user, 'test')}"}


def session(client, origin="http://localhost:8000"):
    cookie = client.cookies[settings.SESSION_COOKIE_NAME]
    return {"cookie": f"{cookie.key}={cookie.value}", "origin": origin, "host": "localhost:8000"}


def socket_to(address, headers):
    return WebsocketCommunicator(
        sockets, address, [(name.encode(), value.encode()) for name, value in headers.items()]
    )


@async_to_sync
async def connects(address, headers):
    socket = socket_to(address, headers)
    connected, _ = await socket.connect(timeout=10)
    await socket.disconnect()
    return connected


@pytest.mark.parametrize("role", Role)
def test_only_dispatchers_and_administrators_dispatch(client, coast, make_user, role):
    user = make_user(coast, role)
    expected = 200 if role in (Role.DISPATCHER, Role.ADMINISTRATOR) else 403
    assert client.post("/api/probe/coast/", headers=bearer(user)).status_code == expected
    client.force_login(user)
    assert client.get("/probe/coast/").status_code == expected


def test_a_role_gives_nothing_on_another_railway(client, coast, make_railway, make_user):
    make_railway("hill")
    client.force_login(make_user(coast, Role.ADMINISTRATOR))
    for address in ("/probe/hill/", "/api/probe/hill/", "/hill/people/"):
        assert client.get(address).status_code == 404
    assert [each["slug"] for each in client.get("/api/v1/railways/").json()] == ["coast"]


def test_a_stranger_is_sent_to_sign_in(client, coast):
    assert client.get("/probe/coast/").url == "/account/sign-in/?next=/probe/coast/"
    assert client.get("/api/probe/coast/").status_code == 401


def test_what_names_no_right_is_shut(client, coast, make_user):
    headers = bearer(make_user(coast, Role.ADMINISTRATOR))
    assert client.delete("/api/probe/coast/", headers=headers).status_code == 405
    assert client.get("/api/forgetful/", headers=headers).status_code == 403


def test_a_session_needs_the_csrf_token_and_a_bearer_does_not(coast, make_user):
    client, user = Client(enforce_csrf_checks=True), make_user(coast, Role.DISPATCHER)
    assert client.post("/api/probe/coast/", headers=bearer(user)).status_code == 200
    client.force_login(user)
    assert client.post("/api/probe/coast/").status_code == 403


def test_a_token_dies_with_its_account(client, coast, make_user):
    user = make_user(coast, Role.VIEWER)
    headers = bearer(user)
    user.is_active = False
    user.save()
    assert client.get("/api/probe/coast/", headers=headers).status_code == 401


@pytest.mark.django_db(transaction=True)
def test_a_socket_with_a_session_must_come_from_our_own_page(client, coast, make_user):
    client.force_login(make_user(coast, Role.VIEWER))
    assert connects("/ws/coast/", session(client))
    for origin in ("http://localhost:9000", "https://elsewhere.example", "null", ""):
        assert not connects("/ws/coast/", session(client, origin))
    assert not connects("/ws/coast/", session(client) | {"cookie": ""})
    assert not connects("/nowhere/", session(client))


@pytest.mark.django_db(transaction=True)
def test_a_socket_with_a_token_has_its_owners_roles(coast, make_railway, make_user):
    make_railway("hill")
    viewer = bearer(make_user(coast, Role.VIEWER))
    assert connects("/ws/coast/", viewer)
    assert not connects("/ws/hill/", viewer)
    assert not connects("/ws/coast/", bearer(make_user(coast, Role.CREW)))
    assert not connects("/ws/coast/", {"authorization": "Bearer cr_unknown"})
