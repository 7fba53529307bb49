"""What has been heard of the trains, by call event."""

from copy import copy
from enum import IntEnum
from typing import Literal, Self

import numpy as np
from msgspec import Struct

from rescheduling.traffic.arrays import NEVER, NONE, UNKNOWN, Flags, Ints, full, ints


class Source(IntEnum):
    """Each outranks those before it."""

    NOTHING = 0
    ESTIMATE = 1  # the feed's own forecast
    ASSUMED = 2  # the forecast, once its time had passed and a decision came to rest on it
    FEED = 3
    PERSON = 4


class Reports(Struct, frozen=True, tag_field="kind", tag="reports", omit_defaults=True):
    """A log entry of times that have been checked, as columns."""

    source: Literal["estimate", "assumed", "feed", "person"]
    events: list[int]
    times: list[int | None]  # None takes a time back
    tracks: list[int]  # an index in the station's tracks, or NONE
    stabled: list[int] = []  # calls after which the formation is assumed to be in a siding by now
    sampled: bool = False  # the source tells of only some movements, so its silence means nothing

    def before(self, moment: int) -> "Reports":
        kept = [n for n, time in enumerate(self.times) if time is not None and time < moment]
        events, tracks = [self.events[n] for n in kept], [self.tracks[n] for n in kept]
        times = [self.times[n] for n in kept]
        return Reports(self.source, events, times, tracks, sampled=self.sampled)


class Observations:
    def __init__(self, calls: int) -> None:
        self.time, self.source = full(2 * calls, UNKNOWN), full(2 * calls, Source.NOTHING)
        self.track = full(2 * calls, NONE)
        self.told = full(2 * calls, UNKNOWN)  # the revision that named each track
        self.sampled = np.zeros(2 * calls, np.bool_)
        self.heard = UNKNOWN  # when the feed last reported a movement
        # All that had happened by `settled` has a time here. Assumed times from `doubted` on have
        # since been put in doubt, by a report or by an incident that began earlier.
        self.settled, self.doubted = UNKNOWN, NEVER

    def copy(self) -> Self:
        other = copy(self)
        other.time, other.source = self.time.copy(), self.source.copy()
        other.track, other.told = self.track.copy(), self.told.copy()
        other.sampled = self.sampled.copy()
        return other

    def add_calls(self, count: int) -> None:
        self.time = _longer(self.time, 2 * count, UNKNOWN)
        self.source = _longer(self.source, 2 * count, Source.NOTHING)
        self.track = _longer(self.track, 2 * count, NONE)
        self.told = _longer(self.told, 2 * count, UNKNOWN)
        self.sampled = np.append(self.sampled, np.zeros(2 * count, np.bool_))

    def is_reported(self, event: int) -> bool:
        return bool(self.source[event] >= Source.FEED)

    def reported(self, events: Ints) -> Flags:
        return self.source[events] >= Source.FEED

    def doubt(self, since: int) -> None:
        self.doubted = min(self.doubted, since)

    def record(self, reports: Reports, revision: int, now: int) -> None:
        source, events = Source[reports.source.upper()], ints(reports.events)
        times = ints(UNKNOWN if time is None else time for time in reports.times)
        if source == Source.ASSUMED:
            self.settled, self.doubted = now, NEVER
        elif source >= Source.FEED:
            old = self.time[events][self.source[events] >= Source.ASSUMED]
            self.doubt(int(np.append(old, times[times != UNKNOWN]).min(initial=NEVER)))
        else:
            old = self.time[events][self.source[events] == Source.ASSUMED]
            self.doubt(int(old.min(initial=NEVER)))
        if source == Source.FEED:
            self.heard = now
        self.time[events], self.sampled[events] = times, reports.sampled
        self.source[events] = np.where(times == UNKNOWN, Source.NOTHING, source)
        tracks = ints(reports.tracks)
        told = (tracks != NONE) | (times == UNKNOWN)
        self.track[events[told]], self.told[events[told]] = tracks[told], revision


def _longer(column: Ints, count: int, value: int) -> Ints:
    return np.concatenate((column, full(count, value)))
