"""The WebSocket that keeps a screen current. It only listens; decisions go through the API."""

import time
from typing import Any

import msgspec
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer

from rescheduling.railway.access import socket_membership
from rescheduling.traffic import broadcast, store

NOT_ALLOWED = 4403
RECHECK_SECONDS = 10


class Forwarder(AsyncWebsocketConsumer):  # type: ignore[misc]
    """Passes on whatever is broadcast to the groups that it has joined."""

    joined: tuple[str, ...] = ()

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
        else:
            await super().dispatch(message)

    async def forward(self, message: dict[str, Any]) -> None:
        await self.send(message["text"])

    async def say(self, message: msgspec.Struct) -> None:
        await self.send(msgspec.json.encode(message).decode())


class Screen(Forwarder):
    checked = 0.0

    async def connect(self) -> None:
        membership = await socket_membership(self.scope, "view")
        # A browser is told the code only if the socket was accepted first.
        await self.accept()
        if membership is None:
            await self.close(NOT_ALLOWED)
            return
        self.checked = time.monotonic()
        await self.join(broadcast.group(membership.railway_id))
        await self.say(await database_sync_to_async(store.heartbeat)(membership.railway))

    async def forward(self, message: dict[str, Any]) -> None:
        if time.monotonic() - self.checked > RECHECK_SECONDS:
            if await socket_membership(self.scope, "view") is None:
                await self.close(NOT_ALLOWED)
                return
            self.checked = time.monotonic()
        await super().forward(message)
