"""Cancelling a train that has no formation, with one back, so that both ends keep their numbers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from rescheduling.railway.service_time import MINUTE
from rescheduling.recovery.rehearsal.legs import Leg, Standing
from rescheduling.recovery.rehearsal.stage import Stage
from rescheduling.recovery.rehearsal.stand_ins import StandIns
from rescheduling.recovery.tactics import Tactics
from rescheduling.traffic.arrays import NEVER

_NEAR = 20 * MINUTE  # from a formation's own train back to one that may be cancelled instead


class RoundTrips:
    def __init__(
        self, stage: Stage, tactics: Tactics, stand_ins: StandIns, standings: Iterable[Standing]
    ) -> None:
        self.stage, self.tactics, self.stand_ins = stage, tactics, stand_ins
        self.cancelled: list[tuple[int, int]] = []  # their first calls
        self._idle: dict[int, list[int]] = defaultdict(list)  # until when formations have no train
        self._at: dict[int, list[Standing]] = defaultdict(list)  # by station
        for each in standings:
            self._at[each.station].append(each)

    def consider(self, leg: Leg) -> None:
        stage, tactics, now = self.stage, self.tactics, self.stage.agenda.now
        if (
            not 0 < tactics.cancel_past <= now - leg.due
            or leg.due < stage.until + tactics.cancel_from
        ):
            return
        if not (back := next(self._trains_back(leg), None)):
            return
        there, here = leg.brings[0], back.brings[0]
        idle = self._idle[here.station] = [time for time in self._idle[here.station] if time > now]
        if stage.field.has_room(here, besides=len(idle)):
            idle.append(here.onward.due if here.onward else NEVER)
            if there.onward is not back:
                self.stand_ins.link(back.takes[0], there.onward)
            self.stand_ins.link(leg.takes[0], here.onward)
            self.cancel(leg, back)

    def cancel(self, out: Leg, back: Leg) -> None:
        for leg in (out, back):
            leg.cancelled, leg.brings[0].free = True, False
        self.cancelled.append((out.first, back.first))

    def _trains_back(self, leg: Leg) -> Iterator[Leg]:
        there, own, stock = leg.brings[0], leg.takes[0], self.stand_ins.stock
        if not (self._is_whole(leg) and there.onward):
            return
        due = there.onward.due
        others = (each.onward for each in self._at[there.station] if each.free)
        near = [each for each in others if each and abs(each.due - due) <= _NEAR]
        for back in sorted(near, key=lambda each: abs(each.due - due)):
            here = back.brings[0]
            fits = here is not own and here.station == own.station and stock(here) == stock(own)
            if fits and self._is_whole(back):
                yield back

    def _is_whole(self, leg: Leg) -> bool:
        working = self.stage.working
        calls, ends = working.calls_of(working.train_of(leg.first)), (*leg.takes, *leg.brings)
        return calls == range(leg.first, leg.last + 1) and all(each.free for each in ends)
