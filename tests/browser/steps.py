"""What a dispatcher does at the desk, a step at a time."""

from playwright.sync_api import expect

PATIENCE_MS = 20_000
expect.set_options(timeout=PATIENCE_MS)

FITS_THE_WINDOW = """() => [document.documentElement, document.querySelector("main")].every(
    (box) => box.scrollHeight <= box.clientHeight && box.scrollWidth <= box.clientWidth)"""

CALL = """async ([path, body]) => {
    const { get, post } = await import("/static/controlroom/live/api.js");
    return body ? post(path, body) : get(path);
}"""

APPEARS = """([selector, patience]) => new Promise((done, fail) => {
    const check = () => document.querySelector(selector) && done(changes.disconnect());
    const changes = new MutationObserver(check);
    changes.observe(document, { subtree: true, childList: true, attributes: true });
    setTimeout(() => fail(new Error(`${selector} did not appear`)), patience);
    check();
})"""


def api(page, path, body=None):
    return page.evaluate(CALL, [path, body])


def appears(page, selector):
    """Wait for no longer than it takes.

    `expect` sleeps up to a second between tries, and describes the whole page at each that fails.
    """
    page.evaluate(APPEARS, [selector, PATIENCE_MS])


def new_tab(opener):
    with opener.page.context.expect_page() as opened:
        opener.click()
    opened.value.wait_for_url(lambda url: url != "about:blank", wait_until="domcontentloaded")
    return opened.value


def start_afresh(page, speed, reopen=True):
    """Reset the simulated day. With `reopen`, the page is left at the desk, on the new one."""
    old = api(page, "days/")["days"][0]["id"]
    api(page, "simulation/", {"reset": True, "speed": speed})
    if reopen:
        page.goto("/demo/desk/")
        appears(page, "#strip-trains button")
    assert old not in [day["id"] for day in api(page, "days/")["days"]]


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def find_train(page, number):
    page.locator("#search").fill(number)
    page.keyboard.press("Enter")
    expect(page.locator("#train h2")).to_have_text(number)


def preview(page, number, order):
    find_train(page, number)
    press(page.locator("#train"), order)
    appears(page, "#task .primary:enabled")


def confirm(page):
    appears(page, "#task .primary:enabled")
    page.locator("#task .primary").click()
    appears(page, "#outcome .notice")
    expect(page.locator("#outcome")).to_contain_text("✓")


def withdraw(page):
    """Take back what was just confirmed."""
    press(page.locator("#outcome"), "Withdraw")
    confirm(page)
