"""Formations between trains: at the platform, to the sidings, and out again."""

from rescheduling.railway.service_time import HOUR
from rescheduling.recovery.rehearsal.agenda import Acts
from rescheduling.recovery.rehearsal.legs import Leg, Standing
from rescheduling.recovery.rehearsal.round_trips import RoundTrips
from rescheduling.recovery.rehearsal.stage import RETRY, Stage
from rescheduling.recovery.rehearsal.stand_ins import StandIns
from rescheduling.traffic.arrays import NEVER, NONE
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.refusal import Refusal

_STUCK = 8 * HOUR


class Forming:
    def __init__(
        self, stage: Stage, stand_ins: StandIns, round_trips: RoundTrips, since: int
    ) -> None:
        """A train that is due before `since` keeps its formations."""
        self.stage, self.agenda, self.field, self.since = stage, stage.agenda, stage.field, since
        self.stand_ins, self.round_trips = stand_ins, round_trips

    def form(self, leg: Leg) -> Acts[tuple[int, int] | None]:
        """Returns its track, and when it is ready to leave; nothing if it is cancelled."""
        stage, stand_ins, call = self.stage, self.stand_ins, leg.first
        wanted = NEVER  # since when it has waited for a platform
        while not self._is_cancelled(leg):
            now = self.agenda.now
            wake = max(now + RETRY, leg.due + stand_ins.worth)
            if all(each.arrived < NEVER for each in leg.takes):
                for each in leg.takes:
                    if stand_ins.is_in_the_way(each) and now >= leg.due - stand_ins.worth:
                        each.then = "stay"
                    if each.track != NONE and each.then == "stay":
                        return each.track, self._take(leg, each.track)
                ready = max(stand_ins.ready(each, leg) for each in leg.takes)
                if now < (appears := max(ready - stage.dwell[call], stage.planned[2 * call])):
                    wake = appears
                else:
                    track, free = stage.platform(call, wanted := min(wanted, now), starting=True)
                    if free <= now:
                        stage.shunts[2 * call] = now
                        stage.tracks.setdefault(call, track)
                        return track, self._take(leg, track)
                    wake = min(free, wake)
            if now > max(leg.due, stage.until) + _STUCK:
                raise Refusal("Trains would be stuck.", "列車が立ち往生します。")
            yield wake, self.field.station[call]
        return None

    def _is_cancelled(self, leg: Leg) -> bool:
        """Before that, it gets the best formations that there are."""
        own = leg.takes[0]
        if own.free and not leg.cancelled and max(leg.due, self.agenda.now) >= self.since:
            if other := self.stand_ins.better(leg):
                self.stand_ins.exchange(leg, other)
                self.leave_platform(own)
            elif own.arrived == NEVER and leg.due >= self.since:
                self.round_trips.consider(leg)
        return leg.cancelled

    def _take(self, leg: Leg, track: int) -> int:
        field, now = self.field, self.agenda.now
        ready = max(self.stand_ins.ready(each, leg) for each in leg.takes)
        for each in leg.takes:
            if each.track != NONE:
                field.vacate(each.track, each, (now, NEVER))
            elif each.then == "stable":
                field.stabled[each.station] -= len(each.formations)
                ready = max(ready, now + self.stage.dwell[leg.first])
            if each in (present := self.stand_ins.present[each.station]):
                present.remove(each)
            each.track, each.free = NONE, False
        leg.formed = True
        field.holders[track].append(leg)
        self.agenda.tell(field.station[leg.first])
        return ready

    def stand(self, standing: Standing, arrived: int, track: int) -> None:
        """With no track, it has gone to the sidings or left the area already."""
        standing.arrived, standing.track = arrived, track
        if standing.free:
            self.stand_ins.present[standing.station].append(standing)
        if track == NONE:
            self._put_away(standing, max(arrived, 0))
        else:
            self.stand_ins.spare_the_shunts(standing)
            self.field.holders[track].append(standing)
            self.leave_platform(standing)
        if standing.onward:
            self.agenda.tell(self.field.station[standing.start])

    def leave_platform(self, standing: Standing) -> None:
        if standing.track != NONE and standing.then != "stay":
            self.agenda.add(self._clear(standing), 0, 0)

    def clears_at(self, standing: Standing, arrived: int) -> int:
        stage, end = self.stage, standing.end
        due = stage.floor[2 * end + DEPARTURE] if end in stage.working.baseline.ends else 0
        return max(arrived + stage.dwell[end], due)

    def _clear(self, standing: Standing) -> Acts[None]:
        stage, event = self.stage, 2 * standing.end + DEPARTURE
        yield self.clears_at(standing, standing.arrived), NONE
        while self.stand_ins.is_in_the_way(standing):
            returns = standing.onward is not None
            if stage.working.baseline.can_wait_outside(standing.station, returns=returns):
                standing.then = "leave"
            else:
                yield NEVER, standing.station
        if standing.track != NONE and standing.then != "stay":
            stage.shunts[event] = now = self.agenda.now
            self.field.vacate(standing.track, standing, (now, stage.planned[event]))
            self._put_away(standing, now)
            self.agenda.tell(standing.station)

    def _put_away(self, standing: Standing, time: int) -> None:
        standing.track, standing.cleared = NONE, time
        if standing.then == "stable":
            self.field.stabled[standing.station] += len(standing.formations)
