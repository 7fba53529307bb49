"""What rolling stock does as a day opens, after each forecast, and on the solver queue."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any

import msgspec
from django.db import transaction
from msgspec import Meta, Struct

from notices import store as notices
from notices.models import Terminal
from rescheduling.traffic import actions as traffic
from rescheduling.traffic import store as days
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decide import Outcome
from rescheduling.traffic.followers import News
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day
from rescheduling.traffic.reading import convert
from rescheduling.traffic.refusal import Refusal
from rolling_stock import nights, requests, roster
from rolling_stock.decisions import AssignWorkings
from rolling_stock.fleet import Cell
from rolling_stock.given import GivenStock, retyped
from rolling_stock.models import MorningFleet
from rolling_stock.returning.grid import grid, require_cells
from rolling_stock.returning.problem import LONGEST, Problem
from rolling_stock.returning.search import RETURN_SECONDS, SECOND_TRY_SECONDS, quickest_return
from rolling_stock.sightings import FormationSeen
from rolling_stock.store import stock_of
from rolling_stock.wire import Return

GIVEN: list[Callable[[Day], GivenStock]] = []
"""`controlroom` adds the one that reads the railway's own files."""

_UNUSABLE = "The railway's own formations could not be used, so these are derived; see the log"

logger = logging.getLogger(__name__)


class Pin(Struct, forbid_unknown_fields=True):
    unit: Annotated[int, Meta(ge=0)]
    day: Annotated[int, Meta(ge=0, lt=LONGEST)]
    cell: Cell


class ReturnRequest(Struct, forbid_unknown_fields=True):
    pins: list[Pin] = []
    own_depot: bool = False  # exchange formations only at their own depots


def open_day(day: Day) -> None:
    """Give the day's workings to formations. No fault in the railway's own data may prevent it."""
    planned = Baseline(day.plan.plan)
    earlier = days.days_of(day.railway).filter(date__lt=day.date).last()
    stock = stock_of(earlier) if earlier else None
    try:
        with transaction.atomic():
            given = GIVEN[-1](day) if GIVEN else GivenStock()
        fleet = nights.morning_fleet(planned, given, stock)
    except Exception:
        logger.exception("The formations given for %s could not be used", day)
        given = GivenStock(notes=(_UNUSABLE,))
        fleet = nights.morning_fleet(planned, given, stock)
    formations = roster.formations_for(fleet, retyped(planned.plan, given).formations)
    if formations != planned.plan.formations:
        day.formations = msgspec.json.encode(formations).decode()
    MorningFleet.objects.create(day=day, content=msgspec.json.encode(fleet).decode())


def veto(day: Day, outcome: Outcome) -> None:
    """A formation cannot be given two halves that do not meet."""
    for each in outcome.decisions:
        if isinstance(each, AssignWorkings):
            for breach in grid(stock_of(day, outcome.before), each.days).breaches:
                if breach.check == "day_link":
                    raise Refusal("{why}.", "{why}。", why=breach.words)


def follow(day: Day, forecast: Forecast) -> News:
    _believe_cabs(day, forecast)
    stock = stock_of(day, forecast)
    return News([*requests.for_the_dispatcher(stock), *stock.warnings()])


def _believe_cabs(day: Day, forecast: Forecast) -> None:
    """A cab that reports another train, from where that train is, is believed."""
    cabs = notices.terminals_of(day.railway).filter(kind=Terminal.Kind.CAB).exclude(digest="")
    here = notices.Situation(day, forecast, cabs.exclude(train="").exclude(connection=""))
    working = forecast.working
    for cab in here.terminals:
        mismatch = here.mismatch(cab)
        if not (mismatch and mismatch.what == "train"):
            continue
        for other in working.baseline.formation_index:
            where = here.where(other)
            on_it = where.ahead and working.number(where.call) == cab.train
            claimed = any((t.formation, t.train) == (other, cab.train) for t in here.terminals)
            if on_it and not claimed and here.agrees(cab, other):
                seen = msgspec.to_builtins(FormationSeen(cab.formation, where.call))
                with suppress(Refusal):  # then the mismatch stays on the desk
                    traffic.submit(day, None, [seen], seen=forecast.log.revision)
                return


def plan_return(day: Day, request: Any, progress: Callable[[Return], bool]) -> Return:
    asked, stock = convert(request, ReturnRequest), stock_of(day)
    fleet = nights.next_morning(stock)
    require_cells(fleet, [(pin.unit, *pin.cell) for pin in asked.pins])
    pins = {(pin.unit, pin.day): pin.cell for pin in asked.pins}
    problem = Problem(fleet, [each.night for each in stock.itineraries], pins, asked.own_depot)
    return quickest_return(problem, RETURN_SECONDS, progress, SECOND_TRY_SECONDS)
