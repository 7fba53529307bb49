"""No request, however made, gets a 500. FUZZ_EXAMPLES and FUZZ_SEED give a deeper or other run."""

import json
import os
import random
import re
import traceback
from collections import Counter
from urllib.parse import quote

import hypothesis
import pytest
import schemathesis
from asgiref.sync import async_to_sync
from channels.testing import HttpCommunicator
from django.db import transaction
from django.test import Client
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator

from controlroom import asgi
from controlroom.feeds import polling
from controlroom.web import sizes
from rescheduling.punctuality import actions as punctuality
from rescheduling.punctuality.tides import write_records
from rescheduling.traffic import store
from tests.punctuality.test_learning import slow_at_c
from tests.security import rules
from tests.security.awkward import NUMBERS, SHAPES, TEXTS, grounded, spoiled
from tests.security.world import bearer, cookie, routes, savepoint

EXAMPLES, SEED = int(os.environ.get("FUZZ_EXAMPLES", 3)), int(os.environ.get("FUZZ_SEED", 12))
JSON, FORM = "application/json", "application/x-www-form-urlencoded"
MULTIPART = "multipart/form-data; boundary=b"


@pytest.fixture(autouse=True)
def _nothing_is_polled(monkeypatch):
    """No worker runs here either, so an address that is made up is at most stored."""
    monkeypatch.setattr(polling, "fetch", lambda *_: pytest.fail("A feed was polled"))


@pytest.fixture(scope="module")
def document():
    GENERATOR_STATS.reset()
    made = SchemaGenerator().get_schema(public=True)
    assert not GENERATOR_STATS, "The schema is made with warnings"
    return json.loads(json.dumps(made))


class Sender:
    def __init__(self, headers):
        self.client, self.headers = Client(raise_request_exception=False), headers
        self.statuses, self.faults = Counter(), {}

    def send(self, method, path, query=None, body=b"", kind=JSON, undo=False, **headers):
        self.client.cookies.clear()
        request = {"QUERY_STRING": encoded(query or {}), "headers": self.headers | headers}
        with savepoint():
            answer = self.client.generic(method, path, body, kind, **request)
            transaction.set_rollback(undo or answer.status_code >= 500)
        self.statuses[answer.status_code] += 1
        if answer.status_code >= 500:
            _, error, trace = answer.exc_info
            ours = [each for each in traceback.extract_tb(trace) if "site-packages" not in each[0]]
            place = f"{type(error).__name__} at {ours[-1][0]}:{ours[-1][1]}" if ours else path
            self.faults.setdefault(
                place, f"{error!r:.150} {method} {path:.90} {query!r:.200} {body!r:.400}"
            )
        return answer

    def assert_no_fault(self):
        assert not self.faults, "\n".join(f"{at}: {what}" for at, what in self.faults.items())


def escaped(value):
    return quote(str(value), safe="", errors="surrogatepass")


def encoded(fields):
    return "&".join(f"{escaped(name)}={escaped(value)}" for name, value in fields.items())


def as_upload(content, name="a.csv"):
    head = f'--b\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
    return head.encode(errors="surrogatepass") + content + b"\r\n--b--\r\n"


def as_bytes(body):
    body = body.get("file", b"") if isinstance(body, dict) else body
    body = getattr(body, "data", body)
    return body if isinstance(body, bytes) else ascii(body).encode()


@schemathesis.serializer("application/x-protobuf")
def _protobuf(context, value):
    return as_bytes(value)


