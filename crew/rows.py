"""Duties and warnings as the crew desk draws them."""

from collections.abc import Iterator
from itertools import groupby

from msgspec.structs import replace

from crew import wire
from crew.checks import Crews
from crew.repairs import Repair
from crew.roster import Aboard, Duty, Taxi
from crew.shifts import Shift
from crew.warnings import CrewWarning, list_warnings
from rescheduling.traffic.arrays import NONE


def duty_rows(crews: Crews, names: list[str] | None = None) -> list[wire.DutyRow]:
    mornings = {duty.resumes for duty in crews.duties.values()}
    planned, index = {duty.id: duty for duty in crews.morning.duties}, crews.layout.station_index
    shifts = (crews.shifts[name] for name in (crews.duties if names is None else names))
    return [
        wire.DutyRow(
            *(
                duty.id,
                duty.task,
                index[duty.base],
                index[duty.start],
                index[duty.end],
                duty.reserve,
            ),
            "evening" if duty.resumes else "morning" if duty.id in mornings else "",
            *(duty.version, duty.sign_on, duty.sign_off, shift.ends),
            list(_planned_bars(crews, planned[duty.id])),
            sorted(_bars(crews, shift, planned[duty.id]), key=lambda bar: bar.departs),
        )
        for shift in shifts
        for duty in [shift.duty]
    ]


def _timetabled(crews: Crews, leg: Aboard, cancelled: bool = False) -> wire.Bar:
    calls, first, last = crews.day.working.planned, leg.first, leg.last
    return wire.Bar(
        "cancelled" if cancelled else "ride" if leg.rides else "work",
        crews.day.working.number(first),
        first,
        last,
        calls.station.item(first),
        calls.station.item(last),
        calls.departure.item(first),
        calls.arrival.item(last),
        begun=False,
        changed=False,
    )


def _planned_bars(crews: Crews, duty: Duty) -> Iterator[wire.Bar]:
    for leg in duty.legs:
        if isinstance(leg, Taxi):
            ends = (
                crews.layout.station_index[leg.origin],
                crews.layout.station_index[leg.destination],
            )
            times = leg.since, leg.since + crews.taxi.item(ends)
            yield wire.Bar("taxi", "", NONE, NONE, *ends, *times, False, False)
        else:
            yield _timetabled(crews, leg)


def _bars(crews: Crews, shift: Shift, planned: Duty) -> Iterator[wire.Bar]:
    """A leg is parted where it has got to, so that the rest can be moved."""
    for (leg, begun), group in groupby(shift.spans, key=lambda span: (span.leg, span.begun)):
        spans = list(group)
        start, end = spans[0], spans[-1]
        rest = (
            start.origin,
            end.destination,
            start.departs,
            end.arrives,
            begun,
            leg not in planned.legs,
        )
        if isinstance(leg, Taxi):
            yield wire.Bar("taxi", "", NONE, NONE, *rest)
        else:
            first, last = crews.columns.first[start.piece], crews.columns.last[end.piece]
            train = crews.day.working.number(first)
            yield wire.Bar("ride" if leg.rides else "work", train, first, last, *rest)
    running = {span.leg for span in shift.spans}
    for leg in shift.duty.legs:
        if isinstance(leg, Aboard) and leg not in running and not shift.duty.absent:
            yield _timetabled(crews, leg, cancelled=True)


def warning_row(crews: Crews, found: CrewWarning, seen_by: str = "") -> wire.WarningRow:
    last = crews.columns.last[found.pieces[-1]] if found.pieces else NONE
    return wire.WarningRow(found.warning, found.task, found.duty, last, seen_by)


def draft(logged: Crews, repair: Repair) -> wire.Draft:
    after = repair.crews.with_draft(repair.changes)
    old, new = ({w.warning.id: w for w in list_warnings(each)} for each in (logged, after))
    # A duty that is pinned as it stands has not changed, and must not get a new version.
    newest = {each.duty: each for each in after.draft}
    duties = {name: each for name, each in newest.items() if each.legs != logged.duties[name].legs}
    proposal = repair.proposal()
    steps = [
        step
        for step in proposal.steps
        if any(each["duty"] in duties for change in step.decisions for each in change["duties"])
    ]
    return wire.Draft(
        list(duties.values()),
        duty_rows(after, list(duties)),
        [warning_row(after, each) for name, each in new.items() if name not in old],
        [warning_row(logged, each) for name, each in old.items() if name not in new],
        replace(proposal, steps=steps),
    )
