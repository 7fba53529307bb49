"""A notice's way from the log to the cab and back, on the coast line at 08:31."""

import msgspec
import pytest
from msgspec.structs import replace

from notices.actions import following, terminals
from notices.consumers import take
from notices.models import Notice
from notices.protocol import Sample
from rescheduling.traffic import store
from tests.traffic.desk import at

TRACK = {"kind": "change_track", "call": at("7", "C"), "track": "3"}
LATER = {"kind": "skip_stop", "call": at("11", "B")}  # F1 will work it, after train 2


def steps(notice):
    return [(each["step"], each["person"]) for each in notice["receipts"]]


def test_each_step_is_recorded_with_its_time_and_person(cabs, control):
    cab, other = cabs.open("F4"), cabs.open("F5")
    entry = cabs.order(TRACK)
    assert (cab.words, other.words) == (["7 uses track 3 at C."], [])
    control.set_clock("08:31:20")
    cab.acknowledge()
    (notice,) = cabs.notices()
    assert steps(notice) == [
        ("stored", "dispatcher-coast"),
        ("sent", ""),
        ("delivered", ""),
        ("acknowledged", "Crew of D1"),
    ]
    assert (notice["entry"], notice["receipts"][-1]["time"]) == (entry, 30680)
    assert not notice["outstanding"]


def test_a_notice_reaches_its_cab_with_no_worker(cabs, control):
    cab, other = cabs.open("F4"), cabs.open("F5")
    untouched = other.board
    control.decide(TRACK)
    assert cab.words == ["7 uses track 3 at C."]
    assert other.board is untouched
    control.tick()
    assert len(cab.shown) == Notice.objects.count() == 1


def test_an_order_stands_if_its_notices_must_be_left_to_the_worker(cabs, control, monkeypatch):
    cab = cabs.open("F4")
    with monkeypatch.context() as patch:
        patch.setattr(following, "issue", lambda *given: 1 / 0)
        control.decide(TRACK)
    assert cab.words == []
    control.tick()
    assert cab.words == ["7 uses track 3 at C."]


def test_running_information_needs_no_acknowledgement(cabs):
    cab = cabs.open("F4")
    cabs.order({"kind": "depart_no_earlier", "call": at("7", "B"), "time": "08:38"})
    assert cab.shown[0].kind == "running"
    assert cabs.notices(show="outstanding") == []


def test_replacing_and_withdrawing_send_corrections_that_name_the_notice_before(cabs):
    cab = cabs.open("F4")
    first = cabs.order(TRACK)
    second = cabs.order(TRACK | {"track": "2"})
    cabs.order(*({"kind": "withdrawal", "entry": entry} for entry in (second, first)))
    assert cab.words[1:] == [
        "7 uses track 2 at C. This replaces notice 1.",
        "Notice 2 to 7 no longer applies (C: track 2).",
    ]
    assert cab.shown[1].wording.old.en == "track 3"
    assert [each.number for each in cab.applying] == [3]


def test_a_release_is_sent_even_if_the_train_is_taken_to_have_left_by_then(cabs, control):
    cab = cabs.open("F4")
    cabs.order({"kind": "hold", "call": at("7", "B")})
    control.set_clock("08:40")
    control.decide({"kind": "release", "call": at("7", "B")})
    control.set_clock("08:40:30")
    assert cab.words[-1] == "7 is released at B. This ends notice 1."


def test_a_revised_end_reaches_those_who_were_told_even_if_it_now_misses_them(cabs):
    cab = cabs.open("F5")
    incident = cabs.order({"kind": "blockage", "a": "C", "b": "D", "until": "08:55"})
    cabs.order({"kind": "revise_end", "incident": incident, "until": "08:35"})
    assert [each.wording.new.en for each in cab.shown] == [
        "Blocked until 08:55",
        "Blocked until 08:35",
    ]


def test_a_notice_for_a_later_train_moves_with_its_formation(cabs):
    planned, spare = cabs.open("F1"), cabs.open("S1", "D2")
    cabs.order(LATER)
    planned.acknowledge()
    cabs.order({"kind": "bring_out", "call": at("11", "A"), "formation": "S1"})
    notice = planned.shown[0]
    assert planned.board.recalled == [notice.id]
    assert notice.id not in [each.id for each in planned.board.notices]
    assert "Do not stop 11 at B." in spare.words
    assert cabs.notices(find="Do not stop")[0]["step"] == "delivered"
    planned.send(planned.answer(notice))
    assert [each.en for each in planned.refusals] == ["This cab has no such instruction."]


def test_it_is_shown_again_after_a_relief_but_not_once_the_place_is_passed(cabs, control):
    cab = cabs.open("F1")
    cabs.order(LATER)
    cab.acknowledge()
    cab.sign_on("D2")
    assert [each.round for each in cab.shown] == [1, 2]
    assert cabs.notices()[0]["outstanding"]
    cab.acknowledge()
    control.set_clock("08:56")
    cab.sign_on("D3")
    assert len(cab.shown) == 2


def test_both_ends_show_it_and_only_the_driver_settles_it(cabs):
    driver, conductor = cabs.open("F4"), cabs.open("F4", "C1", "conductor")
    cabs.order(TRACK)
    conductor.acknowledge()
    assert cabs.notices()[0]["outstanding"]
    driver.acknowledge()
    assert conductor.applying[0].read_by == ["conductor", "driver"]
    assert not cabs.notices()[0]["outstanding"]


