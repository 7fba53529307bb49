"""Each warning and each kind of repair, on a shuttle that takes 20 minutes from A to C."""

import pytest
from msgspec.structs import replace

from crew.repairs import Repair, moved
from crew.warnings import list_warnings
from rescheduling.railway.service_time import HOUR, MINUTE, clock, parse_clock
from rescheduling.traffic.refusal import Refusal
from tests.crew.office import Office, rounds
from tests.drawn import railway


def shuttle(**trains):
    """Odd trains leave A, and even ones C. Each has its own formation, and overtakes at B."""
    written = {}
    for name, leaves in trains.items():
        number, start = name[1:], parse_clock(leaves)
        way = "ABC" if int(number) % 2 else "CBA"
        written[number] = ", ".join(
            f"{s} {clock(start + 10 * MINUTE * n)}" for n, s in enumerate(way)
        )
    return railway(written, turnbacks="B")


TWO_TURNS = shuttle(t1="08:00", t2="08:30", t3="08:15", t4="09:10")
PAIR = {"D1": "A 1 2", "D2": "A 3 4"}


def late(office, train, station, until):
    office.order("late_train", train, station, until=until)
    return office


def test_a_day_as_planned_has_no_warning():
    assert Office(TWO_TURNS, PAIR).crew_warnings() == []


def test_a_late_crew_will_miss_its_next_train():
    office = late(Office(TWO_TURNS, PAIR, "08:05"), "1", "B", "08:18")
    assert office.crew_warnings() == [
        "D1 will miss 2 at C by 3 min"
    ]  # in at 08:28, and 5 to change


def test_a_crew_that_stays_with_its_formation_needs_only_the_time_to_change_ends():
    plan = railway({"1": "A 08:00, C 08:20", "2": "C 08:23, A 08:43"}, {"F": "1 2"})
    assert Office(plan, {"D1": "A 1 2"}).crew_warnings() == []
    assert Office(plan, {"D1": "A 1 2"}, change_ends=240).crew_warnings() == [
        "D1 will miss 2 at C by 1 min"
    ]


def test_a_cancellation_makes_a_duty_inconsistent():
    office = Office(TWO_TURNS, PAIR, "07:50")
    office.order("cancel", "1", "A")
    assert office.crew_warnings() == [
        "D1 has 1 from A, which will not run",
        "D1 will be at A, but has 2 from C",
    ]


def test_a_crew_that_loses_its_train_home_ends_at_the_wrong_place_and_rides_back():
    office = Office(shuttle(t1="08:00", t2="08:30", t3="08:15", t4="08:45"), PAIR, "08:05")
    office.order("cancel", "2", "C")
    assert "D1 ends at C, not A" in office.crew_warnings()
    assert office.steps() == ["D1 gives up 2 at C; rides 4 to A."]
    assert office.crew_warnings() == []


def test_a_sick_report_leaves_trains_with_no_crew_and_a_reserve_is_called():
    office = Office(TWO_TURNS, PAIR | {"R1": "A"}, "07:30")
    office.order("crew_absent", duty="D1")
    assert office.crew_warnings() == ["1 has no driver from A to C", "2 has no driver from C to A"]
    assert office.steps() == ["R1 is called from reserve; takes 1 at A, 2 at C."]
    assert office.crew_warnings() == []


def test_duties_are_cut_and_joined_before_a_reserve_is_called():
    plan = shuttle(t1="08:00", t3="07:50", t2="08:30", t4="09:10", t5="10:00", t6="10:30")
    duties = {"D1": "A 1 2 5 6", "D2": "A 3 4"}
    office = late(Office(plan, duties, "08:05"), "1", "B", "08:30")
    # D1 is back on its own duty with train 5.
    assert office.steps() == ["D1 takes 4 at C; gives up 2 at C. D2 takes 2 at C; gives up 4 at C."]
    office = late(Office(plan, duties | {"R1": "C"}, "08:05"), "1", "B", "08:30")
    assert "R1" not in office.steps()[0]


def test_a_crew_is_relieved_on_the_way_only_at_a_relief_station():
    plan, duties = shuttle(t1="08:00", t2="08:30"), {"D1": "A 1 2", "R1": "B"}
    office = Office(plan, duties, "08:02")
    office.order("crew_absent", duty="D1")
    assert office.crew_warnings()[0] == "1 has no driver from B to C"
    office = Office(plan, {"D1": "A 1 2"}, "08:02")
    office.order("crew_absent", duty="D1")
    assert office.crew_warnings() == ["2 has no driver from C to A"]


def test_a_reserve_rides_to_the_place_or_else_takes_a_taxi():
    plan = shuttle(t1="08:00", t2="08:30")
    office = Office(plan, {"D1": "A 1", "D2": "C 2", "R1": "A"}, "07:50")
    office.change_duty("D1", end="C")
    office.order("crew_absent", duty="D2")
    assert office.steps() in (
        ["R1 is called from reserve; takes 2 at C; rides 1 to C."],
        ["D1 takes 2 at C; takes a taxi to C."],
    )
    office = Office(shuttle(t2="08:30"), {"D2": "C 2", "R1": "A"}, "07:50")
    office.order("crew_absent", duty="D2")
    assert office.steps() == ["R1 is called from reserve; takes 2 at C; takes a taxi to C."]


