"""What station staff enter in the day's log."""

from typing import Annotated, Literal, NamedTuple, Self

from msgspec import Meta, Struct

from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, listed, say
from rescheduling.shunting.yard import StayKey, yard_of
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import LATEST, CallId, Decision, Order, StationId, Time, register
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.orders import ChangeTrack, DepartNoEarlier
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.working import TICKS, WorkingTimetable

_Index = Annotated[int, Meta(ge=-1, lt=2**30)]
_Moment = Annotated[int, Meta(ge=-LATEST, le=LATEST)]


class PlannedStay(Struct, frozen=True, array_like=True):
    key: tuple[_Index, _Index]
    onward: _Index  # the call by which the formation leaves again
    siding: str  # "" if it stays at the platform
    leaves: _Moment | None = None  # when each shunt starts
    returns: _Moment | None = None
    turn: bool = False  # the whole train turns, so this choice binds the main forecast


@register
class StationPlan(Order, frozen=True, tag="station_plan"):
    """A station's arrangement for the next hours. It replaces the last, wherever they overlap."""

    right = "shunt"

    station: StationId
    tracks: tuple[tuple[CallId, str], ...] = ()
    later: tuple[tuple[CallId, Time], ...] = ()  # departures that are put off
    stays: tuple[PlannedStay, ...] = ()
    times: tuple[tuple[CallId, bool, _Moment], ...] = ()  # of each arrival (false) and departure
    turns: tuple[tuple[CallId, _Moment], ...] = ()  # a call's new place in its platform's queue

    def _orders(self) -> list[Order]:
        return [
            *(ChangeTrack(*each) for each in self.tracks),
            *(DepartNoEarlier(*each) for each in self.later),
        ]

    def completed(self, day: Forecast) -> Self:
        working, station = day.working, day.working.layout.station_index[self.station]
        yard, name = yard_of(working.baseline, station), working.layout.stations[station].name
        named = [*self.calls(), *(call for call, _ in self.turns), *(c for c, _, _ in self.times)]
        named += [call for each in self.stays for call in (each.key[0], each.onward) if call >= 0]
        elsewhere = any(working.calls.station[working.checked(call)] != station for call in named)
        if elsewhere or any(each.siding not in ("", *yard.sidings) for each in self.stays):
            raise Refusal(
                "A plan for {s} may name only its own calls and sidings.",
                "{s}の構内計画には、同駅の列車と留置線だけを指定できます。",
                s=name,
            )
        standing = agreed(day.log, self.station)
        for stay in self.stays:
            marked = (stay.key, True) in standing.marks
            was = (
                standing.stays[stay.key].siding
                if stay.key in standing.stays
                else yard.planned.get(stay.key)
            )
            if marked and was and stay.siding != was:
                raise Refusal(
                    "The shunt to {siding} has begun meanwhile. Look at the new proposal.",
                    "{siding}への入換がすでに始まっています。新しい案を確認してください。",
                    siding=was,
                )
        for order in self._orders():
            order.completed(day)
        return self

    def calls(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(call for call, _ in (*self.tracks, *self.later)))

    def subjects(self) -> set[tuple[str, object]]:
        return {("station", self.station)}

    def describe(self, day: Forecast) -> Text:
        number = day.working.number
        parts = [
            *(
                say("{t} on track {n}", "{t} {n}番線", t=number(c), n=track)
                for c, track in self.tracks
            ),
            *(
                say("{t} to leave at {at}", "{t} {at}に延発", t=number(c), at=clock(t))
                for c, t in self.later
            ),
        ]
        return say(
            "{station} replanned: {what}",
            "{station} 構内計画変更：{what}",
            station=day.working.layout.station(self.station).name,
            what=listed(parts) if parts else Text("shunts only", "入換のみ"),
        )

    def apply(self, working: WorkingTimetable) -> None:
        for order in self._orders():
            order.apply(working)
        for stay in self.stays:
            if stay.turn:
                working.turns[stay.key[0], stay.onward] = "stable" if stay.siding else "stay"
        for call, slot in self.turns:
            working.slots[2 * call + ARRIVAL] = slot * TICKS

    def verify(self, before: Forecast, after: Forecast) -> None:
        for order in self._orders():
            order.verify(before, after)

    def is_done(self, day: Forecast) -> bool:
        return not any(
            day.pending[2 * call + (DEPARTURE if out else ARRIVAL)] for call, out, _ in self.times
        )


@register
class ShuntMark(Decision, frozen=True, tag="shunt_mark"):
    """Staff say that a shunt has begun, or is done."""

    right = "shunt"
    news = True

    station: StationId
    key: tuple[_Index, _Index]
    outward: bool  # to the siding
    state: Literal["begun", "done"]

    def completed(self, day: Forecast) -> Self:
        call, place = self.key
        known = place < len(day.working.baseline.homes)
        if (
            place < 0
            or not known
            or (call >= 0 and day.working.station(day.working.checked(call)).id != self.station)
        ):
            raise Refusal("There is no such shunt.", "その入換はありません。")
        if self.outward and not (call >= 0 and day.happened[2 * call + ARRIVAL]):
            raise Refusal("Its train has not arrived yet.", "列車がまだ到着していません。")
        return self

    def describe(self, day: Forecast) -> Text:
        call, place = self.key
        return say(
            "{station}: shunt of {what} {way} {state}",
            "{station}：{what}の{way} {state}",
            station=day.working.layout.station(self.station).name,
            what=say("the stock off {t}", "{t}着の編成", t=day.working.number(call))
            if call >= 0
            else day.working.formation_id(place),
            way=Text("to the siding", "引上げ")
            if self.outward
            else Text("to the platform", "据付け"),
            state=Text("begun", "開始") if self.state == "begun" else Text("done", "完了"),
        )

    def is_done(self, day: Forecast) -> bool:
        return True


class Agreed(NamedTuple):
    """What a station's accepted plans and marks add up to."""

    stays: dict[StayKey, PlannedStay]
    times: dict[tuple[int, bool], int]
    tracks: dict[int, str]
    marks: dict[tuple[StayKey, bool], dict[str, int]]  # the time of each state


def agreed(log: DayLog, station: str) -> Agreed:
    found = Agreed({}, {}, {}, {})
    for entry in log.in_force.values():
        match entry.content:
            case StationPlan() as plan if plan.station == station:
                found.stays.update((each.key, each) for each in plan.stays)
                found.times.update(((call, out), time) for call, out, time in plan.times)
                found.tracks.update(plan.tracks)
            case ShuntMark() as mark if mark.station == station:
                found.marks.setdefault((mark.key, mark.outward), {})[mark.state] = entry.time
            case ChangeTrack(call):  # the dispatcher's word, which the station leaves be
                found.tracks.pop(call, None)
    return found
