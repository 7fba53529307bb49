"""The count check: formations at each place tonight against the plan, and empty moves to match."""

from collections import Counter
from itertools import pairwise

import msgspec

from rescheduling.railway.service_time import MINUTE
from rescheduling.railway.text import Text, say
from rescheduling.traffic.decide import decide
from rescheduling.traffic.orders import ExtraTrain
from rescheduling.traffic.preview import added_delay, missing_from
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.warnings import list_warnings
from rescheduling.traffic.wire import Proposal, Step, Unsolved
from rolling_stock.checks import Stock
from rolling_stock.fleet import OUTSIDE
from rolling_stock.wire import Count
from rolling_stock.wording import place_name

_READY = 10 * MINUTE  # from a formation's last arrival, or from now, to its empty move
_LATER = (0, 7 * MINUTE, 20 * MINUTE)
_TOLERATED_DELAY = MINUTE


def _tallies(stock: Stock) -> tuple[Counter[tuple[str, str]], Counter[tuple[str, str]]]:
    """Planned and forecast, by place and type. Each working is counted under the roster's type."""
    fleet = stock.fleet
    planned = Counter((fleet.workings[unit.rostered].end, unit.type) for unit in fleet.units)
    nights = (itinerary.night for itinerary in stock.itineraries)
    return planned, Counter(zip(nights, (unit.type for unit in fleet.units), strict=True))


def counts(stock: Stock) -> list[Count]:
    planned, forecast = _tallies(stock)
    layout = stock.day.working.layout
    order = sorted(planned | forecast, key=lambda key: (layout.station_index.get(key[0], -1), key))
    return [
        Count(place_name(layout, place), kind, planned[place, kind], forecast[place, kind])
        for place, kind in order
    ]


def empty_moves(stock: Stock) -> Proposal:
    """Each shortage is made up from the nearest surplus of its type."""
    revision, steps, unsolved = stock.day.log.revision, [], list[Unsolved]()
    planned, forecast = _tallies(stock)
    for place, kind in sorted((planned - forecast).elements()):
        name = place_name(stock.day.working.layout, place)
        try:
            order, after = _fill(stock, place, kind)
        except Refusal as refusal:
            words = say("{place} is a formation short", "{place}で1編成不足", place=name)
            unsolved.append(Unsolved(f"count-{place}-{len(unsolved)}", words, refusal.reason))
            continue
        cleared = [each.id for each in missing_from(after.warnings(), stock.warnings())]
        words = after.day.log.decisions[after.day.log.revision].words
        steps.append(Step(words, [msgspec.to_builtins(order)], cleared))
        stock = after
    return Proposal(revision, steps, unsolved)


def _fill(stock: Stock, place: str, kind: str) -> tuple[ExtraTrain, Stock]:
    day = stock.day
    planned, forecast = _tallies(stock)
    surplus = forecast - planned
    spare = [
        (stock.needs[n].tomorrow != place, _metres(stock, itinerary.night, place), n)
        for n, itinerary in enumerate(stock.itineraries)
        if stock.fleet.units[n].type == kind and surplus[itinerary.night, kind]
        if OUTSIDE not in (itinerary.night, place) and not stock.fleet.units[n].withdrawn
    ]
    why = Text(
        "No formation is left over that could get there.", "回送できる余剰の編成がありません。"
    )
    for _, _, n in sorted(spare)[:3]:
        itinerary = stock.itineraries[n]
        origin, since, _ = itinerary.stay(len(itinerary.trips))
        ready = -(-(max(since, day.now) + _READY) // MINUTE) * MINUTE
        # If the service has no gap for it, the night has.
        night = int(day.times.max()) // MINUTE * MINUTE + MINUTE
        for departure in (*(ready + wait for wait in _LATER), max(ready, night)):
            number = f"E{len(day.working.trains) - len(day.working.baseline.plan.trains) + 901}"
            formation = stock.fleet.units[n].id
            order = ExtraTrain(number, origin, place, departure, empty=True, formation=formation)
            try:
                after = stock.under(decide(day, [order]).after)
            except Refusal as refusal:
                why = refusal.reason
                continue
            raised = missing_from(list_warnings(day), list_warnings(after.day))
            raised += [
                w
                for w in missing_from(stock.warnings(), after.warnings())
                if w.kind != "stock_tomorrow"
            ]
            if not raised and added_delay(day, after.day) <= _TOLERATED_DELAY:
                return order, after
            why = (
                raised[0].words if raised else Text("It would delay trains.", "列車が遅延します。")
            )
    raise Refusal("{why}", "{why}", why=why)


def _metres(stock: Stock, origin: str, destination: str) -> float:
    layout = stock.day.working.layout
    try:
        way = layout.path(origin, destination)
    except Refusal:
        return float("inf")
    return sum(layout.neighbours[a][b].metres for a, b in pairwise(way))
