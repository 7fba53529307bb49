"""Seeded disruptions, with repairs judged by the checks, by an exact model and by the referee."""

import datetime
import random
from contextlib import suppress
from functools import cache

import pytest

from controlroom.demo.railway import build_plan
from crew.checks import Crews
from crew.day_file import duties
from crew.decisions import worked_hops
from crew.derivation import derive_roster
from crew.roster import LabourRules, Taxi
from crew.rota import Member, rota
from crew.warnings import list_warnings
from rescheduling.railway.service_time import DAY, HOUR, MINUTE
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.refusal import Refusal
from tests.crew.exact import best_score, score
from tests.crew.office import Office
from tests.drawn import coast, railway
from tests.traffic.desk import Desk


@cache
def demo():
    plan = build_plan(datetime.date(2026, 6, 2))
    return plan, derive_roster(Baseline(plan))


def upset(office, chance, count, within=HOUR):
    calls = office.log.baseline.calls
    soon = (
        calls.onward
        & (calls.departure > office.day.now)
        & (calls.departure < office.day.now + within)
    )
    for call in chance.sample(soon.nonzero()[0].tolist(), count):
        kind = chance.choice(["late_train", "late_train", "turn_back", "cancel", "crew_absent"])
        decision = {"kind": kind, "call": call}
        if kind == "late_train":
            decision["until"] = int(calls.departure[call]) + MINUTE * chance.randint(8, 35)
        if kind == "crew_absent":
            decision = {"kind": kind, "duty": chance.choice(office.roster.duties).id}
        with suppress(Refusal):
            office.decide(decision)


def past(office):
    left = office.day.happened[1::2]
    return {(d.id, h) for d in office.crews.duties.values() for h in worked_hops(d) if left[h]}


@pytest.mark.parametrize("seed", range(4))
def test_a_repair_breaks_no_rule_and_leaves_the_past_alone(seed):
    (plan, roster), chance = demo(), random.Random(seed)
    office = Office(plan, now=chance.randrange(6 * HOUR, 22 * HOUR), roster=roster)
    for _ in range(2):  # the second builds on journeys that the first has begun
        upset(office, chance, 8)
        before = past(office)
        assert list_warnings(office.crews)
        proposal = office.repair()
        assert past(office) == before
        left = list_warnings(office.crews)
        assert {each.warning.kind for each in left} <= {"crew_no_crew"}
        assert {each.warning.id for each in left} == {each.warning for each in proposal.unsolved}
        office.wait_until(office.day.now + 10 * MINUTE)


def test_the_referee_accepts_repaired_duties(referee):
    plan, roster = demo()
    office = Office(plan, roster=roster)
    planned = day_file(office.day) | {"duties": duties(office.crews)}
    office.wait_until("08:00")
    office.order("blockage", a="midori", b="kusunoki", until="08:40")
    upset(office, random.Random(1), 12)

    def faults():
        day = day_file(office.day) | {"duties": duties(office.crews)}
        return referee["judge"](planned, day, None, 8 * HOUR, True)["faults"]

    assert faults()
    assert office.repair().unsolved == []
    assert faults() == []


def small_case(seed):
    chance, plan = random.Random(seed), coast(laps=2)
    roster = derive_roster(Baseline(plan), LabourRules(conductors=False))
    office = Office(plan, now=8 * HOUR + chance.randrange(20, 50) * MINUTE, roster=roster)
    upset(office, chance, 4, HOUR // 2)
    return office


@pytest.mark.parametrize("seed", range(6))
def test_on_small_cases_it_does_as_well_as_an_exact_model(seed):
    office = small_case(seed)
    before = office.crews
    office.repair(count=150)
    assert score(office.crews, before) == best_score(before)


@pytest.mark.large
def test_the_gap_to_the_exact_model_over_many_cases():
    """Run it with `-s` for the published figure."""
    results = []
    for office in map(small_case, range(100)):
        before = office.crews
        office.repair(count=150)
        results.append((score(office.crews, before), best_score(before)))
    print(
        f"\nequal in {sum(a == b for a, b in results)} of 100;",
        [r for r in results if r[0] != r[1]],
    )
    assert all(ours >= best for ours, best in results)
    assert sum(ours == best for ours, best in results) >= 90


@pytest.mark.parametrize(
    "rules",
    [LabourRules(), LabourRules(change_trains=600, longest_drive=2 * HOUR, longest_duty=8 * HOUR)],
)
def test_derived_duties_cover_every_train_and_keep_the_rules(rules):
    plan, _ = demo()
    office = Office(plan, roster=derive_roster(Baseline(plan), rules))
    assert office.crew_warnings() == []
    kinds = {(each.task, each.reserve, bool(each.resumes)) for each in office.roster.duties}
    assert len(kinds) == 6
    assert {base.station for base in office.roster.bases if "yunosawa" in base.routes} == {
        "oiwake",
        "yunosawa",
    }


def test_the_rota_keeps_overnight_crews_together_and_gives_the_others_their_rest():
    _, roster = demo()
    by_id = {duty.id: duty for duty in roster.duties}
    members = [Member(n, duty.task, duty.base) for n, duty in enumerate(2 * roster.duties)]
    yesterday = {member: by_id[duty] for duty, member in rota(roster, members, {}).items()}
    today = rota(roster, members[: len(by_id)] + members[len(by_id) :: 2], yesterday)
    for name, member in today.items():
        if (last := yesterday.get(member)) and last.resumes:
            assert name == last.resumes
        elif last:
            assert by_id[name].sign_on + DAY - last.sign_off >= 11 * HOUR
    assert len(today) == len(set(today.values())) > 0.9 * len(by_id)


def test_duties_that_begin_before_midnight_raise_no_warning():
    day = Desk(railway({"1": "A 00:00, B 00:30, C 01:00", "2": "C 00:05, B 00:35, A 01:05"})).day
    roster = derive_roster(day.working.baseline)
    assert any(
        duty.sign_on < 0 and isinstance(duty.legs[0], Taxi) for duty in roster.duties if duty.legs
    )
    assert list_warnings(Crews(day, roster)) == []
