"""Corridors on small drawn railways. The modules run in the browser, with no server behind them."""

from itertools import pairwise

import pytest
from django.conf import settings

OFFER = """async (timetable) => {
    const { offeredCorridors } = await import("/traffic/line/corridors.js");
    const offered = offeredCorridors(timetable);
    const [first] = offered;
    const heights = first.heights({ timetable, planned: timetable.planned });
    const rows = (call) => heights(call)?.map((y) => first.rows.findIndex((row) => row.y === y));
    return {
        corridors: offered.map(({ legs }) => legs.map((leg) => leg.join("")).join(" ")),
        hops: timetable.planned.trains.map(({ first_call: first, last_call: last }) =>
            Array.from({ length: last - first }, (_, n) => rows(first + n) ?? null)),
    };
}"""


@pytest.fixture(scope="module")
def offer(browser):
    """Takes trains such as `ABC`, a letter to a station; `A~C` runs over another railway."""
    page = browser.new_page()
    static = settings.STATICFILES_DIRS[0]
    page.route("**/*", lambda route: route.fulfill(body="", content_type="text/html"))
    page.route(
        "**/*.js", lambda route: route.fulfill(path=static / route.request.url.split("/", 3)[3])
    )
    page.goto("http://localhost/")
    return lambda *trains: page.evaluate(OFFER, timetable(trains))


def timetable(trains):
    names = sorted(set("".join(trains)) - {"~"})
    sections = {"".join(sorted(pair)) for train in trains for pair in pairwise(train)}
    planned = {"trains": [], "station": [], "outside": []}
    for train in trains:
        first = len(planned["station"])
        for here, following in pairwise(train + " "):
            if here != "~":
                planned["station"].append(names.index(here))
                planned["outside"].append(following == "~")
        last = len(planned["station"]) - 1
        planned["trains"].append({"first_call": first, "last_call": last, "route": 0})
    return {
        "stations": [{"id": name, "name": {"en": name}} for name in names],
        "sections": [{"a": a, "b": b, "metres": 1000} for a, b in sections if b != "~"],
        "routes": [{"name": {"en": "Local"}}],
        "planned": planned,
    }


def test_trains_that_each_cover_part_of_a_line_give_the_whole_line(offer):
    assert offer("DCB", "AB", "DE")["corridors"] == ["ABCDE"]


def test_a_branch_hangs_from_its_junction_whichever_way_its_trains_run(offer):
    found = offer("ABCDE", "YXCB")
    assert found["corridors"] == ["ABCDE CXY", "ABCDE", "CXY"]
    assert found["hops"][1] == [[7, 6], [6, 5], [2, 1]]


def test_a_second_lap_of_a_ring_starts_again_at_the_top(offer):
    found = offer("ABCABCA")
    assert found["corridors"] == ["ABCA"]
    assert found["hops"][0] == [[0, 1], [1, 2], [2, 3]] * 2


def test_a_loop_with_a_tail_is_one_unbroken_line(offer):
    found = offer("ABCDEC")
    assert found["corridors"] == ["ABCDEC"]
    assert found["hops"][0] == [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5]]


def test_a_train_that_reverses_comes_back_up_the_same_rows(offer):
    assert offer("ABCBA")["hops"][0] == [[0, 1], [1, 2], [2, 1], [1, 0]]


def test_a_hop_over_another_railway_is_not_drawn_as_an_express(offer):
    found = offer("ABCDE", "AB~DE")
    assert found["corridors"] == ["ABCDE"]
    assert found["hops"][1] == [[0, 1], None, [3, 4]]
