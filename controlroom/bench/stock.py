"""Rolling stock: the checks, repairs and the return to the roster, after a seeded muddle."""

import random
import statistics
import time
from contextlib import suppress

from controlroom.bench.subject import Figures, Subject, median_ms
from rescheduling.railway.service_time import HOUR
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decide import decide
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.refusal import Refusal
from rolling_stock import roster
from rolling_stock.checks import Stock
from rolling_stock.derivation import derive_fleet
from rolling_stock.moves import move_between, open_stays
from rolling_stock.nights import next_morning
from rolling_stock.repairs import repair
from rolling_stock.returning.problem import Problem
from rolling_stock.returning.search import RETURN_SECONDS, quickest_return

WARNINGS = 10
_SEEDS = range(3)
_OWN_DEPOT_SECONDS = 15


def muddled(stock: Stock, seed: int, warnings: int) -> Stock:
    """As after a morning's disruption: turnbacks are changed at random until warnings pile up."""
    chance = random.Random(seed)
    for _ in range(100 * warnings):
        if len(stock.faults) >= warnings:
            break
        day, days = stock.day, stock.itineraries
        stays = [stay for n in range(len(days)) for stay in open_stays(days, n, day.now)]
        soon = [
            s for s in stays if s[1].before and s[1].before.arrives < day.now + 2 * HOUR
        ] or stays
        place, one = chance.choice(soon)
        moves = [
            move_between(day, place, one, side, swaps=False) for at, side in soon if at == place
        ]
        with suppress(Refusal, IndexError):
            order = chance.choice([move for move in moves if move]).order(day)
            stock = stock.under(decide(day, [order]).after)
    return stock


def measure(subject: Subject) -> Figures:
    baseline = Baseline(subject.plan())
    calm = Stock(Forecast(DayLog(baseline), 8 * HOUR), derive_fleet(baseline))
    repairs, cleared = [], []
    for seed in _SEEDS:
        stock = muddled(calm, seed, WARNINGS)
        wanted = [warning.id for warning in stock.warnings()[:WARNINGS]]
        began = time.perf_counter()
        proposal = repair(stock, wanted)
        repairs.append(time.perf_counter() - began)
        cleared.append(len(wanted) - len(proposal.unsolved))

    # The return is from a worse day that nobody has repaired.
    stock = muddled(calm, 0, 3 * WARNINGS)
    fleet, places = next_morning(stock), [each.night for each in stock.itineraries]
    began = time.perf_counter()
    best = quickest_return(Problem(fleet, places), RETURN_SECONDS)
    return_s = time.perf_counter() - began
    own = quickest_return(Problem(fleet, places, own_depot=True), _OWN_DEPOT_SECONDS)
    return {
        "formations": len(fleet.units),
        "days": roster.MONTH,
        "check_ms": median_ms(lambda: stock.under(stock.day).warnings(), 20),
        "repair_s": round(statistics.median(repairs), 3),
        "repair_worst_s": round(max(repairs), 3),
        "repaired_of_10": statistics.median(cleared),
        "out_of_place": sum(kind == "tomorrow" for _, kind in stock.faults),
        "return_s": round(return_s, 2),
        "return_days": best.days,
        "return_changes": best.changes,
        "return_days_least_freedom": best.least_freedom_days,
        "return_days_optimal": best.days if best.optimal else None,
        "return_days_own_depot": own.days,
        "return_days_own_depot_proven": own.optimal,
    }
