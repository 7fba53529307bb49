"""Change support: what each other departure from a train's terminus would do to the warnings."""

import msgspec
import numpy as np

from rescheduling.railway.text import Text
from rescheduling.traffic.arrays import where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decide import decide
from rescheduling.traffic.orders import ChangeWorking
from rescheduling.traffic.preview import added_delay, missing_from
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.warnings import list_warnings
from rolling_stock.checks import Stock
from rolling_stock.wire import Departure, Options

MOST = 12


def options(stock: Stock, call: int, earlier: int, later: int) -> Options:
    """The window runs from `earlier` seconds before the train gets in until `later` after."""
    day, working = stock.day, stock.day.working
    calls = working.calls_of(working.train_of(working.checked(call)))
    ends = [each for each in calls if each >= call and day.moving[2 * each + ARRIVAL]]
    end = next((each for each in ends if not working.runs[each]), calls[-1])
    day.require_movement(2 * end + ARRIVAL)
    arrives = day.time_of(2 * end + ARRIVAL)
    starts = working.runs & ~np.roll(working.runs, 1) & ~day.happened[DEPARTURE::2]
    times = {
        each: day.time_of(2 * each + DEPARTURE)
        for each in where(starts & (working.calls.station == working.calls.station[end])).tolist()
    }
    within = sorted((t, c) for c, t in times.items() if -earlier <= t - arrives <= later)
    before = [*stock.warnings(), *list_warnings(day)]
    ours = day.formations(2 * end + ARRIVAL)
    found = []
    for time, onward in within[:MOST]:
        theirs = day.formations(2 * onward + DEPARTURE)
        order, present = ChangeWorking(end, onward), set(ours) == set(theirs)
        after, refused = stock, None
        try:
            after = stock if present else stock.under(decide(day, [order]).after)
        except Refusal as refusal:
            refused = refusal.reason
        warnings = before if after is stock else [*after.warnings(), *list_warnings(after.day)]
        found.append(
            Departure(
                call=onward,
                train=working.number(onward),
                time=time,
                destination=working.station(working.last_call(onward)).name,
                formations=[working.formation_id(each) for each in theirs],
                present=present,
                refused=refused,
                raised=missing_from(before, warnings),
                cleared=missing_from(warnings, before),
                added_delay=added_delay(day, after.day),
                decision=msgspec.to_builtins(order),
            )
        )
    names = [working.formation_id(each) for each in ours]
    place: Text = working.station(end).name
    return Options(day.log.revision, working.number(end), place, arrives, names, found)
