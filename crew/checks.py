"""The roster set beside one forecast: every duty's shift, and the pieces that have no crew."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from crew.decisions import NewLegs, roster_after
from crew.pieces import cut_pieces, knowledge
from crew.roster import TASKS, Aboard, Duty, Roster, Task
from crew.shifts import Fault, Shift
from crew.travel import taxi_times
from rescheduling.traffic.arrays import NONE, Flags, Ints, full, where
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.refusal import Refusal


class _Columns(NamedTuple):
    """Some of `Pieces` as lists, which are quicker one item at a time."""

    first: list[int]
    last: list[int]
    origin: list[int]
    destination: list[int]
    departs: list[int]
    arrives: list[int]
    begun: list[bool]
    onward: list[int]
    turn: list[int]


class Crews:
    def __init__(
        self,
        day: Forecast,
        morning: Roster,
        signed_on: Mapping[str, int | None] | None = None,
        draft: Iterable[NewLegs] = (),
    ) -> None:
        """`signed_on` has the duties whose crews report, with the time or None.

        `draft` holds changes that are not in the log.
        """
        self.day, self.morning, self.signed_on = day, morning, signed_on or {}
        self.roster, self.layout = roster_after(morning, day.log), day.working.layout
        self.rules, self.draft = self.roster.rules, tuple(draft)
        self.duties = {duty.id: duty for duty in self.roster.duties}
        for each in self.draft:
            each.require_sense(day.working)
            self.duties[each.duty] = replace(self.duty(each.duty), legs=each.legs)
        legs = (leg for d in self.duties.values() for leg in d.legs if isinstance(leg, Aboard))
        cuts = (call for leg in legs for call in (leg.first, leg.last))
        self.pieces = cut_pieces(day, self.rules, self.roster.reliefs, cuts)
        self.columns = _Columns(*(getattr(self.pieces, name).tolist() for name in _Columns._fields))
        self.of_hop: list[int] = self.pieces.of_hop.tolist()
        self.taxi = taxi_times(self.layout, self.rules.taxi_kmh)
        self.base_index = {base.station: n for n, base in enumerate(self.roster.bases)}

    def under(self, day: Forecast) -> "Crews":
        return Crews(day, self.morning, self.signed_on, self.draft)

    def with_draft(self, draft: Iterable[NewLegs]) -> "Crews":
        return Crews(self.day, self.morning, self.signed_on, (*self.draft, *draft))

    def duty(self, name: str) -> Duty:
        if name not in self.duties:
            raise Refusal("There is no duty {duty}.", "{duty}行路はありません。", duty=name)
        return self.duties[name]

    @cached_property
    def known(self) -> Flags:
        return knowledge(self.day, self.pieces, self.roster.bases)

    @cached_property
    def shifts(self) -> dict[str, Shift]:
        shifts = {name: Shift(self, duty) for name, duty in self.duties.items()}
        taken: set[tuple[Task, int]] = set()
        for shift in shifts.values():
            own = {(shift.duty.task, piece) for piece in shift.ahead}
            for _, piece in sorted(own & taken)[:1]:
                call, time = self.columns.first[piece], self.columns.departs[piece]
                shift.faults.append(Fault("doubled", call, time))
            taken |= own
        return shifts

    def needed(self, task: Task) -> Flags:
        """By piece: it has yet to leave, and must have such a crew."""
        conducted = ~self.pieces.empty & self.rules.conductors
        staffed = any(duty.task == task for duty in self.morning.duties)
        return ~self.pieces.begun & (conducted & staffed | (task == "drive"))

    def holders(self, task: Task) -> Ints:
        """By piece: the index of the duty that has yet to work it."""
        holder = full(len(self.pieces.first), NONE)
        for index, shift in reversed(list(enumerate(self.shifts.values()))):
            if shift.duty.task == task:
                holder[np.array(shift.ahead, np.intp)] = index
        return holder

    @cached_property
    def uncovered(self) -> dict[Task, list[int]]:
        return {t: where(self.needed(t) & (self.holders(t) == NONE)).tolist() for t in TASKS}

    def signs_on(self, duty: Duty) -> int:
        """One who reports, and has not yet signed on, can do so now at the soonest."""
        if (actual := self.signed_on.get(duty.id)) is not None:
            return max(duty.sign_on, actual)
        soonest = self.day.now if duty.id in self.signed_on else duty.sign_on
        return max(duty.sign_on, duty.late_until or duty.sign_on, soonest)

    def has_begun(self, piece: int) -> bool:
        return piece != NONE and self.columns.begun[piece]

    def is_lost(self, hop: int) -> bool:
        """Whether a hop that is in no piece is one that a crew still expects to make."""
        calls = self.day.working.calls
        return bool(calls.line[hop] != NONE and calls.departure[hop] >= self.day.now)

    def knows(self, duty: Duty, piece: int) -> bool:
        return bool(self.known.item(self.base_index[duty.base], piece))

    def time_to_change(self, off: int, on: int) -> int:
        if off == NONE:
            return 0
        return (
            self.columns.turn[off] if self.columns.onward[off] == on else self.rules.change_trains
        )
