"""The main line's times at a station, as they would be if nothing there were in a train's way."""

import numpy as np

from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import NEVER, NONE, Ints, where
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import ClosedPlatform
from rescheduling.traffic.network import Wait


def unhindered(day: Forecast, station: int) -> Ints:
    """By the network's events. It is the main forecast again, less this station's own arcs."""
    solution, visits, calls = day.solution, day.visits, day.working.calls
    queues, windows = solution.queues, solution.closures.windows
    arcs = queues.arcs._replace(source=queues.arcs.source.copy())
    here = calls.station[visits.call_event[queues.uses.enter] // 2] == station
    arcs.source[queues.enter_arc[here & (queues.uses.wait >= Wait.TRACK)]] = NONE
    closed = [
        revision
        for revision, each in day.log.incidents.items()
        if isinstance(each, ClosedPlatform) and each.stations(day.working) == [station]
    ]
    closes = np.where(np.isin(solution.closures.incident, closed), windows.opens, windows.closes)
    floor = solution.bounds.floor.copy()
    pending = where(visits.moves & ~day.gone)
    floor[pending] = np.maximum(floor[pending], day.now)
    bounds = kernels.Bounds(floor, np.where(day.gone, day.time, np.int32(NEVER)), day.gone)
    return kernels.earliest_times(solution.order, arcs, windows._replace(closes=closes), bounds)
