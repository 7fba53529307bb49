"""The depot's screens. Each test withdraws what it entered."""

from playwright.sync_api import expect

from tests.browser.steps import FITS_THE_WINDOW, confirm, find_train, press, withdraw

RED_TRAIN = """() => {
    const traces = document.getElementById("plot").data;
    const stars = traces.find(({ name }) => name === "warned marks");
    return stars && traces.some(
        ({ name, line }) => name === "forecast" && line.color === stars.marker.color);
}"""


def test_a_turnback_turns_a_train_red_and_a_repair_clears_the_monitor(desk):
    find_train(desk, "1301C")
    desk.locator("#train-calls").get_by_role("button", name="Momijidai").click()
    press(desk.locator("#train"), "Turn back")
    confirm(desk)
    warning = desk.locator("#warnings .warning").filter(has_text="ends the day at Oiwake")
    warning.get_by_role("button").wait_for()
    with desk.context.expect_page() as opened:
        warning.get_by_role("link", name="Open").click()
    monitor = opened.value

    # Showing a warning closes the desk's offer to withdraw, so look from another tab.
    diagram = desk.context.new_page()
    diagram.goto("/demo/desk/")
    diagram.locator("#warnings").get_by_role("button", name="ends the day at Oiwake").click()
    diagram.locator("#now-time").wait_for(state="attached")
    diagram.wait_for_function(RED_TRAIN)

    expect(monitor.locator("#facts")).to_contain_text("ends the day at Oiwake")
    expect(monitor.locator("#rows [aria-current]")).to_contain_text("Oiwake ≠ Minatohama")
    press(monitor, "Propose a repair")
    expect(monitor.locator("#repair")).to_contain_text("Clears")
    assert monitor.evaluate(FITS_THE_WINDOW)
    press(monitor, "Accept")
    expect(monitor.locator("#warnings")).to_contain_text("No warnings")
    expect(monitor.locator("#rows")).not_to_contain_text("▲")
    diagram.wait_for_function(f"() => !({RED_TRAIN})()")
    diagram.close()

    press(monitor.locator("#outcome"), "Withdraw")
    expect(monitor.locator("#warnings")).to_contain_text("ends the day at Oiwake")
    withdraw(desk)
    expect(monitor.locator("#warnings")).to_contain_text("No warnings")


def test_the_depot_edits_a_cell_has_the_rest_proposed_and_accepts_it(open_desk):
    page = open_desk("depot")
    page.goto("/")
    expect(page).to_have_url("/demo/formations/")
    page.get_by_role("link", name="The coming days").click()
    expect(page.locator("#standing")).to_have_text("As the roster")

    spares = page.locator("#units td.spare:nth-child(4)")
    other = spares.nth(1).inner_text()
    spares.first.click()
    page.keyboard.press("Enter")
    expect(page.locator("#working")).to_be_focused()
    option = page.locator("#working option").filter(has_text=other.rstrip("°◆"))
    page.locator("#working").select_option(index=0)  # passed on the way, as by the arrow keys
    page.locator("#working").select_option(option.get_attribute("value"))
    expect(page.locator("#units .changed")).to_have_count(2)
    expect(page.locator("#units .pinned")).to_have_count(1)

    press(page, "Propose the quickest return")
    expect(page.locator("#verdict")).to_contain_text("Back on the roster after", timeout=60_000)
    expect(page.locator("#units .pinned")).to_contain_text(other.rstrip("°◆"))
    expect(page.locator("#checks .good")).to_have_count(6)
    with page.expect_download() as saved:
        press(page, "Export xlsx")
    assert saved.value.path().read_bytes().startswith(b"PK")
    assert page.evaluate(FITS_THE_WINDOW)

    press(page, "Accept")
    expect(page.locator("#outcome")).to_contain_text("Workings set")
    expect(page.locator("#standing")).not_to_contain_text("Draft")
    press(page.locator("#outcome"), "Withdraw")
    expect(page.locator("#standing")).to_have_text("As the roster")
