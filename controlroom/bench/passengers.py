"""One evaluation of a peak, and the choice of connections on a made-up network of five lines."""

import datetime
import random
import time
from functools import partial
from itertools import pairwise

import numpy as np

from controlroom.bench.subject import Figures, Subject, median_ms
from rescheduling.passengers.appraisal import Appraisal
from rescheduling.passengers.connections import CONNECTION_STEPS, choose_connections
from rescheduling.passengers.demand import estimate
from rescheduling.passengers.flow import Travellers
from rescheduling.passengers.settings import Settings
from rescheduling.railway.plan import (
    Call,
    Formation,
    Leg,
    Line,
    Plan,
    Route,
    Section,
    Station,
    Track,
    Train,
)
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.railway.text import Text
from rescheduling.sequencing.search import steps
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import LateTrain
from rescheduling.traffic.log import DayLog, Entry

PEAK = 7 * HOUR, 10 * HOUR
_PASSENGERS = 500_000
_LATE_TRAINS = 60


def five_lines() -> Plan:
    """Three lines cross two others. Each has 19 trains each way, 12 minutes apart."""
    ways = [[f"{x},{y}" for x in range(12)] for y in (2, 5, 8)] + [
        [f"{x},{y}" for y in range(11)] for x in (3, 8)
    ]
    trains, formations = [], []
    for line, way in enumerate(ways):
        for down, turn in ((down, turn) for down in (True, False) for turn in range(19)):
            leaves, name = 6 * HOUR + MINUTE * (12 * turn + 3 * line), f"{line}{down:d}{turn:02}"
            stops, track = way if down else way[::-1], str(2 * (line > 2) + down)
            calls = [
                Call(
                    station,
                    leaves + 180 * n,
                    leaves + 180 * n + 30,
                    track,
                    None if station == stops[-1] else f"{down:d}",
                )
                for n, station in enumerate(stops)
            ]
            trains.append(Train(name, name, str(line), tuple(calls)))
            formations.append(Formation(name, None, (Leg(name, 0, len(calls) - 1, "leave"),)))
    tracks = tuple(Track(str(n)) for n in range(4))
    return Plan(
        Text.same("Five lines"),
        "UTC",
        datetime.date(2026, 6, 2),
        tuple(
            Station(name, Text.same(name), tracks)
            for name in sorted({s for way in ways for s in way})
        ),
        tuple(
            Section(a, b, 2500, (Line("1", a), Line("0", b)))
            for way in ways
            for a, b in pairwise(way)
        ),
        tuple(Route(str(line), Text.same(str(line))) for line in range(len(ways))),
        tuple(trains),
        tuple(formations),
    )


def with_late_trains(baseline: Baseline, seed: int) -> Forecast:
    chance, calls, now = random.Random(seed), baseline.calls, PEAK[0]
    soon = np.flatnonzero(
        calls.onward & (calls.departure > now) & (calls.departure < now + HOUR)
    ).tolist()
    late = (
        LateTrain(call=c, since=now, until=calls.departure.item(c) + chance.randint(60, 420))
        for c in chance.sample(soon, _LATE_TRAINS)
    )
    return Forecast(
        DayLog(baseline).after(Entry(n, now, each) for n, each in enumerate(late, 1)), now
    )


def measure(subject: Subject) -> Figures:
    baseline, settings = Baseline(subject.plan()), Settings()
    day, rates, figures = with_late_trains(baseline, 0), estimate(baseline, settings), Figures()
    for name, people in (("evaluate_ms", _PASSENGERS), ("evaluate_tenfold_ms", 10 * _PASSENGERS)):
        scaled = rates * np.float32(people / Travellers(rates, settings, *PEAK).count)
        appraisal = Appraisal(day, scaled, settings, until=PEAK[1])
        figures[name] = median_ms(partial(appraisal.minutes_lost, day), 20)
    network = Baseline(five_lines())
    day, rates, began = (
        with_late_trains(network, 0),
        estimate(network, settings),
        time.perf_counter(),
    )
    held = choose_connections(Appraisal(day, rates, settings), steps(CONNECTION_STEPS))
    return {
        "passengers": _PASSENGERS,
        **figures,
        "connections_s": round(time.perf_counter() - began, 2),
        "connections_trains": len(network.plan.trains),
        "connections_considered": held.candidates,
        "connections_held": len(held.orders),
        "connections_minutes_saved": round(held.minutes_saved),
    }
