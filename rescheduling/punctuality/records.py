"""One day's records: each train's visits in order, with planned and actual times."""

import datetime
import zlib
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import msgspec
import numpy as np

from rescheduling.traffic.arrays import NONE, UNKNOWN, Flags, Ints, ints, where


class Point(NamedTuple):
    """What is compared from day to day."""

    train: str
    stop: str
    event: int  # ARRIVAL or DEPARTURE
    visit: int  # 1, unless the train has been at that stop before


class Recorded:
    """An event is twice its visit's index, plus 1 for a departure. A missing time is UNKNOWN."""

    _COLUMNS = ("train", "stop", "track", "vehicle", "alighting", "planned", "actual")

    def __init__(self, date: datetime.date, names: dict[str, list[str]], **columns: Ints) -> None:
        """The columns `train`, `stop`, `track` and `vehicle` index their lists in `names`."""
        self.date, self.names = date, names
        self.train, self.stop = columns["train"], columns["stop"]
        self.planned, self.actual = columns["planned"], columns["actual"]  # by event
        nothing = np.full(len(self.train), NONE, np.int32)
        self.track, self.vehicle = columns.get("track", nothing), columns.get("vehicle", nothing)
        self.alighting = columns.get("alighting", nothing)

    def replace(self, **columns: Ints) -> "Recorded":
        own = {name: getattr(self, name) for name in self._COLUMNS}
        return Recorded(self.date, self.names, **own | columns)

    def renamed(self, kind: str, names: Sequence[str]) -> "Recorded":
        """With other names for its trains or stops. Stops that get the same name become one."""
        unique = list(dict.fromkeys(names))
        index = {name: n for n, name in enumerate(unique)}
        day = self.replace(**{kind: ints(index[name] for name in names)[getattr(self, kind)]})
        day.names = self.names | {kind: unique}
        return day

    def until(self, now: int) -> "Recorded":
        """As much as was known at some time."""
        return self.replace(actual=np.where(self.actual <= now, self.actual, np.int32(UNKNOWN)))

    @cached_property
    def known(self) -> Flags:
        return np.asarray((self.planned != UNKNOWN) & (self.actual != UNKNOWN))

    @cached_property
    def delay(self) -> Ints:
        """By event; 0 where it is not known."""
        return np.where(self.known, self.actual - self.planned, np.int32(0))

    @cached_property
    def starts(self) -> Ints:
        """Each train's first visit, and then the number of visits."""
        return np.append(where(np.diff(self.train, prepend=NONE) != 0), np.int32(len(self.train)))

    @cached_property
    def visit(self) -> Ints:
        """By visit: how often its train has been at that stop, counting this time."""
        key = self.train.astype(np.int64) * len(self.names["stop"]) + self.stop
        order, found = np.argsort(key, kind="stable"), np.empty(len(key), np.int32)
        found[order] = np.arange(len(key)) - np.searchsorted(key[order], key[order]) + 1
        return found

    def point(self, event: int) -> Point:
        visit, names = event // 2, self.names
        train, stop = names["train"][self.train[visit]], names["stop"][self.stop[visit]]
        return Point(train, stop, event % 2, self.visit.item(visit))

    def pack(self) -> bytes:
        columns = {name: getattr(self, name).astype("<i4").tobytes() for name in self._COLUMNS}
        return zlib.compress(msgspec.msgpack.encode((self.date, self.names, columns)))

    @classmethod
    def unpack(cls, packed: bytes) -> "Recorded":
        form: Any = tuple[datetime.date, dict[str, list[str]], dict[str, bytes]]
        date, names, columns = msgspec.msgpack.decode(zlib.decompress(packed), type=form)
        arrays = {
            name: np.frombuffer(each, "<i4").astype(np.int32) for name, each in columns.items()
        }
        return cls(date, names, **arrays)


OUTLIER_EARLY, OUTLIER_LATE = 30 * 60, 4 * 3600


def sound(day: Recorded, left_out: Counter[str]) -> Recorded:
    """Without the outliers, or the fewest times that make the rest of each train run forwards."""
    actual = day.actual.copy()
    wild = (day.delay < -OUTLIER_EARLY) | (day.delay > OUTLIER_LATE)
    actual[wild] = UNKNOWN
    events = where(actual != UNKNOWN)
    train = day.train[events // 2]
    backwards = (np.diff(actual[events]) < 0) & (np.diff(train) == 0)
    for each in np.unique(train[1:][backwards]):
        own = events[train == each]
        actual[np.delete(own, _longest_forwards(actual[own].tolist()))] = UNKNOWN
    left_out["outliers"] += int(wild.sum())
    left_out["backwards"] += len(events) - int((actual != UNKNOWN).sum())
    return day.replace(actual=actual)


def _longest_forwards(times: list[int]) -> Ints:
    ends: list[int] = []  # for each length, the earliest time at which a sequence can end
    lengths = []
    for time in times:
        lengths.append(length := bisect_right(ends, time))
        ends[length : length + 1] = [time]
    kept, wanted = [], len(ends) - 1
    for index in reversed(range(len(times))):
        if lengths[index] == wanted:
            kept.append(index)
            wanted -= 1
    return ints(kept)
