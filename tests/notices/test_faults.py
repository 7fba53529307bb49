"""The whole system, with its parts killed while notices are on their way."""

import asyncio

import psutil

from controlroom.bench.dispatcher import Dispatcher
from controlroom.bench.notices import enrol
from controlroom.running.system import started


def part(system, word):
    children = [c for c in psutil.Process(system.pid).children() if c.status() != "zombie"]
    (found,) = (child for child in children if word in " ".join(child.cmdline()))
    return found


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.05)


def test_each_notice_arrives_once_whatever_dies_on_the_way():
    with started("demo") as system:
        dispatcher, cabs = Dispatcher(system), enrol(system, 59)
        runs = dispatcher.ask("days/today/")[1]["runs"]
        runs = [run for run in runs if run["calls"][0]["departure"] > 9 * 3600]
        cab = next(cab for cab in cabs if cab.formation in runs[0]["formations"])
        stations = [call["station"] for call in runs[0]["calls"][:3]]

        def hold(station):
            call = {"train": runs[0]["train"], "station": station}
            assert dispatcher.give({"kind": "hold", "call": call})

        async def story():
            link = asyncio.create_task(cab.run())
            await until(lambda: cab.terminal.board)
            worker = part(system, "controlroom.worker")
            worker.suspend()  # so that it dies after the commit and before the sending
            hold(stations[0])
            worker.kill()
            await until(lambda: len(cab.terminal.shown) == 1)

            link.cancel()
            hold(stations[1])
            for each in [part(system, "daphne"), part(system, "valkey")]:
                each.kill()
            link = asyncio.create_task(cab.run())
            await until(lambda: len(cab.terminal.shown) == 2)
            watcher = await asyncio.to_thread(Dispatcher, system)
            await until(lambda: steps(watcher) == ["delivered", "delivered"])
            link.cancel()

        def steps(watcher):
            return [each["step"] for each in watcher.ask("days/today/notices/")[1]["notices"]]

        asyncio.run(story())
    assert [each.number for each in cab.terminal.shown] == [1, 2]
