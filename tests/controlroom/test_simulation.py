import numpy as np
import pytest

from controlroom.demo.railway import build_plan
from controlroom.simulation.scenarios import scenarios
from rescheduling.railway import actions
from rescheduling.railway.service_time import HOUR, to_instant
from rescheduling.traffic.day_file import day_file
from tests.conflicts import conflicts
from tests.control import Control
from tests.drawn import DATE, coast
from tests.notices.cabs import Cabs
from tests.traffic.desk import Desk, at


def test_a_simulated_day_has_small_delays_of_its_own_and_no_conflict():
    desk = Desk(build_plan(DATE))
    assert desk.simulate(26 * HOUR).refused == []
    delay = desk.day.delay[desk.day.moving]
    assert not desk.day.pending.any()
    assert 0 < np.median(delay) < 30 < delay.max() < 600
    assert conflicts(day_file(desk.day)) == []


def test_the_size_of_its_steps_makes_no_difference():
    once, stepwise = Desk(coast()), Desk(coast())
    once.simulate(9 * HOUR)
    for until in range(8 * HOUR, 9 * HOUR + 1, 100):
        stepwise.simulate(until)
    assert day_file(once.day) == day_file(stepwise.day)


def test_trains_obey_incidents_and_orders():
    desk = Desk(coast())
    desk.simulate(8 * HOUR + 31 * 60)
    desk.order("blockage", a="C", b="D", until="08:50")
    desk.order("change_track", "7", "C", track="3")
    desk.order("hold", "9", "A")
    desk.simulate(9 * HOUR)
    assert (desk.leaves("7", "C"), desk.track("7", "C")) == ("08:50", "3")
    assert not desk.day.happened[2 * desk.call("9", "A") + 1]


def test_every_ready_made_incident_can_be_entered_and_makes_trains_late():
    desk = Desk(build_plan(DATE))
    desk.simulate(8 * HOUR)
    log, ready = desk.log, scenarios(desk.day)
    assert len(ready) >= 5
    for scenario in ready:
        desk.log = log
        desk.wait_until(8 * HOUR)
        usual = desk.day.delay.sum()
        desk.decide(*scenario.decisions)
        assert desk.day.delay.sum() > usual


@pytest.mark.django_db(transaction=True)
def test_it_is_paused_sped_up_and_reset(make_railway, make_user):
    railway = make_railway(plan=coast())
    actions.simulate(railway, to_instant(8 * HOUR, DATE, railway.timezone))
    control = Control(railway, make_user, "08:31")
    assert control.get("days/today/forecast/").json()["parts"]["feed"] == "live"
    control.decide({"kind": "hold", "call": at("7", "B")})
    assert control.post("simulation/", {"speed": 10}).json()["speed"] == 10
    assert control.post("simulation/", {"speed": 0}, "viewer").status_code == 403
    control.post("simulation/", {"reset": True, "speed": 0})
    control.tick()
    assert control.get("days/today/log/").json() == []
    assert control.day.now() < 8 * HOUR + 60


def test_a_live_railway_has_no_controls(make_railway, make_user):
    control = Control(make_railway(plan=coast()), make_user, "08:31")
    assert control.post("simulation/", {"reset": True}).status_code == 422


@pytest.mark.django_db(transaction=True)
def test_simulated_cabs_acknowledge_in_their_own_time_unless_someone_has_the_cab(
    make_railway, make_user, monkeypatch
):
    railway = make_railway(plan=coast())
    actions.simulate(railway, to_instant(8 * HOUR, DATE, railway.timezone))
    control = Control(railway, make_user, "08:31")
    cabs = Cabs(control, monkeypatch)
    cabs.open("F4")
    cabs.order(*({"kind": "hold", "call": at(train, "C")} for train in ("7", "9", "4")))
    assert "acknowledged" not in {each["step"] for each in cabs.notices()}
    for minute in range(32, 39):
        control.set_clock(f"08:{minute}")
    steps = {each["train"]: each["step"] for each in cabs.notices()}
    assert steps == {"7": "delivered", "9": "acknowledged", "4": "acknowledged"}
    assert control.get("days/today/link-failures/").json()["by_hour"][0]["reports"] > 10
