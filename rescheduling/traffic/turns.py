"""Who goes first in a process.

Its threads share one interpreter, so nothing is done sooner for running beside the rest, and an
order would have to share the processor with it all.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition, Lock

from django.db import connection

DESKS = Lock()  # answers of tens of milliseconds each
OFFERS = Lock()  # up to a second each, which no desk should wait for

_LONGEST_WAIT = 0.5  # seconds, so that a stream of orders, or one that is stuck, stops nothing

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


@contextmanager
def turn(queue: Lock) -> Iterator[None]:
    """For costly answers, which are worked out one at a time."""
    if not queue.acquire(blocking=False):
        if not connection.in_atomic_block:
            connection.close()  # or those who wait would use up the pool
        queue.acquire()
    try:
        give_way()
        yield
    finally:
        queue.release()
