"""How often sockets may be opened, and how much each may be sent."""

import asyncio
import time
from typing import Any

from controlroom.web import rates

TOO_LARGE, TOO_FAST = 4413, 4429
LARGEST_MESSAGE = 512 << 10  # bytes
MESSAGES_A_SECOND = 50
BURST = 500  # a terminal that has been out of reach sends all that it has kept
_BYTES_A_MESSAGE = 4 << 10  # a longer one counts as several


class _Allowance:
    def __init__(self) -> None:
        self._left, self._at = float(BURST), time.monotonic()

    def fault_of(self, event: dict[str, Any]) -> int | None:
        """The code to close with, if this message is one too many or too large."""
        size = len(event.get("bytes") or (event.get("text") or "").encode())
        if size > LARGEST_MESSAGE:
            return TOO_LARGE
        now = time.monotonic()
        earned = min(BURST, self._left + (now - self._at) * MESSAGES_A_SECOND)
        self._left, self._at = earned - 1 - size // _BYTES_A_MESSAGE, now
        return TOO_FAST if self._left < 0 else None


def limited(inner: Any) -> Any:
    """An ASGI application that closes a socket which oversteps."""

    async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
        address, _ = scope.get("client") or ("", 0)
        if await asyncio.to_thread(rates.wait_for_address, address):
            await receive()
            await send({"type": "websocket.accept"})  # or a browser is not told the code
            await send({"type": "websocket.close", "code": TOO_FAST})
            return
        inbox: asyncio.Queue[dict[str, Any]] = asyncio.Queue()
        closed = False

        async def send_while_open(event: dict[str, Any]) -> None:
            nonlocal closed
            if not closed:
                closed = event["type"] == "websocket.close"
                await send(event)

        async def take_in() -> None:
            # As they arrive: a flood would pile up unseen behind a consumer that is kept busy.
            allowance = _Allowance()
            while (event := await receive())["type"] != "websocket.disconnect":
                if code := allowance.fault_of(event):
                    await send_while_open({"type": "websocket.close", "code": code})
                if not closed:
                    inbox.put_nowait(event)
            inbox.put_nowait(event)

        taking = asyncio.create_task(take_in())
        try:
            await inner(scope, inbox.get, send_while_open)
        finally:
            taking.cancel()

    return application
