"""Placing a railway's own duties on one day's trains."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from crew.given import GivenDuty, Stage
from crew.roster import Aboard, Duty, LabourRules, Leg, Task, Taxi
from crew.travel import joined, taxi_times
from rescheduling.railway.service_time import HOUR, MINUTE, clock
from rescheduling.railway.tables import without_point
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.baseline import Baseline

_RETIMED = HOUR  # a train that has moved by more is another train


def _plain(name: str) -> str:
    return without_point(unicodedata.normalize("NFKC", name)).casefold()


class Placer:
    """A stage that does not fit is left out and noted. A taxi closes any gap."""

    def __init__(self, baseline: Baseline, rules: LabourRules) -> None:
        self.notes: list[str] = []
        self._baseline, self._rules, self._calls = baseline, rules, baseline.calls
        self._taxi = taxi_times(baseline.layout, rules.taxi_kmh)
        self._held: dict[tuple[Task, int], str] = {}
        self._named: dict[str, list[int]] = defaultdict(list)
        for index, train in enumerate(baseline.plan.trains):
            # The runs of a repeating trip have their start after an @.
            for name in {*map(_plain, (train.id, train.number, train.id.rpartition("@")[0]))} - {
                ""
            }:
                self._named[name].append(index)

    def duty(self, given: GivenDuty) -> Duty | None:
        """None if it has trains, but none of them runs."""
        parts = [leg for stage in given.stages for leg in self._legs(given, stage)]
        aboard = [leg for leg in parts if isinstance(leg, Aboard)]
        if not aboard and any(stage.activity != "taxi" for stage in given.stages):
            return None
        start = given.start or given.base or (self._ends(parts[0])[0] if parts else "")
        end = given.end or given.base or (self._ends(parts[-1])[1] if parts else start)
        if not start or (not aboard and None in (given.sign_on, given.sign_off)):
            self.notes.append(
                f"{given.place}: duty {given.id} is left out, as it has no train; "
                "give a reserve its base, and times to sign on and off"
            )
            return None
        legs = joined(list(self._bridged(start, parts, end)))
        sign_on, sign_off = given.sign_on, given.sign_off
        if sign_on is None:
            leaves = self._calls.departure.item(aboard[0].first) - self._by_taxi(legs)
            sign_on = (leaves - self._rules.prepare) // MINUTE * MINUTE
        if sign_off is None:
            back = self._calls.arrival.item(aboard[-1].last) + self._by_taxi(legs[::-1])
            sign_off = -(-(back + self._rules.finish) // MINUTE) * MINUTE
        places = given.base or start, start, end
        reserve = given.reserve or not aboard
        return Duty(given.id, given.task, *places, sign_on, sign_off, legs, reserve, given.resumes)

    def _legs(self, duty: GivenDuty, stage: Stage) -> Iterator[Leg]:
        if stage.activity == "taxi":
            yield Taxi(stage.origin, stage.destination, max(0, stage.departs or 0))
            return
        if (found := self._find(duty, stage)) is None:
            return
        hops = [hop for hop in range(*found) if self._calls.line[hop] != NONE]
        rides = dict.fromkeys(hops, stage.activity == "ride")
        if stage.activity == "work":
            if others := [self._held[duty.task, h] for h in hops if (duty.task, h) in self._held]:
                self.notes.append(
                    f"{stage.place}: duty {others[0]} works {stage.train} too, so {duty.id} rides "
                    "it; give each stretch one driver and one conductor at most"
                )
            rides = {hop: (duty.task, hop) in self._held for hop in hops}
            self._held |= {(duty.task, hop): duty.id for hop in hops if not rides[hop]}
        # What runs over another railway is in no leg.
        for (_, rode), group in groupby(enumerate(hops), lambda n: (n[1] - n[0], rides[n[1]])):
            unbroken = [hop for _, hop in group]
            yield Aboard(unbroken[0], unbroken[-1] + 1, rode)

    def _find(self, duty: GivenDuty, stage: Stage) -> tuple[int, int] | None:
        by_id = self._baseline.train_index.get(stage.train)
        named = self._named.get(_plain(stage.train)) or self._named.get(_plain(stage.number), [])
        groups = [] if by_id is None else [[by_id]]
        # A number is no evidence against an id, unless there is a time to confirm it.
        groups += [named] if by_id is None or stage.departs is not None else []
        for trains in groups:
            ways = sorted(way for train in trains for way in self._ways(train, stage))
            if ways and ways[0][0] <= _RETIMED:
                if stage.departs is None and len({self._calls.train[w[2]] for w in ways}) > 1:
                    problem, cure = f"several trains are called {stage.train}", "give its time"
                    break
                return ways[0][2], -ways[0][3]
        else:
            problem, cure = f"train {stage.train} does not run on {self._baseline.plan.date}", ""
            if any(groups):
                at = "" if stage.departs is None else f" at about {clock(stage.departs)}"
                way = f"from {stage.origin or 'its start'} to {stage.destination or 'its end'}"
                problem = f"train {stage.train} does not run {way}{at}"
        self.notes.append(
            f"{stage.place}: {problem}, so it is left out of duty {duty.id}; "
            f"{cure or 'correct the row or remove it'}"
        )
        return None

    def _ways(self, train: int, stage: Stage) -> Iterator[tuple[int, int, int, int]]:
        """How far its two times are out, its first call, and its last call negated."""
        calls = range(*self._baseline.first_calls[train : train + 2])
        firsts = [c for c in calls if self._at(c) == stage.origin] if stage.origin else calls[:1]
        lasts = [c for c in calls if self._at(c) == stage.destination]
        for first in firsts:
            for last in (c for c in (lasts if stage.destination else calls[-1:]) if c > first):
                times = self._calls.departure.item(first), self._calls.arrival.item(last)
                given = stage.departs, stage.arrives
                out = [0 if g is None else abs(t - g) for t, g in zip(times, given, strict=True)]
                yield out[0], out[1], first, -last

    def _at(self, call: int) -> str:
        return self._baseline.layout.stations[self._calls.station.item(call)].id

    def _ends(self, leg: Leg) -> tuple[str, str]:
        if isinstance(leg, Taxi):
            return leg.origin, leg.destination
        return self._at(leg.first), self._at(leg.last)

    def _bridged(self, place: str, legs: list[Leg], end: str) -> Iterator[Leg]:
        for leg in legs:
            origin, destination = self._ends(leg)
            if isinstance(leg, Taxi):
                yield from [Taxi(place, destination, leg.since)] * (place != destination)
            else:
                yield from [Taxi(place, origin)] * (place != origin)
                yield leg
            place = destination
        yield from [Taxi(place, end)] * (place != end)

    def _by_taxi(self, legs: tuple[Leg, ...]) -> int:
        """The seconds in taxis before the first train."""
        index, seconds = self._baseline.layout.station_index, 0
        for leg in legs:
            if not isinstance(leg, Taxi):
                break
            seconds += self._taxi.item(index[leg.origin], index[leg.destination])
        return seconds
