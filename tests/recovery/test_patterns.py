"""The pattern language, and the survey's own pattern."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from rescheduling.railway.plan import Route
from rescheduling.railway.service_time import MINUTE, clock, parse_clock
from rescheduling.railway.text import Text
from rescheduling.recovery.drafting import Ground
from rescheduling.recovery.obstruction import obstructions
from rescheduling.recovery.patterns import Turn, default_patterns, read_patterns
from rescheduling.recovery.tactics import WAITING
from rescheduling.traffic.day_file import day_file
from tests.conflicts import conflicts
from tests.drawn import coast, railway
from tests.recovery.planning import accept, demo, plans
from tests.traffic.desk import Desk

SURVEY = """
pattern D–E shut for about an hour
when D to E is shut for 45 to 90 minutes
  cancel 1 from C to E
  cancel 2 from B to C
  at C, 1 works 2
  at B, 2 stays
"""
IN_JAPANESE = """
パターン D–E shut for about an hour
D〜E間が４５〜９０分不通のとき
　1をC〜E間で運休。
　2をB〜C間で運休
　Cで1の編成を2に充当
　Bで2の編成を留置
"""


def two_lines():
    """
    A ═══ B ═══ C ═══ D ═══ E     Line 1 runs from A to E, and line 2 from B to F, every hour.
                      ╚════ F
    """
    trains, workings = {}, {"P": "", "Q": ""}
    ways = {"1d": ("ABCDE", 0), "1u": ("EDCBA", 30), "2d": ("BCDF", 10), "2u": ("FDCB", 31)}
    for hour in range(7, 12):
        for name, (way, minute) in ways.items():
            leaves = parse_clock(f"{hour}:00") + minute * MINUTE - 150 * (name == "2u")
            trains[f"{name}{hour}"] = ", ".join(
                f"{station} {clock(leaves + 5 * MINUTE * n, exact=True)}"
                for n, station in enumerate(way)
            )
            workings["PQ"[name[0] == "2"]] += f" {name}{hour}"
    plan = railway(trains, workings, turnbacks="C", tracks={"B": 3, "C": 3}, sidings={"B": 2})
    return replace(
        plan,
        routes=tuple(Route(line, Text.same(f"Line {line}")) for line in "12"),
        trains=tuple(replace(train, route=train.id[0]) for train in plan.trains),
    )


def blocked():
    desk = Desk(two_lines(), "07:58")
    desk.order("blockage", a="D", b="E", until="08:58")
    return desk


def test_the_surveys_pattern_sends_line_1s_formation_to_the_branch():
    desk = blocked()
    (pattern,), faults = read_patterns(SURVEY, desk.day.working)
    assert not faults
    assert pattern.fits(*obstructions(desk.day))
    draft = Ground(desk.day).draft(WAITING._replace(rules=pattern.rules))
    day, call = draft.day, desk.call

    def worked_by(train, station):
        return [day.working.formation_id(f) for f in day.formations(2 * call(train, station) + 1)]

    assert [worked_by("1d8", "B"), worked_by("1d8", "C"), worked_by("1u8", "E")] == [["P"], [], []]
    assert [worked_by("2d8", "B"), worked_by("2d8", "C"), worked_by("2u8", "F")] == [
        [],
        ["P"],
        ["P"],
    ]
    assert [worked_by("2u8", "C"), worked_by("1u8", "C")] == [[], ["P"]]
    # Line 2's formation waits at B, and both are back in their workings for the next hour.
    assert [worked_by("2d9", "B"), worked_by("1d9", "A")] == [["Q"], ["P"]]
    waits = next(r for r in day.network.movements.rests if r.formation == 1 and not r.planned)
    assert (day.working.layout.stations[waits.station].id, waits.then) == ("B", "stable")
    assert day.delay.max() <= 3 * MINUTE
    assert not conflicts(day_file(day))


def test_the_search_starts_from_a_pattern_that_fits():
    desk = blocked()
    (plan,) = plans(desk, patterns=read_patterns(SURVEY, desk.day.working)[0])
    assert plan.draft.tactics.pattern == "D–E shut for about an hour"
    accept(desk, plan)
    assert desk.formations("2d8", "D") == ["P"]


def test_a_pattern_fits_only_its_own_section_and_length():
    (pattern,), _ = read_patterns(SURVEY, blocked().day.working)
    for a, b, until in (("D", "E", "08:20"), ("C", "D", "08:58")):
        desk = Desk(two_lines(), "07:58")
        desk.order("blockage", a=a, b=b, until=until)
        assert not pattern.fits(*obstructions(desk.day))


def test_japanese_reads_the_same():
    working = blocked().day.working
    assert read_patterns(IN_JAPANESE, working) == read_patterns(SURVEY, working)


def test_every_fault_is_named_by_its_line_and_spoils_only_its_own_pattern():
    text = "turn all at C\nwhen D to Z is shut\n  turn all at D\n  cancel 9 from C to E\n  fly"
    patterns, faults = read_patterns(text + SURVEY, blocked().day.working)
    assert [each.line for each in faults] == [1, 2, 3, 4, 5]
    assert "cannot turn back at D" in faults[2].why.en
    assert "no route 9" in faults[3].why.en
    assert len(patterns) == 1


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("plan", [demo, coast])
def test_the_defaults_can_be_read_back_and_cover_every_section(plan, language):
    working = Desk(plan()).day.working
    text = "\n".join(each.in_language(language) for each in default_patterns(working))
    patterns, faults = read_patterns(text, working)
    assert not faults
    assert all(isinstance(rule, Turn) for p in patterns for rule in p.rules)
    covered = {section for each in patterns for section in each.sections}
    assert covered == set(map(frozenset, working.layout.lines_between))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*SURVEY.split(" "), *IN_JAPANESE, "\n", "", "\0", "9" * 30])))
def test_any_text_gives_patterns_or_faults(words):
    text = " ".join(words)
    _, faults = read_patterns(text, blocked().day.working)
    assert all(1 <= each.line <= len(text.splitlines()) and each.why.ja for each in faults)
