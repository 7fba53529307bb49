"""Every kind of incident, order and report can be entered on screen, and taken back."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    FITS_THE_WINDOW,
    api,
    appears,
    confirm,
    find_train,
    press,
    preview,
    withdraw,
)

OFFERS = [
    ("1201C", "Minatohama", ["Hold", "Retime", "Change track", "Bring out", "Couple"]),
    ("1201C", "Midori", ["Turn back", "Change sequence", "Hold connection", "Swap formations"]),
    ("1201C", "Kusunoki", ["Skip stop", "Running late", "Train failed", "Override forecast"]),
    ("1201C", "Asahigaoka", ["Change next train", "Send to siding"]),
    ("1201F", "Kusunoki", ["Add stop"]),
    ("1201F", "Minatohama", ["Uncouple"]),
]


def choose(page, label, option):
    page.locator("#task").get_by_role("combobox", name=label, exact=True).select_option(option)


def open_form(page, menu, form):
    press(page, menu)
    press(page, form)


@pytest.fixture
def paused(desk):
    """While the clock stands, only a decision makes a new forecast."""
    api(desk, "simulation/", {"speed": 0})
    yield
    api(desk, "simulation/", {"speed": 1})


def test_every_order_offered_for_a_train(desk, paused):
    for number, station, orders in OFFERS:
        find_train(desk, number)
        desk.locator("#train-calls").get_by_role("button", name=station).click()
        for order in orders:
            press(desk.locator("#train"), order)
            appears(desk, "#task h2")
            expect(desk.locator("#task h2")).to_have_text(f"{order} · {number} · {station}")
            confirm(desk)
            withdraw(desk)


def test_incidents_on_the_line_a_revised_end_and_single_line_working(desk, paused):
    for form, label in ("Speed restriction", "From"), ("Closed platform", "Station"):
        open_form(desk, "Incident", form)
        choose(desk, label, "Momijidai")
        confirm(desk)
        withdraw(desk)

    open_form(desk, "Incident", "Blockage")
    choose(desk, "From", "Tsukioka")
    choose(desk, "Line", "Down line · towards Ishidatami")
    confirm(desk)
    open_form(desk, "Many trains", "Single-line working")
    confirm(desk)
    withdraw(desk)

    desk.keyboard.press("Escape")
    incident = desk.locator("#incidents .entry", has_text="Tsukioka")
    press(incident, "Revise the end")
    desk.get_by_label("Expected end", exact=True).fill("9:15")
    confirm(desk)
    expect(incident).to_contain_text("09:15")
    press(incident, "End now")
    confirm(desk)
    expect(incident).to_have_count(0)


def test_an_empty_extra_train(desk):
    press(desk, "Extra train")
    desk.get_by_label("Train number").fill("9001")
    choose(desk, "From", "Minatohama")
    choose(desk, "To", "Midori")
    desk.get_by_label("Empty, with no passengers").check()
    confirm(desk)
    desk.get_by_role("tab", name="In force").click()
    desk.locator("#in-force").get_by_role("button", name="9001").click()
    expect(desk.locator("#train-heading")).to_contain_text("9001Empty")
    press(desk.locator("#in-force .entry", has_text="9001"), "Withdraw")
    confirm(desk)
    expect(desk.locator("#in-force")).not_to_contain_text("9001")


def test_a_report_is_typed_corrected_and_taken_back(desk):
    find_train(desk, "701F")
    row = desk.locator("#train-calls tr", has_text="Otemon")
    row.click()
    for seconds in "07", "13":
        press(desk, "Type a report")
        time = desk.locator("#task").get_by_label("Time")
        typed = f"{time.input_value()[:5]}:{seconds}"
        time.fill(typed)
        confirm(desk)
        expect(row).to_contain_text(typed[:5] + seconds)
    press(desk, "Type a report")
    press(desk, "Take it back")
    expect(desk.locator("#outcome")).to_contain_text("taken back")


def test_an_order_by_keyboard_alone(desk):
    desk.locator("#diagram").press("/")
    desk.keyboard.type("1401F\n")
    offer = desk.locator("#train").get_by_role("button", name="Depart no earlier")
    offer.wait_for()
    for _ in range(10):
        desk.keyboard.press("Tab")
        if offer.evaluate("(button) => button.matches(':focus')"):
            break
    desk.keyboard.press("Enter")
    expect(desk.get_by_label("Not before", exact=True)).to_be_focused()
    desk.keyboard.press("ArrowUp")
    expect(desk.locator("#task .primary")).to_be_enabled()
    desk.keyboard.press("Enter")
    expect(desk.locator("#outcome")).to_contain_text("1401F")
    expect(offer).to_be_focused()


def test_the_order_sheet_and_the_table_in_japanese(desk):
    preview(desk, "1301F", "Cancel")
    confirm(desk)
    press(desk, "日本語")
    expect(desk.locator("#strip")).to_contain_text("湊浜")
    assert desk.evaluate(FITS_THE_WINDOW)
    press(desk, "帳票")
    with desk.expect_download() as download:
        desk.get_by_role("link", name="CSV").click()
    assert "1301F" in download.value.path().read_text()
    desk.goto(desk.get_by_role("link", name="運転指令簿").get_attribute("href"))
    expect(desk.get_by_role("row", name="1301F")).to_contain_text("運休")
    press(desk, "English")
    desk.get_by_role("link", name="Back to the desk").click()
    desk.locator("#now-time").wait_for()


def test_many_trains_at_once_though_some_leave_while_the_form_is_open(desk):
    open_form(desk, "Many trains", "Hold trains")
    listed = desk.locator(".checklist .scroll")
    expect(listed).to_contain_text("→")
    desk.get_by_label("Speed").select_option("30")
    expect(desk.locator("#clock")).to_have_text(re.compile(r"08:(0[4-9]|1\d)"))
    desk.get_by_role("button", name="Pause").click()
    desk.wait_for_timeout(2000)  # the last reports, and the preview that follows them
    confirm(desk)
    expect(desk.locator("#strip mark", has_text="H").first).to_be_visible()

    open_form(desk, "Many trains", "Release trains")
    confirm(desk)
    expect(desk.locator("#strip mark", has_text="H")).to_have_count(0)
    open_form(desk, "Many trains", "Cancel trains")
    confirm(desk)
    expect(desk.locator("#outcome")).to_contain_text("more")

    press(desk, "Reset")
    press(desk, "Start again")
    expect(desk.locator("#in-force")).to_contain_text("No incident or order")
    expect(desk.locator("#clock")).to_contain_text("08:00")
    desk.get_by_label("Speed").select_option("1")
