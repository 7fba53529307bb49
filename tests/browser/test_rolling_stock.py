"""The depot's screens. Each test withdraws what it entered.

These pages have thousands of elements. A search by role reads them all, as does each try of
`expect` that fails, so buttons are sought within a panel and `reads` does the waiting.
"""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import FITS_THE_WINDOW, api, appears, confirm, find_train, press
from tests.browser.visitors import reads, visit

RED_TRAIN = """() => {
    const traces = document.getElementById("plot").data;
    const stars = traces?.find(({ name }) => name === "warned marks");
    return stars && traces.some(
        ({ name, line }) => name === "forecast" && line.color === stars.marker.color);
}"""


@pytest.fixture(scope="module")
def depot(browser, system):
    with visit(browser, system, "depot") as page:
        assert page.url == f"{system.url}/demo/formations/"
        yield page


def test_a_turnback_turns_a_train_red_and_the_depots_repair_clears_it(desk, depot):
    find_train(desk, "1301C")
    desk.locator("#train-calls").get_by_role("button", name="Momijidai").click()
    press(desk.locator("#train"), "Turn back")
    with desk.expect_response("**/decisions/") as stored:
        confirm(desk)
    turnback = stored.value.json()["revision"]
    warnings = desk.locator("#warnings .warning")
    link = warnings.filter(has_text="ends the day at Oiwake").locator("a").get_attribute("href")

    depot.goto(link)
    reads(depot, "#facts", "ends the day at Oiwake")
    reads(depot, "#rows [aria-current]", "Oiwake ≠ Minatohama")
    press(depot.locator("aside"), "Propose a repair")
    reads(depot, "#repair", "Clears")
    press(depot.locator("#repair"), "Send to the dispatcher")
    reads(depot, "#requests", "Awaiting the dispatcher")
    assert depot.evaluate(FITS_THE_WINDOW)

    desk.locator("#warnings button", has_text="ends the day at Oiwake").click()
    desk.wait_for_function(RED_TRAIN, polling=100)

    with desk.context.expect_page() as opened:
        warnings.filter(has_text="The depot asks").locator("a").click()
    monitor = opened.value
    monitor.wait_for_url("**/formations/**", wait_until="commit")
    reads(monitor, "#repair", "Clears")
    press(monitor.locator("#repair"), "Accept")
    reads(depot, "#warnings", "No warnings")
    expect(depot.locator("#requests")).to_be_empty()
    expect(depot.locator("#rows")).not_to_contain_text("▲")
    desk.wait_for_function(f"() => !({RED_TRAIN})()", polling=100)

    press(monitor.locator("#outcome"), "Withdraw")
    reads(monitor, "#warnings", "ends the day at Oiwake")
    press(monitor.locator("#requests"), "Decline")
    reads(depot, "#requests", "Declined")
    monitor.close()
    revision = api(desk, "days/")["days"][0]["revision"]
    withdrawal = {"kind": "withdrawal", "entry": turnback}
    api(desk, "days/today/decisions/", {"revision": revision, "decisions": [withdrawal]})
    reads(depot, "#warnings", "No warnings")


def test_the_depot_edits_a_cell_has_the_rest_proposed_and_accepts_it(depot):
    page, side = depot, depot.locator("aside")
    page.locator("a", has_text="The coming days").click()
    reads(page, "#standing", "As the roster")

    spares = page.locator("#units td.spare:nth-child(4)")
    other = spares.nth(1).inner_text().rstrip("°◆")
    spares.first.click()
    page.keyboard.press("Enter")
    expect(page.locator("#working")).to_be_focused()
    option = page.locator("#working option").filter(has_text=other)
    page.locator("#working").select_option(index=0)  # passed on the way, as by the arrow keys
    page.locator("#working").select_option(option.get_attribute("value"))
    page.reload()  # the draft outlives it
    reads(page, "#standing", "Draft")
    expect(page.locator("#units .changed")).to_have_count(2)
    expect(page.locator("#units .pinned")).to_have_count(1)

    press(side, "Propose the quickest return")
    reads(page, "#verdict", "Back on the roster after", timeout=60_000)
    appears(page, "#accept:enabled")
    expect(page.locator("#units .pinned")).to_contain_text(other)
    expect(page.locator("#checks .good")).to_have_count(6)
    with page.expect_download() as saved:
        page.locator("#export").click()
    assert saved.value.path().read_bytes().startswith(b"PK")
    assert page.evaluate(FITS_THE_WINDOW)

    press(side, "Accept")
    reads(page, "#outcome", "Workings set")
    expect(page.locator("#standing")).not_to_contain_text("Draft")
    assert page.evaluate("localStorage.length") == 0
    press(page.locator("#outcome"), "Withdraw")
    reads(page, "#standing", "As the roster")
