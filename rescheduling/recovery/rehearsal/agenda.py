"""Generators that take turns by the clock."""

from collections import defaultdict
from collections.abc import Callable, Generator
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from typing import TypeVar

from rescheduling.traffic.arrays import NEVER, NONE

_T = TypeVar("_T")
Acts = Generator[tuple[int, int], None, _T]
"""It yields the time at which to go on, and a station or NONE: news from there wakes it sooner."""


@dataclass(eq=False, slots=True)
class _Actor:
    acts: Acts[None]
    rank: int  # the lower goes first at one moment
    turn: int = 0  # which of its entries counts


class Agenda:
    def __init__(self, now: int) -> None:
        self.now, self._turns = now, count(1)
        self.rank = 0  # of whoever is acting, who may change it
        self._heap: list[tuple[int, int, int, _Actor]] = []
        self._listening: dict[int, list[tuple[int, _Actor]]] = defaultdict(list)

    def add(self, acts: Acts[None], time: int, rank: int) -> None:
        self._enter(_Actor(acts, rank), time)

    def _enter(self, actor: _Actor, time: int) -> None:
        actor.turn = next(self._turns)
        heappush(self._heap, (max(time, self.now), actor.rank, actor.turn, actor))

    def tell(self, station: int) -> None:
        for turn, actor in self._listening.pop(station, ()):
            if turn == actor.turn:
                self._enter(actor, self.now)

    def is_quiet(self) -> bool:
        return all(turn != a.turn for each in self._listening.values() for turn, a in each)

    def run(self, over: Callable[[], bool]) -> None:
        while self._heap and self._heap[0][0] < NEVER:
            time, _, turn, actor = heappop(self._heap)
            if turn != actor.turn:
                continue
            if time > self.now and over():
                return
            self.now, self.rank, actor.turn = time, actor.rank, 0
            if wait := next(actor.acts, None):
                actor.rank = self.rank
                self._enter(actor, wait[0])
                if wait[1] != NONE:
                    self._listening[wait[1]].append((actor.turn, actor))
