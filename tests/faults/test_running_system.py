"""One system of two web servers and two workers, whose parts are killed in turn.

With `-s`, each fault prints the seconds from the restart until all is current.
"""

import re
import threading
import time
from collections import Counter
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

import pytest
from playwright.sync_api import Page, expect

from controlroom.running.scratch_servers import postgres_programs
from controlroom.running.system import started
from tests.faults.rig import API, SECRETS, eventually, rigged
from tests.faults.stream import Stream

RECOVERY = 15  # seconds
STALE = re.compile("No contact|Forecast stopped")

pytestmark = pytest.mark.skipif(not postgres_programs(), reason="PostgreSQL is not installed")
expect.set_options(timeout=20_000)


class Pages(NamedTuple):
    desk: Page
    cab: Page
    cab_token: str

    def links(self):
        return [page.locator("#link").inner_text() for page in (self.desk, self.cab)]


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    with rigged(tmp_path_factory.mktemp("faults")) as running:
        eventually(lambda: not running.down())
        yield running


@pytest.fixture(scope="module")
def stream(rig):
    with Stream(rig).listening() as listening:
        yield listening


@pytest.fixture(scope="module")
def pages(browser, rig, stream):
    with rig.client() as client:
        enrolled = client.post(f"{API}terminals/", json=[{"formation": stream.fleet[0]}])
    token, errors = enrolled.json()[0]["token"], []
    with browser.new_context(base_url=rig.system.url) as context:
        context.on("weberror", lambda raised: errors.append(raised.error.stack))
        desk, cab = context.new_page(), context.new_page()
        # A small desk, since drawing its diagram would take the processor from the system.
        desk.set_viewport_size({"width": 1100, "height": 600})
        desk.goto("/coast/desk/")
        desk.get_by_label("User name").fill("admin")
        desk.get_by_label("Password").fill(SECRETS["CONTROLROOM_ADMIN_PASSWORD"])
        desk.keyboard.press("Enter")
        cab.goto(f"/coast/cab/#{token}")
        for page in (desk, cab):
            expect(page.locator("#link")).to_contain_text("Connected")
        yield Pages(desk, cab, token)
    assert errors == []


@pytest.fixture
def fault(rig, stream, pages, request):
    """Orders flow throughout the test. Its end is the restart, and all is checked from there."""

    def behind(since):
        unlinked = [link for link in pages.links() if "Connected" not in link]
        return stream.waits_for(since) or unlinked or rig.down()

    def suffer(part, count=None, meanwhile=lambda: None):
        with stream.ordering():
            before = len(stream.confirmed)
            eventually(lambda: len(stream.confirmed) > before)
            with rig.without(part, count):
                meanwhile()
            restarted = time.monotonic()
            # How long Python takes to start depends on the machine and on the tests beside this.
            eventually(lambda: not rig.down())
            answering = time.monotonic()
            while waiting := behind(restarted):
                assert time.monotonic() - answering < RECOVERY, f"Still waiting for {waiting}"
                time.sleep(0.1)
            print(f"\n{request.node.name}: current after {time.monotonic() - restarted:.1f} s")
        require_each_once(rig, stream)

    yield suffer
    # So that one failure does not bring down the tests after it.
    eventually(lambda: not rig.down())
    eventually(lambda: len(rig.processes("web server")) == 2 == rig.metrics()["part_up", "web"])
    eventually(lambda: rig.metrics()["part_up", "worker"] == 2)


def require_each_once(rig, stream):
    revisions = [each.revision for each in stream.confirmed]
    log = rig.get(f"{API}days/today/log/?limit=1000").json()
    assert [row["revision"] for row in reversed(log) if row["group"] == "order"] == revisions
    assert stream.statuses <= {200, 201, 503}

    def delivered():
        notices = rig.get(f"{API}days/today/notices/?limit=1000").json()["notices"]
        done = len(notices) >= len(revisions) and {n["step"] for n in notices} == {"delivered"}
        return done and notices

    notices = eventually(delivered, RECOVERY)
    assert sorted(notice["entry"] for notice in notices) == revisions
    for cab in stream.cabs:
        due = Counter(each["id"] for each in notices if cab.formation in each["formations"])
        eventually(lambda cab=cab, due=due: len(cab.terminal.shown) >= len(due), RECOVERY)
        assert Counter(each.id for each in cab.terminal.shown) == due


def require_stale(pages, link=STALE):
    expect(pages.desk.locator("#link")).to_contain_text(link)
    expect(pages.desk.locator("#alarm")).to_contain_text("This screen is out of date")
    expect(pages.cab.get_by_text("Notices cannot reach you")).to_be_visible()


def test_one_worker(fault, stream):
    def the_other_carries_on():
        killed = time.monotonic()
        eventually(lambda: not stream.waits_for(killed), RECOVERY)

    fault("worker", 1, the_other_carries_on)


def test_both_workers(fault, rig, pages):
    def meanwhile():
        # The web servers still store orders and pass them on, so the desk's socket is never silent.
        require_stale(pages, "Forecast stopped")
        assert rig.get("/healthz").json() == {"ok": False, "down": ["worker"]}
        pages.desk.wait_for_timeout(1000)
        assert all(map(STALE.search, pages.links()))

    fault("worker", meanwhile=meanwhile)


def test_beat(fault, rig, stream, pages):
    def meanwhile():
        killed = time.monotonic()
        expect(pages.desk.locator("#link")).to_contain_text("Forecast stopped")
        assert stream.waits_for(killed + 1) == "screens"
        eventually(lambda: rig.down() == ["beat"])
        assert rig.get("/healthz").status_code == 200

    fault("beat", meanwhile=meanwhile)


def test_one_web_server(fault, rig):
    fault("web server", 1, lambda: rig.get("/healthz/live").raise_for_status())


