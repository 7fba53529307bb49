"""Answers that take much computing are worked out one at a time.

A process's threads share one interpreter, so no answer comes sooner for running beside the others,
and an order would have to share it with them all.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from django.db import connection

DESKS = Lock()  # tens of milliseconds each
OFFERS = Lock()  # up to a second each, which no desk should wait for


@contextmanager
def turn(queue: Lock) -> Iterator[None]:
    if not queue.acquire(blocking=False):
        if not connection.in_atomic_block:
            connection.close()  # or those who wait would use up the pool
        queue.acquire()
    try:
        yield
    finally:
        queue.release()
