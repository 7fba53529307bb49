"""Who may open each WebSocket, when it is closed on them, and how much it takes."""

import asyncio
from contextlib import asynccontextmanager

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from channels.testing import WebsocketCommunicator
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import OperationalError
from django.utils import timezone

from controlroom import asgi
from controlroom.web import socket_limits
from notices.actions import terminals
from notices.models import Terminal
from rescheduling.railway import access, actions, watch
from rescheduling.railway.roles import Role
from tests.security import rules
from tests.security.world import bearer, cookie

pytestmark = pytest.mark.django_db(transaction=True)

SCREEN, CAB = "/ws/coast/", "/ws/coast/terminal/"
OUR_PAGE = {"host": "localhost", "origin": "http://localhost"}


@pytest.fixture(autouse=True)
def _quick_rounds(monkeypatch):
    monkeypatch.setattr(watch, "ROUND_SECONDS", 0.02)


@pytest.fixture
def coast(make_railway):
    return make_railway("coast")


@asynccontextmanager
async def opened(address, headers=None, token=None):
    """Gives the socket, and whether it was let in."""
    pairs = [
        (name.encode(), value.encode()) for name, value in (OUR_PAGE | (headers or {})).items()
    ]
    socket = WebsocketCommunicator(asgi.application, address, pairs)
    let_in, _ = await socket.connect(timeout=10)
    if let_in and address.endswith("/terminal/"):
        await socket.send_json_to({"type": "hello", "token": token or ""})
    try:
        yield socket, let_in and (await socket.receive_output(10))["type"] == "websocket.send"
    finally:
        await socket.disconnect(timeout=10)


async def close_code(socket):
    while (event := await socket.receive_output(10))["type"] != "websocket.close":
        pass
    return event["code"]


def test_each_socket_admits_exactly_whom_its_rule_names(coast, make_railway, make_user):
    hill = make_railway("hill")
    people = {role.value: make_user(coast, role) for role in Role}
    people[rules.OUTSIDER] = make_user(hill, Role.ADMINISTRATOR, "outsider")
    callers = [(rules.NO_ONE, {}, None)]
    for name, user in people.items():
        token = bearer(user)
        callers += [(name, cookie(user), None), (name, token, token["authorization"].split()[1])]
    for name, railway in ((rules.TERMINAL, coast), ("another's terminal", hill)):
        _, secret = terminals.enrol(railway, "F1")
        callers.append((name, {"authorization": f"Bearer {secret}"}, secret))

    @async_to_sync
    async def is_let_in(*how):
        async with opened(*how) as (_, let_in):
            return let_in

    assert sorted(str(route.pattern) for route in asgi.SOCKETS) == sorted(rules.SOCKETS)
    for pattern, allowed in rules.SOCKETS.items():
        address = "/" + pattern.replace("<slug:railway>", "coast")
        for name, *shown in callers:
            assert is_let_in(address, *shown) == (name in allowed), (address, name, shown)


LOSSES = {
    "role removed": lambda coast, user: actions.remove_role(coast, user),
    "role lowered": lambda coast, user: actions.give_role(coast, user, Role.CREW),
    "deactivated": lambda coast, user: User.objects.filter(pk=user.pk).update(is_active=False),
    "token revoked": lambda coast, user: actions.revoke_token(user.tokens.get()),
    "signed out": lambda coast, user: Session.objects.earliest("expire_date").delete(),
    "new password": lambda coast, user: actions.new_password(user),
}


@pytest.mark.parametrize("loss", LOSSES)
def test_a_silent_screen_is_closed_when_its_access_ends_and_no_other_is(coast, make_user, loss):
    user = make_user(coast, Role.VIEWER)
    headers = bearer(user) if loss == "token revoked" else cookie(user)
    others = cookie(make_user(coast, Role.DEPOT))

    @async_to_sync
    async def run():
        async with opened(SCREEN, headers) as (mine, _), opened(SCREEN, others) as (other, _):
            assert await mine.receive_nothing(0.1)
            await sync_to_async(LOSSES[loss])(coast, user)
            assert await close_code(mine) == 4403
            assert await other.receive_nothing(0.05)

    run()


@pytest.mark.parametrize("loss", ["revoked", "role removed", "deactivated"])
def test_a_silent_handheld_is_closed_with_no_word_from_redis(coast, make_user, loss):
    user = make_user(coast, Role.CREW)
    _, secret = terminals.enrol_handheld(coast, "phone", user)
    lose = LOSSES.get(loss, lambda *_: Terminal.objects.update(revoked=timezone.now()))

    @async_to_sync
    async def run():
        async with opened(CAB, token=secret) as (socket, let_in):
            await sync_to_async(lose)(coast, user)
            assert (let_in, await close_code(socket)) == (True, 4403)
        async with opened(CAB, token=secret) as (_, let_in):
            assert not let_in

    run()


def test_any_number_of_screens_are_checked_in_three_queries(db, django_assert_num_queries):
    passes = {access.SocketPass(n, "view", n % 2 * n, f"s{n}", "") for n in range(1, 1200)}
    with django_assert_num_queries(3):
        assert access.still_good(passes) == set()


def test_the_watch_outlasts_an_outage_and_closes_nothing_during_it():
    rounds = []

    async def still_good(passes):
        rounds.append(passes)
        if len(rounds) < 3:
            raise OperationalError
        return set()

    async def run():
        closed = asyncio.Queue()
        watch.Watch(still_good).add(lambda: closed.put(len(rounds)), "pass")
        return await asyncio.wait_for(closed.get(), 10)

    assert async_to_sync(run)() == 3


@pytest.mark.parametrize(
    ("size", "count", "code"),
    [(socket_limits.LARGEST_MESSAGE + 1, 1, 4413), (1, 2000, 4429), (400_000, 8, 4429)],
)
def test_a_socket_that_sends_too_much_is_closed(size, count, code):
    @async_to_sync
    async def run():
        socket = WebsocketCommunicator(asgi.application, CAB)
        await socket.connect(timeout=10)
        for _ in range(100):  # a backlog is no flood
            await socket.send_to("{}")
        assert [(await socket.receive_json_from(10))["type"] for _ in range(100)] == ["error"] * 100
        for _ in range(count):
            await socket.send_to("x" * size)
        assert await close_code(socket) == code
        await socket.disconnect(timeout=10)

    run()
