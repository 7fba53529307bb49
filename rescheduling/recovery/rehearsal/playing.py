"""Setting a rehearsal going from where the trains are."""

from collections.abc import Collection

from rescheduling.recovery.rehearsal.agenda import Acts
from rescheduling.recovery.rehearsal.forming import Forming
from rescheduling.recovery.rehearsal.giving_way import GivingWay
from rescheduling.recovery.rehearsal.legs import Leg, Script, Standing, list_legs
from rescheduling.recovery.rehearsal.round_trips import RoundTrips
from rescheduling.recovery.rehearsal.running import Running
from rescheduling.recovery.rehearsal.stage import Stage
from rescheduling.recovery.rehearsal.stand_ins import StandIns
from rescheduling.recovery.tactics import KEEP, Tactics
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.forecast import Forecast


class Rehearsal:
    def __init__(
        self,
        day: Forecast,
        handovers: Collection[int] = (),
        turns: Collection[int] = (),
        fixed: Collection[int] = (),
    ) -> None:
        """Formations that end at `turns` take on the trains that come late to `handovers`.

        What arrives or leaves by a `fixed` call keeps its formations.
        """
        self.stage, self.handovers, self.turns = Stage(day), handovers, turns
        self.legs, self.standings = list_legs(day, handovers, fixed)
        self.first_links = {each: each.onward for each in self.standings}

    def play(
        self, before: Forecast, tactics: Tactics, since: int, script: Script | None = None
    ) -> Script:
        """`before` has the same past. No formation is changed for a train due before `since`."""
        stage, standings = self.stage, self.standings
        tactics = tactics._replace(stock=KEEP, cancel_past=0) if script else tactics
        stand_ins = StandIns(stage, tactics)
        round_trips = RoundTrips(stage, tactics, stand_ins, standings)
        self._forming = Forming(stage, stand_ins, round_trips, since)
        self._running = Running(stage, GivingWay(stage, tactics.give_way))
        self._find_trains(before, tactics.worth)
        for each in standings:
            each.free &= not (each.onward and each.onward.formed)
        free = [each for each in standings if each.free]
        places = {each.station for each in free if each.end in self.handovers}
        stand_ins.hand_over(
            (each for each in free if each.end in self.turns and each.station in places),
            (each for each in free if each.end in self.handovers),
        )
        for each in standings:
            self._find_formations(each, before)
        if script:
            self._follow(script, free)
        stage.agenda.run(stage.is_calm)
        return Script({s.key: s.start for s in free if s.is_worked}, round_trips.cancelled)

    def _find_trains(self, before: Forecast, notice: int) -> None:
        stage, under_way = self.stage, []
        for leg in self.legs:
            moved = int(before.happened[2 * leg.first + DEPARTURE : 2 * leg.last + 1].sum())
            event, leg.formed = 2 * leg.first + moved, moved > 0
            if not moved:
                appears = min(stage.planned[2 * leg.first], leg.due - notice)
                stage.agenda.add(self._start(leg), appears, leg.due)
            elif event < 2 * leg.last:
                under_way.append((before.times.item(event), event, leg))
        for time, event, leg in sorted(under_way, key=lambda each: each[:2]):
            call, track = event // 2, NONE
            if event % 2 == DEPARTURE:
                self._running.enter(leg, call, time)
            else:
                track = before.ordered_track(call)
                stage.field.holders[track].append(leg)
            ready = time + stage.dwell[call] * (track != NONE)
            stage.agenda.add(self._run(leg, call, track, ready), 0, leg.due)

    def _find_formations(self, standing: Standing, before: Forecast) -> None:
        if standing.onward and standing.onward.formed:
            return
        if standing.before is None:
            self._forming.stand(standing, 0, NONE)
        elif before.happened[2 * standing.end]:
            arrived = before.times.item(2 * standing.end)
            gone = (
                standing.then != "stay" and self._forming.clears_at(standing, arrived) < before.now
            )
            self._forming.stand(
                standing, arrived, NONE if gone else before.ordered_track(standing.end)
            )

    def _follow(self, script: Script, free: list[Standing]) -> None:
        forming, stage, by_call = self._forming, self.stage, {leg.first: leg for leg in self.legs}
        for out, back in script.round_trips:
            forming.round_trips.cancel(by_call[out], by_call[back])
        for each in (each for each in free if each.free):
            if (start := script.links.get(each.key, each.start)) != each.start:
                forming.stand_ins.link(each, by_call.get(start))
                forming.leave_platform(each)
                stage.upset = max(stage.upset, each.onward.due if each.onward else 0)

    def _start(self, leg: Leg) -> Acts[None]:
        if formed := (yield from self._forming.form(leg)):
            yield from self._run(leg, leg.first, *formed)

    def _run(self, leg: Leg, call: int, track: int, time: int) -> Acts[None]:
        track = yield from self._running.run(leg, call, track, time)
        for standing in leg.brings:
            self._forming.stand(standing, self.stage.agenda.now, track)
