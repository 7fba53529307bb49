"""Statuses and confirmations that bring no news. They are most of what terminals send."""

import asyncio
import logging
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from channels.db import database_sync_to_async
from msgspec.structs import replace

from notices.actions import terminals
from notices.protocol import Status
from rescheduling.traffic import turns

_Message = TypeVar("_Message", terminals.Said, terminals.Shows)

logger = logging.getLogger(__name__)


class Waiting(Generic[_Message]):
    """Each connection's newest message of one kind. A process stores them together."""

    def __init__(self, store: Callable[[Sequence[_Message]], object], seconds: float) -> None:
        self.seconds, self._store = seconds, database_sync_to_async(store)
        self.by_connection: dict[str, _Message] = {}
        self._storing: asyncio.Task[None] | None = None

    def add(self, message: _Message) -> None:
        self.by_connection[message.connection] = message
        if self._storing is None or self._storing.done():
            self._storing = asyncio.create_task(self._keep_storing())

    def discard(self, connection: str) -> None:
        self.by_connection.pop(connection, None)

    async def _keep_storing(self) -> None:
        waiting = self.by_connection.values()
        while waiting:
            await asyncio.sleep(self.seconds)
            # A railway at a time, since every socket's queries share one thread.
            for railway in {each.terminal.railway_id for each in waiting}:
                await asyncio.to_thread(turns.give_way)
                batch = [each for each in waiting if each.terminal.railway_id == railway]
                for each in batch:
                    self.discard(each.connection)
                try:
                    await self._store(batch)
                except Exception as error:
                    logger.warning("What terminals said was not stored: %s", error)


statuses = Waiting(terminals.report, 3.0)
confirmations = Waiting(terminals.confirm, 0.4)  # before their boards would be sent again


def has_confirmed(connection: str, stamp: str) -> None:
    """Nothing that waits may take back a confirmation that came after it."""
    confirmations.discard(connection)
    if said := statuses.by_connection.get(connection):
        statuses.add(said._replace(status=replace(said.status, stamp=stamp)))


def is_keep_alive(status: Status, last: Status | None) -> bool:
    """`last` is the connection's last status, with the stamp that it has confirmed since."""
    return last is not None and status == replace(last, here=status.here, missed=())
