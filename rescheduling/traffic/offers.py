"""The decisions that fit a call. A preview has the last word on whether one can be carried out."""

from collections.abc import Iterable, Iterator

import msgspec
import numpy as np

from rescheduling.railway.service_time import MINUTE, clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic import orders
from rescheduling.traffic.amendments import Override
from rescheduling.traffic.arrays import NONE, Flags, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.causes import explain
from rescheduling.traffic.decision import Decision
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.foresight import likely_ranges
from rescheduling.traffic.incidents import FailedTrain, LateTrain
from rescheduling.traffic.orders.base import departures
from rescheduling.traffic.orders.formations import open_rests, rest_begins
from rescheduling.traffic.orders.trains import trains_back
from rescheduling.traffic.wire import CallDetail, Choice, Offer

_NEARBY = 4
_SPAN = 45 * MINUTE

_Choices = Iterable[tuple[Text, Decision]]

_TITLES = {
    "hold": Text("Hold", "抑止"),
    "release": Text("Release", "抑止解除"),
    "depart_no_earlier": Text("Depart no earlier", "延発"),
    "turn_back": Text("Turn back", "折返し変更"),
    "cancel": Text("Cancel", "運休"),
    "change_sequence": Text("Change sequence", "順序変更"),
    "change_track": Text("Change track", "着発線変更"),
    "retime": Text("Retime", "時刻変更"),
    "add_stop": Text("Add stop", "臨時停車"),
    "skip_stop": Text("Skip stop", "臨時通過"),
    "hold_connection": Text("Hold connection", "接続待ち"),
    "change_working": Text("Change next train", "運用変更"),
    "swap": Text("Swap formations", "車両交換"),
    "stable": Text("Send to siding", "入区"),
    "bring_out": Text("Bring out", "出区"),
    "couple": Text("Couple", "併結"),
    "uncouple": Text("Uncouple", "分割"),
    "late_train": Text("Running late", "遅延"),
    "failed_train": Text("Train failed", "車両故障"),
    "override": Text("Override forecast", "予測修正"),
}
_TIME_FIELDS = {
    "depart_no_earlier": "time",
    "retime": "time",
    "override": "time",
    "late_train": "until",
    "failed_train": "until",
}


def call_detail(day: Forecast, call: int) -> CallDetail:
    arrival, departure = 2 * day.working.checked(call) + ARRIVAL, 2 * call + DEPARTURE
    event = departure if day.moving[departure] else arrival
    choices: dict[str, list[Choice]] = {kind: [] for kind in _TITLES}
    for label, decision in _Options(day, call).all():
        choices[decision.kind].append(Choice(label, msgspec.to_builtins(decision)))
    offers = [
        Offer(k, _TITLES[k], found, _TIME_FIELDS.get(k)) for k, found in choices.items() if found
    ]
    likely = likely_ranges(day, day.working.train_of(call))
    return CallDetail(call, day.delay.item(event), explain(day, event), offers, likely)


