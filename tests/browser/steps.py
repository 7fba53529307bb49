"""What a dispatcher does at the desk, a step at a time."""

from playwright.sync_api import expect

expect.set_options(timeout=20_000)

FITS_THE_WINDOW = """() => [document.documentElement, document.querySelector("main")].every(
    (box) => box.scrollHeight <= box.clientHeight && box.scrollWidth <= box.clientWidth)"""


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def find_train(page, number):
    page.get_by_role("combobox", name="Find a train").fill(number)
    page.keyboard.press("Enter")
    expect(page.locator("#train h2")).to_have_text(number)


def preview(page, number, order):
    find_train(page, number)
    press(page.locator("#train"), order)
    expect(page.locator("#task .primary")).to_be_enabled()


def confirm(page):
    expect(page.locator("#task .primary")).to_be_enabled()
    page.locator("#task .primary").click()
    expect(page.locator("#outcome")).to_contain_text("✓")


def withdraw(page):
    """Take back what was just confirmed."""
    press(page.locator("#outcome"), "Withdraw")
    confirm(page)
