"""The size and the rate of requests."""

import json
import os
import socket
from http.client import HTTPResponse

import pytest
from asgiref.sync import async_to_sync
from channels.testing import ApplicationCommunicator, WebsocketCommunicator
from django.conf import settings as product
from django.test import Client

from controlroom import asgi
from controlroom.running.children import PYTHON, Child
from controlroom.web import rates, sizes
from tests.security.world import bearer, cookie

MB = 1 << 20
RAILWAYS = "/api/v1/railways/"


@async_to_sync
async def status_after(path, megabytes, headers=()):
    """The body is never finished, so only an early refusal answers."""
    scope = {"type": "http", "method": "POST", "path": path, "headers": list(headers)}
    request = ApplicationCommunicator(asgi.application, scope)
    for _ in range(megabytes):
        await request.send_input({"type": "http.request", "body": bytes(MB), "more_body": True})
    answer = None if await request.receive_nothing(0.3) else await request.receive_output()
    await request.send_input({"type": "http.disconnect"})
    await request.wait(10)
    return answer and answer["status"]


def test_the_application_refuses_a_body_as_soon_as_it_is_too_large():
    assert status_after(RAILWAYS, 0, [(b"content-length", b"%d" % (4 * MB + 1))]) == 413
    assert status_after(RAILWAYS, 5) == status_after("/no/such/page/", 5) == 413
    assert status_after(f"{RAILWAYS}coast/feeds/alerts/", 5) is None
    assert status_after(f"{RAILWAYS}coast/feeds/alerts/", 17) == 413


def test_the_largest_batch_of_reports_fits_and_only_a_post_is_an_upload():
    report = {"train": "1234567890", "station": "Nishi-Funabashi", "event": "departure"}
    report |= {"time": "2026-06-02T08:13:00+09:00", "track": "12", "estimate": True}
    size = len(json.dumps([report] * 20_000))
    assert not sizes.is_too_large(size, "POST", f"{RAILWAYS}coast/days/today/reports/")
    assert not sizes.is_too_large(200 * MB, "POST", "/account/railways/new/")
    assert sizes.is_too_large(5 * MB, "GET", "/account/railways/new/")


def test_the_web_server_refuses_without_waiting_for_the_rest(tmp_path):
    def answer(path, headers, body=b""):
        with socket.create_connection(listener.getsockname(), timeout=120) as line:
            line.sendall(f"POST {path} HTTP/1.1\r\nHost: localhost\r\n{headers}\r\n\r\n".encode())
            line.sendall(body)
            response = HTTPResponse(line)
            response.begin()
            return response.status, response.read().decode()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        words = ("controlroom.web.server", "--fd", str(listener.fileno()), "-v", "0")
        environment = os.environ | {"DJANGO_SETTINGS_MODULE": "controlroom.settings"}
        command = (*PYTHON, *words, "controlroom.asgi:application")
        server = Child("web server", command, tmp_path, environment, (listener.fileno(),))
        server.start()
        try:
            promised = f"Content-Length: {10**12}\r\nExpect: 100-continue\r\nAccept-Language: ja"
            status, page = answer("/account/railways/new/", promised)
            assert (status, "200 MB まで" in page) == (413, True)
            chunks = (b"100000\r\n" + bytes(MB) + b"\r\n") * 5
            status, refusal = answer(RAILWAYS, "Transfer-Encoding: chunked", chunks)
            assert (status, "4 MB" in json.loads(refusal)["reason"]["ja"]) == (413, True)
            upload = f"{RAILWAYS}coast/workbook/", "Transfer-Encoding: chunked"
            assert answer(*upload, chunks + b"0\r\n\r\n")[0] == 401
        finally:
            server.reap()


class Clock:
    now = 3.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock(monkeypatch, settings, request):
    """Ten requests in a window for a caller, and twenty for an address."""
    settings.RATE_LIMIT, settings.REDIS_PREFIX = 1, f"{product.REDIS_PREFIX}{request.node.name}:"
    clock = Clock()
    monkeypatch.setattr(rates, "meter", rates.Meter(clock))
    return clock


def statuses(client, count, path=RAILWAYS, **headers):
    return [client.get(path, headers=headers).status_code for _ in range(count)]


@pytest.mark.parametrize("show", [bearer, cookie])
def test_a_caller_who_asks_too_often_waits_and_no_other_does(
    client, clock, make_railway, make_user, show
):
    user = make_user(make_railway(), "viewer")
    hasty, other = show(user), show(user)
    assert statuses(client, 12, **hasty) == [200] * 11 + [429]  # the first proved who it was
    refusal = client.get(RAILWAYS, headers=hasty)
    assert (refusal["Retry-After"], "7秒後" in refusal.json()["reason"]["ja"]) == ("7", True)
    assert statuses(client, 1, **other) == [200]
    clock.now += 7
    assert statuses(client, 1, **hasty) == [200]


def test_made_up_tokens_share_their_address_and_shut_out_no_known_caller(
    client, clock, make_railway, make_user
):
    known = bearer(make_user(make_railway(), "viewer"))
    statuses(client, 1, **known)
    guesses = [statuses(client, 1, authorization=f"Bearer cr_{n}")[0] for n in range(20)]
    assert guesses == [401] * 19 + [429]
    assert statuses(client, 1, **known) == [200]
    assert statuses(Client(REMOTE_ADDR="192.0.2.7"), 1) == [401]
    for language, words in (("en", "Too many requests"), ("ja", "リクエストが多すぎます")):
        assert words in client.get("/account/sign-in/", headers={"accept-language": language}).text


def test_trying_a_password_counts_for_more(client, clock, settings, db):
    settings.RATE_LIMIT = 5
    forms = [{"username": f"name{n}", "password": "guess"} for n in range(3)]
    assert [client.post("/account/sign-in/", each).status_code for each in forms] == [200, 200, 429]


def test_opening_sockets_counts_too(clock):
    @async_to_sync
    async def run():
        socket = WebsocketCommunicator(asgi.application, "/ws/coast/terminal/")
        await socket.connect(timeout=10)
        return await socket.receive_output(10)

    assert not any(rates.wait_for_address("") for _ in range(20))
    assert run() == {"type": "websocket.close", "code": 4429}


def test_web_servers_share_one_allowance(clock):
    servers = [rates.Meter(clock), rates.Meter(clock)]
    served = sum(not servers[n % 2].wait("caller", 250) for n in range(4000))
    assert 2500 <= served <= 2550


def test_a_busy_railway_is_never_refused(clock, settings):
    from controlroom.settings import RATE_LIMIT

    settings.RATE_LIMIT = RATE_LIMIT
    assert not any(rates.meter.wait("reports", RATE_LIMIT) for _ in range(2 * 100 * rates.WINDOW))
    # Each of 1,000 terminals loads a page, a manifest and a worker, and opens its socket.
    assert not any(rates.wait_for_address("192.0.2.7") for _ in range(4 * 1000))


def test_with_no_redis_no_one_is_refused(client, clock, settings, tmp_path, caplog):
    settings.REDIS_URL = f"unix://{tmp_path}/nothing"
    assert set(statuses(client, 30)) == {401}
    assert [each.name for each in caplog.records].count(rates.__name__) == 1  # it tries only once
