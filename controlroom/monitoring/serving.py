"""What a web server adds around the application: counts, and a clean end to a socket."""

import logging
import time
from collections.abc import Awaitable, Callable
from threading import Thread
from typing import Any

from controlroom.monitoring import tally
from controlroom.monitoring.board import SIGN_IN_SECONDS
from controlroom.monitoring.outages import server_behind

TRY_AGAIN = 4503  # Daphne lets an application send no standard code but 1000

_Application = Callable[[Any, Any, Any], Awaitable[Any]]

logger = logging.getLogger(__name__)


def counted(application: _Application) -> _Application:
    """For HTTP. From now on, this process signs in as a web server."""
    Thread(target=_keep_signing_in, name="signing in", daemon=True).start()

    async def counting(scope: Any, receive: Any, send: Any) -> None:
        began = time.perf_counter()

        async def answer(message: dict[str, Any]) -> None:
            if message["type"] == "http.response.start":
                tally.count("requests", str(message["status"]))
                tally.took(time.perf_counter() - began, "request_seconds")
            await send(message)

        await application(scope, receive, answer)

    return counting


def closed_in_an_outage(application: _Application) -> _Application:
    """For WebSockets. One that needs a server which is down is told to come back later."""

    async def closing(scope: Any, receive: Any, send: Any) -> None:
        try:
            await application(scope, receive, send)
        except Exception as error:
            if not server_behind(error):
                raise
            logger.warning("A socket was closed: %s", error)
            await send({"type": "websocket.close", "code": TRY_AGAIN})

    return closing


def _keep_signing_in() -> None:
    while True:
        tally.sign_in("web")
        time.sleep(SIGN_IN_SECONDS)
