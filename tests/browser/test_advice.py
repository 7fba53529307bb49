"""Questions, offers and crowding, and the passenger desk. Whatever is entered is withdrawn."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import FITS_THE_WINDOW, find_train, press, withdraw

COMPILING_MS = 120_000  # the solver's first job in a new copy

ENTER = """async () => {
    const { desk } = await import(document.querySelector("script[src*='traffic/desk']").src);
    const [day] = desk.live;
    const { post } = await import("/static/controlroom/live/api.js");
    const body = { revision: day.revision, decisions: [(DECIDE)(day)] };
    return (await post(`${day.path}decisions/`, body)).revision;
}"""
ON_DESK = """async () => {
    const { desk } = await import(document.querySelector("script[src*='traffic/desk']").src);
    const later = { value: desk.present + 3 * 3600, configurable: true };
    ACT;
}"""
LATE_LOCAL = """(day) => {
    const call = day.planned.trains.find(({ number }) => number === "815C").first_call;
    return { kind: "late_train", call, until: day.planned.departure[call] + 900 };
}"""
BLOCKAGE = """(day) => (
    { kind: "blockage", a: "midori", b: "kusunoki", since: 32400, until: 34800 })"""


@pytest.fixture
def enter(desk):
    """Enters an incident for the length of a test."""
    revisions = []
    yield lambda decide: revisions.append(desk.evaluate(ENTER.replace("DECIDE", decide)))
    for revision in revisions:
        taken_back = f"() => ({{ kind: 'withdrawal', entry: {revision} }})"
        desk.evaluate(ENTER.replace("DECIDE", taken_back))
    expect(desk.locator("#in-force .entry")).to_have_count(0)
    expect(desk.locator("#advice .advice:visible")).to_have_count(0)


def test_a_late_train_raises_a_question_and_yes_gives_the_orders(desk, enter):
    expect(desk.locator("#questions .advice")).to_have_count(0)
    desk.locator("#search").focus()
    enter(LATE_LOCAL)
    question = desk.locator("#questions .advice").first
    expect(question).to_contain_text(re.compile(r"Let .+\? .+ Decide by 08:"), timeout=COMPILING_MS)
    expect(desk.locator("#search")).to_be_focused()
    assert desk.evaluate(FITS_THE_WINDOW)

    question.get_by_role("button", name="Let").click()
    expect(desk.locator("#train")).to_be_visible()
    press(question, "Yes")
    expect(desk.locator("#outcome")).to_contain_text("✓")
    expect(desk.locator("#in-force .entry", has_text="Order")).not_to_have_count(0)
    withdraw(desk)
    desk.keyboard.press("Escape")


def test_a_question_leaves_the_desk_when_its_time_passes(desk, enter):
    enter(LATE_LOCAL)
    questions = desk.locator("#questions .advice")
    expect(questions.first).to_be_visible(timeout=COMPILING_MS)
    # Only this page's clock moves, so no news from the server can be what removes it.
    desk.evaluate(ON_DESK.replace("ACT", "Object.defineProperty(desk, 'present', later)"))
    expect(questions).to_have_count(0, timeout=2000)
    desk.evaluate(ON_DESK.replace("ACT", "delete desk.present"))


def test_an_incident_offers_the_provisional_timetable_and_crowding_shows_its_complaints(
    desk, enter
):
    enter(BLOCKAGE)
    offer = desk.locator("#provisional")
    expect(offer).to_contain_text(re.compile(r"\d+ orders\. .+ passenger minutes \(estimate\)"))
    press(offer, "Review and accept…")
    expect(desk.get_by_role("row", name="Passenger minutes (estimate)")).to_contain_text(
        re.compile("gained|lost")
    )
    expect(desk.locator("#task .primary")).to_have_text("Accept")
    press(desk.locator("#task"), "Back")

    find_train(desk, "1001F")  # which pans to where the trains that were held arrive
    desk.locator("#crowding").click()
    expect(desk.locator("#crowding-legend")).to_contain_text("Estimated demand")
    drawn = "document.getElementById('plot').data.some(({ name }) => name === '{} marks')"
    for marks in "full", "complaint":
        desk.wait_for_function("() => " + drawn.replace("{}", marks))
    desk.locator("#crowding").click()
    desk.wait_for_function("() => !" + drawn.replace("{}", "full"))


def test_the_passenger_desk_draws_who_waits_and_gives_a_files_faults_by_row(desk):
    desk.goto("/demo/passengers/")
    expect(desk.locator("#source-badge")).to_have_text("Estimated demand")
    desk.locator("#stations").get_by_role("button", name="Midori").click()
    expect(desk.locator("#chart-title")).to_have_text("People waiting at Midori")
    expect(desk.locator("#chart .scatterlayer .trace")).to_have_count(3)

    desk.get_by_role("tab", name="Demand").click()
    content = b"origin,destination,passengers\nMidori,Otemon,<b>many</b>\n"
    desk.locator("#file").set_input_files(
        {"name": "d.csv", "mimeType": "text/csv", "buffer": content}
    )
    expect(desk.locator("#upload-outcome li")).to_contain_text("line 2: '<b>many</b>' is not")
    assert desk.evaluate(FITS_THE_WINDOW)


def test_a_viewer_reads_the_passenger_desk_and_can_change_nothing(open_desk):
    page = open_desk("viewer")
    page.goto("/demo/passengers/")
    expect(page.locator("#source-badge")).to_have_text("Estimated demand")
    expect(page.locator("#chart .scatterlayer .trace")).to_have_count(3)
    for row in page.locator("#stations tr").all_inner_texts():
        forecast, plan, extra = (int(n.replace(",", "") or 0) for n in row.split("\t")[-3:])
        assert extra == max(0, forecast - plan)
    for tab in page.get_by_role("tab").all():
        tab.click()
        expect(page.locator("aside :is(input, select):enabled")).to_have_count(0)
        expect(page.get_by_role("button", name=re.compile("Save|Upload"))).to_have_count(0)