def test_a_train_that_cannot_be_covered_comes_with_the_hold_that_settles_it():
    office = late(
        Office(shuttle(t1="08:00", t2="08:30"), {"D1": "A 1 2"}, "08:05"), "1", "B", "08:18"
    )
    (unsolved,) = Repair(office.crews, rounds(5)).proposal().unsolved
    assert unsolved.words.en == "2 has no driver from C to A"
    assert unsolved.why.en == "Holding it at C until 08:33 would let D1 work it."
    office.decide(*unsolved.remedy)
    assert office.crew_warnings() == []


def test_or_else_with_its_cancellation():
    office = Office(shuttle(t2="08:30"), {"D2": "C 2"}, "07:50")
    office.order("crew_absent", duty="D2")
    (unsolved,) = office.repair().unsolved
    assert unsolved.why.en.endswith("Cancel it from C to A.")
    office.decide(*unsolved.remedy)
    assert office.crew_warnings() == []


LONG_DAY = shuttle(t1="08:00", t2="08:25", t3="08:50", t4="09:15")


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ({"longest_drive": HOUR}, "D1 would work 10 min too long without a pause, on 3"),
        ({"meal_within": 100 * MINUTE}, "D1 would be 15 min overdue for a meal break, on 4"),
        ({"longest_duty": 2 * HOUR}, "D1 would last 5 min too long"),
    ],
)
def test_each_labour_rule_is_checked_and_repaired(rules, warning):
    office = Office(LONG_DAY, {"D1": "A 1 2 3 4", "R1": "A"}, "07:00", **rules)
    office.change_duty("R1", sign_on=parse_clock("08:00"))
    assert office.crew_warnings() == [warning]
    assert office.repair().unsolved == []
    assert office.crew_warnings() == []


def test_an_overnight_crew_must_have_its_rest():
    plan = shuttle(t1="23:00", t2="05:00")
    office = Office(plan, {"N": "A 1", "M": "A 2"}, "22:50")
    office.change_duty("N", end="C", resumes="M")
    office.change_duty("M", start="C")
    assert office.crew_warnings() == []  # from 23:30 to 04:40
    assert late(office, "1", "B", "23:30").crew_warnings() == [
        "N would be 10 min short of its night's rest"
    ]


def test_no_one_is_given_a_route_that_they_do_not_know():
    office = Office(shuttle(t1="08:00", t2="08:30"), {"D1": "A 1 2", "R1": "B"}, "07:00")
    near = replace(office.roster.bases[1], routes=frozenset("AB"))
    office.roster = replace(office.roster, bases=(office.roster.bases[0], near))
    by_hand = office.crews.with_draft(moved(office.crews, "R1", 0, 2))
    assert "R1 does not know the route or the stock of 1 from B" in [
        each.warning.words.en for each in list_warnings(by_hand)
    ]
    office.order("crew_absent", duty="D1")
    assert [each.words.en for each in office.repair().unsolved] == [
        "1 has no driver from B to C",
        "2 has no driver from C to B",
    ]


def test_a_late_sign_on_is_noticed_and_then_costs_the_first_train():
    office = Office(TWO_TURNS, PAIR, "07:44")
    office.signed_on = {"D1": None}
    assert office.crew_warnings() == ["D1 has not signed on, and was due at 07:40"]
    office.order("crew_late", duty="D1", until="07:55")
    assert office.crew_warnings() == ["D1 will miss 1 at A by 10 min"]
    office.signed_on = {"D1": parse_clock("07:44")}
    assert office.crew_warnings() == []


def test_a_warning_keeps_its_identity_as_the_delay_grows():
    office = late(Office(TWO_TURNS, PAIR, "08:05"), "1", "B", "08:18")
    (first,) = list_warnings(office.crews)
    office.order("revise_end", incident=office.log.revision, until="08:19")
    (second,) = list_warnings(office.crews)
    assert first.warning.id == second.warning.id
    assert first.warning.words != second.warning.words


def test_a_leg_that_is_moved_by_hand_is_pinned_and_the_rest_is_repaired_around_it():
    office = Office(TWO_TURNS, PAIR | {"R1": "A", "R2": "A"}, "07:30")
    office.order("crew_absent", duty="D1")
    pinned = office.crews.with_draft(moved(office.crews, "R2", 0, 2))
    words = [step.words.en for step in Repair(pinned, rounds(20)).proposal().steps]
    assert words[0] == "R2 is called from reserve; takes 1 at A; rides 2 to A."
    assert "takes 2 at C" in words[1]
    office.wait_until("08:01")
    with pytest.raises(Refusal, match="it has left"):
        moved(office.crews, "R2", 0, 2)
