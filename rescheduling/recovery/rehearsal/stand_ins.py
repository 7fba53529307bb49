"""The way back to the timetable: a train whose formation is late takes another.

The late formation gets that one's next train, and so on until it comes to one that it is in time
for.
"""

from collections import defaultdict
from collections.abc import Iterable

from rescheduling.recovery.rehearsal.legs import Leg, Standing
from rescheduling.recovery.rehearsal.stage import Stage
from rescheduling.recovery.tactics import KEEP, WITH_SPARES, Tactics
from rescheduling.traffic.arrays import NEVER, NONE
from rescheduling.traffic.runs import then_between


class StandIns:
    def __init__(self, stage: Stage, tactics: Tactics) -> None:
        self.stage, self.working, self.rules = stage, stage.working, stage.working.rules
        self.allowed, self.worth = tactics.stock, tactics.worth
        self.present: dict[int, list[Standing]] = defaultdict(list)  # the free ones, by station
        self._types = [each.type for each in self.working.baseline.plan.formations]

    def stock(self, standing: Standing) -> list[str]:
        return [self._types[each] for each in standing.formations]

    def ready(self, standing: Standing, leg: Leg) -> int:
        """The soonest that it could leave with a train; it may not have arrived yet."""
        baseline, calls, now = self.working.baseline, self.working.calls, self.stage.agenda.now
        arrived = min(standing.arrived, now)
        if standing.before is None:
            return arrived
        if standing.then == "stay" or (standing.onward is not leg and standing.track != NONE):
            return arrived + self._turn(standing, leg)
        if standing.then == "leave":
            return arrived + baseline.outside.get(
                (standing.station, calls.station.item(leg.first)), 0
            )
        shunts, dwell = 2 * self.rules.shunt, self.stage.dwell
        if (standing.end, leg.first) in baseline.links:
            shunts = min(shunts, int(calls.arrival[leg.first] - calls.departure[standing.end]))
        cleared = min(standing.cleared, max(now, arrived + dwell[standing.end]))
        return cleared + shunts + dwell[leg.first]

    def _turn(self, standing: Standing, leg: Leg) -> int:
        """From arrival to departure, at the platform."""
        working, end, rules = self.working, standing.end, self.rules
        if end == leg.first and len(leg.takes) == 1:
            return self.stage.dwell[end]
        need = rules.turnback if working.reverses(end, leg.first) else rules.dwell
        if standing.before and len(standing.before.formations) > len(standing.formations):
            need = max(need, rules.split)
        if len(leg.takes) > 1:
            need = max(need, rules.join)
        if end == leg.first or (end, leg.first) in working.baseline.links:
            return min(need, leg.due - working.calls.arrival.item(end))
        return need

    def better(self, leg: Leg) -> Standing | None:
        """Formations that are here, and that save enough time or make room."""
        own, now, worth = leg.takes[0], self.stage.agenda.now, self.worth
        present, ready = self.present[own.station], self.ready(own, leg)
        crowded = self.stage.platform(leg.first, NEVER, starting=True)[1] == NEVER
        crowded = crowded or any(map(self.is_in_the_way, present))
        shut_out = crowded and own.track == NONE and now >= leg.due - worth
        if not shut_out and (self.allowed == KEEP or ready < leg.due + worth):
            return None

        def merit(each: Standing) -> tuple[int, int]:
            """Of those that are ready, the one that leaves the late formation most time."""
            time = max(self.ready(each, leg), leg.due, now)
            return time, -(each.onward.due if each.onward else NEVER)

        others = (each for each in present if self._suits(each, leg, crowded=crowded))
        if (best := min(others, key=merit, default=None)) is None:
            return None
        leaves = merit(best)[0]
        overdue = own.arrived == NEVER and now >= max(leg.due + worth, leaves)
        return best if shut_out or overdue or ready >= leaves + worth else None

    def is_in_the_way(self, standing: Standing) -> bool:
        waits = standing.track != NONE and standing.then == "stable"
        return waits and not self.stage.field.has_room(standing)

    def _suits(self, other: Standing, leg: Leg, *, crowded: bool) -> bool:
        working, station, own = self.working, self.stage.field.station, leg.takes[0]
        if other is own or self.stock(other) != self.stock(own):
            return False
        if other.onward and station[other.start + 1] != station[leg.first + 1]:
            return False
        if other.track != NONE:
            return other.end not in working.stabled
        # Two formations of one train cannot both be given a track at one call.
        if self.allowed != WITH_SPARES or crowded or working.schedules(2 * leg.first):
            return False
        # One that is in a siding can be ordered there only at the end of its train.
        return other.then == "stable" and (
            other.before is None
            or other.end == working.last_call(other.end)
            or then_between(working, other.end, leg.first) == "stable"
        )

    def hand_over(self, turned: Iterable[Standing], caught: Iterable[Standing]) -> None:
        """Formations that turn take on the trains that are caught, in the order of their times."""
        groups: dict[tuple[object, ...], list[Standing]] = defaultdict(list)
        for side in (turned, caught):
            for each in sorted(side, key=lambda each: self.stage.planned[2 * each.end]):
                if each.free and each.onward:
                    towards = self.stage.field.station[each.start + 1]
                    groups[each.station, towards, *self.stock(each)].append(each)
        for group in groups.values():
            legs = sorted((each.onward for each in group if each.onward), key=lambda leg: leg.due)
            for standing, leg in zip(group, legs, strict=True):
                self.link(standing, leg)

    def exchange(self, leg: Leg, other: Standing) -> None:
        self.link(leg.takes[0], other.onward)
        self.link(other, leg)

    def link(self, standing: Standing, leg: Leg | None) -> None:
        standing.onward = leg
        if leg:
            leg.takes = [standing]
        if standing.before and standing.cleared == NEVER:
            standing.then = then_between(self.working, standing.end, standing.start)
            self.spare_the_shunts(standing)

    def spare_the_shunts(self, standing: Standing) -> None:
        """A formation that is off its plan stays at the platform, if its next train is soon due."""
        working, rules, arrived = self.working, self.rules, standing.arrived
        if not (standing.onward and standing.free) or arrived == NEVER:
            return
        if (standing.end, standing.start) not in working.baseline.links:
            soon = rules.longest_stand // 2
        elif arrived > self.stage.planned[2 * standing.end] + rules.shunt:
            soon = rules.turnback + 2 * rules.shunt
        else:
            return
        waits = standing.onward.due - max(arrived, self.stage.agenda.now)
        if standing.then == "stable" and standing.end not in working.stabled and waits <= soon:
            standing.then = "stay"
