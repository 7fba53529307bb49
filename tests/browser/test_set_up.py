"""A newcomer's railway, from its OuDia file to a running desk."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import press
from tests.browser.visitors import reads, visit

JOB_MS = 90_000  # the solver gives way to everything else on a busy machine


@pytest.fixture
def page(browser, system):
    with visit(browser, system, "administrator", "/account/railways/") as opened:
        yield opened


def test_an_oudia_file_is_corrected_and_becomes_a_running_desk(page, shared, tmp_path):
    page.get_by_role("link", name="Add a railway").click()
    field = page.get_by_label("Timetable file")
    with (tmp_path / "huge.zip").open("wb") as huge:
        huge.truncate(201 * 2**20)
    page.wait_for_load_state()
    field.set_input_files(huge.name)
    assert "shapes.txt" in field.evaluate("(field) => field.validationMessage")

    field.set_input_files(shared / "data/oudia/senzan.oud2")
    press(page, "Upload")
    assert page.get_by_label("Address").input_value(timeout=JOB_MS) == "senzan"
    press(page, "Import")
    assert page.locator("#read dd").first.inner_text(timeout=JOB_MS) == "104"

    station = page.locator("#picture .station", has_text="山寺")
    expect(station).not_to_contain_text("↺")
    station.click()
    page.get_by_label("Trains can turn back").check()
    press(page, "Save")
    expect(station).to_contain_text("↺")

    press(page, "Start a simulation")
    page.wait_for_url("/senzan-training/desk/")
    page.locator("#strip-trains button").first.wait_for(timeout=JOB_MS)
    reads(page, "#clock", ":")
    expect(page.locator("#clock")).not_to_have_text(page.locator("#clock").inner_text())
    day = page.request.get("/api/v1/railways/senzan-training/days/today/timetable/").json()
    assert [s["turnback"] for s in day["stations"] if s["name"]["ja"] == "山寺"] == [True]

    # The other tests share this system, and would be slowed by more railways.
    for slug in ("senzan-training", "senzan"):
        page.goto(f"/{slug}/set-up/files/")
        page.get_by_text("Remove this railway").click()
        page.get_by_label("for good").check()
        press(page, "Remove the railway")
        expect(page.get_by_role("status")).to_have_text(f"/{slug}/ is removed.")
