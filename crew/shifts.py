"""One duty set beside the forecast: when each part of it happens, and what goes wrong."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from crew.roster import Aboard, Duty, Leg, Taxi
from rescheduling.railway.service_time import DAY
from rescheduling.traffic.arrays import NEVER, NONE, UNKNOWN

if TYPE_CHECKING:
    from crew.checks import Crews

FaultKind = Literal[
    "misses",
    "cancelled",
    "elsewhere",
    "doubled",
    "wrong_place",
    "knowledge",
    "long_drive",
    "no_meal",
    "long_duty",
    "short_night",
]


class Span(NamedTuple):
    """A piece of a leg, or a taxi ride."""

    leg: Leg
    piece: int  # NONE for a taxi
    origin: int
    destination: int
    departs: int
    arrives: int
    begun: bool

    @property
    def is_work(self) -> bool:
        return isinstance(self.leg, Aboard) and not self.leg.rides


class Fault(NamedTuple):
    kind: FaultKind
    call: int  # NONE if it concerns no train
    time: int
    seconds: int = 0  # by how much
    place: int = NONE  # where the crew will be


@dataclass(slots=True)
class State:
    """A crew after some spans."""

    place: int
    free: int
    off: int  # the piece that it has just left
    spell: int  # when its continuous work began
    fed: int  # when it signed on, or last went back to work after a meal
    worked: int = UNKNOWN  # when it last stopped work
    waited: int = 0  # its longest wait since


class Shift:
    def __init__(self, crews: "Crews", duty: Duty) -> None:
        self._crews, self.duty, self.faults = crews, duty, list[Fault]()
        self.spans: list[Span] = []
        self.ahead: list[int] = []  # the pieces that it has yet to work
        morning = crews.duties.get(duty.resumes)
        self._bedtime = morning.sign_on + DAY - crews.rules.overnight_rest if morning else NEVER
        self.deadline = min(duty.sign_on + crews.rules.longest_duty, self._bedtime)  # to sign off
        parts = self._parts()
        behind = [n for n, (_, piece) in enumerate(parts) if crews.has_begun(piece)]
        signs_on = duty.sign_on if behind else crews.signs_on(duty)
        start = crews.layout.station_index[duty.start]
        self._state = State(start, signs_on + crews.rules.prepare, NONE, UNKNOWN, duty.sign_on)
        # A train that has left is taken to have had its crew, whatever came before it in the duty.
        past = [n for n in range(max(behind, default=NONE)) if parts[n][1] == NONE] + behind
        for n in sorted(past):
            self._take(*parts[n], begun=True)
        ahead = [part for n, part in enumerate(parts) if n not in past]
        while ahead and isinstance(taxi := ahead[0][0], Taxi) and self._has_set_out(taxi):
            self._take(*ahead.pop(0), begun=True)
        state = self._state
        self.present = State(*(getattr(state, name) for name in State.__slots__))
        if duty.absent:
            self.faults, ahead = [], []
        for part in ahead:
            self._take(*part, begun=False)
        self.ends = state.free + crews.rules.finish if self.spans else duty.sign_off
        if not duty.absent:
            self._check_end()
        # A ring through `Crews.shifts` would hold a whole forecast until the next full collection.
        del self._crews

    def _parts(self) -> list[tuple[Leg, int]]:
        crews, parts = self._crews, list[tuple[Leg, int]]()
        for leg in self.duty.legs:
            if isinstance(leg, Taxi):
                parts.append((leg, NONE))
                continue
            hop, lost = leg.first, NONE
            while hop < leg.last:
                if (piece := crews.of_hop[hop]) != NONE:
                    parts.append((leg, piece))
                    hop = crews.columns.last[piece]
                    continue
                if lost == NONE and crews.is_lost(hop):
                    lost = hop
                    self.faults.append(Fault("cancelled", hop, crews.day.time_of(2 * hop + 1)))
                hop += 1
        return parts

    def _has_set_out(self, taxi: Taxi) -> bool:
        here = self._crews.layout.station_index[taxi.origin] == self._state.place
        return here and taxi.sets_out(self._state.free) < self._crews.day.now

    def _take(self, leg: Leg, piece: int, *, begun: bool) -> None:
        crews, state, columns = self._crews, self._state, self._crews.columns
        if isinstance(leg, Taxi):
            ends = (
                crews.layout.station_index[leg.origin],
                crews.layout.station_index[leg.destination],
            )
            departs, call, need = leg.sets_out(state.free), NONE, 0
            span = Span(leg, NONE, *ends, departs, departs + crews.taxi.item(ends), begun)
        else:
            ends = columns.origin[piece], columns.destination[piece]
            span = Span(leg, piece, *ends, columns.departs[piece], columns.arrives[piece], begun)
            call, need = columns.first[piece], crews.time_to_change(state.off, piece)
        if not begun and span.origin != state.place:
            self.faults.append(Fault("elsewhere", call, span.departs, place=state.place))
        elif not begun and (short := state.free + need - span.departs) > 0:
            self.faults.append(Fault("misses", call, span.departs, short, state.place))
        state.waited = max(state.waited, span.departs - state.free)
        if span.is_work:
            self._work(span, call)
        state.place, state.free, state.off = span.destination, span.arrives, span.piece
        self.spans.append(span)

    def _work(self, span: Span, call: int) -> None:
        state, rules = self._state, self._crews.rules
        if span.departs - state.worked >= rules.pause:
            state.spell = span.departs
        if state.waited >= rules.meal:
            state.fed = span.departs
        state.worked, state.waited = span.arrives, 0
        if span.begun:
            return
        self.ahead.append(span.piece)
        if not self._crews.knows(self.duty, span.piece):
            self._breach("knowledge", call, span.departs, 1)
        if (excess := span.arrives - state.spell - rules.longest_drive) > 0:
            self._breach("long_drive", call, span.departs, excess)
        if (excess := span.arrives - state.fed - rules.meal_within) > 0:
            self._breach("no_meal", call, span.departs, excess)

    def _breach(self, kind: FaultKind, call: int, time: int, excess: int) -> None:
        """Only the first of each kind is worth a warning."""
        if excess > 0 and all(fault.kind != kind for fault in self.faults):
            self.faults.append(Fault(kind, call, time, excess))

    def _check_end(self) -> None:
        crews, duty, state = self._crews, self.duty, self._state
        trains = [span for span in self.spans if span.piece != NONE]
        last = crews.columns.last[trains[-1].piece] if trains else NONE
        over = crews.day.now > max(self.ends, duty.sign_off)
        if state.place != crews.layout.station_index[duty.end] and not over:
            self.faults.append(Fault("wrong_place", last, state.free, place=state.place))
        if ahead := self.ahead:  # else nothing can be done about it
            call, time = crews.columns.first[ahead[-1]], crews.columns.departs[ahead[-1]]
            self._breach(
                "long_duty", call, time, self.ends - duty.sign_on - crews.rules.longest_duty
            )
            self._breach("short_night", call, time, self.ends - self._bedtime)
