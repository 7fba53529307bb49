"""A day's duties: made as it opens, guarded as decisions come, and exported."""

import datetime
import logging
from collections.abc import Callable
from typing import Any

import msgspec
from django.db import transaction

from crew import store
from crew.actions.people import point_handhelds
from crew.checks import Crews
from crew.day_file import can_be_worked, duties
from crew.decisions import ChangeDuties, CrewDecision, roster_after, worked_hops
from crew.fitting import fit_roster
from crew.given import GivenCrews
from crew.models import Assignment, CrewMember, MorningRoster
from crew.roster import Roster
from crew.rota import Member, rota
from rescheduling.traffic import store as days
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.decide import Outcome, about
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day
from rescheduling.traffic.refusal import Refusal

GIVEN: list[Callable[[Day], GivenCrews]] = []
"""`controlroom` adds the one that reads the railway's own files."""

_UNUSABLE = "The railway's own duties could not be used, so these are derived; see the log"

logger = logging.getLogger(__name__)


def open_day(day: Day) -> None:
    """No fault in the railway's own data may keep the day from having duties."""
    earlier = days.days_of(day.railway).filter(date__lt=day.date).last()
    last, baseline = store.roster_of(earlier) if earlier else None, days.baseline_of(day)
    try:
        with transaction.atomic():
            own = GIVEN[-1](day) if GIVEN else GivenCrews()
        roster = fit_roster(baseline, own, store.standing_rules(earlier, own))
    except Exception:
        logger.exception("The duties given for %s could not be used", day)
        own = GivenCrews(rules=last.given_rules if last else None, notes=(_UNUSABLE,))
        roster = fit_roster(baseline, own, store.standing_rules(earlier, own))
    given, notes = _employees(day, roster, own)
    roster = msgspec.structs.replace(roster, notes=(*roster.notes, *notes))
    MorningRoster.objects.create(day=day, content=msgspec.json.encode(roster).decode())
    worked = {}
    if earlier and last and day.date - earlier.date == datetime.timedelta(days=1):
        by_id = {duty.id: duty for duty in last.duties}
        worked = {each.member_id: by_id[each.duty] for each in earlier.assignments.all()}
    # An employee whom the files give no duty on a day that they cover is not at work.
    members = [
        Member(each.pk, each.task, each.base)
        for each in store.members_of(day.railway)
        if not (each.employee and own.people)
    ]
    vacant = tuple(duty for duty in roster.duties if duty.id not in given)
    given |= rota(msgspec.structs.replace(roster, duties=vacant), members, worked)
    if day.simulation:
        given |= _simulated(day, roster, given)
    Assignment.objects.bulk_create(
        Assignment(day=day, duty=duty, member_id=member) for duty, member in given.items()
    )
    point_handhelds(day.railway)


def _employees(day: Day, roster: Roster, own: GivenCrews) -> tuple[dict[str, int], list[str]]:
    """The people whom the railway's files put on duties. Those who are new become members."""
    duties = {duty.id: duty for duty in roster.duties if not roster.is_derived(duty.id)}
    members = day.railway.crew_members.filter(simulated=bool(day.simulation))
    known = {each.employee: each for each in members.exclude(employee="")}
    given: dict[str, int] = {}
    unplaced = []
    for duty, employee in (each for each in own.people if each[0] in duties):
        if employee not in known:
            known[employee] = day.railway.crew_members.create(
                employee=employee,
                name=employee[:100],
                task=duties[duty].task,
                simulated=bool(day.simulation),
            )
        member = known[employee]
        if member.left or duty in given or member.pk in given.values():
            unplaced.append(f"{employee} on {duty}")
        else:
            given[duty] = member.pk
    why = "A duty has one person, a person one duty, and nobody who has left has any. Not placed"
    return given, [f"{why}: {', '.join(unplaced)}"] * bool(unplaced)


def _simulated(day: Day, roster: Roster, given: dict[str, int]) -> dict[str, int]:
    vacant = [duty for duty in roster.duties if duty.id not in given]
    count = day.railway.crew_members.filter(simulated=True).count()
    made = CrewMember.objects.bulk_create(
        CrewMember(
            railway=day.railway,
            name=f"Simulated 模擬 {number:03}",
            task=duty.task,
            base=duty.base,
            simulated=True,
        )
        for number, duty in enumerate(vacant, count + 1)
    )
    return {duty.id: member.pk for duty, member in zip(vacant, made, strict=True)}


def veto(day: Day, outcome: Outcome) -> None:
    """Duties must exist, and what they have worked stays theirs."""
    ours = [about(outcome.after.log, each) for each in outcome.decisions]
    ours = [each for each in ours if isinstance(each, CrewDecision)]
    if not ours:
        return
    morning, left = store.roster_of(day), outcome.before.happened[DEPARTURE::2]
    old, new = ({d.id: d for d in roster_after(morning, each.log).duties} for each in outcome[1:])
    for decision in ours:
        assert isinstance(decision, CrewDecision)
        for name in decision.duty_ids():
            if name not in old:
                raise Refusal("There is no duty {duty}.", "{duty}行路はありません。", duty=name)
            differing = {*worked_hops(old[name])} ^ {*worked_hops(new[name])}
            past = [hop for hop in sorted(differing) if hop < len(left) and left[hop]]
            if past and isinstance(decision, ChangeDuties):
                raise Refusal(
                    "It is too late to change {duty}: {train} has left {station}.",
                    "{duty}行路は変更できません。{train}はすでに{station}を発車しています。",
                    duty=name,
                    **outcome.before.working.words(past[0]),
                )


def export(day: Day, forecast: Forecast) -> dict[str, Any]:
    """Duties that cannot be worked as they stand are left out."""
    crews = Crews(forecast, store.roster_of(day))
    return {"duties": duties(crews)} if can_be_worked(crews) else {}