def test_it_is_sent_again_until_it_arrives_and_raises_alarms_meanwhile(cabs, control):
    cab = cabs.open("F5")
    cab.in_range = False
    cabs.order({"kind": "skip_stop", "call": at("9", "C")})
    assert cabs.warnings() == []
    control.set_clock("08:31:30")
    assert cabs.warnings() == ["Notice 1 to 9 (Do not stop): not delivered"]
    cab.in_range = True
    assert (cabs.warnings(), cabs.warnings(), len(cab.shown))[1:] == ([], 1)
    control.set_clock("08:34")
    assert cabs.warnings() == ["Notice 1 to 9 (Do not stop): not acknowledged"]
    assert not cab.applying[0].near
    control.set_clock("08:44:30")  # at B
    assert "the train is at the place" in cabs.warnings()[0]
    assert cab.applying[0].near


def test_an_answer_made_offline_keeps_its_time_and_counts_once(cabs, control):
    cab = cabs.open("F4")
    cabs.order(TRACK)
    cab.in_range = False
    control.set_clock("08:32")
    cab.acknowledge()
    control.set_clock("08:36")
    cab.in_range = True
    _, answer = cab.connected()
    cab.send(answer, answer)
    receipts = cabs.notices()[0]["receipts"]
    assert [each["time"] for each in receipts if each["step"] == "acknowledged"] == [30720]
    assert len(cab.connected()) == 1


def test_a_crew_that_cannot_comply_raises_an_alarm_with_its_reason(cabs):
    cab = cabs.open("F4")
    cabs.order(TRACK)
    cab.acknowledge(complies=False, reason="Too long for it")
    assert cabs.warnings() == ["Notice 1 to 7 (Track changed): the crew cannot comply"]
    assert cabs.notices()[0]["receipts"][-1]["note"] == "Too long for it"


def test_a_notice_passed_on_by_radio_is_settled(cabs, control):
    cabs.order(TRACK)
    assert cabs.warnings() == ["Notice 1 to 7 (Track changed): no terminal to send it to"]
    path, relay = "days/today/notices/1/relays/", {"by": "radio", "round": 1}
    assert control.post(path, relay, "viewer").status_code == 403
    assert control.post(path, relay | {"round": 2}).status_code == 409
    assert steps(control.post(path, relay).json())[-1] == ("relayed", "dispatcher-coast")
    assert cabs.warnings() == []


def test_a_terminal_on_the_wrong_train_is_flagged_and_gets_nothing(cabs):
    cab = cabs.open("F4")
    cab.report(train="9")
    cabs.order(TRACK)
    assert cab.shown == []
    assert cabs.warnings() == ["F4 says that it is working 9, not 7"]
    cab.report(train="7")
    assert (len(cab.shown), cabs.warnings()) == (1, [])


@pytest.mark.parametrize(
    ("claim", "flagged"),
    [
        ({"formation": "F5"}, True),
        ({"train": "7"}, False),
        ({"station": "B"}, False),
        ({"station": "E"}, True),
    ],
)
def test_the_register_checks_formation_and_position(cabs, control, claim, flagged):
    cab = cabs.open("F4")
    cab.report(here=Sample(cab.clock, claim.pop("station", "")), **claim)
    (row,) = control.get("terminals/").json()
    assert (bool(row["mismatch"]), row["due_train"], row["duty"]) == (flagged, "7", "D1")


def test_a_terminal_touches_only_its_own_notices_and_none_once_revoked(cabs):
    cab, other = cabs.open("F4"), cabs.open("F5")
    cabs.order(TRACK)
    other.send(other.answer(cab.shown[0]))
    assert len(other.refusals) == 1
    terminals.revoke(cab.row)
    assert take(cab.row, "test", cab.answer(cab.shown[0])) is None
    assert cabs.notices()[0]["step"] == "delivered"


def test_an_older_forecast_undoes_nothing(cabs, control):
    cab, older = cabs.open("F4"), store.forecast_of(control.day)
    cabs.order(TRACK)
    following.follow(control.day, older)
    assert Notice.objects.get().ended == ""
    assert len(cab.shown) == 1


def test_the_cab_has_its_timetable_with_changes_marked(cabs):
    cab = cabs.open("F4")
    cabs.order(TRACK, {"kind": "cancel", "call": at("7", "C")})
    rows = msgspec.json.decode(cab.board.sheets[0])["rows"]
    assert [(row["track"], row["planned"]) for row in rows[1:3]] == [
        ("1", {}),
        ("3", {"track": "1"}),
    ]
    assert [row["cancelled"] for row in rows] == [False, False, False, True, True]


def test_failed_reports_are_counted_once_by_place_hour_and_speed(cabs, control):
    cab = cabs.open("F4")
    control.set_clock("08:33")
    missed = (Sample(control.railway.now().replace(minute=32), "A", 60),)
    for _ in range(2):
        cab.report(here=replace(missed[0], at=control.railway.now(), speed=0), missed=missed)
    failures = control.get("days/today/link-failures/").json()
    rates = {
        k: [(r["name"]["en"], r["missed"], r["reports"]) for r in v] for k, v in failures.items()
    }
    assert rates["by_place"][0] == ("A", 1, 3)
    assert rates["by_hour"] == [("08:00", 1, 4)]
    assert rates["by_speed"][:2] == [("Standing", 0, 2), ("31–80 km/h", 1, 1)]
