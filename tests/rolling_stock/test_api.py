import datetime

import pytest
from msgspec.structs import replace

from notices.protocol import Sample
from rescheduling.traffic import jobs
from rescheduling.traffic.followers import SOLVERS
from rescheduling.traffic.models import Job
from tests.control import Control
from tests.notices.cabs import Cabs
from tests.rolling_stock.test_return import plan
from tests.traffic.desk import at

pytestmark = pytest.mark.django_db(transaction=True)

OUT = {"kind": "out_of_use", "formation": "R", "reason": "Doors"}
BRING_OUT = {"kind": "bring_out", "call": at("1", "A"), "formation": "S1"}


def every_day(date):
    return replace(plan(), date=date)


@pytest.fixture
def control(make_railway, make_user, settings):
    settings.BUILT_IN_RAILWAY = f"{__name__}.every_day"
    return Control(make_railway(plan=plan()), make_user, "06:00")


def formations(control):
    return {row["id"]: row for row in control.get("days/today/formations/").json()["formations"]}


def desk_warnings(control):
    control.tick()
    return [w["kind"] for w in control.get("days/today/bulletins/stock/").json()["warnings"]]


def test_the_monitor_follows_a_formation_through_its_day(control):
    seen = []
    for now in ("06:00", "08:05", "12:00"):
        control.set_clock(now)
        row = formations(control)["R"]
        seen.append((row["state"], row["train"], row["place"]["en"]))
    assert seen == [("stabled", "", "A"), ("running", "3", "A–B"), ("stabled", "", "A")]
    assert ([bar["train"] for bar in row["bars"]], row["km_today"]) == (["3", "4"], 12)


def test_depot_staff_keep_the_fleet_but_only_a_dispatcher_accepts_a_repair(control):
    assert control.send(OUT, role="viewer").status_code == 403
    assert control.send(OUT, role="depot").status_code == 201
    assert desk_warnings(control) == ["stock_reserved"]
    proposal = control.post("days/today/stock-repairs/", {}, "depot").json()
    decisions = [each for step in proposal["steps"] for each in step["decisions"]]
    assert control.send(*decisions, role="depot").status_code == 403
    order = control.decide(*decisions)
    assert desk_warnings(control) == []
    assert control.send({"kind": "withdrawal", "entry": order}, role="depot").status_code == 403


def planned_return(control, **request):
    job = control.post("days/today/roster/returns/", request, "depot").json()
    jobs.run(job["id"])
    return control.get(f"days/today/jobs/{job['id']}/").json()


def test_an_accepted_return_sets_the_next_days_workings(control):
    control.decide(BRING_OUT)
    assert "stock_tomorrow" in desk_warnings(control)
    cells = planned_return(control)["result"]["cells"]
    assert control.send({"kind": "assign_workings", "days": cells}, role="depot").status_code == 201
    assert "stock_tomorrow" not in desk_warnings(control)
    km = formations(control)["S1"]["km"]
    control.set_clock("24:10")
    control.set_clock("29:00")
    rows = formations(control)
    assert [row["working"][:2] for row in rows.values()] == [f"W{cell[0] + 1}" for cell in cells[0]]
    assert (rows["S1"]["place"]["en"], rows["S1"]["km"] in (km + 6, 0)) == ("C", True)
    assert desk_warnings(control) == []


def test_with_no_plan_accepted_formations_still_start_from_where_they_are(control):
    control.decide(BRING_OUT, OUT)
    control.set_clock("24:10")
    control.set_clock("29:00")
    rows = formations(control)
    assert (rows["S1"]["place"]["en"], rows["P"]["place"]["en"]) == ("C", "A")
    assert rows["R"]["withdrawn"]["reason"] == "Doors"


def test_workings_that_cannot_be_run_are_not_accepted(control):
    cells = control.get("days/today/roster/").json()["cells"][0]
    twice = [cells[0], *cells[:-1]]
    parted = [[cells[0][0], cells[1][1]], [cells[1][0], cells[0][1]], *cells[2:]]
    for day in (twice, parted, cells[1:]):
        assert control.send({"kind": "assign_workings", "days": [day]}).status_code == 422


def test_a_job_that_fails_or_overruns_says_so(control, monkeypatch):
    failed = planned_return(control, pins=[{"unit": 99, "day": 0, "cell": [0, 0]}])
    assert (failed["state"], failed["reason"]["en"]) == ("failed", "There is no such working.")
    monkeypatch.setitem(SOLVERS, "stock-return", lambda *_: 1 / 0)
    assert "solver failed" in planned_return(control)["reason"]["en"]
    job = control.post("days/today/roster/returns/", {}).json()["id"]
    Job.objects.update(deadline=datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC))
    assert "in time" in control.get(f"days/today/jobs/{job}/").json()["reason"]["en"]


@pytest.mark.parametrize(("station", "formation"), [("A", "S1"), ("C", "P")])
def test_a_cab_on_an_unplanned_train_corrects_the_monitor_if_it_is_where_that_train_is(
    control, monkeypatch, station, formation
):
    control.set_clock("06:58")
    cab = Cabs(control, monkeypatch).open("S1")
    cab.report(train="1", here=Sample(control.railway.now(), station))
    assert [bar["train"] for bar in formations(control)[formation]["bars"]] == ["1"]
