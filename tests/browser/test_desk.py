"""The desk as a dispatcher works it, on the whole running system.

The tests share one day, so each picks trains of its own, an hour or more ahead.
"""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import FITS_THE_WINDOW, confirm, find_train, preview, withdraw


def time_range(page):
    return page.evaluate("document.getElementById('plot').layout.xaxis.range")


def trace(page, name):
    return page.evaluate(
        "(name) => document.getElementById('plot').data.find((trace) => trace.name === name)", name
    )


def next_drawing(page):
    page.evaluate(
        """() => new Promise((done) => document.getElementById("plot")
            .addEventListener("drawn", () => done(), { once: true }))"""
    )


def test_an_order_in_one_window_appears_in_another_and_can_be_withdrawn(desk, open_desk):
    watcher = open_desk("viewer")
    find_train(watcher, "901F")
    expect(watcher.locator("#train .offers")).to_have_count(0)

    preview(desk, "901F", "Cancel")
    expect(desk.get_by_role("row", name="Cancelled trains")).to_contain_text("▲1")
    expect(watcher.locator("#train-calls")).not_to_contain_text("cancelled")
    confirm(desk)
    expect(watcher.locator("#train-calls")).to_contain_text("cancelled")
    expect(watcher.locator("#in-force")).to_contain_text("Cancel 901F")
    expect(watcher.locator("#log")).to_contain_text("Demo dispatcher")

    withdraw(desk)
    expect(watcher.locator("#train-calls")).not_to_contain_text("cancelled")
    assert desk.evaluate(FITS_THE_WINDOW)


def test_the_second_of_two_dispatchers_on_one_train_is_told_and_nothing_is_stored(desk, colleague):
    first, second = desk, colleague
    preview(first, "1001F", "Depart no earlier")
    preview(second, "1001F", "Cancel")
    confirm(first)
    second.locator("#task .primary").click()
    expect(second.locator("#task")).to_contain_text("Nothing was stored")
    expect(second.locator("#in-force")).to_contain_text("1001F")
    expect(second.locator("#in-force")).not_to_contain_text("Cancel 1001F")


def test_a_browser_in_another_time_zone_shows_the_same_times_and_now_line(desk, colleague):
    tokyo, paris = desk, colleague
    tokyo.get_by_role("button", name="Pause").click()
    expect(paris.get_by_role("button", name="Resume")).to_be_visible()
    for page in tokyo, paris:
        find_train(page, "801F")
        page.locator("#diagram").press("n")
        page.get_by_role("button", name="Zoom in").click()

    expect(paris.locator("#now-time")).to_have_text(re.compile(r"08:0\d:\d\d"))
    for part in "#clock", "#now-time", "#train-calls", "#plot .xaxislayer-above":
        expect(paris.locator(part)).to_have_text(tokyo.locator(part).text_content())
    assert paris.locator("#now-line").bounding_box() == tokyo.locator("#now-line").bounding_box()
    tokyo.get_by_role("button", name="Resume").click()
    expect(paris.get_by_role("button", name="Pause")).to_be_visible()


def test_zoom_and_a_drag_under_way_survive_an_update(desk, colleague):
    since, until = time_range(desk)
    desk.get_by_role("button", name="Zoom out").click()
    next_drawing(desk)
    desk.mouse.move(900, 400)
    desk.mouse.down()
    desk.mouse.move(700, 400, steps=4)

    preview(colleague, "903F", "Cancel")
    confirm(colleague)
    expect(desk.locator("#in-force")).to_contain_text("Cancel 903F")
    assert trace(desk, "cancelled") is None, "it was redrawn under the pointer"
    desk.mouse.up()
    expect(desk.get_by_role("button", name="Follow now")).to_have_attribute("aria-pressed", "false")
    assert trace(desk, "cancelled")
    dragged = time_range(desk)
    assert dragged[0] > since
    assert round(dragged[1] - dragged[0]) == round(1.5 * (until - since))

    withdraw(colleague)
    expect(desk.locator("#in-force")).not_to_contain_text("Cancel 903F")
    next_drawing(desk)
    assert time_range(desk) == dragged


