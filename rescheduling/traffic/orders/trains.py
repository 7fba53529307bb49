"""Orders that take a train, or part of one, out of the timetable."""

from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from rescheduling.railway.text import Text
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import CallId, StationId, register
from rescheduling.traffic.incidents import Blockage
from rescheduling.traffic.orders.base import CallOrder, Placing, departures, place
from rescheduling.traffic.orders.formations import (
    holders,
    pair_up,
    require_turnback,
    require_worked_by,
)
from rescheduling.traffic.runs import arrival_key
from rescheduling.traffic.working import WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast

_WORTH_BEING_LATE = 120  # a turned formation may take a train that it would make this late


@register
class Cancel(CallOrder, frozen=True, tag="cancel"):
    """Cancels a train from a call to its end, or only as far as the station `until`.

    Its formation goes on with the next train of its working that it can reach.
    """

    until: StationId | None = None
    untraced: bool = False  # for a feed: a working that is only a guess loses no other train

    settled = ("untraced",)

    def completed(self, day: "Forecast") -> Self:
        day.require_pending(self.departure)
        if self.until and later_call(day.working, self.call, self.until) is None:
            raise self._refusal(
                day,
                "{train} does not go from {station} to {until}.",
                "{train}は{station}から{until}へは行きません。",
                until=day.working.layout.station(self.until).name,
            )
        return self

    def _end(self, working: WorkingTimetable) -> int:
        end = later_call(working, self.call, self.until) if self.until else None
        return working.last_call(self.call) if end is None else end

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day,
            "Cancel {train} from {station} to {end}",
            "{train} {station}〜{end}間 運休",
            end=day.working.station(self._end(day.working)).name,
        )

    def apply(self, working: WorkingTimetable) -> None:
        working.runs[self.call : self._end(working)] = False
        for index in working.assigned(self.call) if self.untraced else ():
            came = NONE
            for first, last in working.workings[index]:
                if first <= self.call < last:
                    working.untraced.add(
                        self.call if first < self.call else arrival_key(came, index)
                    )
                came = last


