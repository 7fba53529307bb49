"""Behind a TLS proxy, in the demo, and with several tabs."""

import os
import subprocess
import sys
from ipaddress import ip_network
from urllib.parse import urlencode

import pytest
from asgiref.sync import async_to_sync
from channels.testing import HttpCommunicator
from django.test import Client

from controlroom import asgi
from controlroom.web import role_picker
from controlroom.web.proxy import behind_proxy
from tests.security.world import cookie

SIGN_IN = "/account/sign-in/"
PROXY = "10.0.0.2"

_OVER_PLAIN_HTTP = """
import django
from django.core.management import call_command
from django.test import Client

django.setup()
call_command("check", "--deploy", "--fail-level", "WARNING")
get = Client(headers={"host": "127.0.0.1:8000"}).get
assert get("/healthz/live").status_code == 200
assert get("/account/sign-in/").url.startswith("https://")
page = get("/account/sign-in/", headers={"x-forwarded-proto": "https"})
assert page.cookies["csrftoken"]["secure"] and page["Strict-Transport-Security"]
"""


def test_the_deployment_checks_pass_and_only_health_is_served_over_plain_http():
    given = {"CONTROLROOM_HTTPS": "1", "DJANGO_SETTINGS_MODULE": "controlroom.settings"}
    command = (sys.executable, "-c", _OVER_PLAIN_HTTP)
    done = subprocess.run(
        command, env=os.environ | given, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    assert "no issues (0 silenced)" in done.stdout


@pytest.fixture
def proxied(settings):
    settings.PROXIES = [ip_network("10.0.0.0/24")]


@pytest.mark.parametrize(
    ("peer", "forwarded", "client"),
    [
        (PROXY, "192.0.2.7", "192.0.2.7"),
        (PROXY, "198.51.100.1, 192.0.2.7:4711", "192.0.2.7"),  # the client wrote the first
        (PROXY, "[2001:db8::7]:4711, 10.0.0.3", "2001:db8::7"),  # through two proxies
        (PROXY, "192.0.2.7, unknown", PROXY),
        ("192.0.2.7", "127.0.0.1", "192.0.2.7"),
    ],
)
def test_only_a_proxy_says_who_the_client_is(proxied, peer, forwarded, client):
    async def seen(scope, receive, send):
        return scope

    headers = [(b"x-forwarded-for", forwarded.encode()), (b"x-forwarded-proto", b"https")]
    scope = async_to_sync(behind_proxy(seen))({"client": (peer, 1), "headers": headers}, None, None)
    assert scope["client"][0] == client
    assert (headers[1] in scope["headers"]) == (peer == PROXY)


@pytest.mark.django_db(transaction=True)
def test_behind_a_proxy_a_lockout_follows_the_true_client(
    proxied, settings, make_railway, make_user
):
    settings.AXES_ENABLED, csrf = True, "c" * 32
    make_user(make_railway(), "dispatcher", "aki")

    @async_to_sync
    async def sign_in(password, forwarded):
        form = urlencode({"username": "aki", "password": password, "csrfmiddlewaretoken": csrf})
        headers = {"host": "localhost", "cookie": f"csrftoken={csrf}", "x-forwarded-for": forwarded}
        headers["content-type"] = "application/x-www-form-urlencoded"
        pairs = [(name.encode(), value.encode()) for name, value in headers.items()]
        request = HttpCommunicator(asgi.application, "POST", SIGN_IN, form.encode(), pairs)
        request.scope["client"] = (PROXY, 1)
        answer = await request.get_response(timeout=20)
        await request.wait(10)
        return answer["status"]

    assert [sign_in("wrong", f"198.51.100.{n}, 192.0.2.7") for n in range(5)][-2:] == [200, 429]
    assert (sign_in("pw", "192.0.2.7"), sign_in("pw", "192.0.2.8")) == (429, 302)


@pytest.mark.parametrize(
    ("differs", "status"),
    [
        ({}, 302),
        (
            {"REMOTE_ADDR": "::1", "HTTP_HOST": "[::1]:8000", "HTTP_ORIGIN": "http://[::1]:8000"},
            302,
        ),
        ({"REMOTE_ADDR": "192.0.2.7"}, 403),
        ({"REMOTE_ADDR": ""}, 403),
        ({"HTTP_HOST": "control.example.org"}, 403),
        ({"HTTP_HOST": "localhost.example.org"}, 403),
        ({"HTTP_ORIGIN": "https://control.example.org"}, 403),
        ({"HTTP_X_FORWARDED_FOR": "127.0.0.1"}, 403),
        ({"HTTP_FORWARDED": "for=192.0.2.7"}, 403),
        ({"HTTP_X_REAL_IP": "192.0.2.7"}, 403),
        ({"HTTP_VIA": "1.1 proxy"}, 403),
    ],
)
def test_the_demo_signs_in_only_its_own_machine(settings, make_railway, differs, status):
    settings.DEMO, settings.ALLOWED_HOSTS = True, ["*"]
    role_picker.open_demo_accounts(make_railway())
    client = Client(**{"HTTP_HOST": "localhost:8000"} | differs)
    answer = client.post("/account/role/", {"role": "administrator"})
    assert (answer.status_code, "_auth_user_id" in client.session) == (status, status == 302)
    assert ("this machine only" in answer.text) == (status == 403)


def test_another_tabs_late_answer_leaves_a_new_session_alone(settings, make_railway, make_user):
    railway, name, browser = make_railway(), settings.SESSION_COOKIE_NAME, Client()
    old = cookie(make_user(railway, "viewer"))
    make_user(railway, "dispatcher", "aki")
    browser.post(SIGN_IN, {"username": "aki", "password": "pw"}, headers=old)
    for address in ("/api/v1/railways/", "/coast/desk/"):
        late = Client().get(address, headers=old)
        assert (late.status_code in (302, 401), name in late.cookies) == (True, False)
    assert browser.post("/account/sign-out/").cookies[name]["max-age"] == 0
