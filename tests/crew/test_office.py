"""Pins, whom a notice is for, and the simulated crews, through the API."""

import pytest

from controlroom.simulation import crews
from rescheduling.railway import actions
from rescheduling.railway.service_time import HOUR, clock, to_instant
from tests.control import Control
from tests.crew.test_api import cycle, desk, phone, repair, row, staff
from tests.drawn import DATE, coast
from tests.notices.cabs import Cabs
from tests.traffic.desk import at


@pytest.fixture
def cabs(control, monkeypatch):
    return Cabs(control, monkeypatch)


@pytest.fixture
def simulation(make_railway, make_user, monkeypatch):
    monkeypatch.setattr(crews, "_looked", {})
    railway = make_railway(plan=coast())
    actions.simulate(railway, to_instant(8 * HOUR, DATE, railway.timezone))
    return lambda now: Control(railway, make_user, now)


def changed(decisions):
    return {each["duty"] for decision in decisions for each in decision["duties"]}


def test_a_duty_that_is_pinned_as_it_stands_is_neither_changed_nor_sent_again(control):
    control.decide({"kind": "crew_absent", "duty": "D1"})
    kept = changed(repair(control)[1])
    draft, decisions = repair(control, kept=sorted(kept))
    assert kept
    assert not kept & (changed(decisions) | {each["id"] for each in draft["rows"]})
    assert control.post("days/today/duty-drafts/", {"kept": ["X"]}).status_code == 422


def test_a_duty_that_is_pinned_as_it_stands_can_still_be_given_work_by_hand(control):
    leg = next(bar for bar in row(control, "D1")["bars"] if bar[6] > 9 * HOUR)
    move = {"first": leg[2], "last": leg[3], "to": "DR1"}
    assert changed(repair(control, move=move, warnings=[], kept=["DR1"])[1]) == {"D1", "DR1"}


def test_an_unconfirmed_change_is_due_at_the_first_leg_that_is_lost_or_gained(control, cabs):
    staff(control, "D1")
    phone(control, cabs)
    ours, theirs = row(control, "D1")["bars"], row(control, "D5")["bars"]
    legs = [{"by": "train", "first": bar[2], "last": bar[3]} for bar in (*ours[:4], *theirs[4:])]
    control.decide({"kind": "change_duties", "duties": [{"duty": "D1", "legs": legs}]})
    control.tick()
    control.set_clock(clock(ours[4][6] - 60))
    assert row(control, "D1")["told"]["alarm"]["en"] == "not confirmed, and the change is due"


def test_a_change_to_a_leg_under_way_is_due_where_it_differs_and_not_where_it_began(control, cabs):
    staff(control, "D1")
    bars = row(control, "D1")["bars"]
    long = next(n for n, bar in enumerate(bars) if bar[6] > 9 * HOUR and bar[3] - bar[2] > 2)
    legs = [{"by": "train", "first": bar[2], "last": bar[3]} for bar in bars[: long + 1]]
    legs[-1]["last"] -= 1
    control.set_clock(clock(bars[long][6] + 60))
    control.decide({"kind": "change_duties", "duties": [{"duty": "D1", "legs": legs}]})
    control.tick()
    (notice,) = cabs.notices(find="Duty D1")
    assert notice["due"] > desk(control)["now"]


def test_ending_short_is_for_the_driver_who_arrives(control, cabs):
    drivers = {
        bar[1]: duty["id"]
        for duty in desk(control)["duties"]
        for bar in duty["bars"]
        if duty["task"] == "drive" and bar[0] == "work"
    }
    assert drivers["7"] != drivers["4"]
    staff(control, drivers["7"])
    staff(control, drivers["4"], "station")
    cab = cabs.open("F4", drivers["7"])
    cabs.order({"kind": "turn_back", "call": at("7", "C")})
    (notice,) = cabs.notices(find="7 ends at C")
    assert notice["duty"] == drivers["7"]
    cab.send(cab.answer(next(each for each in cab.applying if each.number == notice["number"])))
    control.set_clock("08:42")
    (notice,) = cabs.notices(find="7 ends at C")
    assert (notice["duty"], notice["step"]) == (drivers["7"], "acknowledged")


def test_simulated_crews_are_on_their_trains_or_in_their_rooms_from_the_first_look(simulation):
    found = desk(simulation("10:30"))
    rooms, seen = {room["station"] for room in found["rooms"]}, set()
    for duty in found["duties"]:
        now, bars, status = found["now"], duty["bars"], duty["where"]["status"]
        if any(bar[8] and now < bar[7] for bar in bars):
            assert status in ("driving", "on_board")
            seen.add("aboard")
        elif bars and bars[-1][7] + 180 < now < duty["sign_off"] and bars[-1][5] in rooms:
            assert status == "standing_by"
            seen.add("in a room")
    assert seen == {"aboard", "in a room"}


def test_an_undisturbed_simulation_warns_only_of_late_sign_ons(simulation):
    control = simulation("08:00")
    for time in range(8 * HOUR, 12 * HOUR, 1200):
        control.set_clock(clock(time))
        kinds = {each["warning"]["kind"] for each in cycle(control)["warnings"]}
        assert kinds <= {"crew_not_signed_on"}
