"""An order can be taken back, but what has happened meanwhile stays as it was."""

import pytest

from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.refusal import Refusal
from tests.conflicts import conflicts
from tests.drawn import coast
from tests.traffic.desk import Desk, at


@pytest.fixture
def desk():
    desk = Desk(coast(), "08:31")
    yield desk
    assert conflicts(day_file(desk.day)) == []


@pytest.mark.parametrize(
    "order",
    [
        {"kind": "hold", "call": at("7", "B")},
        {"kind": "cancel", "call": at("9", "A")},
        {"kind": "turn_back", "call": at("7", "C")},
        {"kind": "retime", "call": at("9", "A"), "time": "08:55"},
        {"kind": "swap", "call": at("7", "C"), "other": at("4", "C")},
        {"kind": "couple", "call": at("7", "C"), "formation": "S2"},
        {
            "kind": "extra_train",
            "number": "X",
            "origin": "A",
            "destination": "C",
            "departure": 31500,
        },
    ],
    ids=lambda order: order["kind"],
)
def test_an_order_withdrawn_at_once_leaves_no_trace(desk, order):
    before = day_file(desk.day)
    entry = desk.decide(order)
    desk.withdraw(entry)
    assert day_file(desk.day) == before
    with pytest.raises(Refusal, match="not in force"):
        desk.withdraw(entry)


def test_a_train_does_not_leave_in_the_past_when_its_hold_is_withdrawn(desk):
    entry = desk.order("hold", "7", "B")
    desk.wait_until("08:40")
    desk.withdraw(entry)
    assert desk.leaves("7", "B") == "08:40"


def test_an_order_that_has_been_carried_out_cannot_be_withdrawn(desk):
    entry = desk.order("swap", "7", "C", other=at("4", "C"))
    desk.wait_until("09:00")
    with pytest.raises(Refusal, match="too late"):
        desk.withdraw(entry)


def test_a_reinstated_train_comes_back_out_of_the_siding(desk):
    entry = desk.order("cancel", "7", "C")
    desk.wait_until("08:53")  # 9 has used the same track since
    desk.withdraw(entry)
    assert [run["then"] for run in day_file(desk.day)["runs"] if run["number"] == "7"] == [
        "stable",
        "stay",
    ]
    assert desk.leaves("7", "C") == "08:53"


def test_swapped_formations_keep_their_own_tracks_once_they_are_in(desk):
    desk.order("swap", "7", "C", other=at("4", "C"))
    desk.order("depart_no_earlier", "4", "C", time="08:52")
    desk.wait_until("08:46")
    before = day_file(desk.day)["runs"]
    desk.order("change_track", "29", "A", track="3")
    tracks = [
        [
            run["calls"][end]["track"]
            for run in runs
            if run["number"] in ("4", "7")
            for end in (0, -1)
        ]
        for runs in (before, day_file(desk.day)["runs"])
    ]
    assert tracks[0] == tracks[1]