def test_a_click_between_two_stations_selects_the_train(desk):
    middle = desk.evaluate("""() => {
        const plot = document.getElementById("plot");
        const area = plot.querySelector(".nsewdrag").getBoundingClientRect();
        const [[since, until], [depth]] = [plot.layout.xaxis.range, plot.layout.yaxis.range];
        const { x, y } = plot.data.find((trace) => trace.name === "forecast");
        const at = x.findIndex((_, n) => x[n] > since && x[n + 1] < until && y[n + 1] > y[n] + 0.5);
        return [area.x + area.width * ((x[at] + x[at + 1]) / 2 - since) / (until - since),
                area.y + area.height * (y[at] + y[at + 1]) / 2 / depth];
    }""")
    desk.mouse.move(*middle)
    number = desk.locator("#tip strong").inner_text()
    desk.mouse.click(*middle)
    expect(desk.locator("#train h2")).to_have_text(number)


def test_a_blockage_is_previewed_entered_and_absent_from_the_past(desk):
    desk.get_by_role("button", name="Incident", exact=True).click()
    desk.get_by_role("button", name="Blockage", exact=True).click()
    desk.get_by_role("combobox", name="From", exact=True).select_option(label="Kusunoki")
    desk.get_by_label("Since").fill("1400")
    desk.get_by_label("Expected end").fill("13:30")
    expect(desk.locator("#task")).to_contain_text("must be after the start")
    expect(desk.locator("#task .primary")).to_be_disabled()
    desk.get_by_label("Expected end").fill("14:20")
    expect(desk.locator("#task")).to_contain_text("Kusunoki–Fujimizaka blocked, 14:00 to 14:20")
    confirm(desk)
    expect(desk.locator("#in-force")).to_contain_text("Kusunoki–Fujimizaka blocked")
    next_drawing(desk)
    assert trace(desk, "blockage box")

    desk.get_by_role("button", name="Look back").click()
    expect(desk.locator("#now-time")).to_have_text(re.compile(r"07:5\d:00"))
    expect(desk.locator("#in-force")).not_to_contain_text("blocked")
    expect(desk.get_by_role("button", name="Incident", exact=True)).to_be_disabled()
    expect(desk.locator("#plot .js-fill")).to_have_count(0)
    desk.get_by_role("button", name="Back to now").click()
    expect(desk.locator("#in-force")).to_contain_text("blocked")


def test_the_diagram_is_printed_for_the_hours_on_screen(desk):
    desk.get_by_role("button", name="Print and export").click()
    with desk.context.expect_page() as opened:
        desk.get_by_role("link", name="Print the diagram").click()
    desk.keyboard.press("Escape")
    with opened.value as sheet:
        expect(sheet.locator("svg .forecast polyline").first).to_be_attached()
        hours = [int(each) for each in re.findall(r"(?:since|until)=(\d+)", sheet.url)]
        assert hours == pytest.approx(time_range(desk), abs=120)
        assert sheet.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 1


def test_a_screen_mends_a_gap_and_a_broken_connection(open_desk):
    sockets, losing = [], []

    def relay(socket):
        def pass_on(message):
            if not (losing and json.loads(message)["type"] == "change"):
                socket.send(message)

        sockets.append(socket)
        socket.connect_to_server().on_message(pass_on)

    desk = open_desk(prepare=lambda page: page.route_web_socket(re.compile("/ws/"), relay))
    losing.append(True)
    preview(desk, "1101F", "Depart no earlier")
    confirm(desk)
    expect(desk.locator("#in-force")).to_contain_text("1101F")

    losing.clear()
    sockets[0].close()
    expect(desk.locator("#alarm")).to_contain_text("This screen is out of date")
    expect(desk.locator("#alarm")).to_be_empty()
    assert len(sockets) == 2
