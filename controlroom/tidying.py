"""A long-lived process hands back the memory that it no longer uses.

Rings of references wait for a full collection, which is made rare so that orders do not meet one.
And glibc keeps what has been freed among blocks that are still in use.
"""

import ctypes
import gc
import time
from threading import Thread

import psutil

from rescheduling.traffic import turns

_GROWTH = 24 << 20  # bytes, which are worth the tenth of a second that a collection takes
_SECONDS_BETWEEN = 15


def keep_tidy() -> None:
    Thread(target=_watch, name="tidying", daemon=True).start()


def tidy() -> None:
    gc.collect()
    _trim()


def tidy_if_grown(since: int) -> int:
    """Takes and returns the least size that the process has had since it was last tidied."""
    turns.give_way()
    _trim()
    if (size := _size()) < since + _GROWTH:
        return min(since, size)
    tidy()
    return _size()


def _trim() -> None:
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):  # other C libraries have none
        trim(0)


def _size() -> int:
    return psutil.Process().memory_info().rss


def _watch() -> None:
    least = _size()
    while True:
        time.sleep(_SECONDS_BETWEEN)
        least = tidy_if_grown(least)
