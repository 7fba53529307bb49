"""Every page, during a disruption: no serious axe-core finding, no console error, and desks fit.

Contrast depends on the theme and the rest on the language, so two of the four pairs cover both.
Recovery plans and punctuality's records take long to make, and their own tests audit them.
"""

import pytest
from django.urls import resolve, reverse

from tests.browser.audit import faults
from tests.browser.conftest import opened
from tests.browser.steps import (
    FITS_THE_WINDOW,
    appears,
    confirm,
    find_train,
    new_tab,
    press,
    preview,
    start_afresh,
)
from tests.security.rules import ROUTES
from tests.security.world import routes

# Each address, and what is there once the page has its data.
DESKS = {
    "/demo/desk/": "#provisional .advice",
    "/demo/recovery/": "#incidents button",
    "/demo/passengers/": "#complaints li",
    "/demo/punctuality/": "#empty:not([hidden])",
    "/demo/station/": "#shunt-rows button",
    "/demo/formations/": "#rows button",
    "/demo/roster/": "#units td",
    "/demo/crews/": "#chart .time-bar",
    "/demo/notices/": "#rows button",
    "/demo/terminals/": "#counts:not(:empty)",
}
PAGES = {
    "/account/sign-in/": "h1",
    "/account/railways/": "h1",
    "/account/railways/new/": "h1",
    "/account/password/": "h1",
    "/account/tokens/": "h1",
    "/demo/people/": "h1",
    "/demo/set-up/": "#picture",
    "/demo/set-up/files/": "h1",
    "/demo/feeds/": "h1",
    "/demo/cabs/": "[data-formation]",
    "/demo/cab/": "#no-token:not([hidden])",
    "/demo/display/": "#no-token:not([hidden])",
    "/demo/handheld/": "#practice:not([hidden])",
    "/demo/days/today/orders/": "tbody tr",
    "/demo/days/today/notices/1/": "h1",
}
FOLLOWED = {"traffic:diagram", "setup:upload"}  # their addresses are made on other pages
NOT_PAGES = {
    *("home", "healthz", "healthz-live", "healthz-all", "metrics", "setup:progress"),
    *("traffic:diagram-svg", "crew:manifest", "crew:worker"),
}

# A part of a train's number would be read as another train's.
CUT_LABELS = """() => [...document.querySelectorAll(".row .lane")].flatMap((lane) => {
    const bars = [...lane.querySelectorAll(".time-bar:not(.conflict)")];
    const starts = bars.map((bar) => bar.getBoundingClientRect().left);
    return bars.filter((bar, n) => {
        const label = new Range();
        label.selectNodeContents(bar);
        const later = starts.filter((start) => start > starts[n]);
        const edge = Math.min(lane.getBoundingClientRect().right, ...later);
        return bar.textContent && label.getBoundingClientRect().right > edge + 1;
    }).map((bar) => `${bar.textContent} is cut`);
})"""


@pytest.fixture(scope="module")
def page(browser, system):
    with opened(browser, system, "administrator") as page:
        start_afresh(page, 0)
        page.locator("#scenarios").get_by_role("button", name="blocked for 40 min").click()
        appears(page, "#plan-recovery")
        preview(page, "803F", "Depart no earlier")
        confirm(page)
        yield page
        page.goto("/demo/feeds/")  # any light page of the railway, for `api`
        start_afresh(page, 1, reopen=False)


def visit(page, address):
    page.goto(address)
    appears(page, (DESKS | PAGES)[address])


def test_no_page_is_left_out():
    readable = {
        route.name
        for route in routes()
        if "GET" in ROUTES[route.name]
        and not reverse(route.name, args=[1] * len(route.arguments)).startswith("/api/")
    }
    visited = {resolve(address).view_name for address in DESKS | PAGES}
    assert readable == visited | FOLLOWED | NOT_PAGES


@pytest.mark.parametrize(("language", "theme"), [("ja", "light"), ("en", "dark")])
def test_every_page(page, system, language, theme):
    for name, value in ("django_language", language), ("theme", theme):
        page.context.add_cookies([{"name": name, "value": value, "url": system.url}])
    found = {}
    for address in DESKS | PAGES:
        visit(page, address)
        assert page.locator(f"html[lang={language}][data-theme={theme}]").count()
        found[address] = faults(page, both_themes=False)
        if address in DESKS and not page.evaluate(FITS_THE_WINDOW):
            found[address].append("the page scrolls")
        found[address] += page.evaluate(CUT_LABELS)
    assert {address: each for address, each in found.items() if each} == {}


def test_the_dispatchers_forms_and_menus(page):
    visit(page, "/demo/desk/")
    page.locator("#search").fill("no such train")
    assert faults(page, ".topbar") == []
    find_train(page, "722C")
    appears(page, "#train .offers")
    page.locator("#in-force-tab").click()
    assert faults(page, ".side") == []
    press(page, "Many trains")
    assert faults(page, "#many-menu") == []
    press(page, "Hold trains")
    appears(page, "#task .primary:enabled")
    page.locator("#log-tab").click()
    assert faults(page, ".side") == []
    page.locator("#look-back").click()
    assert faults(page, "#past") == []

    press(page, "Print and export")
    with new_tab(page.get_by_role("link", name="Print the diagram")) as sheet:
        appears(sheet, ".sheet svg")
        assert faults(sheet) == []


def test_dialogs(page):
    for address, opener, ready in (
        ("/demo/recovery/", "#incidents button", "#revision input"),
        ("/demo/station/", "#plan-sheet", "#sheet-content table"),
        (None, "#open-patterns", "#pattern-rows button"),
    ):
        if address:
            visit(page, address)
        page.locator(opener).click()
        appears(page, ready)
        assert faults(page, "dialog[open]") == []
        page.keyboard.press("Escape")


def test_a_cab_and_a_display_at_work(page):
    visit(page, "/demo/cabs/")
    with new_tab(page.locator("[data-kind=display]").first) as display:
        appears(display, "#link .good")
        assert faults(display) == []
    with new_tab(page.locator("[data-formation]").first) as cab:
        appears(cab, "#link .good")
        assert faults(cab) == []
        cab.locator("#crew").click()
        assert faults(cab, "dialog[open]") == []


def test_refusals(page, system):
    visit(page, "/account/railways/new/")
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"not,a,timetable\n"}
    page.get_by_label("Timetable file").set_input_files(file)
    press(page, "Upload")
    page.locator(".notice.bad").first.wait_for(timeout=90_000)
    assert resolve(page.evaluate("location.pathname")).view_name == "setup:upload"
    assert faults(page) == []

    # In a browser of its own, since the 404 is a console error.
    with page.context.browser.new_page() as lost:
        assert lost.goto(f"{system.url}/no/such/page/").status == 404
        assert faults(lost) == []
