"""A web server's one connection for hearing broadcasts.

In redis-py whoever finds it broken reconnects it. After a restart of Redis the listener and a new
socket both would, and each would read the other's handshake. Here it is made only under the lock.
"""

import asyncio
import logging
from collections.abc import Collection
from contextlib import suppress
from typing import Any

import redis
from channels_redis.pubsub import RedisSingleShardConnection
from redis.asyncio import ConnectionPool
from redis.asyncio.client import PubSub

_PAUSE = 0.1  # seconds between tries

logger = logging.getLogger(__name__)


class _Link(PubSub):
    """Once broken, it stays so until it has been closed."""

    def __init__(self, pool: ConnectionPool, wanted: Collection[str]) -> None:
        super().__init__(pool, ignore_subscribe_messages=True)
        self._wanted = wanted  # the shard's own set, so it is current at each reconnection

    async def connect(self) -> None:
        if self.connection is None:
            await super().connect()  # type: ignore[no-untyped-call]
            if self._wanted:
                await self.subscribe(*self._wanted)
        elif not self.connection.is_connected:
            raise redis.ConnectionError("The connection to Redis was lost")

    async def _execute(self, conn: Any, command: Any, *args: Any, **options: Any) -> Any:
        """With no retry, which would reconnect outside the lock."""
        return await command(*args, **options)


class Shard(RedisSingleShardConnection):  # type: ignore[misc]
    _redis: Any
    _pubsub: Any

    def _ensure_redis(self) -> None:
        super()._ensure_redis()
        if not isinstance(self._pubsub, _Link):
            self._pubsub = _Link(self._redis.connection_pool, self._subscribed_to)

    async def _do_receiving(self) -> None:
        was_up = True
        while True:
            try:
                async with self._lock:
                    await self._pubsub.connect()
                was_up = True
                while self._pubsub.connection.is_connected:  # or reading would reconnect it
                    self._receive_message(await self._pubsub.get_message(timeout=1))
            except Exception:
                if was_up:
                    logger.exception("Broadcasts are not being heard")
                was_up = False
            with suppress(redis.RedisError, OSError):
                async with self._lock:
                    await self._pubsub.aclose()
            await asyncio.sleep(_PAUSE)
