"""Several days' points side by side, and their scores over those days."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rescheduling.punctuality.propagation import Rules, Spread
from rescheduling.punctuality.records import Point, Recorded
from rescheduling.traffic.arrays import Flags, Ints, Longs, where

_RARE = 0.25  # a point seen on a smaller share of the days ranks below all the others
_MOST_VISITS = 255


class Points:
    """Gives each point a number that is the same on every day."""

    def __init__(self, trains: Sequence[str] = (), stops: Sequence[str] = ()) -> None:
        self._codes = {kind: defaultdict[str, int](count().__next__) for kind in ("train", "stop")}
        for kind, names in (("train", trains), ("stop", stops)):
            self.codes(kind, names)

    def codes(self, kind: str, names: Sequence[str]) -> Longs:
        return np.array([self._codes[kind][name] for name in names], np.int64)

    def names(self, kind: str) -> list[str]:
        return list(self._codes[kind])

    def keys(self, day: Recorded) -> Longs:
        """By event."""
        train, stop = (self.codes(k, day.names[k])[getattr(day, k)] for k in ("train", "stop"))
        visits = (train << 24 | stop) << 8 | np.minimum(day.visit, _MOST_VISITS)
        return np.stack((2 * visits, 2 * visits + 1), axis=1).ravel()

    def points(self, keys: Longs) -> list[Point]:
        trains, stops = self.names("train"), self.names("stop")
        return [
            Point(trains[key >> 33], stops[key >> 9 & 0xFFFFFF], key & 1, key >> 1 & _MOST_VISITS)
            for key in keys.tolist()
        ]


class Average(NamedTuple):
    """By point, over the days on which it has a record."""

    mean: NDArray[np.float64]
    median: NDArray[np.float64]


class Period:
    def __init__(self, days: Sequence[Recorded], rules: Rules) -> None:
        numbering, keys = Points(), np.zeros(0, np.int64)
        for day in days:
            keys = np.union1d(keys, numbering.keys(day)[day.known])
        self.points, self.dates = numbering.points(keys), [day.date for day in days]
        seen = np.zeros((len(days), len(keys)), np.bool_)
        table = np.zeros((5, *seen.shape), np.int32)
        origins = np.zeros((3, len(keys)), np.int32)
        self.position = np.zeros(len(keys), np.int32)  # orders a train's points of the same minute
        for row, day in enumerate(days):
            spread, events = Spread(day, rules), where(day.known)
            own = np.searchsorted(keys, numbering.keys(day)[events])
            seen[row, own] = True
            self.position[own] = (
                events - 2 * np.repeat(day.starts[:-1], np.diff(day.starts))[events // 2]
            )
            table[:, row, own] = day.planned[events], day.delay[events], *spread.scores[events].T
            origins[:, own] += np.array([spread.late, *spread.origins])[:, events]
        self.days: Ints = seen.sum(axis=0, dtype=np.int32)
        self.rare: Flags = self.days < _RARE * len(days)
        self.late_days, self.primary_days, self.knock_on_days = origins
        self.planned, self.delay, self.dps, self.mdps, self.passengers = (
            _average(each, seen) for each in table
        )
        self.counted = any((day.alighting >= 0).any() for day in days)  # passengers were

    def ranking(self, score: Average, average: str) -> Ints:
        keys = self.planned.median, -score.mean, -getattr(score, average), self.rare
        return np.lexsort(keys).astype(np.int32)


def _average(values: Ints, seen: Flags) -> Average:
    days, points = seen.sum(axis=0), np.arange(seen.shape[1])
    ordered = np.sort(np.where(seen, values, np.iinfo(np.int32).max), axis=0)
    middle = ordered[(days - 1) // 2, points].astype(float), ordered[days // 2, points]
    return Average(values.sum(axis=0, dtype=np.int64) / days, (middle[0] + middle[1]) / 2)
