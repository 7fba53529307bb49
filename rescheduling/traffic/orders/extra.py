"""The order that adds a train."""

from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Annotated, Self

import numpy as np
from msgspec import Meta
from msgspec.structs import replace

from rescheduling.railway.plan import Call, Train
from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NEVER, NONE, Ints, where
from rescheduling.traffic.baseline import Stint
from rescheduling.traffic.calls import ARRIVAL
from rescheduling.traffic.decision import Order, StationId, Time, register
from rescheduling.traffic.orders.base import Placing, departures, place_among
from rescheduling.traffic.orders.formations import (
    came_by,
    find_rest,
    open_rests,
    require_worked_by,
    rest_begins,
)
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.runs import Rest, arrival_key
from rescheduling.traffic.wording import stretch
from rescheduling.traffic.working import TICKS, WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast


@register
class ExtraTrain(Order, frozen=True, tag="extra_train"):
    """Adds a train by the shortest way, timed like those in the plan.

    It stops everywhere, unless it is `empty`. With no `formation` named, it takes one that has no
    more work, if the origin has any.
    """

    number: Annotated[str, Meta(min_length=1, max_length=20)]
    origin: StationId
    destination: StationId
    departure: Time
    empty: bool = False
    formation: str | None = None
    train: Train | None = None
    first_call: int = 0
    after: int | None = None  # the call by which the formation came
    placings: tuple[Placing, ...] = ()
    # A feed's train comes with its id, its route, and each stop's station, arrival and departure.
    trip: str = ""
    route: str = ""
    stops: tuple[tuple[str, int, int], ...] = ()
    untraced: bool = False  # the workings are only a guess, so any idle formation will do

    settled = ("train", "first_call", "after", "placings", "trip", "route", "stops", "untraced")
    stands_alone = True  # it must know how many calls the one before it added

    def completed(self, day: "Forecast") -> Self:
        day.require_future(self.departure)
        working, first_call = day.working, len(day.working.calls.train)
        stations = [stop[0] for stop in self.stops] or [self.origin, self.destination]
        paths = [working.layout.path(*ends) for ends in pairwise(stations)]
        way = [paths[0][0], *(station for path in paths for station in path[1:])]
        train = self._timed(working, way)
        if self.stops:
            train = self._as_given(train, [len(path) - 1 for path in paths])
        rest = None
        if self.formation is not None:
            rest = find_rest(day, self.formation, way[0], self.departure)
        else:
            idle = (each for each in open_rests(day, way[0]) if each.after == NONE)
            rest = next((each for each in idle if rest_begins(day, each) < self.departure), None)
        if self.untraced:
            rest = _idle(day, way[0], self.departure, train.calls[-1].arrival)
        ready = max(self.departure, rest_begins(day, rest) + working.rules.turnback if rest else 0)
        others = departures(day, way[0], way[1])
        return replace(
            self,
            train=train,
            first_call=first_call,
            formation=working.formation_id(rest.formation) if rest else None,
            after=came_by(day, rest) if rest else None,
            placings=place_among(day, others, first_call, self.departure * TICKS, ready),
        )

    def _timed(self, working: WorkingTimetable, way: list[int]) -> Train:
        plan, layout, rules = working.baseline.calls, working.layout, working.rules
        hops = [_planned_hops(working, *ends) for ends in pairwise(way)]
        calls, time = [], self.departure
        for index, station in enumerate(way):
            leaving = hops[index] if index < len(hops) else None
            at_end = index in (0, len(hops))
            dwell = 0 if at_end or self.empty else rules.dwell
            like = hops[index - 1] + 1 if leaving is None else leaving
            track = layout.tracks[_commonest(plan.track[like])].id
            line = None if leaving is None else layout.lines[_commonest(plan.line[leaving])].id
            stops = at_end or not self.empty
            calls.append(Call(layout.stations[station].id, time, time + dwell, track, line, stops))
            if leaving is not None:
                stopping = leaving[plan.stops[leaving] & plan.stops[leaving + 1]]
                like = stopping if len(stopping) else leaving
                time += dwell + int(np.median(plan.arrival[like + 1] - plan.departure[like]))
        route = working.trains[_commonest(plan.train[hops[0]])].route
        name = f"extra-{len(working.trains) - len(working.baseline.plan.trains) + 1}"
        return Train(name, self.number, route, tuple(calls), self.empty)

    def _as_given(self, train: Train, hops: list[int]) -> Train:
        """With the times of `stops`, which are so many hops apart. It passes the rest."""
        calls, places = list(train.calls), list(accumulate(hops, initial=0))
        for place, (_, arrival, departure) in zip(places, self.stops, strict=True):
            calls[place] = replace(calls[place], arrival=arrival, departure=departure)
        for first, last in pairwise(places):
            usual = [call.arrival for call in train.calls[first : last + 1]]
            span = calls[first].departure, calls[last].arrival
            times = np.interp(usual[1:-1], (usual[0], usual[-1]), span).astype(int).tolist()
            for place, time in enumerate(times, first + 1):
                passes = {"stops": False, "interpolated": True}
                calls[place] = replace(calls[place], arrival=time, departure=time, **passes)
        return replace(train, id=self.trip, route=self.route or train.route, calls=tuple(calls))

    def extra_train(self) -> Train | None:
        return self.train

    def calls(self) -> tuple[int, ...]:
        return (self.first_call,) if self.train else ()

    def describe(self, day: "Forecast") -> Text:
        layout = day.working.layout
        return say(
            "Run {kind} {train} from {origin} at {time} to {destination}{formation}",
            "{kind} {train} 運転：{origin} {time}発 {destination}行{formation}",
            kind=Text("empty train", "臨時回送") if self.empty else Text("extra train", "臨時列車"),
            train=self.number,
            origin=layout.station(self.origin).name,
            destination=layout.station(self.destination).name,
            time=clock(self.departure),
            formation=say(", with {f}", "（{f}）", f=self.formation) if self.formation else "",
        )

    def apply(self, working: WorkingTimetable) -> None:
        stint = Stint(self.first_call, working.last_call(self.first_call))
        working.runs[stint.first : stint.last] = True
        if self.formation is None:
            working.workings.append([stint])
        else:
            formation = working.formation_index(self.formation)
            working.workings[formation].insert(
                working.divide(formation, self.after, ARRIVAL), stint
            )
            if self.untraced:
                came = NONE if self.after is None else self.after
                working.untraced |= {arrival_key(came, formation), stint.last}
        for placing in self.placings:
            placing.apply(working)

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        if self.formation is not None:
            require_worked_by(
                after, self.first_call, (after.working.formation_index(self.formation),)
            )


