"""Memory over a whole simulated day, with every desk and cab connected and orders being given."""

import asyncio
from contextlib import suppress

from controlroom.bench.network.desks import Answers
from controlroom.bench.network.installing import Installed, installed
from controlroom.bench.network.meters import Meter
from controlroom.bench.network.room import Room, at_work
from controlroom.bench.subject import Figures, Subject
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import HOUR

SPEED = 240
_FIRST, _LAST, _EVERY = 5 * HOUR, 23 * HOUR, 2 * HOUR


def measure(subject: Subject) -> Figures:
    with installed(subject, _FIRST, simulated=True) as network:
        rooms = [Room(network.system, staff) for staff in network.staff]
        return asyncio.run(_measure(network, rooms))


async def _measure(network: Installed, rooms: list[Room]) -> Figures:
    meter, answers, figures = Meter(network), Answers(), Figures()
    async with at_work(rooms, answers) as group:
        for room in rooms:
            controls = {"speed": SPEED}
            await asyncio.to_thread(room.dispatcher.ask, "simulation/", controls)
            group.create_task(_give_orders(room))
        clock = rooms[-1].dispatcher.another()
        for moment in range(_FIRST + _EVERY, _LAST + 1, _EVERY):
            while (await asyncio.to_thread(clock.ask, "days/"))[1]["days"][0]["now"] < moment:
                await asyncio.sleep(1)
            figures[f"mb_at_{moment // HOUR:02}"] = await asyncio.to_thread(meter.megabytes)
    return {
        "railways": len(rooms),
        "desks": sum(len(room.desks) for room in rooms),
        "terminals": sum(len(room.cabs) for room in rooms),
        "orders": sum(len(room.given) for room in rooms),
        "requests": len(answers.seconds),
        "requests_failed": answers.failed,
        **figures,
    }


async def _give_orders(room: Room) -> None:
    """About one a simulated hour, and none that would hold a train for the rest of the day."""
    while True:
        await asyncio.sleep(HOUR / SPEED)
        with suppress(BadInput):  # no train runs at that hour
            orders = room.dispatcher.orders(1, ("depart_no_earlier", "retime", "skip_stop"))
            await asyncio.to_thread(room.given.extend, orders)