def test_both_web_servers(fault, pages):
    fault("web server", meanwhile=lambda: require_stale(pages, "No contact"))


def test_broker(fault, rig, stream, pages):
    def meanwhile():
        before = len(stream.confirmed)
        require_stale(pages)
        assert len(stream.confirmed) > before + 3, "Orders need only the database"
        assert rig.get("/healthz").json()["down"] == ["broker", "worker"]
        assert rig.metrics()["forecast_lag_revisions", "coast"] <= 1

    require_brief_log(rig, "broker", lambda: fault("broker", meanwhile=meanwhile))


def test_database(fault, rig, pages):
    def meanwhile():
        require_stale(pages)
        assert rig.get("/healthz").json()["down"] == ["database"]
        assert rig.get("/healthz/live").status_code == 200
        assert rig.metrics()["part_up", "database"] == 0
        refused = rig.get(f"{API}days/", headers={"Accept-Language": "ja"})
        assert (refused.status_code, refused.elapsed.seconds < 5) == (503, True)
        assert "応答しません" in refused.json()["detail"]
        page = pages.desk.request.get("/coast/desk/")
        assert (page.status, "Try again in a moment" in page.text()) == (503, True)

    require_brief_log(rig, "database", lambda: fault("database", meanwhile=meanwhile))


def test_orders_given_on_a_machine_that_has_joined_reach_the_first_ones_cabs(rig, stream):
    with started("serve", "--join", environment=rig.system.environment) as second:
        joined = replace(rig, system=second)
        assert (len(joined.processes("worker")), joined.processes("beat")) == (1, [])
        with stream.ordering(through=joined):
            before = len(stream.confirmed)
            eventually(lambda: len(stream.confirmed) > before + 2)
        require_each_once(rig, stream)


def require_brief_log(rig, server, outage):
    start = len(rig.system.output())
    outage()
    written = rig.system.output()[start:]
    assert "Traceback" not in written
    alarming = re.findall(r"^\S+ \S+ (?:WARNING|ERROR|CRITICAL) .*", written, re.MULTILINE)
    assert any(f"The {server} does not answer" in line for line in alarming)
    assert len(alarming) <= 12, alarming  # two for each process


def test_a_search_whose_solver_is_killed_fails_on_the_screen(rig, pages):
    blockage = {"kind": "blockage", "a": "E", "b": "F", "since": "09:00", "until": "11:00"}
    with rig.client() as client:

        def give(decision):
            revision = client.get(f"{API}days/").json()["days"][0]["revision"]
            body = {"revision": revision, "decisions": [decision]}
            return client.post(f"{API}days/today/decisions/", json=body).raise_for_status().json()

        entry = give(blockage)["revision"]
        with pages.desk.context.new_page() as page:
            page.goto("/coast/recovery/")
            job = client.post(f"{API}days/today/recovery/", json={"seconds": 60}).json()["id"]
            expect(page.locator("#progress")).to_contain_text("Searching")
            with rig.without("solver"):
                killed = time.monotonic()
                expect(page.get_by_text("the solver or its queue stopped")).to_be_visible()
                print(f"\nsolver: failed on the screen after {time.monotonic() - killed:.1f} s")
                assert rig.down() == ["solver"]
        assert client.get(f"{API}days/today/jobs/{job}/").json()["state"] == "failed"
        assert rig.metrics()["jobs", "recovery", "failed"] == 1
        give({"kind": "withdrawal", "entry": entry})
    eventually(lambda: not rig.down())


def test_the_counts_are_those_of_all_processes(rig, stream):
    def asked():
        return rig.metrics().get(("requests_total", "404"), 0)

    before = asked()
    for _ in range(20):  # each on a new connection, which either web server may take
        assert rig.get(f"{API}days/1999-01-01/").status_code == 404
    eventually(lambda: asked() == before + 20)
    figures = eventually(lambda: (m := rig.metrics())["terminals_linked", "coast"] and m)
    assert figures["terminals_enrolled", "coast"] >= len(stream.cabs)
    ticks = figures["tasks_total", "done", "traffic.tick"]
    assert 0 < ticks <= figures["task_seconds_count", "traffic.tick"]


def test_no_secret_is_in_the_log(rig, stream, pages):
    """Last, so that the log holds all that the faults have caused."""
    feed_key, in_address, polls = "the-key-to-the-feed", "the-key-in-its-address", []

    class Provider(BaseHTTPRequestHandler):
        def do_GET(self):
            polls.append(self.headers["x-api-key"])
            self.send_response_only(403)
            self.send_header("X-Refused", polls[-1])
            self.end_headers()

    cookies = {each["name"]: each["value"] for each in pages.desk.context.cookies()}
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as provider:
        threading.Thread(target=provider.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{provider.server_port}/alerts?code={in_address}"
        form = {"address": address, "key_header": "x-api-key", "key": feed_key}
        form = {f"alerts-{k}": v for k, v in (form | {"interval": 10, "timeout": 5}).items()}
        form["csrfmiddlewaretoken"] = cookies["csrftoken"]
        assert pages.desk.request.post("/coast/feeds/alerts/", form=form).ok
        eventually(lambda: rig.metrics()["feed_state", "alerts", "coast", "failing"])
        provider.shutdown()
    assert polls[0] == feed_key

    log = rig.system.output()
    for logger in ("celery.beat", "celery.pool", "daphne.http_protocol"):
        assert f"DEBUG {logger}:" in log
    sessions = [value for name, value in cookies.items() if name.endswith("session")]
    tokens = [rig.token, pages.cab_token, *(cab.terminal.token for cab in stream.cabs)]
    assert sessions
    secrets = [*SECRETS.values(), *sessions, *tokens, feed_key, in_address]
    assert [secret for secret in secrets if secret in log] == []
