"""From a delay to a repair, a phone and the office's receipt. The tests share one handheld."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import FITS_THE_WINDOW, press

PHONE = {"width": 390, "height": 844}

CALL = """async ([path, body]) => {
    const { get, post } = await import("/static/controlroom/live/api.js");
    return body ? post(path, body) : get(path);
}"""


def api(page, path, body=None):
    return page.evaluate(CALL, [path, body])


def decide(page, *decisions):
    revision = api(page, "days/today/duties/")["revision"]
    return api(page, "days/today/decisions/", {"revision": revision, "decisions": decisions})


def signed_in(browser, system, role, errors, **options):
    context = browser.new_context(base_url=system.url, **options)
    context.set_default_timeout(20_000)
    context.on("weberror", lambda raised: errors.append(raised.error.stack))
    page = context.new_page()
    page.goto("/account/sign-in/")
    page.locator(f"button[name=role][value={role}]").click()
    return page


@pytest.fixture(scope="module")
def errors():
    yield (raised := [])
    assert raised == []


@pytest.fixture(scope="module")
def office(browser, system, errors):
    page = signed_in(browser, system, "dispatcher", errors, viewport={"width": 1440, "height": 900})
    page.goto("/demo/crews/")
    yield page
    page.context.close()


@pytest.fixture(scope="module")
def phone(browser, system, errors):
    page = signed_in(browser, system, "crew", errors, viewport=PHONE, has_touch=True)
    yield page
    page.context.close()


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


def out_and_back(roster):
    """A driver who will soon go out and back: the duty and both legs.

    The wait is longer than a turnback, or the second train would be delayed with the first.
    """
    changes = [
        (after[6] - before[7], duty["id"], before, after)
        for duty in roster["duties"]
        for before, after in zip(duty["bars"], duty["bars"][1:], strict=False)
        if duty["task"] == "drive" and before[0] == after[0] == "work"
        if 900 < before[6] - roster["now"] < 3600 and after[6] - before[7] >= 1200
        if after[5] == before[4]
    ]
    return min(changes)[1:]


def take_over(phone, duty):
    phone.get_by_label("A simulated duty").select_option(duty)
    press(phone, "Take it over")
    expect(phone.locator("#card h2")).to_contain_text(f"Duty {duty} ")
    expect(phone.locator("#link")).to_contain_text("Connected")


def test_a_delay_is_repaired_and_the_office_sees_the_phone_confirm(office, phone, undo):
    duty, before, after = out_and_back(api(office, "days/today/duties/"))
    take_over(phone, duty)
    late = {"kind": "late_train", "call": before[3] - 1, "until": after[6] + 300}
    undo.append(decide(office, late)["revision"])

    office.locator("#warnings button", has_text=f"{duty} will miss").first.click()
    expect(office.locator("#facts")).to_contain_text(phone.locator("#holder").inner_text())
    press(office, "Mark as seen")
    expect(office.locator("#warnings")).to_contain_text("Seen by")
    press(office, "Propose a repair")
    expect(office.locator("#chart .row", has_text=f"◇ {duty} ")).to_be_visible()
    with office.expect_response("**/decisions/") as stored:
        press(office, "Accept")
    undo.extend(entry["revision"] for entry in stored.value.json()["entries"])

    expect(phone.locator("#change")).to_contain_text("Duty changed")
    expect(phone.locator("#card h2")).to_contain_text("Version 2")
    office.get_by_role("tab", name="Receipts").click()
    receipt = office.locator(f"#receipts [data-key='{duty}']")
    expect(receipt).to_contain_text("Received, not confirmed")
    press(phone, "Confirm")
    expect(phone.locator("#change")).to_contain_text("✓ Change confirmed")
    expect(receipt).to_contain_text("✓ Confirmed")
    assert office.evaluate(FITS_THE_WINDOW)
    assert phone.locator("main").evaluate("(main) => main.scrollWidth <= main.clientWidth")


def test_the_handheld_shows_its_duty_offline_and_forgets_it_on_signing_out(phone):
    duty = api(phone, "my-duty/")["choices"][-1][0]
    take_over(phone, duty)
    phone.locator("body[data-copied]").wait_for()
    phone.context.set_offline(True)
    phone.reload()
    expect(phone.locator("#card h2")).to_contain_text(f"Duty {duty} ")
    expect(phone.locator("#trouble")).to_contain_text("No link")

    phone.context.set_offline(False)
    phone.locator(".account-button").click()
    press(phone, "Sign out")
    expect(phone).to_have_url(re.compile("sign-in"))
    assert phone.evaluate("async () => [Object.keys(localStorage), await caches.keys()]") == [
        [],
        [],
    ]