def cases(operation, count, wrong=True):
    made = []
    modes = schemathesis.GenerationMode
    for mode, share in ((modes.POSITIVE, count), (modes.NEGATIVE, count // 3))[: 1 + wrong]:

        @hypothesis.seed(SEED)
        @hypothesis.settings(
            max_examples=share,
            database=None,
            deadline=None,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(operation.as_strategy(generation_mode=mode))
        def collect(case):
            made.append(case)

        collect()
    return made


def try_case(sender, case, railway, chance):
    """As it was generated, then with real names, and then with each of its parts spoiled."""
    real = railway.ids | ({"kind": "trip-updates"} if chance.random() < 0.5 else {})
    kind = case.media_type or JSON
    body = case.body if case.media_type else {}

    def send(ids, query, body):
        path = case.path.format(**{name: escaped(value) for name, value in ids.items()})
        if kind == JSON:
            content = json.dumps(body, default=repr).encode()
        else:
            content = as_upload(as_bytes(body)) if "multipart" in kind else as_bytes(body)
        given = MULTIPART if "multipart" in kind else kind
        sender.send(case.method, path, query, content, given, undo=case.method == "DELETE")

    query = dict(case.query or {})
    send(
        real | dict(case.path_parameters or {}) | {"railway": "coast", "date": "today"}, query, body
    )
    send(real, query, body)
    query, body = grounded(query, chance), grounded(body, chance)
    if "shunting" in case.path:
        query["station"] = "C"
    if query:
        send(real, spoiled(query, chance), body)
    for _ in range(3 if body and kind == JSON else 0):
        send(real, query, spoiled(body, chance))
    send(real, query, body)


def test_the_schema_covers_every_route_of_the_api(document, client):
    ids = {name: 7 for route in routes() for name in route.arguments}
    addresses = {route.name: route.address(ids | {"upload": 7}) for route in routes()}
    served = {
        (address, method)
        for name, address in addresses.items()
        for method in rules.ROUTES[name]
        if address.startswith("/api/v1/railways/") and method != "OPTIONS"
    }
    operations = {
        (re.sub(r"{\w+}", "7", path), method.upper()): operation
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }
    assert set(operations) == served
    files = {
        address
        for (address, _), operation in operations.items()
        if set(operation.get("requestBody", {}).get("content", ())) - {JSON}
    }
    assert files == {addresses[name] for name in sizes.UPLOADS if not name.startswith("setup:")}


def operations_of(document):
    found = (each.ok() for each in schemathesis.openapi.from_dict(document).get_all_operations())
    return {each.definition.raw["operationId"]: each for each in found}


def test_no_request_made_from_the_schema_breaks_the_api(document, coast):
    records = write_records(slow_at_c(store.baseline_of(coast.day)), coast.railway.timezone)
    punctuality.import_records(coast.railway, "visits.csv", records)
    sender, chance = Sender(bearer(coast.user("administrator"))), random.Random(SEED)
    operations, simulated = operations_of(document), ("simulation", "simulate", "take_over_duty")
    # Exports come first, before they have much to write.
    for name in sorted(operations, key=lambda name: (name in simulated, "export" not in name)):
        if name in simulated and not coast.railway.simulated:
            coast.start_simulation()
        for case in cases(operations[name], EXAMPLES):
            try_case(sender, case, coast, chance)
    sender.assert_no_fault()
    assert sender.statuses[200] > sender.statuses.total() / 5 > sender.statuses[404]


def test_no_kind_of_decision_breaks_the_api_or_what_follows_from_it(document, coast, caplog):
    """Left to itself, the generator seldom makes a list of decisions of which all are sound."""
    ((path, methods),) = (each for each in document["paths"].items() if "decisions" in each[0])
    body = methods["post"]["requestBody"]["content"][JSON]["schema"]
    paths = {}
    for number, kind in enumerate(body["properties"]["decisions"]["items"]["anyOf"]):
        alone = {"requestBody": {"required": True, "content": {JSON: {"schema": kind}}}}
        paths[f"{path}{number}"] = {"post": methods["post"] | alone | {"operationId": str(number)}}
    sender, chance = Sender(bearer(coast.user("administrator"))), random.Random(SEED)

    def send(decision, route):
        asked = json.dumps({"revision": coast.day.revision, "decisions": [decision]})
        sender.send("POST", f"{coast.api}days/today/{route}/", {}, asked)

    for operation in operations_of(document | {"paths": paths}).values():
        for case in cases(operation, EXAMPLES, wrong=False):
            real = grounded(case.body, chance)
            for decision in (case.body, real, spoiled(real, chance), spoiled(real, chance)):
                send(decision, chance.choice(("previews", "decisions")))
    assert sender.statuses[201] > 5
    coast.tick()
    for route in routes():
        if route.name.count(":") and "GET" in rules.ROUTES[route.name]:
            sender.send("GET", route.address(coast.ids), {"station": "C"})
    sender.assert_no_fault()
    assert [each.exc_text for each in caplog.records if each.exc_info] == []


def test_no_address_or_body_that_the_schema_cannot_describe_breaks_a_route(coast):
    sender, chance = Sender(cookie(coast.user("administrator"))), random.Random(SEED)
    bodies = [
        *((json.dumps(shape).encode(), JSON) for shape in SHAPES),
        *(
            (text, JSON)
            for text in (
                b"[" * 100_000,
                b"[" * 800 + b"]" * 800,
                b"9" * 5000,
                b"\xff",
                b"NaN",
                b"1e999",
            )
        ),
        *((b"{}", f"{JSON}; charset={name}") for name in ("utf-16", "utf-7", "unknown")),
        *(
            (as_upload(b"a,b\n\0,\xff", name), MULTIPART)
            for name in ("a\0.csv", "\ud800", "a.xlsx")
        ),
        *(
            (b"--b\r\n", kind)
            for kind in (MULTIPART, "multipart/form-data", "", f"{FORM}; charset=sjis")
        ),
    ]
    for route in routes():
        methods = set(rules.ROUTES[route.name]) if not route.name.startswith("healthz") else ()
        for method in sorted(methods):
            for name in sorted(set(route.arguments) - {"railway"}):
                values = [0, 2**31, 10**30] if isinstance(coast.ids[name], int) else []
                values += ["a\0b", "0001-01-01", "9999-12-31"] if name == "date" else []
                for value in values if EXAMPLES > 3 else values[::2]:
                    path = route.address(coast.ids | {name: value, "upload": value})
                    sender.send(method, path, {"station": "C"}, b"{}", undo=True)
        for body, kind in (
            chance.sample(bodies, min(2 * EXAMPLES, len(bodies))) if "POST" in methods else ()
        ):
            query = {"station": "C", "list": "tracks"}
            sender.send("POST", route.address(coast.ids), query, body, kind, undo=True)
    sender.assert_no_fault()


@pytest.mark.parametrize("charset", [b"zlib", b"rot13", b"undefined"])
def test_a_charset_that_is_no_encoding_is_refused(charset, db):
    """The test client cannot make this request, so it goes to the application itself."""

    @async_to_sync
    async def status():
        headers = [(b"host", b"localhost"), (b"content-type", b"text/plain; charset=" + charset)]
        request = HttpCommunicator(asgi.application, "GET", "/api/v1/railways/?a=b", b"", headers)
        answer = await request.get_response(timeout=20)
        await request.wait(10)
        return answer["status"]

    assert status() == 400


_WINDOW = {"legs": '[["A","B"]]', "since": 1780354800, "until": 1780358400, "at": 1780356000}
_FEED = {
    "address": "http://feed.test/",
    "key_header": "X-Key",
    "key": "k",
    "interval": 30,
    "timeout": 5,
}
_NEW_PASSWORD = dict.fromkeys(("new_password1", "new_password2"), "a-long-new-one")
FORMS = [
    ("sign-in", {}, {"username": "viewer-coast", "password": "pw", "next": "/"}),
    ("pick-role", {}, {"role": "viewer", "next": "/"}),
    ("preferences", {}, {"language": "ja", "theme": "light", "next": "/"}),
    ("sign-out", {}, {"next": "/"}),
    ("password", {}, {"old_password": "pw"} | _NEW_PASSWORD),
    ("tokens", {}, {"name": "mine"}),
    ("people", {}, {"username": "new", "role": "crew"}),
    ("people", {}, {"username": "crew-coast", "role": "crew", "existing": "on"}),
    ("person", {}, {"role": "crew"}),
    ("feeds:change", {}, {f"alerts-{name}": value for name, value in _FEED.items()}),
    ("setup:simulate", {}, {"date": "2026-06-02", "time": "08:00"}),
    ("setup:page", {"names": ""}, {"name": "Coast", "name_ja": "海岸"}),
    ("setup:page", {"station": "C"}, {"stabling": 2, "more": "9", "turnback": "on"}),
    ("setup:page", {"a": "A", "b": "B"}, {"lines": "single", "until": 0}),
    ("traffic:diagram", _WINDOW, None),
]


def test_no_value_breaks_a_form(coast, settings):
    settings.AXES_ENABLED = settings.DEMO = True
    sender = Sender(cookie(coast.user("administrator")) | {"host": "localhost"})
    named, chance = {route.name: route for route in routes()}, random.Random(SEED)
    values = [
        *TEXTS,
        *NUMBERS,
        "http://[",
        "http://\ud800/",
        "http://xn--/",
        "http://a:99999/",
        "[[]]",
    ]
    for name, query, fields in FORMS:
        path = named[name].address(coast.ids)
        for field in fields or query:
            for value in ["a\0b", *chance.sample(values, min(2 * EXAMPLES, len(values)))]:
                if fields is None:
                    sender.send("GET", path, query | {field: value})
                else:
                    sender.send(
                        "POST", path, query, encoded(fields | {field: value}), FORM, undo=True
                    )
    sender.assert_no_fault()
    assert sender.statuses[302] > 20
