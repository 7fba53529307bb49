"""The provisional timetable, for the minutes before there is a plan.

Trains behind an incident are held at platforms, not between stations, and those ahead are spaced
out, so that the gap is shared among them.
"""

from collections.abc import Iterator

import numpy as np

from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import NONE, where
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.orders import DepartNoEarlier

_STANDS = 90  # seconds outside a station that are worth an order
_ROUNDS = 40  # each holds trains one station further back
_SPACED, _LONGEST_SPACING, _WORTH_SPACING = 3, 6 * MINUTE, 5 * MINUTE


def holds(day: Forecast, lead: int = 0) -> list[DepartNoEarlier]:
    """For departures before the last incident ends, and at least `lead` from now."""
    until = max((each.until for each in day.log.incidents.values()), default=day.now)
    calls, times, after = day.working.calls, dict[int, int](), day
    open_ = (
        day.pending[DEPARTURE::2]
        & (calls.line != NONE)
        & (day.times[DEPARTURE::2] >= day.now + lead)
    )
    hops = where(open_ & (day.times[DEPARTURE::2] < until))
    usual = calls.arrival[hops + 1] - calls.departure[hops]
    for _ in range(_ROUNDS):
        departs, in_time = after.times[2 * hops + DEPARTURE], after.times[2 * hops + 2] - usual
        standing = (in_time - departs >= _STANDS) & (departs < until)
        if not standing.any():
            break
        times |= zip(hops[standing].tolist(), in_time[standing].tolist(), strict=True)
        after = day.with_order(*(DepartNoEarlier(*each) for each in times.items()))
    # A hold further back may have made one unnecessary.
    needed = (
        call
        for call, time in times.items()
        if not after.moving[2 * call] or after.times[2 * call] < time - MINUTE
    )
    return sorted(
        (DepartNoEarlier(call, times[call]) for call in needed), key=lambda each: each.time
    )


def spacings(day: Forecast, lead: int = 0) -> Iterator[DepartNoEarlier]:
    """Of the last trains before a gap, the nearest to it waits longest."""
    calls, departs, done = day.working.calls, day.times[DEPARTURE::2], set[int]()
    for held in _first_held(day):
        same_way = (calls.line == calls.line[held]) & (calls.station == calls.station[held])
        ahead = where(same_way & day.moving[DEPARTURE::2] & (departs < departs[held]))
        ahead = ahead[np.argsort(-departs[ahead], kind="stable")][:_SPACED]
        gap = min(day.delay.item(2 * held + DEPARTURE), _LONGEST_SPACING * (_SPACED + 1) // _SPACED)
        for rank, passed in enumerate(ahead.tolist()):
            rest = range(passed + 1, day.working.last_call(passed))
            stop = next(
                (
                    c
                    for c in rest
                    if calls.stops[c] and day.pending[2 * c + 1] and departs[c] >= day.now + lead
                ),
                None,
            )
            if (
                stop is not None
                and day.working.train_of(stop) not in done
                and day.delay[2 * stop + 1] < MINUTE
            ):
                done.add(day.working.train_of(stop))
                yield DepartNoEarlier(
                    stop, departs.item(stop) + gap * (_SPACED - rank) // (_SPACED + 1)
                )


def _first_held(day: Forecast) -> list[int]:
    """The departures that wait for an incident itself, and long enough to leave a gap."""
    windows = day.solution.closures.windows
    events = np.repeat(np.arange(day.visits.events), np.diff(windows.start))
    waiting = [
        *events[day.time[events] == windows.closes].tolist(),
        *(f.event for f in day.floors if f.reason == "incident"),
    ]
    calls = {(day.visits.call_event.item(event) - 1) // 2 for event in waiting}
    return sorted(
        c for c in calls if day.pending[2 * c + 1] and day.delay[2 * c + 1] >= _WORTH_SPACING
    )


def provisional(day: Forecast, lead: int = 0) -> list[DepartNoEarlier]:
    return [*holds(day, lead), *spacings(day, lead)]
