"""People who have no use for the dispatcher's desk, which takes seconds to open."""

from contextlib import contextmanager

from tests.browser.steps import PATIENCE_MS

WINDOW = {"width": 1440, "height": 900}

READS = "([selector, words]) => document.querySelector(selector)?.textContent.includes(words)"


@contextmanager
def visit(browser, system, role, path="/", viewport=WINDOW, **options):
    """A page in a browser of its own. A script error is a failure."""
    errors = []
    with browser.new_context(base_url=system.url, viewport=viewport, **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda raised: errors.append(raised.error.stack))
        context.on("console", lambda message: errors.extend(_fault(message)))
        page = context.new_page()
        page.goto(path)
        page.locator(f"button[name=role][value={role}]").click()
        page.wait_for_url(lambda url: "/sign-in/" not in url)
        yield page
    assert errors == [], errors


def reads(page, selector, words, timeout=PATIENCE_MS):
    """Wait until the first such element has these words in it."""
    page.wait_for_function(READS, arg=[selector, words], polling=50, timeout=timeout)


def _fault(message):
    # The browser also logs every refusal by the API, and every request that is made offline.
    expected = "/api/" in message.location["url"] or "ERR_INTERNET_DISCONNECTED" in message.text
    return [message.text] * (message.type == "error" and not expected)
