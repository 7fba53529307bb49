"""What each order says, and to whom, on the coast line at 08:31. F4 has just left A as train 7."""

import pytest

from controlroom.demo.railway import build_plan
from notices.drafts import list_drafts
from rescheduling.traffic.decision import KINDS
from tests.drawn import DATE, coast, railway
from tests.traffic.desk import Desk, at
from tests.traffic.mischief import mischief


def told(desk):
    return sorted(
        f"{'+'.join(map(desk.day.working.formation_id, each.formations))}: {each.wording.words.en}"
        f" [{each.wording.old.en} > {each.wording.new.en}]"
        for each in list_drafts(desk.day)
    )


def order(kind, train, station, **fields):
    return {"kind": kind, "call": at(train, station), **fields}


CASES = [
    (
        order("hold", "7", "B"),
        ["F4: Hold 7 at B until you are released. [Leave 08:35 > Wait until released]"],
    ),
    (
        order("depart_no_earlier", "7", "B", time="08:38"),
        ["F4: 7 is to leave B no earlier than 08:38. [Leave 08:35 > Not before 08:38]"],
    ),
    (
        order("retime", "9", "B", time="08:47"),
        [
            "F5: 9 leaves B at 08:47, and keeps to its new times from there. "
            "[Leave 08:45 > Leave 08:47]"
        ],
    ),
    (order("change_track", "7", "C", track="3"), ["F4: 7 uses track 3 at C. [track 1 > track 3]"]),
    (order("skip_stop", "7", "D"), ["F4: Do not stop 7 at D. [Stop > Pass]"]),
    (
        order("hold_connection", "4", "C", feeder=at("7", "C")),
        ["F2: 4 is to wait at C for passengers from 7. [Leave 08:45 > Wait for 7]"],
    ),
]


@pytest.mark.parametrize(("decision", "expected"), CASES, ids=lambda case: str(case)[10:20])
def test_an_order_about_one_train_makes_one_notice(decision, expected):
    desk = Desk(coast(), "08:31")
    assert told(desk) == []
    desk.decide(decision)
    assert told(desk) == expected


def subjects(desk):
    working = desk.day.working
    return sorted(
        f"{'+'.join(map(working.formation_id, d.formations))} {d.subject} {working.place(d.call)}"
        for d in list_drafts(desk.day)
    )


@pytest.mark.parametrize(
    ("decision", "expected"),
    [
        (
            order("change_sequence", "9", "C", other=at("7", "C")),
            ["F4 sequence 7 at C", "F5 sequence 9 at C"],
        ),
        (
            order("turn_back", "7", "C", other_end=at("4", "D")),
            ["F2 ends 4 at D", "F2 starts 7 at D", "F4 ends 7 at C", "F4 starts 4 at C"],
        ),
        (order("cancel", "9", "A"), ["F5 cancelled 9 at A", "F5 comes_out 19 at A"]),
        (
            order("swap", "7", "C", other=at("4", "C")),
            ["F2 next_train 4 at C", "F4 next_train 7 at C"],
        ),
        (
            order("change_working", "2", "A", onward=at("9", "A")),
            ["F1 next_train 2 at A", "F5 comes_out 11 at A"],
        ),
        (
            order("bring_out", "11", "A", formation="S1"),
            ["F1 next_train 2 at A", "S1 comes_out 11 at A"],
        ),
        (order("stable", "2", "A"), ["F1 comes_out 11 at A", "F1 next_train 2 at A"]),
        (
            order("couple", "28", "C", formation="S2"),
            ["F4+S2 strength 28 at C", "S2 comes_out 28 at C"],
        ),
        (
            {
                "kind": "extra_train",
                "number": "X",
                "origin": "A",
                "destination": "C",
                "departure": 31500,
            },
            ["S1 extra X at A", "S1 next_train X at C"],
        ),
        (
            {"kind": "blockage", "a": "C", "b": "D", "line": "down", "until": "08:55"},
            ["F3 blockage 5 at C", "F4 blockage 7 at C", "F5 blockage 9 at C"],
        ),
        (
            {"kind": "speed_restriction", "a": "A", "b": "C", "kmh": 25, "until": "08:38"},
            ["F1 speed_restriction 2 at C", "F4 speed_restriction 7 at A"],
        ),
        (
            {"kind": "closed_platform", "station": "C", "track": "2", "until": "08:50"},
            ["F1 closed_platform 2 at C", "F2 closed_platform 4 at C"],
        ),
        (order("late_train", "7", "B", until="08:40"), []),
    ],
    ids=lambda case: case["kind"] if isinstance(case, dict) else "",
)
def test_each_train_that_is_concerned_is_told(decision, expected):
    desk = Desk(coast(turnbacks="CD"), "08:31")
    desk.decide(decision)
    assert subjects(desk) == expected


def test_a_turnback_says_where_the_train_ends_and_what_it_becomes():
    desk = Desk(coast(), "08:31")
    desk.order("turn_back", "7", "C")
    assert (
        "F4: 7 ends at C. The formation then works 4 at 08:45. [goes on to E > works 4 at 08:45]"
    ) in told(desk)


def test_single_line_working_names_the_line_and_its_end():
    desk = Desk(coast(), "08:31")
    desk.order("single_line", a="B", b="C", line="up", until="08:44")
    assert (
        "F4: From B, 7 takes the up line to C, which is worked both ways. "
        "[down line > up line to C]"
    ) in told(desk)


def test_an_added_stop_and_an_uncoupling_reach_every_formation_of_the_train():
    plan = railway(
        {"1": "A 08:00, B (08:05), C 08:10/08:14, D 08:20"},
        {"F": "1", "G": "1"},
        spares="C",
        sidings={"C": 2},
    )
    desk = Desk(plan, "07:55")
    desk.order("add_stop", "1", "B")
    desk.order("uncouple", "1", "C", formation="G")
    assert subjects(desk) == ["F strength 1 at C", "F+G add_stop 1 at B", "F+G next_train 1 at C"]


@pytest.mark.parametrize("seed", range(10))
def test_any_order_that_changes_what_a_train_does_changes_what_is_said(seed):
    desk, orders = Desk(coast()), {k for k, kind in KINDS.items() if kind.group == "order"}
    for before in mischief(desk, seed, 20):
        drafts = list_drafts(desk.day)
        assert len({each.key for each in drafts}) == len(drafts)
        assert all(not each.wording.words.ja.isascii() for each in drafts)
        newest = desk.log.decisions.get(desk.log.revision)
        moved = before.network.movements != desk.day.network.movements
        if newest and newest.content.kind in orders and moved:
            assert drafts != list_drafts(before)


def test_planned_splits_and_joins_are_no_news():
    desk = Desk(build_plan(DATE), "07:55")
    desk.order("hold", "805C", "otemon")
    assert [each.subject for each in list_drafts(desk.day)] == ["hold"]
