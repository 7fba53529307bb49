"""Channels' layer on Redis, which also forgets a socket whose consumer failed.

The plain layer relies on each consumer leaving its groups. One that meets an outage never does, and
all that is broadcast from then on would pile up in its queue.
"""

import asyncio
import uuid
from contextlib import suppress
from typing import Any

import redis
from channels_redis.pubsub import RedisPubSubChannelLayer

from controlroom.running.subscriptions import Shard

_tidying: set[asyncio.Task[None]] = set()  # the loop keeps only weak references


class Layer(RedisPubSubChannelLayer):  # type: ignore[misc]
    def _get_layer(self) -> Any:
        new = asyncio.get_running_loop() not in self._layers
        layer = super()._get_layer()
        if new:
            layer._shards = [Shard(each.host, layer) for each in layer._shards]
        return layer

    async def new_channel(self, prefix: str = "specific.") -> str:
        """It lasts as long as the task that asks for it."""
        layer, consumer = self._get_layer(), asyncio.current_task()
        channel = f"{layer.prefix}{prefix}{uuid.uuid4().hex}"

        def tidy(ended: object) -> None:
            if unwanted := _forget(layer, channel):
                task = asyncio.create_task(_unsubscribe(layer, unwanted))
                _tidying.add(task)
                task.add_done_callback(_tidying.discard)

        assert consumer
        consumer.add_done_callback(tidy)
        await layer._subscribe_to_channel(channel)
        return channel


def _forget(layer: Any, channel: str) -> list[str]:
    """Returns the names that no one listens to any more."""
    unwanted = [channel] if layer.channels.pop(channel, None) else []
    for group in [group for group, members in layer.groups.items() if channel in members]:
        layer.groups[group].remove(channel)
        if not layer.groups[group]:
            del layer.groups[group]
            unwanted.append(group)
    return unwanted


async def _unsubscribe(layer: Any, names: list[str]) -> None:
    with suppress(redis.RedisError):
        for name in names:
            if name not in layer.groups:  # a terminal may be back already
                await layer._get_shard(name).unsubscribe(name)
