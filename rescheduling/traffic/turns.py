"""Orders go first.

A process's threads share one interpreter, and a machine's processes a few cores. Nothing is done
sooner for running beside the rest, and an order would have to share the processor with it all.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Condition, Lock

import redis
from django.db import connection

from rescheduling.traffic import broadcast

DESKS = Lock()  # answers of tens of milliseconds each
OFFERS = Lock()  # up to a second each, which no desk should wait for

_LONGEST_WAIT = 0.5  # seconds, so that a stream of orders, or one that is stuck, stops nothing
_UNDER_WAY, _LAPSE, _GLANCE = "order under way", 1.0, 0.02

_orders: list[object] = []
_clear = Condition()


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


def order_sets_out() -> None:
    """Tell every process. It is under way until a worker has sent its notices."""
    broadcast.flag(_UNDER_WAY, _LAPSE)


def order_has_arrived() -> None:
    broadcast.release(_UNDER_WAY)


def stand_aside() -> None:
    """For costly work, which also gives way to an order that another process has in hand."""
    give_way()
    deadline = time.monotonic() + _LONGEST_WAIT
    with suppress(redis.RedisError):
        while time.monotonic() < deadline and broadcast.is_flagged(_UNDER_WAY):
            time.sleep(_GLANCE)


@contextmanager
def turn(queue: Lock) -> Iterator[None]:
    """For costly answers, which are worked out one at a time."""
    if not queue.acquire(blocking=False):
        if not connection.in_atomic_block:
            connection.close()  # or those who wait would use up the pool
        queue.acquire()
    try:
        stand_aside()
        yield
    finally:
        queue.release()
