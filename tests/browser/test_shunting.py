"""The station desk. Each test takes back what it entered."""

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import opened
from tests.browser.steps import FITS_THE_WINDOW, confirm, find_train, press, withdraw


@pytest.fixture(scope="module")
def station(browser, system):
    with opened(browser, system, "station") as page:
        page.goto("/")
        expect(page).to_have_url("/demo/station/?station=oiwake")
        yield page


def test_the_station_accepts_a_plan_for_an_order_and_the_dispatcher_follows(desk, station):
    find_train(desk, "801F")
    desk.locator("#train-calls").get_by_role("button", name="Oiwake").click()
    press(desk.locator("#train"), "Turn back")
    confirm(desk)

    change = station.locator(".change").filter(has_text="801F → 818C")
    expect(change).to_contain_text("Proposed: turns on track")
    expect(station.locator("#verdict")).to_contain_text("Added delay")
    station.get_by_role("button", name="Go to the first change").click()
    expect(station.locator("#proposed-chart .chosen.time-bar").first).to_be_in_viewport()
    change.click()
    expect(station.locator("#proposed-chart .chosen.time-bar")).to_have_text("⇄801F→818C")
    assert station.evaluate(FITS_THE_WINDOW)
    press(station, "Sheet of the proposal")
    expect(station.get_by_role("dialog")).to_contain_text("801F → 818C")
    station.keyboard.press("Escape")

    press(station, "Accept")
    expect(station.locator("#proposed")).to_be_hidden()
    expect(station.locator("#standing-chart")).to_contain_text("801F→818C")
    expect(desk.locator("#in-force")).to_contain_text("Oiwake replanned")

    press(station.locator("#outcome"), "Withdraw")
    expect(desk.locator("#in-force")).not_to_contain_text("Oiwake replanned")
    withdraw(desk)
    expect(station.locator("#proposal")).not_to_contain_text("818C")
    expect(station.locator("#standing-chart")).not_to_contain_text("801F→818C")


def test_patterns_are_edited_and_an_impossible_one_is_refused_with_its_row(station):
    press(station, "Patterns")
    dialog, outcome = station.get_by_role("dialog"), station.locator("#pattern-outcome")
    rows = station.locator("#pattern-rows tr")
    press(dialog, "Change row 2")
    dialog.get_by_label("Departure track").select_option("5")
    press(dialog, "Save the row")
    expect(outcome).to_contain_text("row 2: Two platforms need a shunt")

    station.locator("#list").select_option("routes")
    with station.expect_download() as saved:
        dialog.get_by_role("link", name="Download").click()
    press(dialog, "Add a row")
    press(dialog, "Save the row")
    expect(rows).to_have_count(7)
    dialog.get_by_label("Filter").fill("ｓ６")
    press(dialog, "Remove row 6")
    expect(rows).to_have_count(0)
    press(dialog, "Undo")
    expect(rows).to_have_count(1)
    dialog.get_by_label("Filter").fill("")
    dialog.get_by_label("Threshold").fill("45")
    press(dialog, "Save limits")
    expect(outcome).to_contain_text("Limits saved")

    wrong = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"siding\nS1\n<b>S9</b>\n"}
    station.locator("#file").set_input_files(wrong)
    expect(outcome).to_contain_text("row 3: There is no siding <b>S9</b>")
    station.locator("#file").set_input_files(wrong | {"buffer": saved.value.path().read_bytes()})
    expect(rows).to_have_count(6)
    expect(dialog.get_by_label("Threshold")).to_have_value("45")
    press(dialog, "Reset both lists")
    expect(station.locator("#pattern-source")).to_have_text("Derived")
    press(dialog, "Close")


def test_a_shunt_is_marked_as_begun_and_a_depot_is_remembered(station):
    station.get_by_label("Station", exact=True).select_option("minatohama")
    expect(station.locator("#sketch")).to_contain_text("S32")
    station.locator("#shunt-rows .mark button:enabled").first.click()
    expect(station.locator("#shunt-rows")).to_contain_text("Begun")
    press(station.locator("#outcome"), "Withdraw")
    expect(station.locator("#shunt-rows")).not_to_contain_text("Begun")

    station.goto("/demo/station/")
    expect(station).to_have_url("/demo/station/?station=minatohama")
    station.get_by_label("Also sidings with no shunt").check()
    expect(station.locator("#standing-chart .row")).to_have_count(36)
    assert station.evaluate(FITS_THE_WINDOW)
