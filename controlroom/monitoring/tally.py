"""This process's counts. They are kept in memory, and go to the board when it signs in."""

import logging
from bisect import bisect_left
from collections import defaultdict
from threading import Lock

import redis
from django.conf import settings

from controlroom.monitoring.board import Board, Key, Part, board_at

BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60)  # seconds
SUM = "sum"  # in the place of a bucket's index

_unsent: defaultdict[Key, float] = defaultdict(float)
_lock = Lock()

logger = logging.getLogger(__name__)


def board() -> Board:
    return board_at(settings.REDIS_URL, settings.REDIS_PREFIX)


def count(*key: str, amount: float = 1) -> None:
    with _lock:
        _unsent[key] += amount


def took(seconds: float, *key: str) -> None:
    count(*key, str(bisect_left(BUCKETS, seconds)))
    count(*key, SUM, amount=seconds)


def sign_in(part: Part) -> None:
    with _lock:
        counts = dict(_unsent)
        _unsent.clear()
    try:
        board().sign_in(part, counts)
    except redis.RedisError as error:
        logger.warning("The %s could not sign in: %s", part, error)
        for key, amount in counts.items():
            count(*key, amount=amount)
