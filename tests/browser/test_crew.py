"""From a delay to a repair, a phone and the office's receipt. The tests share one handheld."""

import re
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from tests.browser.steps import FITS_THE_WINDOW, api, press
from tests.browser.visitors import reads, visit

PHONE = {"width": 390, "height": 844}


def decide(page, *decisions):
    revision = api(page, "days/today/duties/")["revision"]
    return api(page, "days/today/decisions/", {"revision": revision, "decisions": decisions})


@pytest.fixture(scope="module")
def office(browser, system):
    with visit(browser, system, "dispatcher", "/demo/crews/") as page:
        yield page


@pytest.fixture(scope="module")
def phone(browser, system):
    with visit(browser, system, "crew", viewport=PHONE, has_touch=True) as page:
        yield page


@pytest.fixture
def undo(office):
    """Withdraws the entries that are put in it."""
    yield (entries := [])
    for entry in reversed(entries):
        decide(office, {"kind": "withdrawal", "entry": entry})


@pytest.fixture(scope="module", autouse=True)
def hand_back(office):
    yield
    for person in api(office, "crew-members/"):
        if person["account"]:
            api(office, f"crew-members/{person.pop('id')}/", {**person, "account": ""})


def changes_of_formation(office, formations):
    """Drivers' next changes, the tightest first: the time allowed, the duty, and the train left."""
    roster = api(office, "days/today/duties/")
    return sorted(
        (after[6] - before[7], duty["id"], before)
        for duty in roster["duties"]
        for before, after in pairwise(duty["bars"])
        if duty["task"] == "drive" and before[0] == after[0] == "work" and duty["version"] == 1
        if 900 < before[6] - roster["now"] < 7200
        if set(formations[before[1]]).isdisjoint(formations[after[1]])
    )


def delay_a_driver(office, undo):
    """Delays a train so that some driver misses the next, and returns the duty.

    Not every delay does: the next formation often comes in behind the late train, and is late too.
    """
    formations = {run["train"]: run["formations"] for run in api(office, "days/today/")["runs"]}
    for _, _, leg in changes_of_formation(office, formations):
        late = {"kind": "late_train", "call": leg[3] - 1, "until": leg[7] + 1800}
        undo.append(decide(office, late)["revision"])
        allowed, duty, _ = changes_of_formation(office, formations)[0]
        if allowed <= 240:  # the rules ask for 300
            return duty
        decide(office, {"kind": "withdrawal", "entry": undo.pop()})
    raise AssertionError("No delay makes a driver miss a train")


def take_over(phone, duty):
    phone.get_by_label("A simulated duty").select_option(duty)
    press(phone, "Take it over")
    expect(phone.locator("#card h2")).to_contain_text(f"Duty {duty} ")
    expect(phone.locator("#link")).to_contain_text("Connected")


def test_a_delay_is_repaired_and_the_office_sees_the_phone_confirm(office, phone, undo):
    duty = delay_a_driver(office, undo)
    take_over(phone, duty)

    side = office.locator("aside")
    warning = office.locator("#warnings [data-key]", has_text=f"{duty} will miss").first
    warning.get_by_role("button").click()
    office.locator("#pick-all").check()
    office.locator("#pick-all").uncheck()
    warning.get_by_role("checkbox").check()
    expect(office.locator("#facts")).to_contain_text(phone.locator("#holder").inner_text())
    press(side, "Mark as seen")
    reads(office, "#warnings", "Seen by")
    press(side, "Propose a repair")
    reads(office, "#chart", f"◇ {duty} ")
    with office.expect_response("**/decisions/") as stored:
        press(side, "Accept")
    undo.extend(entry["revision"] for entry in stored.value.json()["entries"])

    expect(phone.locator("#change")).to_contain_text("Duty changed")
    expect(phone.locator("#card h2")).to_contain_text("Version 2")
    side.get_by_role("tab", name="Receipts").click()
    receipt = f"#receipts [data-key='{duty}']"
    reads(office, receipt, "Received, not confirmed")
    press(phone, "Confirm")
    expect(phone.locator("#change")).to_contain_text("✓ Change confirmed")
    reads(office, receipt, "✓ Confirmed")
    assert office.evaluate(FITS_THE_WINDOW)
    assert phone.locator("main").evaluate("(main) => main.scrollWidth <= main.clientWidth")


def test_a_renamed_person_keeps_the_keyboards_place_in_the_list(office):
    office.get_by_role("tab", name="People").click()
    person = api(office, "crew-members/")[5]
    office.get_by_role("button", name=person["name"], exact=True).press("Enter")
    office.locator("#person-name").fill("<b>Abe")
    office.keyboard.press("Enter")
    expect(office.locator("#people-rows button").first).to_have_text("<b>Abe")
    expect(office.locator("#people-rows button").first).to_be_focused()
    api(office, f"crew-members/{person.pop('id')}/", person)


def test_the_handheld_shows_its_duty_offline_and_forgets_it_on_signing_out_elsewhere(phone):
    duty = api(phone, "my-duty/")["choices"][-1][0]
    take_over(phone, duty)
    phone.locator("body[data-copied]").wait_for()
    phone.context.set_offline(True)
    phone.reload()
    expect(phone.locator("#card h2")).to_contain_text(f"Duty {duty} ")
    expect(phone.locator("#trouble")).to_contain_text("No link")

    phone.context.set_offline(False)
    phone.evaluate("localStorage.setItem('terminal demo a-cab', '{}')")
    phone.goto("/account/tokens/")
    phone.locator(".account-button").click()
    press(phone, "Sign out")
    expect(phone).to_have_url(re.compile("sign-in"))
    phone.wait_for_load_state()
    assert phone.evaluate("Object.keys(localStorage)") == ["terminal demo a-cab"]
    assert phone.evaluate("caches.keys()") == []
