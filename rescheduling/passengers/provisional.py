"""The provisional timetable, for the minutes before there is a plan.

Trains behind an incident are held at platforms, not between stations, and those ahead are spaced
out, so that the gap is shared among them.
"""

from collections.abc import Callable, Iterator
from math import ceil

import numpy as np

from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import NONE, Ints, full, where
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import SpeedRestriction
from rescheduling.traffic.orders import DepartNoEarlier
from rescheduling.traffic.warnings import LONG_WAIT

_STANDS = 90  # seconds outside a station that are worth an order
_ROUNDS = 40  # each holds trains one station further back
_NOTICED = 3  # rounds
_SPACED, _LONGEST_SPACING, _WORTH_SPACING = 3, 6 * MINUTE, 5 * MINUTE

Pause = Callable[[], None]  # called between forecasts, so that more urgent work can go first


def carry_on() -> None:
    pass


def _stands(day: Forecast) -> Ints:
    """By call: the seconds that its train will stand on the way to the next station."""
    calls, layout = day.working.calls, day.working.layout
    hops = where(day.pending[2::2] & (calls.line[:-1] != NONE))
    departs, arrives = day.times[2 * hops + DEPARTURE], day.times[2 * hops + 2]
    usual = np.maximum(calls.arrival[hops + 1] - calls.departure[hops], 0)
    # Running slowly is not standing, and no hold would cure it.
    for each in day.log.incidents.values():
        if isinstance(each, SpeedRestriction):
            for line in each.lines(layout):
                slowed = (
                    (calls.line[hops] == line) & (departs < each.until) & (arrives > each.start)
                )
                least = ceil(3.6 * layout.line_section[line].metres / each.kmh)
                usual[slowed] = np.maximum(usual[slowed], least)
    stands = full(len(calls.train), 0)
    stands[hops] = arrives - departs - usual
    return stands


def _worse(before: Ints, after: Ints) -> Ints:
    """The calls after which a train would stand for long enough to be warned of, and longer."""
    return where((after >= LONG_WAIT) & (after > before))


def holds(
    day: Forecast, lead: int = 0, rounds: int = _ROUNDS, pause: Pause = carry_on
) -> list[DepartNoEarlier]:
    """For departures at least `lead` from now. After the last incident, only for long stands."""
    if not day.log.incidents:
        return []
    until = max(each.until for each in day.log.incidents.values())
    calls, times, after = day.working.calls, dict[int, int](), day
    open_ = day.pending[DEPARTURE::2] & (day.times[DEPARTURE::2] >= day.now + lead)
    before = stands = _stands(day)
    for _ in range(rounds):
        pause()
        departs = after.times[DEPARTURE::2]
        worth = np.where(departs < until, _STANDS, LONG_WAIT)
        standing = where(open_ & (stands >= worth))
        # A held train must not shut out one that it is too late to hold.
        in_the_way = [
            call
            for hop in _worse(before, stands * ~open_).tolist()
            for call in times
            if calls.station[call] == calls.station[hop + 1]
            and departs[hop] < departs[call] <= after.times[2 * hop + 2]
        ]
        if not len(standing) and not in_the_way:
            break
        times |= zip(standing.tolist(), (departs + stands)[standing].tolist(), strict=True)
        open_[in_the_way] = False
        times = {call: time for call, time in times.items() if open_[call]}
        after = day.with_order(*(DepartNoEarlier(*each) for each in times.items()))
        stands = _stands(after)
    # A hold further back may have made one unnecessary.
    needed = (
        call
        for call, time in times.items()
        if not after.moving[2 * call] or after.times[2 * call] < time - MINUTE
    )
    return sorted(
        (DepartNoEarlier(call, times[call]) for call in needed), key=lambda each: each.time
    )


def spacings(
    day: Forecast, held: list[DepartNoEarlier], lead: int = 0, pause: Pause = carry_on
) -> list[DepartNoEarlier]:
    """Those that, with the holds, leave no train standing outside a station for longer."""
    kept: list[DepartNoEarlier] = []
    before = _stands(day.with_order(*held))
    for order in _spacings(day, lead):
        pause()
        if not len(_worse(before, _stands(day.with_order(*held, *kept, order)))):
            kept.append(order)
    return kept


def _spacings(day: Forecast, lead: int) -> Iterator[DepartNoEarlier]:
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


def sketch(day: Forecast) -> list[DepartNoEarlier]:
    """As much of the provisional timetable as passengers would notice, which is quick to find."""
    return [*holds(day, rounds=_NOTICED), *_spacings(day, 0)]
