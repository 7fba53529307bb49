"""Whether anyone still has a piece of long work in hand.

A lease is a key in Redis. While the work is queued, the key lasts as long as the queue does. From
then on its holder renews it, so it lapses soon after the holder dies.
"""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from threading import Lock, Thread

import redis
from django.conf import settings

LAPSE = 10  # seconds
_RENEWAL = 1
_SINCE = "since"  # lasts until Redis is emptied
_SETTLING = 5  # seconds for holders to renew theirs in an emptied Redis
_FOR_EVER = 10**9

_held: set[str] = set()
_lock = Lock()

logger = logging.getLogger(__name__)


def reserve(name: str, seconds: float) -> None:
    """For work about to be queued, with `name` as its task's id. The solver then takes it over."""
    with _redis().pipeline() as batch:
        batch.set(_key(_SINCE), 1, nx=True, ex=_FOR_EVER)
        batch.set(_key(name), 1, ex=max(1, math.ceil(seconds)))
        batch.execute()


def hold(name: str) -> None:
    with _lock:
        _held.add(name)
        _start_renewing()
    _renew(name)


def let_go(name: str) -> None:
    with _lock:
        _held.discard(name)


@contextmanager
def held(name: str) -> Iterator[None]:
    hold(name)
    try:
        yield
    finally:
        let_go(name)


def is_lost(name: str) -> bool:
    """Only if that is certain: while Redis is down, the work may well be going on."""
    with suppress(redis.RedisError), _redis().pipeline() as batch:
        # Its time to live tells how old this Redis is, by no clock but its own.
        batch.set(_key(_SINCE), 1, nx=True, ex=_FOR_EVER)
        batch.ttl(_key(_SINCE))
        batch.exists(_key(name))
        _, left, exists = batch.execute()
        return not exists and _FOR_EVER - left >= _SETTLING
    return False


def _renew(*names: str) -> None:
    try:
        with _redis().pipeline() as batch:
            for name in names:
                batch.set(_key(name), 1, ex=LAPSE)
            batch.execute()
    except redis.RedisError as error:
        logger.warning("Leases were not renewed: %s", error)


@cache
def _start_renewing() -> None:
    def keep_renewing() -> None:
        while True:
            time.sleep(_RENEWAL)
            with _lock:
                names = list(_held)
            _renew(*names)

    Thread(target=keep_renewing, name="leases", daemon=True).start()


def _redis() -> redis.Redis:
    return _client(settings.REDIS_URL)


@cache
def _client(url: str) -> redis.Redis:
    return redis.Redis.from_url(url, socket_timeout=2, socket_connect_timeout=2)


def _key(name: str) -> str:
    return f"{settings.REDIS_PREFIX}lease:{name}"
