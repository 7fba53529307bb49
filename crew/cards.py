"""The duty card, and the words that tell a crew of a new version.

Both rest on the working timetable and not on the forecast, so a delay alone changes neither.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

import msgspec

from crew.decisions import ChangeDuties, roster_after
from crew.roster import Aboard, Duty, Leg, Roster, Taxi
from crew.travel import taxi_times
from crew.wire import Card, CardLeg, Stop
from notices.rostering import DutyChange
from notices.wording import TITLES, Wording
from rescheduling.railway.service_time import HOUR, clock
from rescheduling.railway.text import Text, listed, say
from rescheduling.traffic.amendments import Withdrawal
from rescheduling.traffic.arrays import NONE, Ints, full
from rescheduling.traffic.decide import about
from rescheduling.traffic.decision import Decision
from rescheduling.traffic.log import DayLog


def _hops(legs: Iterable[Leg]) -> set[tuple[int, bool]]:
    aboard = (leg for leg in legs if isinstance(leg, Aboard))
    return {(hop, leg.rides) for leg in aboard for hop in range(leg.first, leg.last)}


class Cards:
    """Every duty's, as some log leaves them."""

    def __init__(self, morning: Roster, log: DayLog) -> None:
        self.morning, self.log, self.working = morning, log, log.book.network.working
        self.roster = roster_after(morning, log)
        self.duties = {duty.id: duty for duty in self.roster.duties}
        self._encoded: dict[str, msgspec.Raw] = {}

    @cached_property
    def crews_by_hop(self) -> dict[str, Ints]:
        """For each task, the index of the duty on each hop."""
        found = {task: full(len(self.working.runs), NONE) for task in ("drive", "conduct")}
        for index, duty in enumerate(self.roster.duties):
            for leg in () if duty.absent else duty.legs:
                if isinstance(leg, Aboard) and not leg.rides:
                    found[duty.task][leg.first : leg.last] = index
        return found

    @cached_property
    def _history(self) -> dict[str, tuple[int, tuple[Leg, ...]]]:
        """For each duty that has changed: the entry that did so last, and its legs before that."""
        planned = {duty.id: duty.legs for duty in self.morning.duties}
        given: dict[str, dict[int, tuple[Leg, ...]]] = {}
        found = {}
        for revision, entry in self.log.decisions.items():
            assert isinstance(entry.content, Decision)
            if isinstance(subject := about(self.log, entry.content), ChangeDuties):
                for each in subject.duties:
                    versions = given.setdefault(each.duty, {0: planned.get(each.duty, ())})
                    found[each.duty] = revision, versions[max(versions)]
                    if isinstance(entry.content, Withdrawal):
                        versions.pop(entry.content.entry, None)
                    else:
                        versions[revision] = each.legs
        return found

    def encoded(self, name: str) -> msgspec.Raw | None:
        if name in self.duties and name not in self._encoded:
            self._encoded[name] = msgspec.Raw(msgspec.json.encode(self.card(name)))
        return self._encoded.get(name)

    def card(self, name: str) -> Card:
        duty, layout = self.duties[name], self.working.layout
        legs, morning = list(self._legs(duty)), self.duties.get(duty.resumes)
        named = {place for leg in legs for place in (leg.origin, leg.destination)}
        start, end = layout.station(duty.start).name, layout.station(duty.end).name
        finish = max((leg.arrives + self.roster.rules.finish for leg in legs), default=0)
        return Card(
            *(name, self.log.baseline.plan.date, duty.version, duty.task, duty.reserve, start, end),
            *(duty.sign_on, max(duty.sign_off, finish), morning.sign_on if morning else None),
            list(dict.fromkeys(s.name for s in layout.stations if s.name in {*named, start, end})),
            legs,
        )

    def _legs(self, duty: Duty) -> Iterator[CardLeg]:
        working, calls, free = self.working, self.working.calls, 0
        before = self._history[duty.id][1] if duty.id in self._history else duty.legs
        for leg in duty.legs:
            if isinstance(leg, Taxi):
                ends = (
                    working.layout.station_index[each] for each in (leg.origin, leg.destination)
                )
                origin, destination = ends
                taxi = taxi_times(working.layout, self.roster.rules.taxi_kmh)
                departs = leg.sets_out(free)
                free = departs + taxi.item(origin, destination)
                names = (working.layout.stations[each].name for each in (origin, destination))
                yield CardLeg(
                    "taxi", "", next(names), next(names), departs, free, leg not in before, []
                )
            else:
                free = calls.arrival.item(leg.last)
                yield CardLeg(
                    "ride" if leg.rides else "work",
                    working.number(leg.first),
                    working.station(leg.first).name,
                    working.station(leg.last).name,
                    calls.departure.item(leg.first),
                    free,
                    leg not in before,
                    []
                    if leg.rides
                    else [self._stop(leg, c) for c in range(leg.first, leg.last + 1)],
                )

    def _stop(self, leg: Aboard, call: int) -> Stop:
        working, calls = self.working, self.working.calls
        return Stop(
            working.station(call).name,
            calls.arrival.item(call) if call > leg.first else None,
            calls.departure.item(call) if call < leg.last else None,
            working.layout.tracks[working.tracks.get(call, calls.track.item(call))].id,
            calls.stops.item(call),
        )

    @cached_property
    def changes(self) -> list[DutyChange]:
        return [
            self._change(self.duties[name], *last)
            for name, last in self._history.items()
            if name in self.duties
        ]

    def _change(self, duty: Duty, entry: int, before: tuple[Leg, ...]) -> DutyChange:
        working, card = self.working, self.card(duty.id)
        gone = [leg for leg in before if leg not in duty.legs]
        new = [leg for leg in duty.legs if leg not in before]
        # A leg that is cut short or lengthened first matters there, and not where it began.
        differing = sorted(hop for hop, _ in _hops(new) ^ _hops(gone))
        last = next((leg.first for leg in duty.legs[::-1] if isinstance(leg, Aboard)), 0)
        call = min(differing, key=working.calls.departure.item, default=last)
        old, now = (
            listed(map(self._words, legs)) if legs else Text("nothing", "なし")
            for legs in (gone, new)
        )
        words = say(
            "Duty {duty} has changed, to version {version}. New: {new}. No longer: {old}.",
            "{duty}行路を変更しました（第{version}版）。追加：{new}。取消：{old}。",
            duty=duty.id,
            version=duty.version,
            new=now,
            old=old,
        )
        wording = Wording(TITLES["duty"], working.station(call).name, words, old, now)
        return DutyChange(duty.id, duty.version, entry, call, card.sign_off + HOUR, wording)

    def _words(self, leg: Leg) -> Text:
        working = self.working
        if isinstance(leg, Taxi):
            a, b = (working.layout.station(each).name for each in (leg.origin, leg.destination))
            return say("a taxi from {a} to {b}", "タクシー {a}→{b}", a=a, b=b)
        return say(
            "ride {train} from {station} ({time}) to {end}"
            if leg.rides
            else "{train} from {station} ({time}) to {end}",
            "{train} {station}（{time}）→{end}" + " 便乗" * leg.rides,
            **working.words(leg.first),
            time=clock(working.calls.departure.item(leg.first)),
            end=working.station(leg.last).name,
        )
