"""Learning from records how a delay grows or shrinks, and predicting by that."""

import io
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rescheduling.punctuality.features import FEATURES, HORIZON, LAST_DELAY, describe
from rescheduling.punctuality.habits import Day, Habits, Reals, learn_habits, set_out
from rescheduling.punctuality.records import Recorded
from rescheduling.punctuality.trees import Trees, answer, grow
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import NONE, UNKNOWN, Ints
from rescheduling.traffic.foresight import Prediction

LIKELY = 0.8  # the share of actual times that a range is meant to hold
LOOKS_AHEAD = 40 * MINUTE
MOST_ROWS = 300_000  # examples, drawn evenly from the days
_EVERY, _FEWEST_ROWS = 5 * MINUTE, 50
_HELD_OUT = 6  # one day in so many tells how wide the ranges must be
_HORIZONS = MINUTE * np.array([3, 8, 15, 25])
_DELAYS = np.array([-30, 60, 180, 600])
_FEWEST_IN_A_CLASS = 100


class Model(NamedTuple):
    habits: Habits
    trees: Trees
    errors: Reals  # by class: how far below and above a prediction its likely range goes

    def predict(self, day: Day, actual: Ints, now: int) -> Prediction:
        """For the trains that have reported. No time after `now` is read."""
        habits, until = self.habits, now + LOOKS_AHEAD
        events, rows = describe(day, actual, now, until, habits.delays, habits.steps, NONE)
        persistence = day.planned[events] + rows[:, LAST_DELAY]
        time = np.maximum(persistence + answer(self.trees, rows), now)
        below, above = self.errors[_classes(rows)].T
        times = time, np.maximum(time + below, now), time + above, persistence
        return Prediction(events, *(np.rint(each).astype(np.int32) for each in times))

    def pack(self) -> bytes:
        arrays = {**self.habits._asdict(), **self.trees._asdict(), "errors": self.errors}
        np.savez_compressed(packed := io.BytesIO(), features=FEATURES, **arrays)
        return packed.getvalue()

    @classmethod
    def unpack(cls, packed: bytes) -> "Model":
        arrays = np.load(io.BytesIO(packed), allow_pickle=False)
        trains, stops, *others = (arrays[name] for name in Habits._fields)
        trees = Trees(*(arrays[name] for name in Trees._fields))
        return cls(Habits(trains.tolist(), stops.tolist(), *others), trees, arrays["errors"])


def learn(days: Sequence[Recorded], most_rows: int = MOST_ROWS) -> Model:
    habits = learn_habits(days) if any(day.known.any() for day in days) else None
    examples = (
        [_examples(day, habits, n, most_rows // len(days)) for n, day in enumerate(days)]
        if habits
        else []
    )
    if habits is None or sum(len(answers) for _, answers in examples) < _FEWEST_ROWS:
        raise BadInput("there are too few records to learn from; give more days")
    rows, answers = map(np.concatenate, zip(*examples, strict=True))
    day = np.repeat(np.arange(len(days)), [len(each) for _, each in examples])
    # Errors on the days that trees were grown on would make the ranges too narrow.
    held = (len(days) - day) % _HELD_OUT == 2
    if min(held.sum(), (~held).sum()) < _FEWEST_ROWS:
        trees = grow(rows, answers)
        return Model(habits, trees, _ranges(rows, answers - answer(trees, rows)))
    rough = grow(rows[~held][::4], answers[~held][::4])
    errors = answers[held] - answer(rough, rows[held])
    return Model(habits, grow(rows, answers), _ranges(rows[held], errors))


def moments(day: Recorded, every: int) -> range:
    times = day.actual[day.known]
    return (
        range(-(-int(times.min()) // every) * every, int(times.max()), every)
        if len(times)
        else range(0)
    )


def _examples(day: Recorded, habits: Habits, column: int, wanted: int) -> tuple[Reals, Reals]:
    """A day's own delays are left out of its habits, as they would be for a day to come."""
    arrays, chance = set_out(day, habits), np.random.default_rng(column)

    def at_moments() -> Iterator[tuple[Reals, Reals]]:
        yield np.zeros((0, FEATURES), np.float32), np.zeros(0, np.float32)
        for now in chance.permutation(moments(day, _EVERY)).tolist():
            until = now + LOOKS_AHEAD
            events, rows = describe(
                arrays, day.actual, now, until, habits.delays, habits.steps, column
            )
            # Neighbouring events of one train say much the same.
            kept = (day.actual[events] != UNKNOWN) & (chance.random(len(events)) < 0.5)
            yield rows[kept], day.delay[events[kept]].astype(np.float32) - rows[kept, LAST_DELAY]

    found, size = [], 0
    for each in at_moments():
        found.append(each)
        if (size := size + len(each[1])) >= wanted:
            break
    rows, answers = map(np.concatenate, zip(*found, strict=True))
    return rows, answers


def _classes(rows: Reals) -> Ints:
    horizon, delay = (
        np.searchsorted(_HORIZONS, rows[:, HORIZON]),
        np.searchsorted(_DELAYS, rows[:, LAST_DELAY]),
    )
    return np.asarray(horizon * (len(_DELAYS) + 1) + delay, np.int32)


def _ranges(rows: Reals, errors: Reals) -> Reals:
    classes, ends = _classes(rows), ((1 - LIKELY) / 2, (1 + LIKELY) / 2)
    own = (errors[classes == each] for each in range((len(_HORIZONS) + 1) * (len(_DELAYS) + 1)))
    found = np.array(
        [np.quantile(e if len(e) >= _FEWEST_IN_A_CLASS else errors, ends) for e in own]
    )
    return np.column_stack((found[:, 0].clip(max=0), found[:, 1].clip(min=0))).astype(np.float32)
