"""The six warnings."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.wire import DayWarning
from rolling_stock import roster
from rolling_stock.decisions import fleet_after
from rolling_stock.derivation import PERIODIC_SECONDS, SHORT_SECONDS
from rolling_stock.fleet import EVENING, MORNING, Fleet, Inspection, Slot, Unit, WarningKind
from rolling_stock.itineraries import Itinerary, Trip, itineraries
from rolling_stock.wording import INSPECTIONS, WARNINGS, place_name

_ADVICE = Text(
    "Ask for a repair on the formation monitor.", "編成モニタで整理案を作成してください。"
)


class Needs(NamedTuple):
    """What one formation's day must allow."""

    unit: Unit
    slots: dict[Inspection, Slot]  # today's inspections that are not yet recorded
    metres: float  # how far it may run
    tomorrow: str  # where it must be next morning
    depots: tuple[str, ...]
    silenced: frozenset[str]

    def faults(self, itinerary: Itinerary) -> dict[WarningKind, list[Trip]]:
        """Each kind of warning that this itinerary raises, with the trips that are at fault."""
        unit, trips = self.unit, itinerary.trips
        ahead = [trip for trip in trips if not trip.begun]
        found: dict[WarningKind, list[Trip]] = {}
        if barred := [trip for trip in trips if unit.type in trip.barred]:
            found["type"] = barred
        if foreign := [trip for trip in ahead if trip.owners and unit.depot not in trip.owners]:
            found["depot"] = foreign
        if itinerary.night != self.tomorrow:
            found["tomorrow"] = list(trips[-1:])
        for inspection, slot in self.slots.items():
            if not has_time(itinerary, slot):
                found[inspection] = ahead[:1]
        if "periodic" not in self.slots and sum(trip.metres for trip in trips) > self.metres:
            found["periodic"] = ahead[-1:]
        if (clashes := self._clashes(itinerary, ahead)) is not None:
            found["reserved"] = clashes
        return {kind: trips for kind, trips in found.items() if kind not in self.silenced}

    def _clashes(self, itinerary: Itinerary, ahead: list[Trip]) -> list[Trip] | None:
        if withdrawn := self.unit.withdrawn:
            for n, trip in enumerate(itinerary.trips):
                starts = n == 0 or itinerary.trips[n - 1].last != trip.first
                if (
                    not trip.begun
                    and starts
                    and trip.origin in self.depots
                    and trip.departs >= withdrawn.since
                ):
                    return list(itinerary.trips[n:])
        for each in self.unit.reservations:
            if not any(
                a <= each.since and each.until <= b for a, b in itinerary.stays_at(each.station)
            ):
                return [t for t in ahead if t.departs < each.until and t.arrives > each.since]
        return None


def has_time(itinerary: Itinerary, slot: Slot) -> bool:
    stays = itinerary.stays_at(slot.depot)
    return any(
        min(until, slot.until) - max(since, slot.since) >= slot.seconds for since, until in stays
    )


def warning_id(formation: str, kind: str) -> str:
    return f"stock-{kind}-{formation}"


