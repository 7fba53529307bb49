"""The five moves. Each lets two formations that are at one station take each other's work."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from rescheduling.railway.service_time import MINUTE, clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.decision import Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.orders import Exchange
from rolling_stock.fleet import FOR_GOOD, OUTSIDE
from rolling_stock.itineraries import Itinerary, Trip
from rolling_stock.wording import MOVES

Kind = Literal["turnback", "onward", "swap", "departure", "in_and_out"]

COSTS: dict[Kind, int] = {"departure": 1, "turnback": 2, "onward": 3, "in_and_out": 4, "swap": 10}
"""How much trouble each is. In a swap, passengers must change trains."""

_NOTICE = 3 * MINUTE  # the least that a crew needs before a changed departure
_SWAP_WAIT = 2 * MINUTE  # what a train may be delayed by a swap


class Side(NamedTuple):
    formation: int
    stay: int
    before: Trip | None
    after: Trip | None

    @property
    def is_stabled(self) -> bool:
        return self.before is None or self.before.stabled

    @property
    def runs_through(self) -> bool:
        return bool(self.before and self.after and self.before.last == self.after.first)

    @property
    def partners(self) -> set[int]:
        """The formations that it arrives with and leaves with."""
        if not (self.before and self.after) or self.is_stabled:
            return set()
        return set(self.before.formations) & set(self.after.formations) - {self.formation}


class Move(NamedTuple):
    kind: Kind
    place: str
    one: Side
    other: Side

    def made(self, days: Sequence[Itinerary]) -> list[Itinerary]:
        changed = list(days)
        for side, partner in ((self.one, self.other), (self.other, self.one)):
            own, theirs = days[side.formation], days[partner.formation]
            trips = [*own.trips[: side.stay], *theirs.trips[partner.stay :]]
            changed[side.formation] = own._replace(trips=trips)
        return changed

    def order(self, day: Forecast) -> Order:
        one, other = self.one, self.other
        return Exchange(
            day.working.formation_id(one.formation),
            day.working.formation_id(other.formation),
            one.before.last if one.before else None,
            other.before.last if other.before else None,
        )

    def describe(self, day: Forecast) -> Text:
        working = day.working

        def part(side: Side, gets: Trip | None) -> Text:
            name = working.formation_id(side.formation)
            if gets is None:
                return say("{f} is stabled for the day", "{f}は入区", f=name)
            train, time = working.number(gets.first), clock(gets.departs)
            return say(
                "{f} works {t} at {time}", "{f}を{t}（{time}発）に充当", f=name, t=train, time=time
            )

        one, other = sorted((self.one, self.other))
        return say(
            "{move} at {station}: {one}, and {other}.",
            "{station}で{move}：{one}、{other}。",
            move=MOVES[self.kind],
            station=working.layout.station(self.place).name,
            one=part(one, other.after),
            other=part(other, one.after),
        )


def open_stays(days: Sequence[Itinerary], formation: int, now: int) -> Iterator[tuple[str, Side]]:
    trips = days[formation].trips
    for n in range(len(trips) + 1):
        place, _, until = days[formation].stay(n)
        after = trips[n] if n < len(trips) else None
        if until >= now + _NOTICE and place != OUTSIDE and (not after or after.origin == place):
            yield place, Side(formation, n, trips[n - 1] if n else None, after)


def move_between(day: Forecast, place: str, one: Side, other: Side, *, swaps: bool) -> Move | None:
    """The move, if each formation is there in time for the other's train."""
    if one.formation == other.formation or not (one.after or other.after):
        return None
    if not (_in_time(day, one, other) and _in_time(day, other, one)):
        return None
    if one.after and other.after and one.after.first == other.after.first:
        return None
    # Of two that came in one train, either may be the one to go on with it.
    portions = one.before and other.before and one.before.last == other.before.last
    if one.partners or other.partners:
        return None
    kind: Kind
    if one.runs_through or other.runs_through:
        kind = "onward" if portions else "swap"
    elif one.is_stabled and other.is_stabled:
        kind = "departure"
    elif one.is_stabled or other.is_stabled:
        kind = "in_and_out"
    else:
        turns = all(_reverses(day, side, side) for side in (one, other))
        kind = "turnback" if turns else "onward"
    return Move(kind, place, one, other) if swaps or kind != "swap" else None


def _reverses(day: Forecast, arriving: Side, leaving: Side) -> bool:
    came, goes = arriving.before, leaving.after
    return bool(came and goes and day.working.reverses(came.last, goes.first))


def _in_time(day: Forecast, arriving: Side, leaving: Side) -> bool:
    came, goes, rules = arriving.before, leaving.after, day.working.rules
    if came is None or goes is None:
        return True
    leeway = (goes.departs if goes else FOR_GOOD) - came.arrives
    if came.last == goes.first or (leeway >= 0 and came.formations == goes.formations):
        return True
    if leeway < 0:
        return False
    turns = _reverses(day, arriving, leaving)
    if turns and not day.working.station(came.last).turnback:
        return False
    need = 2 * rules.shunt + MINUTE if came.stabled else rules.turnback if turns else rules.dwell
    return leeway + _SWAP_WAIT * leaving.runs_through >= need
