"""
Two depots, A and C. W1 goes from A to C and W2 comes back; W3 and W4 are rounds from A, with long
breaks there; W5 and W6 are the spares at A and at C.
"""

import io
from itertools import permutations, product

import pytest
from openpyxl import load_workbook

from rescheduling.traffic.refusal import Refusal
from rolling_stock import nights, roster
from rolling_stock.returning.grid import grid
from rolling_stock.returning.problem import Problem
from rolling_stock.returning.search import quickest_return
from rolling_stock.returning.workbook import workbook
from tests.drawn import railway
from tests.rolling_stock.depot import Depot, with_depots


def trip(way, hour):
    return ", ".join(f"{station} {hour:02}:{10 * n:02}" for n, station in enumerate(way))


def plan():
    ways = {
        "1": ("ABC", 7),
        "2": ("CBA", 10),
        "3": ("ABA", 8),
        "4": ("ABA", 16),
        "5": ("ABA", 9),
        "6": ("ABA", 17),
    }
    workings = {"P": "1", "Q": "2", "R": "3 ~ 4", "=T": "5 ~ 6"}
    trains = {name: trip(*way) for name, way in ways.items()}
    return with_depots(railway(trains, workings, spares="AC", turnbacks="B"), "AC")


@pytest.fixture
def desk():
    """The spare at A has gone to C in P's place."""
    desk = Depot(plan(), "05:00")
    desk.order("bring_out", "1", "A", formation="S1")
    return desk


def solve(desk, **options):
    places = [each.night for each in desk.stock.itineraries]
    return quickest_return(Problem(nights.next_morning(desk.stock), places, **options), 20)


def test_an_undisturbed_day_needs_no_change():
    found = solve(Depot(plan()))
    assert (found.days, found.cells, found.optimal) == (0, [], True)


def test_no_shorter_return_exists_among_all_that_keep_the_links(desk):
    found, fleet = solve(desk), nights.next_morning(desk.stock)
    assert found.optimal
    assert grid(desk.stock, found.cells).breaches == []
    places = {tuple(each.night for each in desk.stock.itineraries)}
    for rostered in roster.rostered(fleet, found.days):
        assert tuple(fleet.workings[each].start for each in rostered) not in places
        places = {
            tuple(fleet.workings[each].end for each in given)
            for here, given in product(places, permutations(range(6)))
            if here == tuple(fleet.workings[each].start for each in given)
        }


def test_a_pinned_cell_is_kept_and_an_impossible_one_is_refused(desk):
    found = solve(desk, pins={(2, 2): (4, 4)})
    month = grid(desk.stock, found.cells)
    assert (month.cells[2][2], month.breaches) == ((4, 4), [])
    with pytest.raises(Refusal, match="Free some cells"):
        solve(desk, pins={(2, 0): (1, 1)})  # R is at A, and W2 starts at C


def test_a_search_that_runs_out_of_time_with_no_answer_tries_again(desk, monkeypatch):
    monkeypatch.setattr("rolling_stock.returning.search.least_freedom_first", lambda _: None)
    places = [each.night for each in desk.stock.itineraries]
    problem = Problem(nights.next_morning(desk.stock), places, {(2, 2): (4, 4)})
    with pytest.raises(Refusal, match="in the time"):
        quickest_return(problem, 0)
    assert quickest_return(problem, 0, second_try=30).cells[2][2] == (4, 4)


def test_keeping_to_own_depots_is_never_quicker(desk):
    assert solve(desk, own_depot=True).days >= solve(desk).days


def checks(desk, change):
    cells = grid(desk.stock).cells
    change(cells)
    return {each.check for each in grid(desk.stock, cells).breaches}


def test_each_of_the_six_checks_can_fail():
    desk = Depot(plan())

    def give(unit, cell, days=(0,)):
        return lambda cells: [cells[day].__setitem__(unit, cell) for day in days]

    assert checks(desk, lambda cells: None) == set()
    assert {"covered", "night_link"} <= checks(desk, give(2, (1, 1)))
    assert "day_link" in checks(desk, give(2, (0, 2)))
    assert "day_link" not in checks(desk, give(2, (2, 3)))
    bare = next(n for n, working in enumerate(desk.fleet.workings) if not working.short)
    assert "interval" in checks(desk, give(2, (bare, bare), range(30)))
    desk.change_unit("R", km=desk.fleet.limits.periodic_km)
    assert "inspection" in checks(desk, give(2, (bare, bare), range(30)))
    desk.order("out_of_use", formation="R", days=3)
    assert "allowed" in checks(desk, lambda cells: None)


def test_the_workbook_marks_changes_and_keeps_names_as_text(desk):
    month = grid(desk.stock, solve(desk).cells)
    sheet = load_workbook(io.BytesIO(workbook(month, "en")))["Plan"]
    assert (sheet["A5"].value, sheet["A5"].data_type) == ("=T", "s")
    assert "(" in sheet["E2"].value
    assert sheet["E2"].fill.start_color.rgb.endswith("FFE699")
