"""The part of the main forecast that one station plans for: its stands and its movements."""

from collections import defaultdict

from rescheduling.railway.service_time import MINUTE
from rescheduling.shunting.decisions import agreed
from rescheduling.shunting.main_line import unhindered
from rescheduling.shunting.problem import (
    Movement,
    Work,
)
from rescheduling.shunting.yard import yard_of
from rescheduling.traffic.arrays import NONE, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.runs import Rest, is_plain_turn

_BEHIND = 10 * MINUTE


class Window:
    def __init__(self, day: Forecast, station: int, horizon: int) -> None:
        self.day, self.working, self.visits = day, day.working, day.visits
        self.yard = yard_of(day.working.baseline, station)
        self.agreed = agreed(day.log, day.working.layout.stations[station].id)
        self.runs = day.network.movements.runs
        self.first, self.last = day.visits.first.tolist(), day.visits.last.tolist()
        self.rests = [rest for rest in day.network.movements.rests if rest.station == station]
        self.time = unhindered(day, station)
        self.groups = self._groups(day.now + horizon)
        self.stand_of = {visit: n for n, group in enumerate(self.groups) for visit in group}
        self.movements: list[Movement] = []
        self.node_of: dict[int, int] = {}  # by the network's event
        self.works: list[Work] = []
        for visit in self.stand_of:
            events = [
                e for e in (2 * visit + ARRIVAL, 2 * visit + DEPARTURE) if self.visits.moves[e]
            ]
            nodes = [self._movement(event) for event in events]
            if len(nodes) == 2:
                self.works.append(Work(nodes[0], nodes[1], self.dwell(visit), "dwell"))
        self._other_railways()

    def ends(self, rest: Rest) -> tuple[int, int]:
        """The visits before and after it."""
        return (
            NONE if rest.before == NONE else self.last[rest.before],
            NONE if rest.after == NONE else self.first[rest.after],
        )

    def _groups(self, until: int) -> list[list[int]]:
        """The visits of each stand. A plain turn has two stands, even if it is on one platform."""
        day, stands, station = self.day, self.day.network.stands, self.yard.station
        here = where(self.working.calls.station[self.visits.call] == station)
        stand = stands.of_visit[here]
        over = day.time[stands.clear[stand]] < day.now - _BEHIND
        here = here[
            (self.time[stands.take[stand]] < until)
            & (~over | (stands.clear[stand] == self.visits.never))
        ]
        turned = {
            self.ends(r)[1] for r in self.rests if r.then == "stay" and is_plain_turn(self.runs, r)
        }
        groups = defaultdict(list)
        for visit, number in zip(here.tolist(), stands.of_visit[here].tolist(), strict=True):
            groups[number, visit in turned].append(visit)
        return sorted(
            groups.values(),
            key=lambda group: min(self.time[2 * v + (not self.visits.moves[2 * v])] for v in group),
        )

    def dwell(self, visit: int) -> int:
        return int(self.working.calls.dwell[self.visits.call[visit]])

    def _movement(self, event: int) -> int:
        call, outward, moves = (
            self.visits.call.item(event // 2),
            event % 2 == DEPARTURE,
            self.visits.moves.item(event),
        )
        neighbour = (
            self.working.calls.station.item(call + (1 if outward else -1)) if moves else NONE
        )
        fixed = bool(self.day.gone[event] if moves else self.day.time[event] < self.day.now)
        counts = moves and not fixed and (outward or not self.day.moving[2 * call + DEPARTURE])
        time = (self.day.time if fixed else self.time).item(event)
        self.node_of[event] = len(self.movements)
        self.movements.append(
            Movement(call, outward, self.stand_of[event // 2], neighbour, time, fixed, counts)
        )
        return self.node_of[event]

    def _other_railways(self) -> None:
        for rest in self.day.network.movements.rests:
            if rest.then == "leave":
                for visit, own in zip(self.ends(rest), (DEPARTURE, ARRIVAL), strict=True):
                    if visit in self.stand_of and 2 * visit + own not in self.node_of:
                        self._movement(2 * visit + own)
                        ends = (
                            self.node_of[2 * visit + ARRIVAL],
                            self.node_of[2 * visit + DEPARTURE],
                        )
                        self.works.append(Work(*ends, self.dwell(visit), "dwell"))
