"""The `duties` of the day file."""

from typing import Any

from crew.checks import Crews
from crew.shifts import Shift
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.calls import DEPARTURE

_IMPOSSIBLE = ("misses", "elsewhere")


def can_be_worked(crews: Crews) -> bool:
    """Whether every train has its crew, and every crew can be at its trains."""
    faults = (fault.kind for shift in crews.shifts.values() for fault in shift.faults)
    return not any(crews.uncovered.values()) and not any(kind in _IMPOSSIBLE for kind in faults)


def duties(crews: Crews) -> list[dict[str, Any]]:
    visits, first = crews.day.visits, crews.pieces.first
    run = visits.run[visits.event_of[2 * first + DEPARTURE] // 2]
    runs, starts = run.tolist(), visits.call[visits.first[run]].tolist()

    def legs(shift: Shift) -> list[dict[str, Any]]:
        found: list[dict[str, Any]] = []
        transfer = 0
        for span in shift.spans:
            if span.piece == NONE:
                transfer += span.arrives - span.departs
                continue
            ends = crews.columns.first[span.piece], crews.columns.last[span.piece]
            start, end = (call - starts[span.piece] for call in ends)
            leg = {"run": runs[span.piece], "task": shift.duty.task if span.is_work else "ride"}
            if found and found[-1].items() >= (leg | {"to": start}).items():
                found[-1]["to"] = end
            else:
                found.append(
                    leg | {"from": start, "to": end} | ({"transfer": transfer} if transfer else {})
                )
            transfer = 0
        return found

    return [
        {"id": name, "derived": crews.roster.is_derived(name), "legs": legs(shift)}
        for name, shift in crews.shifts.items()
    ]
