"""The railway that a benchmark runs on, and the ways of timing it."""

import datetime
import resource
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from controlroom.demo.railway import build_plan
from controlroom.running.system import System, started
from rescheduling.railway.plan import Plan
from rescheduling.railway.timetable import read_plan

Figures = dict[str, float | None]


@dataclass(frozen=True)
class Subject:
    timetable: Path | None = None  # None for the built-in railway
    date: datetime.date | None = None
    routes: Sequence[str] = ()
    diagram: str = ""
    railways: int = 10  # for a benchmark of many

    def plan(self) -> Plan:
        if self.timetable is None:
            return build_plan(self.date or datetime.date.today())
        return read_plan(self.timetable, self.date, self.routes, self.diagram)

    def running(self) -> AbstractContextManager[System]:
        """The whole system with the simulator, in the morning peak."""
        return started(
            "demo",
            *([self.timetable] if self.timetable else []),
            *([f"--date={self.date}"] if self.date else []),
            f"--diagram={self.diagram}",
            *(f"--route={route}" for route in self.routes),
        )


def median_ms(work: Callable[[], object], repeats: int) -> float:
    """After one run to warm up."""
    work()
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return in_ms(times)


def peak_mb() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) // 10**6


def in_ms(seconds: Sequence[float], percentile: int = 50) -> float:
    cuts = statistics.quantiles(seconds, n=100, method="inclusive")
    return round(1000 * cuts[percentile - 1], 3)
