"""What every page and answer shares: languages, themes, policies, static files and health."""

import gzip
import json
import re

import pytest
from django.core.management import call_command
from django.template import Context, Template

from rescheduling.railway.roles import Role

pytestmark = pytest.mark.django_db

JAPANESE = re.compile("[ぁ-んァ-ン]")


@pytest.mark.parametrize(
    "address",
    [
        "/account/sign-in/",
        "/account/railways/",
        "/account/password/",
        "/account/tokens/",
        "/coast/people/",
        "/no/such/page/",
    ],
)
def test_each_page_speaks_both_languages_under_the_policy(client, make_railway, make_user, address):
    client.force_login(make_user(make_railway("coast"), Role.ADMINISTRATOR))
    english = client.get(address)
    assert not JAPANESE.search(english.text)
    assert "script-src 'self';" in english["Content-Security-Policy"]
    assert JAPANESE.search(client.get(address, headers={"accept-language": "ja"}).text)


def test_language_and_theme_are_remembered(client):
    assert '<html lang="en" data-theme="dark">' in client.get("/account/sign-in/").text
    client.post("/account/preferences/", {"language": "ja"})
    client.post("/account/preferences/", {"theme": "light"})
    client.post("/account/preferences/", {"theme": "plaid", "language": "xx"})
    assert '<html lang="ja" data-theme="light">' in client.get("/account/sign-in/").text


@pytest.mark.parametrize("target", ["https://elsewhere.example/", "//elsewhere.example", "tokens"])
def test_a_form_never_leads_off_the_site(client, target):
    assert client.post("/account/preferences/", {"next": target}).url == "/"


def test_say_escapes_its_values_and_not_its_wording():
    template = Template('{% say "<b>{name}</b>" "{name}" name=name %}')
    assert template.render(Context({"name": "<i>"})) == "<b>&lt;i&gt;</b>"


def test_plotly_and_the_api_page_need_no_other_host(client):
    page = client.get("/api/v1/docs/").text
    addresses = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert any("swagger-ui" in address for address in addresses)
    for address in [*addresses, "/static/plotly/plotly.min.js"]:
        assert address.startswith("/")
        assert client.head(address).status_code == 200


def test_the_schema_is_valid_and_travels_compressed(client, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=str(tmp_path / "schema"))
    answer = client.get("/api/v1/schema/?format=json", headers={"accept-encoding": "gzip"})
    assert "/api/v1/railways/" in json.loads(gzip.decompress(answer.content))["paths"]


def test_the_api_answers_a_wrong_address_in_json(client):
    assert client.get("/api/v1/nothing/here/").json() == {"detail": "No such page"}


def test_health_names_the_part_that_is_down(client, settings, tmp_path):
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()["down"]) == (503, ["worker"])
    settings.REDIS_URL = f"unix://{tmp_path}/nothing"
    assert client.get("/healthz").json()["down"] == ["broker", "worker"]
