"""A newcomer's railway, from its OuDia file to a running desk."""

from playwright.sync_api import expect

from tests.browser.steps import press

JOB_MS = 90_000  # the solver gives way to everything else on a busy machine


def test_an_oudia_file_is_corrected_and_becomes_a_running_desk(open_desk, shared):
    page = open_desk("administrator")
    page.goto("/account/railways/")
    page.get_by_role("link", name="Add a railway").click()
    page.get_by_label("Timetable file").set_input_files(shared / "data/oudia/keihan.oud2")
    press(page, "Upload")
    expect(page.get_by_label("Address")).to_have_value("keihan", timeout=JOB_MS)
    press(page, "Import")
    expect(page.locator("#read dd").first).to_have_text("810", timeout=JOB_MS)

    station = page.locator("#picture .station", has_text="丹波橋")
    expect(station).not_to_contain_text("↺")
    station.click()
    page.get_by_label("Trains can turn back").check()
    press(page, "Save")
    expect(station).to_contain_text("↺")

    press(page, "Start a simulation")
    page.wait_for_url("/keihan-training/desk/")
    page.locator("#strip-trains button").first.wait_for(timeout=JOB_MS)
    expect(page.locator("#clock")).not_to_have_text(page.locator("#clock").inner_text())
    day = page.request.get("/api/v1/railways/keihan-training/days/today/timetable/").json()
    assert [s["turnback"] for s in day["stations"] if s["name"]["ja"] == "丹波橋"] == [True]

    # The other tests share this system, and would be slowed by more railways.
    for slug in ("keihan-training", "keihan"):
        page.goto(f"/{slug}/set-up/files/")
        page.get_by_text("Remove this railway").click()
        page.get_by_label("for good").check()
        press(page, "Remove the railway")
        expect(page.get_by_role("status")).to_have_text(f"/{slug}/ is removed.")
