"""Closing sockets whose access has ended, whether or not anything is being sent on them."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Hashable
from typing import Generic, TypeVar

ROUND_SECONDS = 2.0

_Pass = TypeVar("_Pass", bound=Hashable)
_Close = Callable[[], Awaitable[None]]

logger = logging.getLogger(__name__)


class Watch(Generic[_Pass]):
    """Asks about all of a process's sockets at once, so that a thousand cost no more than one.

    It asks the database, which no lost message and no other way of changing it can get round.
    """

    def __init__(self, still_good: Callable[[set[_Pass]], Awaitable[set[_Pass]]]) -> None:
        self._still_good = still_good
        self._held: dict[_Close, _Pass] = {}
        self._rounds: asyncio.Task[None] | None = None

    def add(self, close: _Close, held: _Pass) -> None:
        self._held[close] = held
        if self._rounds is None or self._rounds.done():
            self._rounds = asyncio.create_task(self._go_round())

    def discard(self, close: _Close) -> None:
        self._held.pop(close, None)
        if self._rounds and not self._held:
            self._rounds.cancel()
            self._rounds = None

    async def _go_round(self) -> None:
        while self._held:
            await asyncio.sleep(ROUND_SECONDS)
            asked = dict(self._held)
            try:
                good = await self._still_good(set(asked.values()))
                for close, held in asked.items():
                    if held not in good and self._held.pop(close, None) is not None:
                        await close()
            except Exception as error:
                # Cabs stay linked while the database is away, and are asked about again.
                logger.warning("Open sockets could not be checked: %s", error)
