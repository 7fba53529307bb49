"""Crews: a warning cycle, repairs, and a change on its way to the handheld."""

import asyncio
import random
import statistics
import time

from controlroom.bench.dispatcher import Dispatcher
from controlroom.bench.notices import Cab
from controlroom.bench.subject import Figures, Subject, in_ms, median_ms
from controlroom.running.system import System
from crew.checks import Crews
from crew.derivation import derive_roster
from crew.repairs import REPAIR_SECONDS, Repair, within
from crew.roster import Roster
from crew.warnings import list_warnings
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.traffic.arrays import where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import LateTrain
from rescheduling.traffic.log import DayLog, Entry

WARNINGS = 10
_SEEDS = range(5)
_CHANGES = 10


def delayed(baseline: Baseline, roster: Roster, seed: int, warnings: int) -> Crews:
    """Trains are made 15 to 40 minutes late at random, until there are so many warnings."""
    chance, calls = random.Random(seed), baseline.calls
    now = chance.randrange(7 * HOUR, 19 * HOUR)
    soon = where(
        calls.onward & calls.stops & (calls.departure > now) & (calls.departure < now + HOUR)
    )
    crews = Crews(Forecast(DayLog(baseline), now), roster)
    for call in chance.sample(soon.tolist(), min(len(soon), 5 * warnings)):
        if len(list_warnings(crews)) >= warnings:
            break
        due, log = calls.departure.item(call), crews.day.log
        late = LateTrain(call=call, since=due, until=due + MINUTE * chance.randint(15, 40))
        crews = Crews(Forecast(log.after([Entry(log.revision + 1, now, late)]), now), roster)
    return crews


def measure(subject: Subject) -> Figures:
    baseline = Baseline(subject.plan())
    roster = derive_roster(baseline)
    cases = [delayed(baseline, roster, seed, WARNINGS) for seed in _SEEDS]
    Repair(cases[0], within(0))  # loads the kernels
    seconds, uncovered, changed, warned = [], 0, [], []
    for case in cases:
        began = time.perf_counter()
        repair = Repair(Crews(case.day, roster), within(REPAIR_SECONDS))
        repair.proposal()
        seconds.append(time.perf_counter() - began)
        uncovered += len(list(repair.uncovered()))
        changed.append(len(repair.changes))
        warned.append(len(repair.warnings))
    figures: Figures = {
        "duties": len(roster.duties),
        "cycle_ms": median_ms(lambda: list_warnings(Crews(cases[0].day, roster)), 20),
        "warnings": statistics.median(warned),
        "repair10_s": round(statistics.median(seconds), 3),
        "repair_worst_s": round(max(seconds), 3),
        "duties_changed": statistics.median(changed),
        "uncovered": uncovered,
    }
    with subject.running() as system:
        times = asyncio.run(_to_the_handheld(system))
    return figures | {
        "acceptance_to_handheld_ms": in_ms(times),
        "acceptance_to_handheld_worst_ms": round(1000 * max(times)),
    }


async def _to_the_handheld(system: System) -> list[float]:
    office = Dispatcher(system)
    duty = next(
        row
        for row in office.ask("days/today/duties/")[1]["duties"]
        if row["reserve"] and row["sign_on"] > 9 * HOUR
    )
    office.ask("my-duty/practice/", {"duty": duty["id"]})
    phone = Cab(
        f"{system.socket_url}/ws/demo/terminal/", "", office.ask("my-duty/keys/", {})[1]["token"]
    )
    link, times = asyncio.create_task(phone.run()), []
    async with asyncio.timeout(40):
        while not phone.terminal.board:
            await asyncio.sleep(0.05)
        for count in range(_CHANGES):
            await asyncio.sleep(0.4)
            change = {"kind": "change_duties", "duties": [{"duty": duty["id"], "legs": []}]}
            given = await asyncio.to_thread(office.give, change)
            assert given
            while len(phone.shown_at) <= count:
                await asyncio.sleep(0.005)
            times.append(phone.shown_at[count] - given.sent)
    link.cancel()
    return times
