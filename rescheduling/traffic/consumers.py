"""The WebSocket that keeps a screen current. It only listens; decisions go through the API."""

import asyncio
from typing import Any

import msgspec
from channels.db import database_sync_to_async
from channels.exceptions import StopConsumer
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer

from rescheduling.railway import access
from rescheduling.railway.watch import Watch
from rescheduling.traffic import broadcast, store

NOT_ALLOWED = 4403
RECONNECT = 4012

_screens: Watch[access.SocketPass] = Watch(database_sync_to_async(access.still_good))


class Forwarder(AsyncWebsocketConsumer):  # type: ignore[misc]
    """Passes on whatever is broadcast to the groups that it has joined."""

    joined: tuple[str, ...] = ()
    _watch: Watch[Any] | None = None
    _forwarding: asyncio.Task[None] | None = None

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        """Channels takes both ways in turn, so a notice would wait for the socket's own queries."""
        self.scope, self.base_send, self.channel_layer = scope, send, get_channel_layer()
        self.channel_name = await self.channel_layer.new_channel()
        try:
            async with asyncio.TaskGroup() as self._both_ways:
                while True:
                    await self.dispatch(await receive())
        except ExceptionGroup as endings:
            ending = endings.exceptions[0]
        finally:  # `disconnect` is not called if a handler fails
            if self._watch:
                self._watch.discard(self.shut_out)
        if not isinstance(ending, StopConsumer):
            raise ending

    def start_forwarding(self) -> None:
        """After the greeting. What has been broadcast since `join` is waiting."""

        async def forward_all() -> None:
            while True:
                await self.dispatch(await self.channel_layer.receive(self.channel_name))

        self._forwarding = self._forwarding or self._both_ways.create_task(forward_all())

    def keep_under(self, watch: Watch[Any], held: object) -> None:
        """Be shut out once what let this socket in no longer holds."""
        self._watch = watch
        watch.add(self.shut_out, held)

    async def shut_out(self) -> None:
        await self.close(NOT_ALLOWED)

    async def join(self, group: str) -> None:
        self.joined += (group,)
        await self.channel_layer.group_add(group, self.channel_name)

    async def disconnect(self, code: int) -> None:
        for group in self.joined:
            await self.channel_layer.group_discard(group, self.channel_name)

    async def dispatch(self, message: dict[str, Any]) -> None:
        # Channels tidies database connections before each handler, on one thread for all sockets.
        if message["type"] == "forward":
            await self.forward(message)
        elif message["type"] == "websocket.receive":
            await self.websocket_receive(message)
        else:
            await super().dispatch(message)

    async def forward(self, message: dict[str, Any]) -> None:
        await self.send(message["text"])

    async def reconnect(self, message: dict[str, Any]) -> None:
        """A backup has been restored, so who the other end is must be settled afresh."""
        await self.close(RECONNECT)

    async def say(self, message: msgspec.Struct) -> None:
        await self.send(msgspec.json.encode(message).decode())


class Screen(Forwarder):
    async def connect(self) -> None:
        admitted = await database_sync_to_async(access.admit)(self.scope, "view")
        # A browser is told the code only if the socket was accepted first.
        await self.accept()
        if admitted is None:
            await self.shut_out()
            return
        membership, held = admitted
        self.keep_under(_screens, held)
        await self.join(broadcast.group(membership.railway_id))
        await self.say(await database_sync_to_async(store.heartbeat)(membership.railway))
        self.start_forwarding()
