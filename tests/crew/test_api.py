"""The crew desk, the cycle and the handheld, through the API."""

import datetime

import msgspec
import pytest
from django.utils import timezone

from crew import store, tasks
from crew.models import WarningCycle
from notices.actions import terminals
from notices.protocol import Crew
from notices.terminal import Terminal
from tests.notices.cabs import Cab, Cabs


@pytest.fixture
def cabs(control, monkeypatch):
    return Cabs(control, monkeypatch)


def desk(control, role="crew_office"):
    return control.get("days/today/duties/", role).json()


def row(control, duty):
    return next(each for each in desk(control)["duties"] if each["id"] == duty)


def cycle(control):
    control.tick()
    return control.get("days/today/bulletins/crew/").json()["view"]


def staff(control, duty, role="crew", name="=A1 <b>"):
    person = {"name": name, "telephone": "090-1", "account": control.user(role).username}
    added = control.post("crew-members/", person, "crew_office").json()
    answer = control.post(
        "days/today/assignments/", {"duty": duty, "person": added["id"]}, "crew_office"
    )
    assert answer.status_code == 200
    return added


def phone(control, cabs, role="crew"):
    token = control.post("my-duty/keys/", {}, role).json()["token"]
    handheld = Cab.__new__(Cab)
    Terminal.__init__(handheld, token, Crew("anything", "anyone"))
    handheld.control, handheld.in_range = control, True
    handheld.row = terminals.link(control.railway.slug, token, "test")
    cabs._by_group[terminals.group(handheld.row.pk)] = handheld
    control.tick()
    return handheld


def repair(control, **request):
    draft = control.post("days/today/duty-drafts/", request, "crew_office").json()
    return draft, [d for step in draft["proposal"]["steps"] for d in step["decisions"]]


def tell(control, kind, **fields):
    return control.post("my-duty/", {"kind": kind, **fields}, "crew")


def test_a_cycle_runs_after_a_decision_and_when_beat_asks_but_not_on_every_tick(control):
    first = cycle(control)["number"]
    assert cycle(control)["number"] == first
    control.decide({"kind": "crew_absent", "duty": "D1"})
    assert cycle(control)["number"] == first + 1
    tasks.ask_for_cycle(control.railway.pk)
    assert cycle(control)["number"] == first + 2


def test_cycles_never_overlap_and_one_that_had_to_wait_is_not_lost(control):
    first, running = cycle(control)["number"], WarningCycle.objects.all()
    running.update(claimed_until=timezone.now() + datetime.timedelta(seconds=10))
    control.decide({"kind": "crew_absent", "duty": "D1"})
    assert cycle(control)["number"] == first
    running.update(claimed_until=None)
    assert cycle(control)["warnings"]


def test_a_cycle_whose_worker_died_is_run_again_without_waiting_for_beat(control):
    first = cycle(control)["number"]
    WarningCycle.objects.update(claimed_until=timezone.now() - datetime.timedelta(seconds=1))
    assert cycle(control)["number"] == first + 1


def test_a_warning_stays_seen_for_as_long_as_it_lasts(control):
    entry = control.decide({"kind": "crew_absent", "duty": "D1"})
    name = cycle(control)["warnings"][0]["warning"]["id"]
    control.post("days/today/seen-crew-warnings/", {"warnings": [name]}, "crew_office")
    assert cycle(control)["warnings"][0]["seen_by"] == "crew_office-coast"
    control.decide({"kind": "withdrawal", "entry": entry})
    assert cycle(control)["warnings"] == []
    control.decide({"kind": "crew_absent", "duty": "D1"})
    assert cycle(control)["warnings"][0]["seen_by"] == ""


def test_a_change_reaches_only_its_own_handheld_and_the_office_sees_the_receipt(control, cabs):
    staff(control, "DR1")
    staff(control, "D2", "station", "Another")
    ours, theirs = phone(control, cabs), phone(control, cabs, "station")
    tell(control, "sign_on")
    leg = next(bar for bar in row(control, "D1")["bars"] if bar[6] > 9 * 3600)
    _, decisions = repair(control, move={"first": leg[2], "last": leg[3], "to": "DR1"}, warnings=[])
    entry = control.send(*decisions, role="crew_office").json()["revision"]
    control.tick()
    assert ours.words[0].startswith("Duty DR1 has changed, to version 2. New: ")
    assert msgspec.json.decode(ours.board.card)["version"] == 2
    assert (theirs.words, msgspec.json.decode(theirs.board.card)["duty"]) == ([], "D2")
    assert row(control, "DR1")["told"]["step"] == "delivered"

    theirs.send(theirs.answer(ours.applying[0]))
    assert theirs.refusals
    control.set_clock("08:34")
    assert row(control, "DR1")["told"]["alarm"]["en"] == "not acknowledged"
    ours.acknowledge()
    (notice,) = cabs.notices()
    assert (notice["step"], notice["receipts"][-1]["person"]) == ("acknowledged", "=A1 <b>")

    control.decide({"kind": "withdrawal", "entry": entry})
    control.tick()
    assert "version 3. New: nothing." in ours.words[1]
    assert [each.corrects for each in ours.applying] == [1]


