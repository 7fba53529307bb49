"""What is known, at one moment, about each event that a train under way has yet to make."""

from typing import NamedTuple

import numpy as np

from rescheduling.punctuality.habits import EARLY, LATE, MISSING, Day, Reals, Shorts
from rescheduling.traffic.arrays import NONE, UNKNOWN, Ints
from rescheduling.traffic.compiled import kernel

FEATURES = 27
LAST_DELAY, HORIZON = 0, 1
_FORGOTTEN = 3 * 3600  # a train that has been silent for so long is not under way
_RECENT = 1800  # seconds in which an earlier train's example loses most of its weight
_ALIKE = 90.0  # days on which a train's delay differed by this much count half


class _Now(NamedTuple):
    last: Ints  # by train: its newest event, or NONE
    ahead: Ints  # by event: the one before it at its place, or NONE
    newest: Ints  # by place: its newest event, or NONE
    surprise: Reals  # by place: how much more than usual trains have lately lost there
    usual_delay: float  # the mean of the trains under way


@kernel
def describe(
    day: Day, actual: Ints, now: int, until: int, delays: Shorts, steps: Reals, skipped: int
) -> tuple[Ints, Reals]:
    """The events that are planned by `until`, and their features.

    No time after `now` is read, nor the column of `delays` that is `skipped`.
    """
    actual = np.where((actual <= now) & (day.planned != UNKNOWN), actual, UNKNOWN).astype(np.int32)
    state, events = _survey(day, actual, now, steps), []
    for train, last in enumerate(state.last):
        if last != NONE and actual[last] > now - _FORGOTTEN:
            for event in range(last + 1, day.starts[train + 1]):
                if UNKNOWN != day.planned[event] <= until:
                    events.append((train, event))
    rows = np.full((len(events), FEATURES), np.nan, np.float32)
    for index, (train, event) in enumerate(events):
        row, last = rows[index], state.last[train]
        _own_train(row, day, actual, now, train, last, event, delays)
        _habits(row[11:], day, actual, state, last, event, delays, steps, skipped)
        _train_ahead(row[21:], day, actual, now, state, last, event)
    return np.array([event for _, event in events], np.int32), rows


@kernel
def _survey(day: Day, actual: Ints, now: int, steps: Reals) -> _Now:
    last, ahead = np.full(len(day.starts) - 1, NONE, np.int32), np.full(len(actual), NONE, np.int32)
    newest = np.full(day.own_place.max() + 1, NONE, np.int32)
    surprise, weight = np.zeros(len(newest), np.float32), np.ones(len(newest))
    total, running = 0.0, 0
    for train in range(len(last)):
        for event in range(day.starts[train], day.starts[train + 1]):
            if actual[event] == UNKNOWN:
                continue
            before = last[train]
            if before != NONE and actual[event] > now - _FORGOTTEN:
                step = actual[event] - day.planned[event] - actual[before] + day.planned[before]
                counts = np.exp((actual[event] - now) / _RECENT)
                surprise[day.own_place[event]] += counts * (step - steps[day.place[event], 0])
                weight[day.own_place[event]] += counts
            last[train] = event
        if last[train] != NONE and actual[last[train]] > now - _RECENT // 3:
            total, running = total + actual[last[train]] - day.planned[last[train]], running + 1
    recent = np.flatnonzero(actual > now - _FORGOTTEN)
    for event in recent[np.argsort(actual[recent], kind="mergesort")]:
        ahead[event], newest[day.own_place[event]] = newest[day.own_place[event]], event
    return _Now(
        last, ahead, newest, (surprise / weight).astype(np.float32), total / max(running, 1)
    )


@kernel
def _own_train(
    row: Reals, day: Day, actual: Ints, now: int, train: int, last: int, event: int, delays: Shorts
) -> None:
    planned, delay = day.planned, actual[last] - day.planned[last]
    row[LAST_DELAY], row[HORIZON], row[2] = delay, planned[event] + delay - now, now - actual[last]
    # It is overdue at the next point at which it is usually reported.
    for onward in range(last + 1, event + 1):
        days = delays[day.point[onward]]
        if (
            planned[onward] != UNKNOWN
            and 2 * (days != MISSING).sum() >= (delays[day.point[last]] != MISSING).sum()
        ):
            row[3] = now - planned[onward] - delay
            break
    seen = 0
    for before in range(last - 1, day.starts[train] - 1, -1):
        if actual[before] != UNKNOWN:
            seen += 1
            for column, back in ((4, 1), (5, 4), (6, 12)):
                if seen <= back:
                    row[column] = delay - actual[before] + planned[before]
    row[7], row[8], row[9], row[10] = event % 2 + 2 * (last % 2), now, event - last, seen


@kernel
def _habits(
    row: Reals,
    day: Day,
    actual: Ints,
    state: _Now,
    last: int,
    event: int,
    delays: Shorts,
    steps: Reals,
    skipped: int,
) -> None:
    here, there, delay = (
        delays[day.point[last]],
        delays[day.point[event]],
        actual[last] - day.planned[last],
    )
    days = np.flatnonzero(
        (here != MISSING) & (there != MISSING) & (np.arange(len(here)) != skipped)
    )
    row[0] = len(days)
    if len(days):
        drift = there[days].astype(np.float32) - here[days]
        weights = 1 / (1 + ((here[days] - delay) / _ALIKE) ** 2)
        order = np.argsort(drift)
        middle = np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)
        row[1], row[2] = np.median(drift), drift[order[middle]]
        row[3] = (weights * np.minimum(np.maximum(drift, -300), 300)).sum() / (weights.sum() + 0.5)
        row[4], row[5] = np.median(there[days]) - delay, np.median(here[days]) - delay
    row[6:10] = 0
    for onward in range(last + 1, event + 1):
        own, usual = steps[day.place[onward]], delay + row[7]
        row[6] += own[0]
        row[7] += own[1] if usual < EARLY else own[2] if usual > LATE else own[0]
        row[8] += state.surprise[day.own_place[onward]]
    row[9] = state.usual_delay


@kernel
def _train_ahead(
    row: Reals, day: Day, actual: Ints, now: int, state: _Now, last: int, event: int
) -> None:
    """The knock-on: a train cannot reach a place much sooner than the one that it follows."""
    planned, delay = day.planned, actual[last] - day.planned[last]
    newest, ahead = state.newest[day.own_place[event]], state.ahead[last]
    if newest != NONE:
        row[0], row[1] = actual[newest] - planned[newest] - delay, now - actual[newest]
    if ahead == NONE:
        return
    train = np.searchsorted(day.starts, ahead, "right") - 1
    its_last = state.last[train]
    its_delay = actual[its_last] - planned[its_last]
    row[2], row[3] = actual[last] - actual[ahead], its_delay - actual[ahead] + planned[ahead]
    for its in range(ahead, day.starts[train + 1]):
        if day.own_place[its] == day.own_place[event] and planned[its] != UNKNOWN:
            comes = max(planned[its] + its_delay, now) if its > its_last else actual[its]
            if comes != UNKNOWN:
                row[4] = planned[event] + delay - comes
                row[5] = comes - planned[its] - actual[ahead] + planned[ahead]
            break
