"""From an order to the cabs, with many terminals on real WebSockets, and then over bad links."""

import asyncio
import random
import time
from collections import Counter
from contextlib import suppress
from itertools import cycle, islice
from typing import Any, NamedTuple

import msgspec
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException

from controlroom.bench.dispatcher import Client, Dispatcher, Given
from controlroom.bench.subject import Figures, Subject, in_ms
from controlroom.running.system import System
from notices import protocol
from notices.terminal import Terminal
from rescheduling.railway.roles import Role

TERMINALS = 500
ORDERS = 16  # on sound links, and as many again on bad ones
DROPPED = 0.2
_PAUSE = 0.3
_SECONDS_BETWEEN_DROPS = 15  # the mean life of a bad link
_PATIENCE = 25

_decode = msgspec.json.Decoder(protocol.ToTerminal).decode


_Notice = dict[str, Any]


class Showings(NamedTuple):
    due: int
    lost: int
    twice: int


class Cab:
    """The reference terminal on a socket that can be made to lose messages and to drop."""

    def __init__(self, address: str, formation: str, token: str) -> None:
        self.address, self.formation, self.terminal = address, formation, Terminal(token)
        self.shown_at: list[float] = []  # beside `terminal.shown`
        self.loss, self._chance = 0.0, random.Random(token)
        self.reconnections = 0

    async def run(self) -> None:
        while True:
            with suppress(OSError, TimeoutError, WebSocketException):
                async with connect(self.address, proxy=None, compression=None) as socket:
                    await self._talk(socket)
            self.reconnections += 1
            await asyncio.sleep(self._chance.uniform(0.2, 1))

    async def _talk(self, socket: ClientConnection) -> None:
        data = None
        while data is None:  # even the greeting may be lost
            await self._send(socket, self.terminal.connected())
            with suppress(TimeoutError):
                data = await asyncio.wait_for(socket.recv(), 2)
        last = time.perf_counter()
        status_due = last + self._chance.uniform(0, protocol.STATUS_SECONDS)
        while True:
            now = time.perf_counter()
            replies = [] if self._is_lost() else self.terminal.receive(_decode(data))
            self.shown_at += [now] * (len(self.terminal.shown) - len(self.shown_at))
            if now >= status_due:
                replies.append(self.terminal.status())
                status_due += protocol.STATUS_SECONDS
            await self._send(socket, replies)
            if self.loss and self._chance.random() < (now - last) / _SECONDS_BETWEEN_DROPS:
                return
            data, last = await socket.recv(), now

    async def _send(self, socket: ClientConnection, messages: list[protocol.Message]) -> None:
        for message in messages:
            if not self._is_lost():
                await socket.send(msgspec.json.encode(message), text=True)

    def _is_lost(self) -> bool:
        return self._chance.random() < self.loss


def measure(subject: Subject) -> Figures:
    with subject.running() as system:
        return asyncio.run(_measure(Dispatcher(system), enrol(system, TERMINALS)))


def enrol(system: System, count: int) -> list[Cab]:
    return enrol_by(Dispatcher(system, Role.ADMINISTRATOR), count)


def enrol_by(administrator: Client, count: int) -> list[Cab]:
    """Spread over the fleet, so that every formation has as many as any other."""
    fleet = list(islice(cycle(administrator.ask("days/today/timetable/")[1]["formations"]), count))
    enrolled = administrator.ask("terminals/", [{"formation": name} for name in fleet])[1]
    address = f"{administrator.socket_url}terminal/"
    return [Cab(address, name, each["token"]) for name, each in zip(fleet, enrolled, strict=True)]


def order_to_cab(cabs: list[Cab], orders: list[Given], notices: list[_Notice]) -> list[float]:
    """The seconds from each order until each cab showed a notice of it."""
    sent = dict(orders)
    began = {each["id"]: sent[each["entry"]] for each in notices if each["entry"] in sent}
    return [
        moment - began[shown.id]
        for cab in cabs
        for shown, moment in zip(cab.terminal.shown, cab.shown_at, strict=True)
        if shown.id in began and shown.round == 1
    ]


def count_showings(cabs: list[Cab], notices: list[_Notice]) -> Showings:
    due = [
        (notice["id"], notice["round"]) in {(each.id, each.round) for each in cab.terminal.shown}
        for notice in notices
        for cab in cabs
        if cab.formation in notice["formations"] and not notice["ended"]
    ]
    # By their words, so that one notice stored twice counts too.
    showings = Counter(
        (cab.terminal.token, shown.wording.words, shown.round, shown.issued)
        for cab in cabs
        for shown in cab.terminal.shown
    )
    return Showings(len(due), due.count(False), sum(count - 1 for count in showings.values()))


async def _measure(dispatcher: Dispatcher, cabs: list[Cab]) -> Figures:
    tasks = []
    for cab in cabs:
        tasks.append(asyncio.create_task(cab.run()))
        await asyncio.sleep(0.005)
    async with asyncio.timeout(2 * _PATIENCE):
        while not all(cab.terminal.board for cab in cabs):
            await asyncio.sleep(0.1)
    await asyncio.sleep(2)  # until their first confirmations are stored

    orders, timed = dispatcher.orders(2 * ORDERS), []
    for count in range(2 * ORDERS):
        given = await asyncio.to_thread(next, orders)
        if count < ORDERS:
            timed.append(given)
        await asyncio.sleep(_PAUSE if count != ORDERS - 1 else 1.5)
        for cab in cabs:
            cab.loss = DROPPED if count >= ORDERS - 1 else 0

    deadline = time.perf_counter() + _PATIENCE
    while True:
        await asyncio.sleep(1)
        notices = await asyncio.to_thread(dispatcher.notices)
        showings = count_showings(cabs, notices)
        if not showings.lost or time.perf_counter() > deadline:
            break
    for task in tasks:
        task.cancel()

    times = order_to_cab(cabs, timed, notices)
    return {
        "terminals": len(cabs),
        "notices": len(notices),
        "order_to_cab_ms": in_ms(times),
        "order_to_cab_p95_ms": in_ms(times, 95),
        "reconnections": sum(cab.reconnections for cab in cabs),
        "showings_due": showings.due,
        "lost": showings.lost,
        "shown_twice": showings.twice,
    }
