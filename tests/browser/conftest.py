"""One running demo for all these tests, and desks opened on it."""

from contextlib import ExitStack, contextmanager

import pytest

from tests.browser.steps import PATIENCE_MS
from tests.systems import running

WINDOW = {"width": 1440, "height": 900}


@pytest.fixture(scope="package")
def system():
    with running("demo", "--at", "08:00") as demo:
        yield demo


@contextmanager
def opened(browser, system, role="dispatcher", prepare=lambda page: None, **options):
    """The desk in a browser of its own. A script or policy error in any tab is a failure."""
    errors = []

    def note(message):
        # The browser also logs every refusal by the API, which the desk shows by itself.
        source = message.location["url"]
        # Playwright's relay, unlike the pages, sends on a socket that the server has closed.
        relayed = "already in CLOSING" in message.text and "/static/" not in source
        if message.type == "error" and "/api/" not in source and not relayed:
            errors.append(message.text)

    with browser.new_context(base_url=system.url, viewport=WINDOW, **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", note)
        context.on("weberror", lambda raised: errors.append(raised.error.stack))
        page = context.new_page()
        prepare(page)
        page.goto("/demo/desk/")
        page.locator(f"button[name=role][value={role}]").click()
        page.locator("#strip-trains button").first.wait_for()
        page.locator("#now-time").wait_for()
        yield page
    assert errors == []


@pytest.fixture(scope="module")
def desk(browser, system):
    """A module's tests share one dispatcher's desk, since opening one takes seconds."""
    with opened(browser, system, timezone_id="Asia/Tokyo") as page:
        yield page


@pytest.fixture(scope="module")
def colleague(browser, system):
    """A second dispatcher, in another time zone."""
    with opened(browser, system, timezone_id="Europe/Paris") as page:
        yield page


@pytest.fixture
def open_desk(browser, system):
    """Opens more desks, for one test."""
    with ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(
            opened(browser, system, *args, **options)
        )
