"""The punctuality page, from an empty railway to the delay that is worth curing."""

import csv
import datetime
import io

import pytest
from playwright.sync_api import expect

from tests.browser.audit import faults
from tests.browser.steps import FITS_THE_WINDOW, press, start_afresh
from tests.browser.test_recovery import HOSTILE

MARKUP = "<b>Halt</b>"
STOPS = ("minatohama", "shiokaze", "otemon", "kajiyacho", MARKUP)
MONDAY = datetime.datetime(2025, 3, 3, 8)
FORGET = """async () => (await import("/static/controlroom/live/api.js")).remove("records/")"""


def stop_visits():
    """Four days. On the first three, a train leaves its second stop late and holds up the next."""
    times = [f"{a}_{b}_time" for a in ("schedule", "actual") for b in ("arrival", "departure")]
    rows = [["service_date", "trip_id_performed", "trip_stop_sequence", "stop_id", *times]]
    for day in range(4):
        for train, minutes, delay in (("1A", 0, 0), (HOSTILE, 20, 90), ("3A", 23, 70)):
            start = MONDAY + datetime.timedelta(days=day, minutes=minutes)
            late = delay if day < 3 else 0
            for n, stop in enumerate(STOPS):
                arrives, departs = 300 * n, 300 * n + 30
                seconds = arrives, departs, arrives + late * (n > 1), departs + late * (n > 0)
                moments = [(start + datetime.timedelta(seconds=s)).isoformat() for s in seconds]
                rows.append([start.date(), train, n + 1, stop, *moments])
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


def upload(page, content):
    file = {"name": "stop_visits.csv", "mimeType": "text/csv", "buffer": content}
    page.locator("#file").set_input_files(file)


@pytest.fixture
def page(desk):
    desk.goto("/demo/punctuality/")
    yield desk
    # Or the other tests would share a day that forecasts from these records.
    desk.evaluate(FORGET)
    start_afresh(desk, 1, reopen=False)


def test_a_chronic_delay_ranks_first_and_shows_how_it_spread(page):
    expect(page.locator("#empty")).to_contain_text("upload a TIDES stop_visits file")
    upload(page, b"not,a,table\n1,2,3\n")
    expect(page.locator("#upload-outcome")).to_contain_text("The records were not changed")
    upload(page, stop_visits())
    expect(page.locator("#sets")).to_contain_text("4 days")

    page.get_by_role("tab", name="Ranking").click()
    first = page.locator("#ranks tbody tr").first
    expect(first).to_contain_text(f"{HOSTILE}Shiokaze dep. 08:25")
    expect(page.locator("#diagram-0 .ytick", has_text=MARKUP)).to_be_visible()
    first.get_by_role("button").press("Enter")
    expect(page.locator("#point-summary")).to_contain_text("Late on 3 of 4 days")
    expect(page.locator("#spread-caption")).to_contain_text("its worst day")
    expect(page.locator("#spread-caption")).to_contain_text("on 2 trains")
    page.locator("#point-days").get_by_role("button", name="Thu 6 Mar").click()
    expect(page.locator("#spread-caption")).to_contain_text("no delay spread")
    assert page.evaluate(FITS_THE_WINDOW)
    assert faults(page) == []

    # The diagram leads back to the ranking.
    ring = page.locator("#diagram-0 .ring").bounding_box()
    page.mouse.click(ring["x"] + ring["width"] / 2 - 4, ring["y"] + ring["height"] / 2)
    expect(page.locator("#ranks [aria-current]")).to_contain_text("Shiokaze arr. 08:25")
    first.click()

    press(page, "Compare")
    expect(page.locator("#caption-1")).to_contain_text("6 Mar 2025 · 2 days")
    expect(first.locator(".toned.good")).to_contain_text("\N{MINUS SIGN}")
    with page.expect_download() as export:
        page.get_by_role("link", name="Export the ranking").click()
    assert HOSTILE in export.value.path().read_text().splitlines()[1]

    page.get_by_role("tab", name="Rules").click()
    page.get_by_label("Threshold").fill("120")
    press(page, "Apply")
    expect(page.locator("#point-summary")).to_contain_text("Late on 0 of 2 days")

    # The choices outlast a reload, and what the address gets wrong is ignored.
    page.locator("#by").select_option("delay")
    page.locator("#since").select_option("07:00")
    press(page, "Tuesday")
    page.goto(page.url + "&average=nonsense")
    expect(page.locator("#caption-0")).to_contain_text("1 day")
    expect(page.locator("#caption-1")).to_contain_text("6 Mar 2025 · 2 days")
    chosen = {"by": "delay", "average": "median", "since": "25200", "threshold": "120"}
    assert {name: page.locator(f"#{name}").input_value() for name in chosen} == chosen

    page.get_by_role("tab", name="Records").click()
    press(page, "Remove imported records")
    press(page, "Delete them")
    expect(page.locator("#empty")).to_be_visible()
