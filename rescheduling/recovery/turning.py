"""Turning trains short of an obstruction.

Trains are cut in pairs, one each way, whose formations take over each other's journeys. Each side
then keeps as many formations as the timetable has there, which is what lets it be regained.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from rescheduling.recovery.obstruction import Obstruction, Passage, passages
from rescheduling.recovery.patterns import ALL, Turn
from rescheduling.recovery.tactics import Tactics
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.orders import AddStop, TurnBack

_BEYOND = 3600  # no train is cut that is due so long after the expected end


class _Turnable(NamedTuple):
    passage: Passage
    before: dict[int, int]  # by station, nearest first: the calls at which it can still turn
    beyond: dict[int, int]  # those from which it can go on again


class Turning:
    def __init__(self, day: Forecast, obstruction: Obstruction, lead: int) -> None:
        """No order concerns a departure that is due within `lead`."""
        self.day, self.until, self.lead = day, obstruction.incident.until, lead
        self.passages = [
            each for each in passages(day, obstruction) if each.due < self.until + _BEYOND
        ]
        self._trains = [
            each for each in map(self._turnable, self.passages) if each.before and each.beyond
        ]

    def _turnable(self, passage: Passage) -> _Turnable:
        day, working = self.day, self.day.working
        calls = working.calls_of(working.train_of(passage.enters))
        before, beyond = dict[int, int](), dict[int, int]()
        for call in self._while_whole(range(passage.enters, calls.start - 1, -1)):
            if (
                not day.pending[2 * call + DEPARTURE]
                or day.times[2 * call + DEPARTURE] < day.now + self.lead
            ):
                break
            if working.station(call).turnback or call == calls.start:
                before.setdefault(working.calls.station.item(call), call)
        for call in self._while_whole(range(passage.leaves, calls.stop)):
            if not day.moving[2 * call + ARRIVAL]:
                break
            if working.station(call).turnback or call == calls.stop - 1:
                beyond.setdefault(working.calls.station.item(call), call)
        return _Turnable(passage, before, beyond)

    def _is_whole(self, call: int) -> bool:
        """No portion splits or joins there."""
        came, goes = (self.day.formations(2 * call + event) for event in (ARRIVAL, DEPARTURE))
        return not came or not goes or len(came) == len(goes)

    def _while_whole(self, calls: range) -> Iterator[int]:
        for call in calls:
            yield call
            if not self._is_whole(call):
                return

    def _kind(self, train: _Turnable) -> tuple[object, ...]:
        """Trains can be paired if they have the same nearest turnbacks and the same stock."""
        ends = next(iter(train.before)), next(iter(train.beyond))
        formations = self.day.working.baseline.plan.formations
        stock = sorted(
            formations[each].type
            for each in self.day.formations(2 * train.passage.enters + DEPARTURE)
        )
        return *(ends if train.passage.forwards else ends[::-1]), *stock

    def pairs(self, rule: Turn, tactics: Tactics) -> list[tuple[_Turnable, _Turnable]]:
        working, ways = (
            self.day.working,
            defaultdict[tuple[object, ...], tuple[list[_Turnable], list[_Turnable]]](
                lambda: ([], [])
            ),
        )
        for train in self._trains:
            if rule.route in (ALL, working.trains[working.train_of(train.passage.enters)].route):
                ways[self._kind(train)][not train.passage.forwards].append(train)
        found = [
            (one, other)
            for forwards, back in ways.values()
            for one, other in zip(
                forwards[max(tactics.skew, 0) :], back[max(-tactics.skew, 0) :], strict=False
            )
            if one.passage.due + other.passage.due < 2 * (self.until + tactics.longer)
        ]
        return sorted(found, key=lambda pair: pair[0].passage.due + pair[1].passage.due)

    def orders(self, rule: Turn, tactics: Tactics) -> Iterator[list[Order]]:
        """Those of each pair."""
        for index, (one, other) in enumerate(self.pairs(rule, tactics)):
            places = [
                self._place(train, partner, rule, (index, side) in tactics.further)
                for train, partner, side in ((one, other, True), (other, one, False))
            ]
            if index not in tactics.through and places[0] is not None and places[1] is not None:
                yield self._cut(one, other, places[0], places[1]) or self._cut(
                    other, one, places[1], places[0]
                )

    def _place(self, train: _Turnable, partner: _Turnable, rule: Turn, further: bool) -> int | None:
        shared = [station for station in train.before if station in partner.beyond]
        named = next((n for n, station in enumerate(shared) if station in rule.stations), 0)
        return shared[min(named + further, len(shared) - 1)] if shared else None

    def _cut(self, one: _Turnable, other: _Turnable, near: int, far: int) -> list[Order]:
        """None, unless the first arrives at its turnback and the second goes on from there."""
        day, call, onward = self.day, one.before[near], other.beyond[near]
        if not (day.moving[2 * call + ARRIVAL] and day.moving[2 * onward + DEPARTURE]):
            return []
        if not (self._is_whole(call) and self._is_whole(onward)):
            return []
        ends = call, onward, other.before[far], one.beyond[far]
        passed = (AddStop(each) for each in ends if not day.working.calls.stops[each])
        return [*passed, TurnBack(call, onward, other.before[far])]

    def handovers(self, stations: set[int]) -> Iterator[int]:
        """The calls at which trains that wait for the reopening come to one of these stations."""
        stops = self.day.working.calls.stops
        for passage in self.passages:
            if passage.due < self.until:
                beyond = self._turnable(passage).beyond
                yield from [
                    call for station, call in beyond.items() if station in stations and stops[call]
                ][:1]

    def stops(self, cut: set[int]) -> Iterator[Order]:
        """The first fast train through each way also serves the stations that have had no
        trains.
        """
        working = self.day.working
        for forwards in (True, False):
            for train in (t for t in self._trains if t.passage.forwards == forwards):
                calls = range(
                    next(iter(train.before.values())) + 1, next(iter(train.beyond.values()))
                )
                passed = [call for call in calls if not working.calls.stops[call]]
                if passed and working.train_of(calls.start) not in cut:
                    yield from map(AddStop, passed)
                    break
