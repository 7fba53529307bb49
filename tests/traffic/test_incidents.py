import pytest

from rescheduling.traffic.refusal import Refusal
from tests.drawn import coast
from tests.traffic.desk import Desk


@pytest.fixture
def desk():
    return Desk(coast(), "08:31")


def test_no_train_enters_a_blocked_section_and_one_inside_runs_on(desk):
    desk.order("blockage", a="C", b="D", until="08:50")
    assert desk.arrives("5", "D") == "08:34"
    assert desk.leaves("7", "C") == desk.leaves("4", "D") == "08:50"
    assert desk.warnings("shut_out") == [
        "4 waits at D until 08:50: C–D blocked",
        "7 waits at C until 08:50: C–D blocked",
    ]


def test_one_blocked_line_leaves_the_other_open(desk):
    desk.order("blockage", a="B", b="D", line="down", until="08:50")
    assert (desk.leaves("7", "B"), desk.leaves("4", "D")) == ("08:50", "08:40")


def test_an_expected_end_can_be_put_off_or_brought_forward(desk):
    incident = desk.order("blockage", a="C", b="D", until="08:50")
    for until in ("09:05", "08:42"):
        desk.decide({"kind": "revise_end", "incident": incident, "until": until})
        assert desk.leaves("7", "C") == until


def test_an_incident_entered_late_corrects_what_was_only_assumed(desk):
    desk.order("blockage", a="C", b="D", since="08:28", until="08:50")
    assert desk.leaves("5", "C") == "08:50"


def test_a_withdrawn_incident_leaves_the_day_as_planned(desk):
    desk.withdraw(desk.order("blockage", a="C", b="D", until="08:50"))
    assert not desk.day.delay.any()


def test_a_closed_platform_keeps_trains_out_until_they_are_given_another(desk):
    desk.order("closed_platform", station="C", track="1", until="08:45")
    assert desk.arrives("7", "C") == "08:45"
    desk.order("change_track", "7", "C", track="3")
    assert desk.arrives("7", "C") == "08:39"


def test_a_speed_restriction_slows_the_trains_that_enter_while_it_lasts(desk):
    desk.order("speed_restriction", a="B", b="C", kmh=30, until="08:40")  # 3 km in 6 minutes
    assert (desk.arrives("7", "C"), desk.arrives("9", "C")) == ("08:41", "08:49")


def test_a_train_can_fail_between_stations(desk):
    desk.order("failed_train", "5", "D", event="arrival", until="08:50")
    assert (desk.leaves("5", "C"), desk.arrives("5", "D")) == ("08:30", "08:50")


@pytest.mark.parametrize(
    ("incident", "reason"),
    [
        ({"kind": "blockage", "a": "C", "b": "D", "until": "08:20"}, "must be after the start"),
        ({"kind": "blockage", "a": "C", "b": "C", "until": "09:00"}, "No line leads from C to C"),
        ({"kind": "blockage", "a": "C", "b": "Z", "until": "09:00"}, "There is no station Z"),
        ({"kind": "blockage", "a": "C", "b": "D", "line": "x", "until": 32400}, "no line called x"),
        ({"kind": "closed_platform", "station": "B", "track": "9", "until": 32400}, "no track 9"),
        ({"kind": "blockage", "a": "C", "b": "D", "until": "soon"}, "'soon' is not a time"),
        ({"kind": "revise_end", "incident": 99, "until": "09:00"}, "not an incident"),
        ({"kind": "flood"}, "needs a `kind`"),
    ],
)
def test_nonsense_is_refused_with_its_cause(desk, incident, reason):
    with pytest.raises(Refusal, match=reason):
        desk.decide(incident)


def test_the_same_incident_is_not_entered_twice(desk):
    desk.order("blockage", a="C", b="D", until="08:50")
    with pytest.raises(Refusal, match="in the log already"):
        desk.order("blockage", a="C", b="D", until="08:50")
