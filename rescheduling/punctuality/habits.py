"""What trains usually do, set out so that one day's events can look it up."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rescheduling.punctuality.period import Points
from rescheduling.punctuality.records import Recorded
from rescheduling.traffic.arrays import NONE, Ints, Longs, where

Reals = NDArray[np.float32]
Shorts = NDArray[np.int16]

MISSING = -(2**15)
EARLY, LATE = -30, 150  # delays at which a train starts to behave otherwise
_LONGEST_STEP = 180  # a larger change of delay at one place is an accident, not a habit
_PRIOR = 5  # a place's habit is drawn towards none as if by so many trains


class Habits(NamedTuple):
    trains: list[str]
    stops: list[str]
    points: Longs  # in order
    delays: Shorts  # by point and day, or MISSING
    places: Longs  # in order. A place is an event at a stop, for trains from or to a neighbour.
    steps: Reals  # by place: the mean change of delay there for any, an early and a late train


class Day(NamedTuple):
    """By event. A point or a place that has no habit is the last, which is blank."""

    starts: Ints  # by train: its first event
    planned: Ints
    point: Ints
    place: Ints
    own_place: Ints  # the same, numbered within the day


def learn_habits(days: Sequence[Recorded]) -> Habits:
    numbering = Points()
    keys = [numbering.keys(day) for day in days]
    points = np.unique(
        np.concatenate([own[day.known] for own, day in zip(keys, days, strict=True)])
    )
    delays = np.full((len(points) + 1, len(days)), MISSING, np.int16)
    rows = []
    for column, (own, day) in enumerate(zip(keys, days, strict=True)):
        events = where(day.known)
        delays[np.searchsorted(points, own[events]), column] = day.delay[events].clip(
            MISSING + 1, -MISSING - 1
        )
        along = day.train[events[1:] // 2] == day.train[events[:-1] // 2]
        before, after = events[:-1][along], events[1:][along]
        rows.append((_places(day, numbering)[after], day.delay[before], day.delay[after]))
    place, before, after = map(np.concatenate, zip(*rows, strict=True))
    places, index = np.unique(place, return_inverse=True)
    step, steps = (after - before).clip(-_LONGEST_STEP, _LONGEST_STEP), []
    everyone = np.concatenate([_places(day, numbering) for day in days])
    due = np.bincount(_found(places, everyone), minlength=len(places) + 1)[:-1]
    recorded = np.bincount(index, minlength=len(places)) / np.maximum(due, 1)
    for kind in (np.ones(len(step), np.bool_), before < EARLY, before > LATE):
        total, count = (np.bincount(index[kind], w, len(places)) for w in (step[kind], None))
        steps.append(np.append(recorded * total / (count + _PRIOR), 0))
    names = numbering.names("train"), numbering.names("stop")
    return Habits(*names, points, delays, places, np.array(steps, np.float32).T.copy())


def _places(day: Recorded, numbering: Points) -> Longs:
    stop = numbering.codes("stop", day.names["stop"])[day.stop] + 1
    behind, ahead = np.roll(stop, 1), np.roll(stop, -1)
    behind[day.starts[:-1]] = ahead[day.starts[1:] - 1] = 0
    return np.stack(((stop << 24 | behind) << 1, (stop << 24 | ahead) << 1 | 1), axis=1).ravel()


def _found(keys: Longs, wanted: Longs) -> Ints:
    index = np.searchsorted(keys, wanted)
    return np.where(np.append(keys, NONE)[index] == wanted, index, len(keys)).astype(np.int32)


def set_out(day: Recorded, habits: Habits) -> Day:
    """It uses nothing that happened on that day."""
    numbering = Points(habits.trains, habits.stops)
    places = _places(day, numbering)
    return Day(
        2 * day.starts,
        day.planned,
        _found(habits.points, numbering.keys(day)),
        _found(habits.places, places),
        np.unique(places, return_inverse=True)[1].astype(np.int32),
    )
