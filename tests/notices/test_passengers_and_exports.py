import csv
import io

import pytest

from tests.traffic.desk import at


def test_a_draft_from_an_incident_goes_to_the_trains_heading_there(cabs, control):
    heading, leaving = cabs.open("F4", kind="display"), cabs.open("F1", kind="display")
    cabs.order({"kind": "blockage", "a": "D", "b": "E", "until": "08:45"})
    assert heading.shown == []
    draft, blank = control.get("days/today/announcement-drafts/").json()
    assert (draft["trains"], blank["trains"]) == (["4", "5", "7", "9"], ["2", "4", "5", "7", "9"])
    cabs.order(draft["decision"])
    assert heading.words[0].startswith("No trains are running between D and E. We expect")
    assert leaving.words == []


def test_a_newer_message_replaces_the_last_and_a_withdrawn_one_goes(cabs):
    display = cabs.open("F4", kind="display")
    incident = cabs.order({"kind": "blockage", "a": "D", "b": "E", "until": "08:45"})
    message = {"kind": "announcement", "incident": incident}
    entries = [cabs.order(message | {"ja": words}) for words in ("一", "二")]
    assert [each.wording.words.en for each in display.applying] == ["二"]
    cabs.order(*({"kind": "withdrawal", "entry": entry} for entry in entries))
    assert display.applying == []


@pytest.mark.parametrize(
    ("fields", "status"),
    [({"en": " "}, 422), ({"en": "a\0"}, 400), ({"en": "a", "incident": 9}, 422)],
)
def test_a_bad_message_is_refused(control, fields, status):
    assert control.send({"kind": "announcement", **fields}).status_code == status


def test_what_is_outstanding_comes_first_and_filters_narrow_it(cabs, control):
    cab = cabs.open("F4")
    for train in ("9", "7"):
        cabs.order({"kind": "hold", "call": at(train, "C")})
    cab.acknowledge()
    assert [each["train"] for each in cabs.notices()] == ["9", "7"]
    assert [each["train"] for each in cabs.notices(find="f4")] == ["7"]
    assert cabs.notices(kind="running") == []
    assert control.get("days/today/notices/", show="some").status_code == 400


def test_peoples_text_stays_text_in_the_table_and_on_the_slip(cabs, control):
    cab = cabs.open("F4", "=CMD()")
    cabs.order({"kind": "hold", "call": at("7", "C")})
    cab.acknowledge(complies=False, reason="@SUM(A1)")
    cabs.order({"kind": "announcement", "en": "=SUM(A1)<script>"})
    text = control.get("days/today/notices.csv").content.decode("utf-8-sig")
    hold, message, *_ = csv.DictReader(io.StringIO(text))
    assert (hold["duty"], hold["note"], hold["declined"]) == ("'=CMD()", "'@SUM(A1)", "08:31:00")
    assert message["words"] == "'=SUM(A1)<script>"


def test_on_a_live_railway_only_an_administrator_enrols_and_revokes(control):
    body = {"formation": "F1"}
    assert control.post("terminals/", body).status_code == 403
    assert control.post("terminals/", {"formation": "F9"}, "administrator").status_code == 422
    enrolled = control.post("terminals/", body, "administrator").json()
    assert enrolled["page"] == f"/coast/cab/#{enrolled['token']}"
    path = f"{control.api}terminals/{enrolled['id']}/"
    assert control.client().delete(path).status_code == 403
    assert control.client("administrator").delete(path).status_code == 204
    assert control.get("terminals/").json() == []
