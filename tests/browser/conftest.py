"""One running demo for a module's tests, and desks opened on it."""

import pytest

from controlroom.running.system import started

WINDOW = {"width": 1440, "height": 900}


@pytest.fixture(scope="module")
def system():
    with started("demo", "--at", "08:00") as running:
        yield running


@pytest.fixture
def open_desk(browser, system):
    """Opens the desk in a browser of its own. Any script or policy error fails the test."""
    contexts, errors = [], []

    def note(message):
        # The browser also logs every refusal by the API, which the desk shows by itself.
        if message.type == "error" and "/api/" not in message.location["url"]:
            errors.append(message.text)

    def open_as(role="dispatcher", prepare=lambda page: None, **options):
        context = browser.new_context(base_url=system.url, viewport=WINDOW, **options)
        contexts.append(context)
        page = context.new_page()
        page.on("console", note)
        page.on("pageerror", lambda error: errors.append(error.stack))
        prepare(page)
        page.goto("/demo/desk/")
        page.locator(f"button[name=role][value={role}]").click()
        page.locator("#strip-trains button").first.wait_for()
        page.locator("#now-time").wait_for()
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert errors == []
