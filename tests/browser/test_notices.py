"""A notice's way from the desk to the cab and back. The tests share one cab, of a branch train."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    FITS_THE_WINDOW,
    confirm,
    find_train,
    new_tab,
    press,
    preview,
    withdraw,
)

TRAIN = "703Y"
HOSTILE = "=SUM(A1)<script>alert(1)</script>"

# As after a restore: the cab has had its confirmation, but the control room has no such answer.
TAKE_AS_CONFIRMED = """() => {
    for (const key of Object.keys(localStorage).filter((key) => key.startsWith("terminal "))) {
        localStorage[key] = JSON.stringify({ ...JSON.parse(localStorage[key]), unconfirmed: [] });
    }
    Storage.prototype.setItem = () => {};
    location.reload();
}"""


class Radio:
    """Carries the terminals' sockets, and can lose them."""

    def __init__(self, context):
        self.in_range, self.sockets = True, []
        context.route_web_socket(re.compile("/terminal/"), self.carry)

    def carry(self, socket):
        if self.in_range:
            self.sockets.append(socket)
            socket.connect_to_server()
        else:
            socket.close()

    def lose(self):
        self.in_range = False
        while self.sockets:
            self.sockets.pop().close()


@pytest.fixture(scope="module")
def radio(desk):
    return Radio(desk.context)


@pytest.fixture(scope="module")
def cab(desk, radio):
    find_train(desk, TRAIN)
    page = new_tab(desk.get_by_role("button", name="Open its cab"))
    page.set_viewport_size({"width": 1024, "height": 768})
    expect(page.locator("#link")).to_contain_text("Connected")
    page.locator("#crew").click()
    page.get_by_role("button", name="Driver · duty").click()
    page.get_by_label("Name").fill(HOSTILE)
    page.keyboard.press("Enter")
    return page


@pytest.fixture(scope="module")
def monitor(desk):
    page = desk.context.new_page()
    page.goto("/demo/notices/")
    page.get_by_label("Find").fill(TRAIN)
    return page


def test_an_order_reaches_the_cab_and_its_answers_come_back(desk, cab, monitor):
    preview(desk, TRAIN, "Hold")
    confirm(desk)
    expect(cab.locator("#notice")).to_contain_text(f"Hold {TRAIN} at")
    expect(cab.locator("#timetable")).to_contain_text("Hold")
    assert "#" not in cab.url

    press(cab, "Cannot comply")
    cab.get_by_label("Reason", exact=True).fill(HOSTILE)
    press(cab, "Tell the dispatcher")
    alarm = desk.locator(".warning", has_text="the crew cannot comply")
    monitor.goto(alarm.get_by_role("link").get_attribute("href"))
    expect(monitor.locator(".trail")).to_contain_text(cab.locator("#crew").inner_text())
    expect(monitor.locator(".trail")).to_contain_text(HOSTILE)

    press(cab, "Acknowledge")
    expect(monitor.locator("#rows [aria-current]")).to_contain_text("✓ Acknowledged")
    expect(alarm).to_have_count(0)
    assert cab.evaluate(FITS_THE_WINDOW)
    assert monitor.evaluate(FITS_THE_WINDOW)


def test_another_person_on_the_same_duty_acknowledges_again(cab, monitor):
    for name in "Relief", HOSTILE:
        cab.locator("#crew").click()
        cab.locator("#due").get_by_role("button", name="Driver").click()
        cab.get_by_label("Name").fill(name)
        cab.keyboard.press("Enter")
        press(cab, "Acknowledge")
    expect(monitor.locator(".trail")).to_contain_text("Relief")


def test_the_cab_loads_the_card_of_the_duty_that_signed_on(cab):
    cab.get_by_role("tab", name="Duty card").click()
    expect(cab.locator("#card h2")).to_contain_text(re.compile(r"Version \d"))
    expect(cab.locator("#card summary", has_text=TRAIN)).to_be_visible()
    cab.get_by_role("tab", name="Timetable").click()


def test_an_answer_made_offline_outlives_a_reload_and_is_sent_later(desk, cab, monitor, radio):
    withdraw(desk)
    expect(cab.locator("#notice")).to_contain_text("Released")
    radio.lose()
    expect(cab.locator("#banners")).to_contain_text("No link since")
    press(cab, "Acknowledge")
    cab.reload()
    expect(cab.locator("#standing")).to_contain_text("not sent yet")
    row = monitor.locator("#rows tr", has_text="May leave")
    expect(row).not_to_contain_text("Acknowledged")

    radio.in_range = True
    expect(row).to_contain_text("✓ Acknowledged")
    expect(cab.locator("#standing")).to_contain_text(re.compile(r"Acknowledged · \d\d:\d\d"))


def test_an_answer_that_the_control_room_has_lost_is_sent_again(desk, cab, monitor, radio):
    preview(desk, TRAIN, "Hold")
    confirm(desk)
    expect(cab.locator("#notice")).to_contain_text(f"Hold {TRAIN} at")
    monitor.locator("#rows tr", has_text="Wait until").filter(has_text="Delivered").click()
    radio.lose()
    press(cab, "Acknowledge")
    with cab.expect_navigation():
        cab.evaluate(TAKE_AS_CONFIRMED)
    radio.in_range = True
    expect(monitor.locator("#rows [aria-current]")).to_contain_text("✓ Acknowledged")
    withdraw(desk)
    expect(cab.locator("#notice")).to_contain_text("Released")
    press(cab, "Acknowledge")


def test_a_message_stays_text_on_every_screen_until_it_is_withdrawn(cab, monitor):
    chooser = cab.context.new_page()
    chooser.goto("/demo/cabs/")
    row = chooser.get_by_role("row", name=TRAIN).first
    display = new_tab(row.get_by_role("button", name="Display"))

    monitor.get_by_role("tab", name="Passenger information").click()
    monitor.get_by_label("About").select_option(label="Every train")
    monitor.get_by_label("In English").fill(HOSTILE)
    press(monitor, "Send to the trains")
    for part in cab.locator("#screen"), display.locator("#messages"), monitor.locator("#messages"):
        expect(part).to_contain_text(HOSTILE)
    expect(cab.locator("#train")).to_have_text(TRAIN)

    monitor.locator("#rows tr", has_text=HOSTILE).first.click()
    expect(monitor.locator("#notice .words")).to_have_text(HOSTILE)
    slip = new_tab(monitor.get_by_role("link", name="Print a slip"))
    expect(slip.locator(".words")).to_have_text(HOSTILE)

    monitor.get_by_role("tab", name="Passenger information").click()
    press(monitor, "Withdraw")
    expect(display.locator("#messages")).to_be_empty()


def test_crew_land_on_the_handheld_and_a_revoked_cab_says_so(cab, browser, system):
    name = cab.locator("#terminal-name").inner_text()
    # In a browser of its own, so that the other tabs keep their session.
    monitor = browser.new_page(base_url=system.url)
    monitor.goto("/account/sign-in/")
    monitor.locator("button[value=crew]").click()
    expect(monitor).to_have_url(re.compile("/handheld/$"))

    monitor.goto("/account/sign-in/?next=/demo/terminals/")
    monitor.locator("button[value=administrator]").click()
    row = monitor.get_by_role("row", name=name).filter(has_text=HOSTILE)
    press(row, "Revoke")
    press(row, "Revoke for good")
    expect(cab.get_by_role("heading", name="This terminal has been revoked")).to_be_visible()
    monitor.close()
