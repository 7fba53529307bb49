"""The README's tour: from a blockage to a plan that cabs, crews, stations and depots carry out."""

import pytest
from playwright.sync_api import expect

from tests.browser.audit import faults
from tests.browser.steps import (
    FITS_THE_WINDOW,
    api,
    appears,
    find_train,
    new_tab,
    press,
    start_afresh,
)
from tests.browser.test_crew import PHONE, take_over
from tests.browser.visitors import visit

HOSTILE = "<img src=x onerror=alert(1)>"
RUNS_BACKWARDS = """() => document.querySelector("#picture .js-plotly-plot").data.some(
    ({ name, x }) => name === "forecast" && x.some((at, n) => x[n + 1] && at > x[n + 1]))"""


@pytest.fixture
def paused(desk):
    """A day of its own, since a plan leaves hardly a train untouched."""
    start_afresh(desk, 0)
    yield desk
    for tab in desk.context.pages[1:]:
        tab.close()
    start_afresh(desk, 1, reopen=False)


@pytest.fixture
def phone(browser, system, desk):
    with visit(browser, system, "crew", viewport=PHONE, has_touch=True) as page:
        yield page
    for person in api(desk, "crew-members/"):
        if person["account"]:
            api(desk, f"crew-members/{person.pop('id')}/", {**person, "account": ""})


def try_the_pattern_editor(page):
    page.get_by_role("tab", name="Patterns").click()
    page.locator("#defaults button").first.click()
    page.keyboard.insert_text(f"turn {HOSTILE} at Midori")
    press(page, "Check and save")
    expect(page.locator("#pattern-faults")).to_contain_text(f"Line 3: There is no route {HOSTILE}")
    page.locator("#pattern-text").fill("")
    page.get_by_role("tab", name="Plans").click()


def acknowledge_in_the_cab(desk, monitor, train):
    find_train(desk, train)
    cab = new_tab(desk.get_by_role("button", name="Open its cab"))
    expect(cab.locator("#link")).to_contain_text("Connected")
    cab.locator("#crew").click()
    cab.get_by_role("button", name="Driver · duty").first.click()
    cab.get_by_label("Name").fill("Aoki")
    cab.keyboard.press("Enter")
    press(cab, "Acknowledge")
    monitor.get_by_label("Find").fill(train)
    expect(monitor.locator("#rows")).to_contain_text("✓ Acknowledged")
    cab.close()


def test_from_a_blockage_to_a_plan_that_every_desk_can_carry_out(paused, phone):
    desk = paused
    desk.locator("#scenarios").get_by_role("button", name="blocked for 40 min").click()
    page = new_tab(desk.get_by_role("link", name="Plan a recovery"))
    expect(page.locator("#progress")).to_contain_text("Searching")
    try_the_pattern_editor(page)
    expect(page.locator("#progress")).to_contain_text("Finished", timeout=60_000)

    # A reload shows the same search, and starts no other.
    search = api(page, "days/today/recovery/")
    page.reload()
    appears(page, "#picture .main-svg")
    expect(page.locator("#choices [aria-pressed=true]")).to_contain_text("Plan A Best")
    expect(page.locator("#comparison")).to_contain_text("Estimated demand")
    expect(page.locator("#picture .main-svg").first).to_be_visible()
    assert page.evaluate(FITS_THE_WINDOW)
    assert not page.evaluate(RUNS_BACKWARDS)
    assert faults(page) == []
    expect(page.locator("#choices > :visible")).to_have_count(2 + len(search["result"]["plans"]))
    plan = search["result"]["plans"][0]
    expect(page.locator("#remaining .step")).to_have_count(len(plan["remaining"]))
    shown = set(page.locator("#remaining .step span").all_inner_texts())

    decisions = [each for step in plan["steps"] for each in step["decisions"]]
    duty = next(each for each in decisions if each["kind"] == "change_duties")["duties"][0]["duty"]
    take_over(phone, duty)
    with page.expect_request("**/decisions/") as sent:
        press(page, "Accept plan")
    revision = search["result"]["revision"]
    assert sent.value.post_data_json == {"revision": revision, "decisions": decisions}
    appears(page, "#sent:not([hidden])")
    expect(page.locator("#sent")).to_contain_text("Plan A was sent")

    def follow(link):
        return new_tab(page.locator("#sent").get_by_role("link", name=link))

    monitor = follow("Notice monitor")
    expect(monitor.locator("#rows")).to_contain_text("Ends short")
    notices, now = api(page, "days/today/notices/")["notices"], search["result"]["now"]
    short = [each for each in notices if each["subject"] == "ends" and each["due"] > now + 180]
    acknowledge_in_the_cab(desk, monitor, min(short, key=lambda each: each["due"])["train"])
    expect(phone.locator("#change")).to_contain_text("Duty changed")
    press(phone, "Confirm")
    monitor.get_by_label("Find").fill(f"Duty {duty} ")
    expect(monitor.locator("#rows")).to_contain_text("✓ Acknowledged")

    # Every open desk is redrawn, and fetches its figures, after each forecast.
    monitor.close()
    with follow("Crews") as crews:
        expect(crews.locator("#warnings")).to_contain_text("No warnings")
    station = follow("Station")
    for each in api(page, "days/today/stations/"):
        station.locator("#station").select_option(each["id"])
        appears(station, "#conflict-count .badge")
        left = sum(
            w["words"]["en"].startswith(f"{each['name']['en']}: ") for w in plan["remaining"]
        )
        count = f"Conflicts: {left}" if left else "No conflicts"
        expect(station.locator("#conflict-count")).to_contain_text(count)
    station.close()
    depot = follow("Depot")
    expect(depot.locator("#warnings")).not_to_be_empty()
    left = api(page, "days/today/bulletins/stock/")["warnings"]
    assert {each["words"]["en"] for each in left} <= shown
    expect(depot.locator("#warnings > div")).to_have_count(len(left))
