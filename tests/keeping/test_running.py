"""A backup and a restore under a running system, watched from a desk and a cab."""

import subprocess
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from controlroom.bench.dispatcher import Dispatcher
from tests.browser.steps import PATIENCE_MS, appears, find_train, press
from tests.systems import running

TRAIN = "703Y"


def command(system, *words):
    words = (sys.executable, "-m", "controlroom", *words, "--data", system.folder)
    return subprocess.check_output(words, env=system.environment, text=True, timeout=240)


@pytest.fixture
def system():
    with running("demo", "--at", "07:45") as started:
        yield started


@contextmanager
def opened(browser, system):
    """A script's error is a failure. A socket that fails while the restore runs is not."""
    errors = []
    with browser.new_context(base_url=system.url, viewport={"width": 1440, "height": 900}) as tabs:
        tabs.set_default_timeout(PATIENCE_MS)
        tabs.on("weberror", lambda raised: errors.append(raised.error.stack))
        desk = tabs.new_page()
        desk.goto("/demo/desk/")
        desk.locator("button[name=role][value=dispatcher]").click()
        desk.wait_for_url("/demo/desk/")
        appears(desk, "#desk:has(#strip-trains button)")
        yield desk
    assert errors == []


def signed_on_cab(desk):
    find_train(desk, TRAIN)
    with desk.context.expect_page() as tab:
        press(desk, "Open its cab")
    cab = tab.value
    expect(cab.locator("#link")).to_contain_text("Connected")
    cab.locator("#crew").click()
    cab.get_by_role("button", name="Driver · duty").click()
    cab.get_by_label("Name").press("Enter")
    return cab


def test_desks_and_cabs_come_right_by_themselves(browser, system, tmp_path):
    dispatcher = Dispatcher(system)
    assert dispatcher.ask("simulation/", {"speed": 0})[0] == 200
    runs = dispatcher.ask("days/today/")[1]["runs"]
    (run,) = (run for run in runs if run["number"] == TRAIN)
    first, second, third = [call["station"] for call in run["calls"][:-1] if call["stops"]][-3:]

    def hold(station):
        order = {"kind": "hold", "call": {"train": run["train"], "station": station}}
        revision = dispatcher.ask("days/")[1]["days"][0]["revision"]
        body = {"revision": revision, "decisions": [order]}
        status, answer = dispatcher.ask("days/today/decisions/", body)
        assert status == 201, answer
        return answer["entries"][0]["words"]["en"]

    def steps():
        notices = dispatcher.notices()
        return [each["step"] for each in notices if each["kind"] == "instruction"]

    with opened(browser, system) as desk:
        cab, orders = signed_on_cab(desk), desk.locator("#log")
        holds = cab.locator("#timetable tr", has_text="Hold")
        desk.locator("#log-tab").click()
        kept = hold(first)
        expect(cab.locator("#notice")).to_contain_text(f"Hold {TRAIN} at")
        command(system, "backup", tmp_path / "backup")

        press(cab, "Acknowledge")
        lost = hold(second)
        expect(orders).to_contain_text(lost)
        expect(holds).to_have_count(2)

        assert "What it replaced" in command(system, "restore", tmp_path / "backup", "--replace")
        expect(orders).not_to_contain_text(lost)
        expect(orders).to_contain_text(kept)
        expect(holds).to_have_count(1)
        # The backup lacks the driver's answer, so the cab gives it again.
        for _ in range(100):
            if steps() == ["acknowledged"]:
                break
            cab.wait_for_timeout(200)
        assert steps() == ["acknowledged"]

        # This takes the lost order's revision, and its notice takes the lost one's number.
        expect(orders).to_contain_text(hold(third))
        expect(orders).not_to_contain_text(lost)
        expect(holds).to_have_count(2)
        expect(cab.locator("#acknowledge")).to_be_visible()
    assert "Traceback" not in system.output()
