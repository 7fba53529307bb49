"""Orders go first.

A process's threads share one interpreter, and a machine's processes a few cores. Nothing is done
sooner for running beside the rest, and an order would have to share the processor with it all.
"""

import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from threading import Condition, Lock
from typing import TypeVar

import redis
from django.db import connection

from rescheduling.traffic import broadcast
from rescheduling.traffic.memo import Cell

# A web server works out one answer at a time from each of these queues.
_BRIEF = Lock()  # of milliseconds, but very many
DESKS = Lock()  # of tens of milliseconds each
OFFERS = Lock()  # up to a second each, which no desk should wait for

_LONGEST_WAIT = 2.0  # seconds, so that a stream of orders, or one that is stuck, stops nothing
_UNDER_WAY, _GLANCE = "orders under way", 0.03

_orders: list[object] = []
_clear = Condition()
_asked: dict[Hashable, Cell] = {}  # answers whose turn has not come

_Answer = TypeVar("_Answer")


@contextmanager
def right_of_way() -> Iterator[None]:
    with _clear:
        _orders.append(mine := object())
    try:
        yield
    finally:
        with _clear:
            _orders.remove(mine)
            _clear.notify_all()


def give_way() -> None:
    """To whatever has the right of way. The caller must hold nothing that an order needs."""
    with _clear:
        _clear.wait_for(lambda: not _orders, _LONGEST_WAIT)


@contextmanager
def order_under_way() -> Iterator[None]:
    """The workers are told too."""
    with right_of_way(), broadcast.flagged(_UNDER_WAY, _LONGEST_WAIT):
        yield


class Patience:
    """Of one piece of a worker's work, however often it pauses."""

    def __init__(self) -> None:
        self._left = _LONGEST_WAIT

    def wait_for_orders(self) -> None:
        with suppress(redis.RedisError):
            while self._left > 0 and broadcast.is_flagged(_UNDER_WAY):
                time.sleep(_GLANCE)
                self._left -= _GLANCE


@contextmanager
def brief_turn() -> Iterator[None]:
    """One that turns out long, such as the first to read a day, holds the rest up only so far."""
    mine = _BRIEF.acquire(timeout=_LONGEST_WAIT)
    try:
        give_way()
        yield
    finally:
        if mine:
            _BRIEF.release()


def shared(queue: Lock, question: Hashable, work: Callable[[], _Answer]) -> _Answer:
    """Worked out in its turn, once for all who had asked by then. So none gets an old answer."""

    def in_turn() -> _Answer:
        with _turn(queue):
            _asked.pop(question, None)
            return work()

    if (answer := _asked.setdefault(question, mine := Cell())) is not mine:
        _give_up_connection()
    return answer.get(in_turn)


@contextmanager
def _turn(queue: Lock) -> Iterator[None]:
    if not queue.acquire(blocking=False):
        _give_up_connection()
        queue.acquire()
    try:
        give_way()
        yield
    finally:
        queue.release()


def _give_up_connection() -> None:
    """Or those who wait would use up the pool."""
    if not connection.in_atomic_block:
        connection.close()