class _Options:
    def __init__(self, day: Forecast, call: int) -> None:
        self.day, self.working, self.call = day, day.working, call
        self.arrival, self.departure = 2 * call + ARRIVAL, 2 * call + DEPARTURE
        self.station = day.working.calls.station.item(call)
        self.here = say("At {station}", "{station}で", **day.working.words(call))
        self.arrives = bool(day.moving[self.arrival])
        self.leaves = bool(day.working.runs[call] and not day.happened[self.departure])

    def all(self) -> Iterator[tuple[Text, Decision]]:
        if self.leaves:
            yield from self._cancellations()
            yield from self._spares()
        if self.day.pending[self.departure]:
            yield from self._times()
            yield from self._sequences()
            yield from self._other_trains()
        if self.day.pending[self.arrival] or (self.leaves and not self.arrives):
            yield from self._tracks()
        if self.day.pending[self.arrival]:
            yield from self._on_the_way()
        if self.arrives and not self.day.happened[self.departure]:
            yield from self._endings()

    def _train(self, call: int, event: int = DEPARTURE) -> Text:
        return say(
            "{train} at {time} to {end}",
            "{train}（{time}　{end}行）",
            train=self.working.number(call),
            time=clock(self.day.time_of(2 * call + event)),
            end=self.working.station(self.working.last_call(call)).name,
        )

    def _later(self, event: int, minutes: int) -> int:
        return (max(self.day.time_of(event), self.day.now) // MINUTE + minutes) * MINUTE

    def _nearby(self, event: int, eligible: Flags, moment: int) -> list[int]:
        """Other trains' calls at this station, from the nearest to a moment."""
        calls = self.working.calls
        found = where(
            eligible & (calls.station == self.station) & (calls.train != calls.train[self.call])
        )
        apart = np.array(
            [abs(self.day.time_of(2 * each + event) - moment) for each in found.tolist()]
        )
        nearest = np.argsort(apart, kind="stable")[:_NEARBY]
        return [found.item(each) for each in nearest if apart[each] <= _SPAN]

    def _times(self) -> _Choices:
        call, here = self.call, self.here
        yield here, orders.Release(call) if call in self.working.holds else orders.Hold(call)
        yield here, orders.DepartNoEarlier(call, self._later(self.departure, 3))
        yield here, orders.Retime(call, self._later(self.departure, 5))
        yield here, LateTrain(call=call, until=self._later(self.departure, 5))
        yield here, FailedTrain(call=call, until=self._later(self.departure, 20))
        yield Text("Departure", "発"), Override(call, "departure", self._later(self.departure, 2))

    def _on_the_way(self) -> _Choices:
        call = self.call
        yield Text("Arrival", "着"), Override(call, "arrival", self._later(self.arrival, 2))
        short = say("Before {station}", "{station}の手前で", **self.working.words(call))
        yield short, FailedTrain(call=call, event="arrival", until=self._later(self.arrival, 20))
        if self.leaves and not self.working.calls.stops[call]:
            yield self.here, orders.AddStop(call)
        elif self.leaves and self.day.run_of(self.arrival) == self.day.run_of(self.departure):
            yield self.here, orders.SkipStop(call)

    def _cancellations(self) -> _Choices:
        last = self.working.last_call(self.call)
        for end in (last, *range(self.call + 1, last)):
            station = self.working.station(end)
            if end == last or station.turnback:
                label = say("As far as {end}", "{end}まで", end=station.name)
                yield label, orders.Cancel(self.call, None if end == last else station.id)

    def _sequences(self) -> _Choices:
        day, calls, call = self.day, self.working.calls, self.call
        onward = calls.station.item(call + 1)
        queue = np.append(
            departures(day, self.station, onward), departures(day, onward, self.station)
        )
        queue = queue[day.moving[2 * queue + DEPARTURE] & (calls.line[queue] == calls.line[call])]
        turns = queue[np.argsort(day.times[2 * queue + DEPARTURE], kind="stable")].tolist()
        place = turns.index(call)
        for other in reversed(turns[max(0, place - 2) : place]):
            label = say("Ahead of {train}", "{train}より先発", train=self._train(other))
            yield label, orders.ChangeSequence(call, other)
        for other in turns[place + 1 : place + 3]:
            label = say("Behind {train}", "{train}より後発", train=self._train(other))
            yield label, orders.ChangeSequence(call, other, behind=True)

    def _other_trains(self) -> _Choices:
        day, call, stops = self.day, self.call, self.working.calls.stops
        moment, ours = day.time_of(self.departure), day.formations(self.departure)
        if stops[call]:
            late = day.moving[ARRIVAL::2] & stops & (day.times[ARRIVAL::2] > moment - 2 * MINUTE)
            for feeder in self._nearby(ARRIVAL, late, moment):
                if not set(ours) & set(day.formations(2 * feeder + ARRIVAL)):
                    yield self._train(feeder, ARRIVAL), orders.HoldConnection(call, feeder)
        if self.working.station(call).turnback or self.working.station(call).stabling:
            for other in self._nearby(DEPARTURE, day.pending[DEPARTURE::2] & stops, moment):
                if not set(ours) & set(day.formations(2 * other + DEPARTURE)):
                    yield self._train(other), orders.Swap(call, other)
        for formation in map(self.working.formation_id, ours if len(ours) > 1 else ()):
            yield Text.same(formation), orders.Uncouple(call, formation)

    def _tracks(self) -> _Choices:
        layout = self.working.layout
        neighbour = self.working.calls.station.item(self.call + (-1 if self.arrives else 1))
        for track in layout.platforms(self.station, neighbour):
            stand = self.day.network.stands.of_visit[self.day.visits.event_of[self.arrival] // 2]
            there = self.day.visits.event_of[self.arrival] != NONE
            if track != (self.day.allocation.tracks[stand] if there else self.day.track[self.call]):
                name = layout.tracks[track].id
                yield say("Track {n}", "{n}番線", n=name), orders.ChangeTrack(self.call, name)

    def _spares(self) -> _Choices:
        day, ours = self.day, self.day.formations(self.departure)
        moment = max(day.now, day.time_of(self.departure))
        rests = [r for r in open_rests(day, self.station) if rest_begins(day, r) <= moment]
        runs = day.network.movements.runs
        # Those with no more work come first, then those that are needed last.
        needed = {
            r: NONE if r.after == NONE else day.time_of(2 * runs[r.after].first + 1) for r in rests
        }
        free = [r for r in rests if r.formation not in ours and not 0 <= needed[r] <= moment]
        for rest in sorted(free, key=lambda r: (r.after != NONE, -needed[r]))[:_NEARBY]:
            name = self.working.formation_id(rest.formation)
            label = (
                say("{name}, spare", "{name}（予備）", name=name)
                if rest.after == NONE
                else say(
                    "{name}, needed at {time}",
                    "{name}（{time}まで空き）",
                    name=name,
                    time=clock(needed[rest]),
                )
            )
            if rest.then == "stable":
                yield label, orders.BringOut(self.call, name)
            if ours:
                yield label, orders.Couple(self.call, name)

    def _endings(self) -> _Choices:
        day, call, station = self.day, self.call, self.working.station(self.call)
        if self.leaves and station.turnback:
            for onward in trains_back(day, call):
                yield (
                    say("As {train}", "{train}に", train=self._train(onward)),
                    orders.TurnBack(call, onward),
                )
        if not self.leaves and self._formation_is_here():
            starts = (
                self.working.runs
                & ~np.roll(day.moving[DEPARTURE::2], 1)
                & ~day.happened[DEPARTURE::2]
            )
            moment = max(day.now, day.time_of(self.arrival)) + self.working.rules.turnback
            for onward in self._nearby(DEPARTURE, starts, moment):
                if day.formations(2 * onward + DEPARTURE) != day.formations(self.arrival):
                    yield self._train(onward), orders.ChangeWorking(call, onward)
        if station.stabling and (self.leaves or self._formation_is_here()):
            yield Text("Until its next train from here", "次の列車まで"), orders.Stable(call)
            yield Text("For the day", "終日"), orders.Stable(call, for_the_day=True)

    def _formation_is_here(self) -> bool:
        runs = self.day.network.movements.runs
        rests = open_rests(self.day, self.station)
        return any(rest.before != NONE and runs[rest.before].last == self.call for rest in rests)
