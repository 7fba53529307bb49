"""The working timetable: the plan as the day's orders have changed it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from rescheduling.railway.plan import Station, Then, Train
from rescheduling.railway.text import Text, say
from rescheduling.traffic.baseline import Baseline, Stint
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE, tabulate
from rescheduling.traffic.refusal import Refusal

TICKS = 64
"""Slots are in 64ths of a second, so that a train can be put just ahead of another."""


class WorkingTimetable:
    """Orders edit it in turn; after the last one it is only read.

    Trains use each track and line in the order of their *slots*, which start as the planned times.
    """

    def __init__(self, baseline: Baseline, extras: Sequence[Train] = ()) -> None:
        self.baseline, self.layout, self.rules = baseline, baseline.layout, baseline.plan.rules
        self.trains = (*baseline.plan.trains, *extras)
        self.first_calls = list(accumulate((len(t.calls) for t in self.trains), initial=0))
        self.planned = baseline.calls
        if extras:
            added = tabulate(extras, self.layout, self.rules, len(baseline.plan.trains))
            self.planned = self.planned.followed_by(added)
        self.calls = self.planned.copy()
        self.slots = self.planned.times().astype(np.int64) * TICKS  # by event id
        # An extra train keeps its call ids if its order is withdrawn, so it starts cancelled.
        self.runs = self.planned.onward.copy()  # by hop
        self.runs[len(baseline.calls.train) :] = False
        # Past the fleet come workings that no formation has; an order may hand one to a spare.
        self.workings = [list(working) for working in baseline.workings]
        self.stabled: set[int] = set()  # calls after which the formation goes to a siding
        # Arrivals, as `runs.arrival_key` gives them, after which a formation is not followed:
        # it leaves the area, and is back wherever its next train starts.
        self.untraced: set[int] = set()
        self.turns: dict[tuple[int, int], Then] = {}  # how a station turns one call into another
        self.tracks: dict[int, int] = {}  # ordered tracks by call, oldest order first
        self.holds: dict[int, int | None] = {}  # held calls, with the expected release
        self.not_before: dict[int, int] = {}
        self.precedences: set[tuple[int, int]] = set()  # the first call departs before the second
        self.connections: dict[tuple[int, int], int] = {}  # feeder and onward call, to seconds
        self._moved_beside: Counter[int] = Counter()

    def has_same_paths(self, other: "WorkingTimetable") -> bool:
        """Whether the two differ in nothing but holds and put-off departures."""
        plain = ("trains", "workings", "stabled", "untraced", "turns", "precedences", "connections")
        arrays: Iterator[tuple[Any, Any]] = zip(
            (self.runs, self.slots, *self.calls),
            (other.runs, other.slots, *other.calls),
            strict=True,
        )
        return (
            all(getattr(self, name) == getattr(other, name) for name in plain)
            and list(self.tracks.items()) == list(other.tracks.items())
            and all(np.array_equal(one, other) for one, other in arrays)
        )

    def checked(self, call: int) -> int:
        if not 0 <= call < len(self.runs):
            raise Refusal(
                "This day has no call {call}.", "この運転日に call {call} はありません。", call=call
            )
        return call

    def train_of(self, call: int) -> int:
        return int(self.calls.train[call])

    def calls_of(self, train: int) -> range:
        return range(self.first_calls[train], self.first_calls[train + 1])

    def last_call(self, call: int) -> int:
        return self.first_calls[self.train_of(call) + 1] - 1

    def schedules(self, event: int) -> bool:
        """Whether a train is meant to make a call event, with a formation or without."""
        return event > 0 and bool(self.runs[(event - 1) // 2])

    def is_extra(self, call: int) -> bool:
        return call >= len(self.baseline.calls.train)

    def number(self, call: int) -> str:
        return self.trains[self.train_of(call)].number

    def station(self, call: int) -> Station:
        return self.layout.stations[self.calls.station.item(call)]

    def words(self, call: int) -> dict[str, object]:
        """The `train` and `station` of a call, for a message."""
        return {"train": self.number(call), "station": self.station(call).name}

    def place(self, call: int) -> Text:
        return say("{train} at {station}", "{train}（{station}）", **self.words(call))

    def formation_id(self, formation: int) -> str:
        return self.baseline.plan.formations[formation].id

    def formation_index(self, formation: str) -> int:
        if formation not in self.baseline.formation_index:
            raise Refusal(
                "There is no formation {formation}.",
                "編成 {formation} はありません。",
                formation=formation,
            )
        return self.baseline.formation_index[formation]

    def reverses(self, arriving: int, leaving: int) -> bool:
        """Whether a formation that arrives by one call and leaves by another changes direction."""
        return bool(self.calls.station[arriving - 1] == self.calls.station[leaving + 1])

    def assigned(self, hop: int) -> list[int]:
        """The workings that hold a hop. A formation may be unable to reach it."""
        return [
            index
            for index, working in enumerate(self.workings)
            for first, last in working
            if first <= hop < last
        ]

    def divide(self, working: int, call: int | None, event: int) -> int:
        """Cut a working at a call's arrival or departure; return how many stints come before.

        No call stands for the start of the day.
        """
        if call is None:
            return 0
        stints = self.workings[working]
        hop = call - 1 if event == ARRIVAL else call
        for index, (first, last) in enumerate(stints):
            if first < call < last:
                stints[index : index + 1] = [Stint(first, call), Stint(call, last)]
                return index + 1
            if first <= hop < last:
                return index + (event == ARRIVAL)
        raise Refusal(
            "That formation no longer works {place}.",
            "その編成は{place}を担当していません。",
            place=self.place(call),
        )

    def exchange(self, one: int, one_cut: int, other: int, other_cut: int) -> None:
        """Let two workings take each other's remainder; one working skips what lies between."""
        first, second = self.workings[one], self.workings[other]
        if one != other:
            first[one_cut:], second[other_cut:] = second[other_cut:], first[one_cut:]
        elif one_cut > other_cut:
            raise Refusal(
                "That train comes earlier in the same formation's working.",
                "その列車は同じ編成の運用の中で先に運転されます。",
            )
        else:
            self.set_aside(one, one_cut, other_cut)

    def set_aside(self, working: int, start: int, stop: int | None = None) -> None:
        """Take stints out of a working and leave them with no formation."""
        self.workings.append(self.workings[working][start:stop])
        del self.workings[working][start:stop]

    def attach(self, working: int, cut: int, leader: int, call: int) -> None:
        """Let one working drop its remainder, and go with another from a call onward."""
        start = self.divide(leader, call, DEPARTURE)
        remainder = self.workings[leader][start:]
        self.set_aside(working, cut)
        self.workings[working] += remainder

    def shared_hops(self, call: int, other: int, until: int | None) -> Iterator[tuple[int, int]]:
        """The hops that two trains make alike from these calls on, up to a station if given."""
        calls = self.calls
        while (
            calls.onward[call]
            and calls.onward[other]
            and calls.station[call] == calls.station[other] != until
            and calls.station[call + 1] == calls.station[other + 1]
        ):
            yield call, other
            call, other = call + 1, other + 1

    def put_beside(self, call: int, other: int, *, behind: bool, until: int | None = None) -> None:
        """Give a train the slots just ahead of another's, or just behind, while they run alike."""
        # Trains put beside the same one stay in the order in which they were put there.
        earlier = min(self._moved_beside[other], TICKS // 2 - 2)
        self._moved_beside[other] += 1
        step, choose = (earlier + 1, max) if behind else (earlier + 1 - TICKS // 2, min)
        hops = list(self.shared_hops(call, other, until))
        pairs = [(2 * a + DEPARTURE + n, 2 * b + DEPARTURE + n) for a, b in hops for n in (0, 1)]
        for event, beside in pairs or [(2 * call + DEPARTURE, 2 * other + DEPARTURE)]:
            self.slots[event] = choose(self.slots[event], self.slots[beside] + step)
