"""The railway's own days as records, and other records in the railway's own names."""

from collections import defaultdict

import numpy as np

from rescheduling.passengers.flow import Travellers
from rescheduling.passengers.kernels import Rates
from rescheduling.passengers.settings import Settings
from rescheduling.punctuality.records import Recorded
from rescheduling.railway.plan import Plan
from rescheduling.railway.service_time import DAY
from rescheduling.traffic.arrays import NONE, UNKNOWN, Ints, full, where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast


def events_of(calls: Ints) -> Ints:
    return np.stack((2 * calls + ARRIVAL, 2 * calls + DEPARTURE), axis=1).ravel()


def as_planned(baseline: Baseline, calls: Ints) -> Recorded:
    """Some of the plan's calls, with nothing recorded yet."""
    plan, planned = baseline.plan, baseline.calls
    times = planned.times()
    times[ARRIVAL::2][~np.roll(planned.onward, 1)] = times[DEPARTURE::2][~planned.onward] = UNKNOWN
    names = {
        "train": [train.id for train in plan.trains],
        "stop": [station.id for station in baseline.layout.stations],
        "track": [track.id for track in baseline.layout.tracks],
        "vehicle": [formation.id for formation in plan.formations],
    }
    columns = {"train": planned.train[calls], "stop": planned.station[calls]}
    unknown = full(2 * len(calls), UNKNOWN)
    return Recorded(plan.date, names, planned=times[events_of(calls)], actual=unknown, **columns)


def record(day: Forecast, alighting: Ints) -> Recorded:
    """Only reported times are records. Extra trains have no plan to be late against."""
    baseline, seen, runs = day.log.baseline, day.log.seen, day.network.movements.runs
    size = len(baseline.calls.train)
    calls = where((day.moving[ARRIVAL::2] | day.moving[DEPARTURE::2])[:size])
    events = events_of(calls)
    reported = day.moving[events] & seen.reported(events)
    vehicle = full(len(day.track), NONE)
    vehicle[day.visits.call] = np.array([run.formations[0] for run in runs])[day.visits.run]
    return as_planned(baseline, calls).replace(
        actual=np.where(reported, seen.time[events], np.int32(UNKNOWN)),
        track=day.track[calls],
        vehicle=vehicle[calls],
        alighting=alighting[calls],
    )


def alighting(day: Forecast, rates: Rates, settings: Settings) -> Ints:
    """By call: how many get off, by the flow of the railway's demand."""
    travellers = Travellers(rates, settings, 0, 2 * DAY)
    flow, people = travellers.flow(travellers.service(day)), full(len(day.track), 0)
    people[flow.service.last] = np.rint(flow.counts.arrived + flow.counts.changing)
    return people


def station_ids(plan: Plan) -> dict[str, str]:
    """By whatever records may call a station."""
    stations = plan.stations
    others = {n: s.id for s in stations for n in (s.name.en, s.name.ja, *s.aliases, *s.platforms)}
    return others | {station.id: station.id for station in stations}


def in_own_names(day: Recorded, plan: Plan) -> Recorded | None:
    """None if it is of another railway: fewer than half of its stops are this one's."""
    stations, numbered = station_ids(plan), defaultdict(list)
    if 2 * sum(name in stations for name in day.names["stop"]) < len(day.names["stop"]):
        return None
    for train in plan.trains:
        numbered[train.number].append(train.id)
    named = {*day.names["train"]}
    trains = {n: ids[0] for n, ids in numbered.items() if len(ids) == 1 and ids[0] not in named}
    trains |= {train.id: train.id for train in plan.trains}
    day = day.renamed("stop", [stations.get(name, name) for name in day.names["stop"]])
    return day.renamed("train", [trains.get(name, name) for name in day.names["train"]])