class Stock:
    """The fleet set beside one forecast."""

    def __init__(self, day: Forecast, morning: Fleet) -> None:
        self.day, self.morning, self.fleet = day, morning, fleet_after(morning, day.log)

    def under(self, day: Forecast) -> "Stock":
        return Stock(day, self.morning)

    @cached_property
    def itineraries(self) -> list[Itinerary]:
        return itineraries(self.day, self.fleet)

    @cached_property
    def needs(self) -> list[Needs]:
        cells = roster.tomorrow(self.fleet)
        starts = (self.fleet.workings[cell[MORNING]].start for cell in cells)
        return [self._needs(*pair) for pair in zip(self.fleet.units, starts, strict=True)]

    @cached_property
    def faults(self) -> dict[tuple[int, WarningKind], list[Trip]]:
        """By formation and kind."""
        return {
            (index, kind): trips
            for index, (needs, itinerary) in enumerate(
                zip(self.needs, self.itineraries, strict=True)
            )
            for kind, trips in needs.faults(itinerary).items()
        }

    def _needs(self, unit: Unit, tomorrow: str) -> Needs:
        fleet, slots = self.fleet, dict[Inspection, Slot]()
        overdue = (fleet.date - unit.short_on).days >= fleet.limits.short_days
        short = fleet.slot(unit.cell, "short")
        if unit.short_on != fleet.date and (short or overdue):
            slots["short"] = short or Slot(unit.depot, EVENING, SHORT_SECONDS)
        old = (fleet.date - unit.periodic_on).days >= fleet.limits.periodic_days
        rostered = fleet.workings[unit.rostered].periodic
        if unit.periodic_on != fleet.date and (
            old or (rostered and not roster.periodic_day(fleet, unit))
        ):
            usual = rostered or Slot(unit.depot, EVENING, PERIODIC_SECONDS)
            slots["periodic"] = fleet.slot(unit.cell, "periodic") or usual
        now = self.day.now
        return Needs(
            replace(unit, reservations=tuple(r for r in unit.reservations if r.until > now)),
            slots,
            1000 * (fleet.limits.periodic_km - unit.km),
            tomorrow,
            fleet.depots,
            frozenset(kind for kind in WARNINGS if fleet.is_silenced(kind, unit.id)),
        )

    def warning_id(self, formation: int, kind: str) -> str:
        return warning_id(self.fleet.units[formation].id, kind)

    def warnings(self) -> list[DayWarning]:
        return sorted(self._warnings(), key=lambda w: (w.severity != "urgent", w.time, w.id))

    def _warnings(self) -> Iterator[DayWarning]:
        working = self.day.working
        for (index, kind), trips in self.faults.items():
            yield DayWarning(
                id=self.warning_id(index, kind),
                kind=f"stock_{kind}",
                severity="urgent" if kind in ("type", "reserved", "periodic") else "caution",
                words=self._words(index, kind, trips),
                advice=_ADVICE,
                time=trips[0].departs if trips else self.day.now // 3600 * 3600,
                call=trips[0].first if trips else NONE,
                page=f"formations/#{self.fleet.units[index].id}",
                trains=list(dict.fromkeys(working.train_of(trip.first) for trip in trips)),
            )

    def _words(self, index: int, kind: WarningKind, trips: list[Trip]) -> Text:
        needs, layout = self.needs[index], self.day.working.layout
        unit, train = needs.unit, self.day.working.number(trips[0].first) if trips else ""

        def words(en: str, ja: str, **places: str) -> Text:
            named = {key: place_name(layout, place) for key, place in places.items()}
            what = INSPECTIONS.get(kind, "")
            return say(en, ja, f=unit.id, train=train, type=unit.type, what=what, **named)

        if kind == "type":
            return words(
                "{f} is of type {type}, which may not work {train}",
                "{f}（{type}形）は{train}に充当できません",
            )
        if kind == "depot":
            en, ja = (
                "{f} of {own} would work {train} of {other}",
                "{own}所属の{f}が{other}の運用（{train}）に充当",
            )
            return words(en, ja, own=unit.depot, other=min(trips[0].owners))
        if kind == "tomorrow":
            en, ja = (
                "{f} ends the day at {end}, but starts tomorrow at {start}",
                "{f}は{end}で滞泊しますが、翌日は{start}出区です",
            )
            return words(en, ja, end=self.itineraries[index].night, start=needs.tomorrow)
        if kind != "reserved" and kind in needs.slots:
            return words(
                "{f} misses its {what} at {at}",
                "{f}は{at}での{what}を受けられません",
                at=needs.slots[kind].depot,
            )
        if kind == "periodic":
            return words(
                "{f} would pass the distance for its {what}", "{f}は{what}の走行キロを超過します"
            )
        if unit.withdrawn or not unit.reservations:
            return words(
                "{f} is out of use, but would work {train}", "使用停止中の{f}が{train}に充当"
            )
        wanted = unit.reservations[0]
        return say(
            "{f} is reserved at {station} from {since} ({task}), but would not be there",
            "役車の{f}が{since}に{station}に在線しません（{task}）",
            f=unit.id,
            station=place_name(layout, wanted.station),
            since=clock(wanted.since),
            task=wanted.task,
        )
