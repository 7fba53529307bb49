"""What some decisions would change."""

import numpy as np

from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic import wire
from rescheduling.traffic.arrays import NONE, Flags, Ints, where
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.decide import Outcome
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.snapshot import columns, extra_trains, patches
from rescheduling.traffic.warnings import list_warnings

LATE = 3 * MINUTE
_TRAINS_SHOWN = 12


def preview(outcome: Outcome) -> wire.Preview:
    entries, before, after = outcome
    old, new = list_warnings(before), list_warnings(after)
    return wire.Preview(
        words=[entry.words for entry in entries if not entry.is_routine],
        before=totals(before),
        after=totals(after),
        trains=_effects(before, after),
        raised=missing_from(old, new),
        cleared=missing_from(new, old),
        columns=patches(columns(before), columns(after)),
        extras=extra_trains(after.working),
    )


def missing_from(
    known: list[wire.DayWarning], warnings: list[wire.DayWarning]
) -> list[wire.DayWarning]:
    ids = {warning.id for warning in known}
    return [warning for warning in warnings if warning.id not in ids]


def worst_delays(day: Forecast) -> Ints:
    """By train: its worst delay still to come, or NONE if it has no more to do."""
    delay = np.where(day.pending, np.maximum(day.delay, 0), NONE)
    return np.maximum.reduceat(delay, 2 * np.array(day.working.first_calls[:-1]))


def added_delay(before: Forecast, after: Forecast) -> int:
    """The most by which any movement that both have has become later."""
    size = len(before.times)
    both = before.moving & after.moving[:size]
    return int((after.times[:size] - before.times)[both].max(initial=0))


def totals(day: Forecast) -> wire.Totals:
    working, worst = day.working, worst_delays(day)
    to_come = working.calls.onward & (working.calls.departure >= day.now)
    in_plan = np.arange(len(to_come)) < len(working.baseline.calls.train)

    def trains(hops: Flags) -> int:
        return len(np.unique(working.calls.train[hops & to_come]))

    return wire.Totals(
        late_trains=int((worst >= LATE).sum()),
        delay_minutes=round(int(np.maximum(worst, 0).sum()) / MINUTE),
        cancelled_trains=trains(~working.runs & in_plan),
        trains_without_formation=trains(working.runs & ~day.moving[DEPARTURE::2]),
    )


def _effects(before: Forecast, after: Forecast) -> list[wire.TrainEffect]:
    new = worst_delays(after)
    old = np.full(len(new), NONE)
    old[: len(before.working.trains)] = worst_delays(before)
    size = np.where((old == NONE) != (new == NONE), np.iinfo(np.int32).max, np.abs(new - old))
    trains = where(size >= MINUTE // 2)
    return [
        wire.TrainEffect(
            after.working.first_calls[train],
            after.working.trains[train].number,
            None if old[train] == NONE else old.item(train),
            None if new[train] == NONE else new.item(train),
        )
        for train in trains[np.argsort(-size[trains], kind="stable")][:_TRAINS_SHOWN].tolist()
    ]
