"""One railway's control room at work: its desks, its cabs, and a dispatcher who gives orders."""

import asyncio
import random
import time
from collections.abc import AsyncIterator, Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from itertools import cycle
from typing import Any

from controlroom.bench.dispatcher import Client, Dispatcher, Given
from controlroom.bench.network.desks import KINDS, Answers, Desk
from controlroom.bench.network.installing import DESKS, TERMINALS, Staff
from controlroom.bench.notices import enrol_by
from controlroom.running.system import System
from rescheduling.railway.errors import BadInput

_PATIENCE = 120


class Room:
    def __init__(self, system: System, staff: Staff, *, disrupted: bool = False) -> None:
        self.staff, self.given = staff, list[Given]()
        self.dispatcher = Dispatcher(system, railway=staff.railway, token=staff.desks[0])
        self.cabs = enrol_by(Client(system, staff.railway, staff.administrator), TERMINALS)
        stations = [each["id"] for each in self.dispatcher.ask("days/today/stations/")[1]]
        if not stations:
            raise BadInput("That railway has no station with sidings, for a station desk to show")
        places = cycle(stations)
        self.desks = [
            Desk(
                Client(system, staff.railway, token),
                kind,
                next(places) if kind == "station" else "",
                disrupted=disrupted,
            )
            for token, kind in zip(staff.desks, cycle(KINDS), strict=False)
        ]

    @property
    def reconnections(self) -> int:
        return sum(x.reconnections for x in self.cabs) + sum(x.reconnections for x in self.desks)

    async def give(self, orders: Iterator[Given], seconds_between: float, until: float) -> None:
        """At a random moment in each interval, so that orders do not keep step with the ticks."""
        chance, began = random.Random(self.staff.railway), time.perf_counter()
        while began + seconds_between <= until:
            moment = began + chance.random() * seconds_between
            await asyncio.sleep(moment - time.perf_counter())
            self.given.append(await asyncio.to_thread(next, orders))
            began += seconds_between


@asynccontextmanager
async def at_work(rooms: list[Room], answers: Answers) -> AsyncIterator[asyncio.TaskGroup]:
    """Connects every desk and cab. Whatever still runs in the group is cancelled at the end."""
    loop, others = asyncio.get_running_loop(), asyncio.all_tasks()
    loop.set_default_executor(ThreadPoolExecutor(2 * DESKS * len(rooms)))
    clients: list[Coroutine[Any, Any, None]] = [
        *(cab.run() for room in rooms for cab in room.cabs),
        *(desk.run(answers) for room in rooms for desk in room.desks),
    ]
    async with asyncio.TaskGroup() as group:
        for client in clients:
            group.create_task(client)
            await asyncio.sleep(0.01)
        async with asyncio.timeout(_PATIENCE):
            for room in rooms:
                await asyncio.gather(*(desk.connected.wait() for desk in room.desks))
                while not all(cab.terminal.board for cab in room.cabs):
                    await asyncio.sleep(0.1)
        yield group
        for task in asyncio.all_tasks() - others:
            task.cancel()