def _idle(day: "Forecast", station: int, since: int, until: int) -> Rest | None:
    """A formation that is out of service for a span: one that is no spare, and near, if any is."""
    runs, rests = day.network.movements
    margin = day.working.rules.longest_stand

    def is_free(rest: Rest) -> bool:
        wanted = NEVER if rest.after == NONE else day.time_of(2 * runs[rest.after].first + 1)
        ready = rest_begins(day, rest) + day.working.rules.turnback
        return rest.then != "stay" and ready < since and until + margin < wanted

    def cost(rest: Rest) -> tuple[bool, bool]:
        return rest.before == rest.after, rest.station != station

    return min(filter(is_free, rests), key=cost, default=None)


def _planned_hops(working: WorkingTimetable, a: int, b: int) -> Ints:
    plan, layout = working.baseline.calls, working.layout
    hops = where((plan.station == a) & (plan.line != NONE))
    hops = hops.compress(plan.station[hops + 1] == b)
    if not len(hops):
        raise Refusal(
            "The timetable has no train that way over {between} to take a running time from.",
            "{between}のその方向には、運転時分の基準となる列車がありません。",
            between=stretch(layout, layout.stations[a].id, layout.stations[b].id),
        )
    return hops


def _commonest(values: Ints) -> int:
    return int(np.bincount(values).argmax())
