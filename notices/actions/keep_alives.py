"""Statuses that bring no news but a position. They are most of what terminals send."""

import asyncio
import logging

from channels.db import database_sync_to_async
from msgspec.structs import replace

from notices.actions import terminals
from notices.protocol import Status

WAIT_SECONDS = 3.0

logger = logging.getLogger(__name__)


class KeepAlives:
    """Stores a process's statuses together, so that no board waits on its socket behind one."""

    def __init__(self) -> None:
        self._waiting: dict[str, terminals.Said] = {}  # by connection
        self._storing: asyncio.Task[None] | None = None

    def add(self, said: terminals.Said) -> None:
        self._waiting[said.connection] = said
        if self._storing is None or self._storing.done():
            self._storing = asyncio.create_task(self._store())

    def confirm(self, connection: str, stamp: str) -> None:
        """A status that waits must not take back a confirmation that came after it."""
        if said := self._waiting.get(connection):
            self._waiting[connection] = said._replace(status=replace(said.status, stamp=stamp))

    def discard(self, connection: str) -> None:
        self._waiting.pop(connection, None)

    async def _store(self) -> None:
        while self._waiting:
            await asyncio.sleep(WAIT_SECONDS)
            # A railway at a time, since every socket's queries share one thread.
            for railway in {each.terminal.railway_id for each in self._waiting.values()}:
                batch = [x for x in self._waiting.values() if x.terminal.railway_id == railway]
                for each in batch:
                    self.discard(each.connection)
                try:
                    await database_sync_to_async(terminals.report)(batch)
                except Exception as error:
                    logger.warning("Terminals' positions were not stored: %s", error)


def is_keep_alive(status: Status, last: Status | None) -> bool:
    """`last` is the connection's last status, with the stamp that it has confirmed since."""
    return last is not None and status == replace(last, here=status.here, missed=())