@register
class TurnBack(CallOrder, frozen=True, tag="turn_back"):
    """Ends a train at a call, from where its formation goes back as `onward`.

    That train is cut too, at `other_end`, where its own formation turns and takes over what is left
    of this one. By default `onward` is the first train back that can be cut, and `other_end` is its
    last turnback short of any blockage.
    """

    onward: CallId | None = None
    other_end: CallId | None = None
    track: str | None = None
    placings: tuple[Placing, ...] = ()

    settled = ("placings",)

    def completed(self, day: "Forecast") -> Self:
        working = day.working
        day.require_movement(self.arrival)
        day.require_pending(self.departure)
        require_turnback(day, self.call)
        onward = self.onward
        if onward is None and (onward := next(iter(trains_back(day, self.call)), None)) is None:
            raise self._refusal(
                day,
                "No train is left for {train} to go back as from {station}.",
                "{station}で{train}から折り返せる列車がありません。",
            )
        day.require_pending(2 * onward + DEPARTURE)
        self._require_same_station(day, onward)
        if self.track is not None:
            working.layout.track(working.calls.station.item(self.call), self.track)
        order = replace(self, onward=onward, other_end=self._other_end(day, onward))
        turnback = working.rules.turnback
        placings = place(day, onward, day.time_of(self.arrival) + turnback)
        resumed = order._resumed(working)
        if order.other_end is not None and working.runs[resumed]:
            placings += place(day, resumed, day.time_of(2 * order.other_end + ARRIVAL) + turnback)
        return replace(order, placings=placings)

    def _other_end(self, day: "Forecast", onward: int) -> int | None:
        """None if the other train needs no cut: it starts here, or is this formation's own."""
        working = day.working
        if not needs_cut(day, self.call, onward):
            return None
        end = last_turnback(day, onward) if self.other_end is None else self.other_end
        if end is None or end >= onward or working.train_of(end) != working.train_of(onward):
            raise self._refusal(
                day,
                "{other} has nowhere left to turn before {station}. Choose a later train.",
                "{other}には{station}の手前で折り返せる駅がありません。後の列車を選んでください。",
                other=working.number(onward),
            )
        day.require_pending(2 * end + DEPARTURE)
        return end

    def _resumed(self, working: WorkingTimetable) -> int:
        """The call from which this train runs again, or its last."""
        resumed = None
        if self.other_end is not None:
            resumed = later_call(working, self.call, working.station(self.other_end).id)
        return working.last_call(self.call) if resumed is None else resumed

    def calls(self) -> tuple[int, ...]:
        return (self.call,) if self.onward is None else (self.call, self.onward)

    def describe(self, day: "Forecast") -> Text:
        working, other = day.working, day.working.number(self.calls()[-1])
        if self.other_end is None:
            return self._say(
                day,
                "Turn {train} back at {station} as {other}",
                "{train} {station}で{other}に折返し変更",
                other=other,
            )
        return self._say(
            day,
            "Turn {train} back at {station} as {other}, which is cancelled from {end} to there",
            "{train} {station}で{other}に折返し変更（{other}は{end}〜{station}間運休）",
            other=other,
            end=working.station(self.other_end).name,
        )

    def apply(self, working: WorkingTimetable) -> None:
        onward = self.calls()[-1]
        working.runs[self.call : self._resumed(working)] = False
        if self.other_end is not None:
            working.runs[self.other_end : onward] = False
        arriving, pairs = holders(working, self.call - 1), pair_up(working, self.call - 1, onward)
        for one, other in pairs:
            cut = working.divide(one, self.call, ARRIVAL)
            other_cut = working.divide(other, onward, DEPARTURE)
            if one == other:
                for first, last in working.workings[one][cut:other_cut]:
                    working.runs[first:last] = False
            working.exchange(one, cut, other, other_cut)
        # Formations that are coupled stay so, even if the other train had fewer.
        for one in set(arriving) - {one for one, _ in pairs}:
            if pairs and one < len(working.baseline.homes):
                working.attach(one, working.divide(one, self.call, ARRIVAL), pairs[0][0], onward)
        if self.track is not None:
            station = working.calls.station.item(self.call)
            working.tracks[self.call] = working.layout.track(station, self.track)
        for placing in self.placings:
            placing.apply(working)

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        require_worked_by(after, self.calls()[-1], after.formations(self.arrival))


def later_call(working: WorkingTimetable, call: int, station: str) -> int | None:
    later = range(call + 1, working.last_call(call) + 1)
    return next((each for each in later if working.station(each).id == station), None)


def needs_cut(day: "Forecast", call: int, onward: int) -> bool:
    """Whether a formation other than the one arriving by `call` would bring `onward` here."""
    own = set(day.formations(2 * call + ARRIVAL)) & set(day.working.assigned(onward))
    return not own and onward > 0 and bool(day.working.runs[onward - 1])


def last_turnback(day: "Forecast", call: int) -> int | None:
    """The last call before this one at which its train can still turn, short of any blockage."""
    working, found = day.working, None
    blockages = [
        (incident, incident.lines(working.layout))
        for incident in day.log.incidents.values()
        if isinstance(incident, Blockage)
    ]
    first = working.first_calls[working.train_of(call)]
    for each in range(first, call):
        if not working.runs[each] or day.happened[2 * each + DEPARTURE]:
            found = None
            continue
        if each == first or working.station(each).turnback:
            found = each
        due, line = max(day.now, working.calls.departure[each]), working.calls.line[each]
        if any(line in lines and b.start <= due < b.until for b, lines in blockages):
            break
    return found


def trains_back(day: "Forecast", call: int, count: int = 4) -> list[int]:
    """The next departures that a train could go back as, if it were turned at a call."""
    working, found = day.working, []
    ready = max(day.time_of(2 * call + ARRIVAL) + working.rules.turnback, day.now)
    station = working.calls.station
    for onward in departures(day, station.item(call), station.item(call - 1)).tolist():
        in_time = working.calls.departure[onward] >= ready - _WORTH_BEING_LATE
        if in_time and (not needs_cut(day, call, onward) or last_turnback(day, onward) is not None):
            found.append(onward)
            if len(found) == count:
                break
    return found
