"""Wake-ups and messages for screens. Redis may lose any of them; the next tick makes up for it."""

import asyncio
import logging
import secrets
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import cast

import msgspec
import redis
from channels.layers import get_channel_layer
from django.conf import settings

_PATIENCE = 6  # seconds after which a claim lapses, in case its holder has died
_SENDING = 5  # seconds to wait for Redis to take a message
_GLANCE = 0.05

logger = logging.getLogger(__name__)


@cache
def _redis() -> redis.Redis:
    return redis.Redis.from_url(settings.REDIS_URL, socket_timeout=2, socket_connect_timeout=2)


@cache
def _sender() -> asyncio.AbstractEventLoop:
    """The channel layer connects anew for each event loop, so one is kept for all sending."""
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="broadcast", daemon=True).start()
    return loop


def group(railway: int) -> str:
    return f"railway.{railway}"


def publish(railway: int, message: msgspec.Struct) -> None:
    send([(group(railway), forwarded(message))])


def forwarded(message: msgspec.Struct) -> dict[str, str]:
    """An event for a `Forwarder`. It is encoded here, once, however many sockets there are."""
    return {"type": "forward", "text": msgspec.json.encode(message).decode()}


def send(events: Iterable[tuple[str, dict[str, str]]]) -> None:
    """Each to its group."""
    listed = list(events)

    async def send_all() -> None:
        for name, event in listed:
            await get_channel_layer().group_send(name, event)

    try:
        if listed:
            asyncio.run_coroutine_threadsafe(send_all(), _sender()).result(_SENDING)
    except (redis.RedisError, OSError) as error:
        logger.warning("Screens were not told: %s", error)


def claim(name: str) -> bool:
    """Whether the caller is the first to ask since the name was last released."""
    return bool(_redis().set(settings.REDIS_PREFIX + name, 1, nx=True, ex=_PATIENCE))


def renew(name: str) -> None:
    with suppress(redis.RedisError):
        _redis().expire(settings.REDIS_PREFIX + name, _PATIENCE)


def release(name: str) -> None:
    with suppress(redis.RedisError):
        _redis().delete(settings.REDIS_PREFIX + name)


def flag(name: str, seconds: float) -> None:
    """For every process to see, until it is released or its time is up."""
    with suppress(redis.RedisError):
        _redis().set(settings.REDIS_PREFIX + name, 1, px=max(1, round(1000 * seconds)))


def is_flagged(name: str) -> bool:
    return bool(_redis().exists(settings.REDIS_PREFIX + name))


@contextmanager
def flagged(name: str, seconds: float) -> Iterator[None]:
    """A flag that stays up until the last of those who have raised it is done, or has died."""
    key, mine = settings.REDIS_PREFIX + name, secrets.token_hex(8)
    with suppress(redis.RedisError), _redis().pipeline() as batch:
        batch.sadd(key, mine)
        batch.pexpire(key, round(1000 * seconds))
        batch.execute()
    try:
        yield
    finally:
        with suppress(redis.RedisError):
            _redis().srem(key, mine)


def once(name: str, seconds: int, work: Callable[[], object]) -> msgspec.Raw:
    """A costly result as JSON, which one process works out for all, if Redis is there.

    That process claims the name, so long work must `renew` it.
    """
    key, mine = f"{settings.REDIS_PREFIX}result:{name}", False
    with suppress(redis.RedisError):
        while not (found := _redis().get(key)) and not (mine := claim(name)):
            time.sleep(_GLANCE)
        if found:
            return msgspec.Raw(cast(bytes, found))
    try:
        result = msgspec.json.encode(work())
        with suppress(redis.RedisError):
            _redis().set(key, result, ex=seconds)
    finally:
        if mine:
            release(name)
    return msgspec.Raw(result)


@contextmanager
def alone(name: str) -> Iterator[bool]:
    """Gives False if someone else is doing this. It saves work, and nothing relies on it."""
    mine = claim(name)
    try:
        yield mine
    finally:
        if mine:
            release(name)
