"""Where a formation is at the moment of a forecast."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast


class Whereabouts(NamedTuple):
    behind: list[int]  # the runs that it has finished
    ahead: list[int]  # the one that it is on or is waiting for, and those after it
    call: int  # the last that it has reached, or the first of the run that it waits for
    left: bool  # it is on the hop from that call


def whereabouts(day: Forecast, formation: int) -> Whereabouts:
    visits, gone, runs = day.visits, day.gone, day.network.runs_of.get(formation, [])
    done = bisect_left(runs, True, key=lambda run: not gone[2 * visits.last[run] + ARRIVAL])
    if done == len(runs):
        return Whereabouts(
            runs, [], visits.call.item(visits.last[runs[-1]]) if runs else NONE, False
        )
    first, last = visits.first.item(runs[done]), visits.last.item(runs[done])
    moves = int(np.count_nonzero(gone[2 * first + DEPARTURE : 2 * last + ARRIVAL]))
    return Whereabouts(
        runs[:done], runs[done:], visits.call.item(first + moves // 2), moves % 2 == 1
    )
