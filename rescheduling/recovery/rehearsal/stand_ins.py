"""The way back to the timetable: a train whose formation is late takes another, or is cancelled.

The late formation gets that one's next train, and so on until it comes to one that it is in time
for.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from rescheduling.railway.service_time import MINUTE
from rescheduling.recovery.rehearsal.agenda import Agenda
from rescheduling.recovery.rehearsal.legs import Leg, Script, Standing
from rescheduling.recovery.rehearsal.occupation import Occupation
from rescheduling.recovery.tactics import KEEP, WITH_SPARES, Tactics
from rescheduling.traffic.arrays import NEVER, NONE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.runs import then_between

_NEAR = 20 * MINUTE  # from a formation's own train back to one that may be cancelled instead


class StandIns:
    def __init__(
        self,
        day: Forecast,
        tactics: Tactics,
        standings: Iterable[Standing],
        agenda: Agenda,
        field: Occupation,
    ) -> None:
        self.agenda, self.field = agenda, field
        self.round_trips: list[tuple[int, int]] = []  # the first calls of those that are cancelled
        self._idle: dict[int, list[int]] = defaultdict(list)  # until when, for want of their trains
        self.working, self.tactics, self.rules = day.working, tactics, day.working.rules
        self._pools: dict[int, list[Standing]] = defaultdict(list)  # by station
        self.present: dict[int, list[Standing]] = defaultdict(list)  # those that have arrived
        for each in standings:
            if each.free:
                self._pools[each.station].append(each)

    def turn(self, standing: Standing, leg: Leg) -> int:
        """From arrival to departure, at the platform."""
        working, end, rules = self.working, standing.end, self.rules
        if end == leg.first and len(leg.takes) == 1:
            return working.calls.dwell.item(end)
        need = rules.turnback if working.reverses(end, leg.first) else rules.dwell
        if standing.before and len(standing.before.formations) > len(standing.formations):
            need = max(need, rules.split)
        if len(leg.takes) > 1:
            need = max(need, rules.join)
        if end == leg.first or (end, leg.first) in working.baseline.links:
            return min(need, leg.due - working.calls.arrival.item(end))
        return need

    def ready(self, standing: Standing, leg: Leg, now: int) -> int:
        """The soonest that it could leave with a train; it may not have arrived yet."""
        working, calls, arrived = self.working, self.working.calls, min(standing.arrived, now)
        if standing.before is None:
            return standing.arrived
        if standing.then == "stay" or (
            standing.free and standing.onward is not leg and standing.track != NONE
        ):
            return arrived + self.turn(standing, leg)
        if standing.then == "leave":
            way = standing.station, calls.station.item(leg.first)
            return arrived + working.baseline.outside.get(way, 0)
        shunts = 2 * self.rules.shunt
        if (standing.end, leg.first) in working.baseline.links:
            shunts = min(shunts, int(calls.arrival[leg.first] - calls.departure[standing.end]))
        cleared = min(standing.cleared, max(now, arrived + calls.dwell.item(standing.end)))
        return cleared + shunts + calls.dwell.item(leg.first)

    def better(self, leg: Leg, now: int, *, crowded: bool) -> Standing | None:
        """Formations that are here, and worth an order. `crowded`: no platform is free."""
        own, worth = leg.takes[0], self.tactics.worth
        crowded |= any(self.is_in_the_way(each) for each in self.present[own.station])
        stuck = crowded and own.track == NONE and now >= leg.due - worth
        if not stuck and (
            self.tactics.stock == KEEP or self.ready(own, leg, now) < leg.due + worth
        ):
            return None

        def merit(each: Standing) -> tuple[int, int]:
            """Of those that are ready, the one that leaves the late formation most time."""
            time = max(self.ready(each, leg, now), leg.due, now)
            return time, -(each.onward.due if each.onward else NEVER)

        others = (
            each for each in self.present[own.station] if self._suits(each, own, leg, crowded)
        )
        best = min(others, key=merit, default=None)
        if best and (stuck or own.arrived == NEVER):
            gains = stuck or max(self.ready(own, leg, now), now) >= merit(best)[0] + worth
            return best if gains or now >= max(leg.due + worth, merit(best)[0]) else None
        return best if best and self.ready(own, leg, now) >= merit(best)[0] + worth else None

    def is_in_the_way(self, standing: Standing) -> bool:
        waits = standing.track != NONE and standing.then == "stable"
        return waits and not self.field.has_room(standing)

    def _suits(self, other: Standing, own: Standing, leg: Leg, crowded: bool) -> bool:
        working, station = self.working, self.working.calls.station
        if other is own or self._stock(other) != self._stock(own):
            return False
        if other.onward and station[other.start + 1] != station[leg.first + 1]:
            return False
        # Two formations of one train cannot both be given a track at one call.
        spares = (
            self.tactics.stock == WITH_SPARES
            and not crowded
            and not working.schedules(2 * leg.first)
        )
        if other.before is None:
            return spares
        if other.track != NONE:
            return other.end not in working.stabled
        then = then_between(working, other.end, leg.first)
        # One that is in a siding can be ordered there only at the end of its train.
        shunted = then == "stable" or other.end == working.last_call(other.end)
        return spares and shunted

    def _stock(self, standing: Standing) -> list[str]:
        formations = self.working.baseline.plan.formations
        return [formations[each].type for each in standing.formations]

    def hand_over(self, caught: Iterable[Standing], turned: Iterable[Standing]) -> None:
        """Formations that turn take on the trains that are caught, in the order of their times."""
        groups: dict[tuple[object, ...], tuple[list[Standing], list[Standing]]] = {}
        for late, each in (*((True, s) for s in caught), *((False, s) for s in turned)):
            if each.free and each.onward:
                key = self.working.calls.station[each.start + 1], each.station, *self._stock(each)
                groups.setdefault(key, ([], []))[late].append(each)
        for group in groups.values():
            arrival = self.working.calls.arrival
            formations = [s for side in group for s in sorted(side, key=lambda s: arrival[s.end])]
            legs = sorted((s.onward for s in formations if s.onward), key=lambda leg: leg.due)
            for standing, leg in zip(formations, legs, strict=True):
                self._link(standing, leg)

    def follow(self, script: Script, legs: Iterable[Leg], standings: Iterable[Standing]) -> None:
        by_call = {leg.first: leg for leg in legs}
        self.tactics, self.round_trips = self.tactics._replace(stock=KEEP), list(script.round_trips)
        for leg in (by_call[call] for pair in script.round_trips for call in pair):
            leg.cancelled, leg.brings[0].free = True, False
        for each in standings:
            if each.free and (start := script.links.get(each.key, each.start)) != each.start:
                self._link(each, by_call.get(start))

    def exchange(self, leg: Leg, other: Standing) -> None:
        self._link(leg.takes[0], other.onward)
        self._link(other, leg)

    def _link(self, standing: Standing, leg: Leg | None) -> None:
        standing.onward = leg
        if leg:
            leg.takes = [standing]
        if standing.before and standing.cleared == NEVER:
            standing.then = then_between(self.working, standing.end, standing.start)
            self.spare_the_shunts(standing)

    def spare_the_shunts(self, standing: Standing) -> None:
        """A formation that comes late stays at the platform, if its next train is soon due."""
        working, rules = self.working, self.rules
        if standing.onward and standing.free and standing.end not in working.stabled:
            late = standing.arrived - working.calls.arrival.item(standing.end) > rules.shunt
            planned = (standing.end, standing.start) in working.baseline.links
            soon = rules.turnback + 2 * rules.shunt if planned else rules.longest_stand // 2
            if standing.then == "stable" and (late or not planned) and standing.arrived < NEVER:
                if standing.onward.due - max(standing.arrived, self.agenda.now) <= soon:
                    standing.then = "stay"

    def cancel_round_trip(self, leg: Leg) -> bool:
        """With a train back from its terminus, so that both stations keep their numbers."""
        if not (back := next(self._trains_back(leg), None)):
            return False
        there, here = leg.brings[0], back.brings[0]
        idle = self._idle[here.station] = [
            t for t in self._idle[here.station] if t > self.agenda.now
        ]
        if not self.field.has_room(here, besides=len(idle)):
            return False
        idle.append(here.onward.due if here.onward else NEVER)
        if there.onward is not back:
            self._link(back.takes[0], there.onward)
        self._link(leg.takes[0], here.onward)
        there.free = here.free = False
        leg.cancelled = back.cancelled = True
        self.round_trips.append((leg.first, back.first))
        return True

    def _trains_back(self, leg: Leg) -> Iterator[Leg]:
        there = leg.brings[0]
        if not (self._is_whole(leg) and there.onward):
            return
        due, own = there.onward.due, leg.takes[0]
        others = (each.onward for each in self._pools[there.station] if each.free)
        near = [each for each in others if each and abs(each.due - due) <= _NEAR]
        for back in sorted(near, key=lambda each: abs(each.due - due)):
            here = back.brings[0]
            if not back.formed and self._is_whole(back) and here.station == own.station:
                if self._stock(here) == self._stock(own) and here is not own:
                    yield back

    def _is_whole(self, leg: Leg) -> bool:
        calls = self.working.calls_of(self.working.train_of(leg.first))
        ends = (*leg.takes, *leg.brings)
        return calls == range(leg.first, leg.last + 1) and all(each.free for each in ends)
