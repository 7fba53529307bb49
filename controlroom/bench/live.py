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
_PAUSE = 0.15  # between one order reaching the screens and the next being given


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
    times: list[float] = []
    orders = dispatcher.orders(ORDERS)
    while given := await asyncio.to_thread(next, orders, None):
        async with asyncio.timeout(20):
            seen = await asyncio.gather(*(_seen(socket, given.revision) for socket in sockets))
        times += [moment - given.sent for moment in seen]
        await asyncio.sleep(_PAUSE)
    await asyncio.gather(*(socket.close() for socket in sockets))
    return times


async def _seen(socket: ClientConnection, revision: int) -> float:
    while msgspec.json.decode(await socket.recv(decode=False), type=_Message).revision < revision:
        pass
    return time.perf_counter()


def _memory_mb(system: System) -> int:
    supervisor = psutil.Process(system.pid)
    return sum(p.memory_info().rss for p in (supervisor, *supervisor.children(True))) // 10**6