def test_the_office_records_a_telephone_call_about_a_duty_but_not_about_a_train(control, cabs):
    staff(control, "DR1")
    cabs.order({"kind": "hold", "call": {"train": "2", "station": "B"}})
    leg = next(bar for bar in row(control, "D1")["bars"] if bar[6] > 9 * 3600)
    _, decisions = repair(control, move={"first": leg[2], "last": leg[3], "to": "DR1"}, warnings=[])
    control.send(*decisions, role="crew_office")
    control.tick()

    def relay(number, role):
        call = {"by": "telephone", "round": 1}
        return control.post(f"days/today/notices/{number}/relays/", call, role).status_code

    number = row(control, "DR1")["told"]["notice"]
    assert (relay(1, "crew_office"), relay(number, "depot")) == (403, 403)
    assert relay(number, "crew_office") == 200
    assert row(control, "DR1")["told"]["step"] == "relayed"


def test_a_crew_member_sees_only_their_own_duty_and_a_viewer_no_telephone(control):
    assert control.get("my-duty/", "crew").json()["card"] is None
    staff(control, "D3")
    assert control.get("my-duty/", "crew").json()["card"]["duty"] == "D3"
    for path in ("days/today/duties/", "crew-members/", "days/today/bulletins/crew/"):
        assert control.get(path, "crew").status_code == 403
    assert control.post("my-duty/practice/", {"duty": "D1"}, "crew").status_code == 422
    assert control.send({"kind": "crew_absent", "duty": "D1"}, role="depot").status_code == 403
    seen = desk(control, "viewer")
    assert (seen["people"][0]["telephone"], seen["rooms"][0]["code"]) == ("", "")


def test_a_handheld_is_shut_out_when_its_owner_leaves(control, cabs):
    person, handheld = staff(control, "D3"), phone(control, cabs)
    control.client("crew_office").delete(f"{control.api}crew-members/{person['id']}/")
    assert terminals.link("coast", handheld.token, "again") is None


def test_a_crew_is_tracked_from_signing_on_to_the_cab(control, cabs):
    staff(control, "DR1")

    def status(duty="DR1"):
        return row(control, duty)["where"]["status"], row(control, duty)["where"]["source"]

    assert status() == ("not_signed_on", "handheld")
    assert tell(control, "check_in", code="0").json()["detail"] == "Sign on first."
    tell(control, "sign_on")
    assert status() == ("standing_by", "handheld")
    tell(control, "leave")
    assert status() == ("moving", "handheld")
    assert tell(control, "check_in", code="x").json()["detail"] == "No crew room has that code."
    code = store.room_code(control.railway, "A")
    assert tell(control, "check_in", code=code).json()["place"]["en"] == "A"
    assert status("D1") == ("driving", "assumed")
    cab = cabs.open("F1", "D1")
    cab.report(train="2")
    assert status("D1") == ("driving", "cab")
    assert msgspec.json.decode(cab.board.card)["duty"] == "D1"
    tell(control, "sign_off")
    assert status() == ("signed_off", "handheld")


def test_a_sick_report_from_the_handheld_raises_warnings(control):
    staff(control, "D1")
    tell(control, "sign_on")
    assert tell(control, "sign_off").status_code == 422
    tell(control, "sick")
    assert {each["warning"]["kind"] for each in cycle(control)["warnings"]} == {"crew_no_crew"}
    assert "duties" not in control.get("days/today/").json()
    _, decisions = repair(control)
    control.decide(*decisions)
    assert cycle(control)["warnings"] == []
    assert "duties" in control.get("days/today/").json()


def test_a_change_that_comes_too_late_or_names_no_duty_is_refused(control):
    control.decide({"kind": "crew_absent", "duty": "D1"})
    _, decisions = repair(control)
    control.set_clock("10:30")
    assert control.send(*decisions).json()["detail"].startswith("It is too late to change")
    assert (
        control.send({"kind": "crew_absent", "duty": "X"}).json()["detail"] == "There is no duty X."
    )
    backwards = {"duty": "D1", "legs": [{"by": "train", "first": 3, "last": 1}]}
    assert control.send({"kind": "change_duties", "duties": [backwards]}).status_code == 422


def test_only_the_rostered_driver_acknowledges_a_notice(control, cabs):
    staff(control, "D1")
    cab = cabs.open("F1", "D4")
    cabs.order({"kind": "hold", "call": {"train": "2", "station": "B"}})
    assert cab.board.due == {"driver": "D1"}
    cab.acknowledge()
    assert "for the driver of duty D1" in cab.refusals[0].en
    cab.sign_on("D1")
    cab.acknowledge()
    assert cabs.notices()[0]["step"] == "acknowledged"


def test_labour_rules_apply_at_once_and_build_the_next_days_duties(control):
    control.decide({"kind": "set_labour_rules", "rules": {"change_ends": 600, "conductors": False}})
    assert cycle(control)["warnings"]
    staff(control, "D1")
    control.set_clock("31:00")
    assert {each["task"] for each in desk(control)["duties"]} == {"drive"}
    assert {each["warning"]["kind"] for each in cycle(control)["warnings"]} <= {
        "crew_not_signed_on"
    }
    assert control.get("my-duty/", "crew").json()["card"]["date"] == "2026-06-03"
