"""Legs, and the formations that stand at a station between one leg and the next."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from rescheduling.railway.plan import Then
from rescheduling.traffic.arrays import NEVER, NONE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.runs import arrival_key


class Script(NamedTuple):
    """How a rehearsal came out for the formations."""

    links: dict[int, int]  # the next departure of each that was free to change, by `arrival_key`
    round_trips: list[tuple[int, int]]  # the first calls of those that were cancelled


@dataclass(eq=False, slots=True)
class Leg:
    """A run, or the part of one up to a station at which it may change formations."""

    first: int
    last: int
    due: int
    formations: tuple[int, ...]
    takes: list["Standing"] = field(default_factory=list)
    brings: list["Standing"] = field(default_factory=list)
    formed: bool = False  # its formations are settled
    cancelled: bool = False
    claimed: int = NONE  # the call up to which single track is kept for it


@dataclass(eq=False, slots=True)
class Standing:
    station: int
    formations: tuple[int, ...]
    before: Leg | None
    onward: Leg | None
    then: Then
    free: bool = False  # it may take another train
    arrived: int = NEVER
    track: int = NONE  # the platform that it stands at
    cleared: int = NEVER  # when it left that for the sidings, or left the area

    @property
    def end(self) -> int:
        return self.before.last if self.before else NONE

    @property
    def key(self) -> int:
        return arrival_key(self.end, self.formations[0])

    @property
    def is_worked(self) -> bool:
        return not (self.before and self.before.cancelled)

    @property
    def start(self) -> int:
        return self.onward.first if self.onward else NONE


def list_legs(
    day: Forecast, cuts: Collection[int], fixed: Collection[int]
) -> tuple[list[Leg], list[Standing]]:
    """Legs end at the calls in `cuts` too. What arrives or leaves by a `fixed` call is not free."""
    (runs, rests), calls = day.network.movements, day.working.calls
    parts: list[list[Leg]] = []
    standings: list[Standing] = []
    for run in runs:
        ends = run.first, *sorted(call for call in cuts if run.first < call < run.last), run.last
        legs = [Leg(a, b, calls.departure.item(a), run.formations) for a, b in pairwise(ends)]
        parts.append(legs)
        standings += (
            Standing(calls.station.item(a.last), run.formations, a, b, "stay")
            for a, b in pairwise(legs)
        )
    together: dict[tuple[object, ...], Standing] = {}
    for rest in rests:
        before = None if rest.before == NONE else parts[rest.before][-1]
        onward = None if rest.after == NONE else parts[rest.after][0]
        standing = Standing(rest.station, (), before, onward, rest.then)
        key = before or rest.formation, onward, rest.then
        together.setdefault(key, standing).formations += (rest.formation,)
    standings += together.values()
    for each in standings:
        if each.before:
            each.before.brings.append(each)
        if each.onward:
            each.onward.takes.append(each)
    stations = day.working.layout.stations
    for each in standings:
        whole = all(leg.formations == each.formations for leg in (each.before, each.onward) if leg)
        named = each.end in fixed or each.start in fixed
        each.free = whole and not named and each.then != "leave" and stations[each.station].turnback
    return [leg for legs in parts for leg in legs], standings
