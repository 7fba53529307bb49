"""A whole network's load on one machine: many live railways, and a recovery search throughout."""

import asyncio
import time
from itertools import pairwise

from controlroom.bench.dispatcher import Client
from controlroom.bench.network.desks import Answers
from controlroom.bench.network.feed import Feed
from controlroom.bench.network.installing import Installed, installed
from controlroom.bench.network.meters import Meter
from controlroom.bench.network.room import Room, at_work
from controlroom.bench.notices import count_showings, order_to_cab
from controlroom.bench.subject import Figures, Subject, in_ms
from controlroom.running.start import MORNING_PEAK
from rescheduling.railway.service_time import MINUTE

SECONDS = 120
_BETWEEN_ORDERS = 20  # on each railway
_SETTLING, _LAST_WORDS = 15, 5
_CYCLE, _CYCLE_GRACE = 30, 5


def measure(subject: Subject) -> Figures:
    with installed(subject, MORNING_PEAK, simulated=False) as network:
        rooms = [
            Room(network.system, staff, disrupted=staff is network.staff[0])
            for staff in network.staff
        ]
        _block_the_line(rooms[0])
        return asyncio.run(_measure(network, rooms))


def _block_the_line(room: Room) -> None:
    """The middle section, for 40 minutes."""
    dispatcher = room.dispatcher
    sections = dispatcher.ask("days/today/timetable/")[1]["sections"]
    middle, now = sections[len(sections) // 2], dispatcher.ask("days/")[1]["days"][0]["now"]
    ends = {"a": middle["a"], "b": middle["b"]}
    dispatcher.give({"kind": "blockage", **ends, "since": now + MINUTE, "until": now + 41 * MINUTE})


async def _search_again_and_again(client: Client, states: list[str]) -> None:
    while True:
        status, job = await asyncio.to_thread(client.ask, "days/today/recovery/", {})
        while status < 300 and job["state"] in ("queued", "running"):
            await asyncio.sleep(0.4)
            status, job = await asyncio.to_thread(client.ask, f"days/today/jobs/{job['id']}/")
        states.append(job["state"] if status < 300 else "refused")
        await asyncio.sleep(0 if status < 300 else 1)


async def _measure(network: Installed, rooms: list[Room]) -> Figures:
    meter, answers, searches = Meter(network), Answers(), list[str]()
    orders = [room.dispatcher.orders(SECONDS) for room in rooms]
    feeds = [Feed(Client(network.system, room.staff.railway, room.staff.feed)) for room in rooms]
    for room, feed in zip(rooms, feeds, strict=True):
        room.desks[0].listeners.append(feed.follow)
    async with at_work(rooms, answers) as group:
        for feed in feeds:
            group.create_task(feed.run())
        group.create_task(_search_again_and_again(rooms[0].dispatcher.another(), searches))
        for each in orders:  # the first of each also reads the day file, to choose among its calls
            await asyncio.to_thread(next, each)
        await asyncio.sleep(_SETTLING)

        answers.seconds.clear()
        began, used, first_mb = time.perf_counter(), meter.seconds(), meter.megabytes()
        reconnections = sum(room.reconnections for room in rooms)
        reports, until = sum(feed.accepted for feed in feeds), began + SECONDS
        await asyncio.gather(
            asyncio.sleep(SECONDS),
            *(r.give(o, _BETWEEN_ORDERS, until + 1) for r, o in zip(rooms, orders, strict=True)),
        )
        took, used = time.perf_counter() - began, meter.seconds() - used
        reports = sum(feed.accepted for feed in feeds) - reports
        await asyncio.sleep(_LAST_WORDS)
        last_mb, ended = meter.megabytes(), time.perf_counter()
        notices = [await asyncio.to_thread(room.dispatcher.notices) for room in rooms]
        await asyncio.sleep(_LAST_WORDS)

    screens = [
        (desk.saw(given.revision) or ended) - given.sent
        for room in rooms
        for given in room.given
        for desk in room.desks
    ]
    pairs = list(zip(rooms, notices, strict=True))
    cabs = [each for room, told in pairs for each in order_to_cab(room.cabs, room.given, told)]
    showings = [count_showings(room.cabs, told) for room, told in pairs]
    cycles = [
        later - earlier
        for room in rooms
        for earlier, later in pairwise([*room.desks[0].cycles, time.perf_counter()])
        if later > began
    ]
    return {
        "railways": len(rooms),
        "desks": sum(len(room.desks) for room in rooms),
        "terminals": sum(len(room.cabs) for room in rooms),
        "reports_a_second": round(reports / took, 1),
        "reports_refused": sum(feed.refused for feed in feeds),
        "requests_a_second": round(len(answers.seconds) / (ended + _LAST_WORDS - began), 1),
        "requests_failed": answers.failed,
        "request_p95_ms": in_ms(answers.seconds, 95),
        "searches_done": searches.count("done"),
        "searches_failed": len(searches) - searches.count("done"),
        "orders": sum(len(room.given) for room in rooms),
        "order_to_screen_ms": in_ms(screens),
        "order_to_screen_p95_ms": in_ms(screens, 95),
        "order_to_cab_ms": in_ms(cabs),
        "order_to_cab_p95_ms": in_ms(cabs, 95),
        "lost": sum(each.lost for each in showings),
        "shown_twice": sum(each.twice for each in showings),
        "reconnections": sum(room.reconnections for room in rooms) - reconnections,
        "snapshot_gaps": sum(desk.gaps for room in rooms for desk in room.desks),
        "longest_crew_cycle_s": round(max(cycles), 1),
        "crew_cycles_missed": sum(gap > _CYCLE + _CYCLE_GRACE for gap in cycles),
        "first_mb": first_mb,
        "last_mb": last_mb,
        **{f"{part}_cores": round(seconds / took, 2) for part, seconds in sorted(used.items())},
    }
