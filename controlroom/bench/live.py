"""From an order to every screen, over real WebSockets."""

import asyncio
import time

import msgspec
import psutil
from websockets.asyncio.client import ClientConnection, connect

from controlroom.bench.dispatcher import Dispatcher
from controlroom.bench.subject import Figures, Subject, in_ms
from controlroom.running.system import System

SCREENS = 50
ORDERS = 60
_PAUSE = 0.2  # between one order reaching the screens and the next being given


_Inbox = asyncio.Queue[tuple[int, float]]  # each message's revision, and when it came


class _Message(msgspec.Struct):
    type: str
    revision: int = 0


def measure(subject: Subject) -> Figures:
    with subject.running() as system:
        times = order_to_screens(system, SCREENS)
        return {
            "screens": SCREENS,
            "orders": ORDERS,
            "order_to_screen_ms": in_ms(times),
            "order_to_screen_p95_ms": in_ms(times, 95),
            "system_mb": _memory_mb(system),
        }


def order_to_screens(system: System, screens: int) -> list[float]:
    """For each order and screen, the seconds from sending one until the other has its forecast."""
    dispatcher = Dispatcher(system)
    dispatcher.enter_blockage()
    return asyncio.run(_watch(system, dispatcher, screens))


async def _watch(system: System, dispatcher: Dispatcher, screens: int) -> list[float]:
    address, headers = f"{system.socket_url}/ws/demo/", dispatcher.headers
    sockets = [
        await connect(address, additional_headers=headers, max_size=None, proxy=None)
        for _ in range(screens)
    ]
    inboxes = [_Inbox() for _ in sockets]
    readers = asyncio.gather(*map(_read, sockets, inboxes))
    times: list[float] = []
    orders = dispatcher.orders(ORDERS)
    while given := await asyncio.to_thread(next, orders, None):
        async with asyncio.timeout(20):
            times += [await _seen(inbox, given.revision) - given.sent for inbox in inboxes]
        await asyncio.sleep(_PAUSE)
    await asyncio.gather(*(socket.close() for socket in sockets), readers)
    return times


async def _read(socket: ClientConnection, inbox: _Inbox) -> None:
    async for message in socket:
        moment = time.perf_counter()
        inbox.put_nowait((msgspec.json.decode(message, type=_Message).revision, moment))


async def _seen(inbox: _Inbox, revision: int) -> float:
    while (arrival := await inbox.get())[0] < revision:
        pass
    return arrival[1]


def _memory_mb(system: System) -> int:
    supervisor = psutil.Process(system.pid)
    return sum(p.memory_info().rss for p in (supervisor, *supervisor.children(True))) // 10**6
