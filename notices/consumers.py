"""A terminal's WebSocket. It takes no cookie: the first message must bring the terminal's token."""

import asyncio
from typing import Any

import msgspec
from channels.db import database_sync_to_async
from msgspec.structs import replace

from notices import protocol
from notices.actions import keep_alives, receipts, terminals
from notices.actions.keep_alives import confirmations, is_keep_alive, statuses
from notices.models import Terminal
from notices.protocol import Answer, Confirmed, Hello, Message, Received, Status
from rescheduling.railway.watch import Watch
from rescheduling.traffic.consumers import NOT_ALLOWED, Forwarder
from rescheduling.traffic.refusal import Refusal

_HELLO_SECONDS = 10
_LONGEST = 100_000  # characters in a message
_TOO_SLOW = 4408

_links: Watch[int] = Watch(database_sync_to_async(terminals.still_good))


class Link(Forwarder):
    terminal: Terminal | None = None
    _status: Status | None = None
    _received: Received | None = None

    async def connect(self) -> None:
        await self.accept()
        self._deadline = asyncio.create_task(self._expect_hello())

    async def _expect_hello(self) -> None:
        await asyncio.sleep(_HELLO_SECONDS)
        await self.close(_TOO_SLOW)

    async def disconnect(self, code: int) -> None:
        self._deadline.cancel()
        statuses.discard(self.channel_name)
        await super().disconnect(code)
        if self.terminal:
            await database_sync_to_async(terminals.unlink)(self.terminal.pk, self.channel_name)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        data = text_data or bytes_data or ""
        try:
            if len(data) > _LONGEST:
                raise msgspec.DecodeError(f"A message may have {_LONGEST:,} characters at most")
            message = msgspec.json.decode(data, type=protocol.FromTerminal)
        except (msgspec.DecodeError, UnicodeError) as error:
            await self.say(protocol.Error(str(error)))
            return
        if isinstance(message, Hello):
            await self._greet(message)
        elif self.terminal is None:
            await self.say(protocol.Error("Send `hello` first"))
        elif isinstance(message, Status) and is_keep_alive(message, self._status):
            statuses.add(terminals.Said(self.terminal, self.channel_name, message))
        elif isinstance(message, Received) and self._has_no_new_notice(message):
            self._remember(message)
            confirmations.add(terminals.Shows(self.terminal, self.channel_name, message.stamp))
        else:
            self._remember(message)
            replies = await database_sync_to_async(take)(self.terminal, self.channel_name, message)
            if replies is None:
                await self.close(NOT_ALLOWED)
            for reply in replies or ():
                await self.say(reply)

    def _has_no_new_notice(self, message: Received) -> bool:
        return self._received is not None and {*message.notices} <= {*self._received.notices}

    def _remember(self, message: Status | Received | Answer) -> None:
        if isinstance(message, Status):
            self._status = message
            statuses.discard(self.channel_name)
            if self._received and message.stamp != self._received.stamp:
                confirmations.discard(self.channel_name)
        elif isinstance(message, Received):
            self._received = message
            self._status = self._status and replace(self._status, stamp=message.stamp)
            keep_alives.has_confirmed(self.channel_name, message.stamp)

    async def _greet(self, hello: Hello) -> None:
        if self.terminal is None:
            slug = self.scope["url_route"]["kwargs"]["railway"]
            link = database_sync_to_async(terminals.link)
            self.terminal = await link(slug, hello.token, self.channel_name)
            if self.terminal is None:
                await self.close(NOT_ALLOWED)
                return
            self._deadline.cancel()
            self.keep_under(_links, self.terminal.pk)
            await self.join(terminals.group(self.terminal.pk))
            await self.join(terminals.everyone(self.terminal.railway_id))
            await database_sync_to_async(terminals.wake)(self.terminal.railway)
        it, railway = self.terminal, self.terminal.railway
        about = str(it), it.kind, it.formation, it.end
        await self.say(protocol.Welcome(railway.name, railway.timezone, *about))
        await self.say(protocol.Pulse(railway.now(), railway.speed))
        self.start_forwarding()

    async def revoked(self, message: dict[str, Any]) -> None:
        await self.close(NOT_ALLOWED)


def take(
    known: Terminal, connection: str, message: Status | Received | Answer
) -> list[Message] | None:
    """The replies to a message, or None if the terminal has been revoked."""
    if isinstance(message, Status):
        return [] if terminals.report([terminals.Said(known, connection, message)]) else None
    # Deliveries come before the confirmation, which stops the board from being sent again.
    if isinstance(message, Received) and message.notices:
        receipts.delivered(known, message.notices)
    stamp = message.stamp if isinstance(message, Received) else None
    if not terminals.heard(known.pk, connection, stamp):
        return None
    if not isinstance(message, Answer):
        return []
    try:
        receipts.answer(known, message)
    except Refusal as refusal:
        return [Confirmed(message.id, refusal.reason)]
    return [Confirmed(message.id)]
