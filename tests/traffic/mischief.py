"""Random decisions of every kind, most of them sensible."""

import random

import numpy as np

from rescheduling.railway.service_time import HOUR
from rescheduling.traffic.offers import call_detail
from rescheduling.traffic.refusal import Refusal


def mischief(desk, seed, steps):
    """Decide things and let time pass, with a feed if the seed is odd. Yields the day before."""
    rng = random.Random(seed)
    pass_time = (lambda until: desk.simulate(until, seed)) if seed % 2 else desk.wait_until
    pass_time(8 * HOUR + 600)
    for _ in range(steps):
        before = desk.day
        try:
            if rng.random() < 0.3:
                pass_time(before.now + rng.randrange(20, 400))
            else:
                desk.decide(random_decision(desk, rng))
        except Refusal:
            continue
        yield before


def random_decision(desk, rng):
    day, now = desk.day, desk.day.now
    stations = day.working.layout.stations
    section = rng.choice(day.working.baseline.plan.sections)
    ends, until = {"a": section.a, "b": section.b}, now + rng.randrange(60, 2400)
    roll = rng.random()
    if roll < 0.04:
        return {"kind": "blockage", **ends, "until": until}
    if roll < 0.08:
        return {"kind": "single_line", **ends, "line": rng.choice(section.lines).id, "until": until}
    if roll < 0.10:
        return {"kind": "speed_restriction", **ends, "kmh": 25, "until": until}
    if roll < 0.12:
        station = rng.choice(stations)
        track = rng.choice(station.tracks).id
        return {"kind": "closed_platform", "station": station.id, "track": track, "until": until}
    if roll < 0.18:
        places = [station.id for station in stations if station.stabling] or [section.a]
        ends = {"origin": rng.choice(places), "destination": rng.choice(places)}
        return {
            "kind": "extra_train",
            "number": "X",
            **ends,
            "departure": until,
            "empty": roll < 0.15,
        }
    if roll < 0.28 and desk.log.in_force:
        return {"kind": "withdrawal", "entry": rng.choice(list(desk.log.in_force))}
    if roll < 0.31 and desk.log.incidents:
        return {
            "kind": "revise_end",
            "incident": rng.choice(list(desk.log.incidents)),
            "until": until,
        }
    if roll < 0.37 and day.working.holds:
        return {"kind": "release", "call": rng.choice(list(day.working.holds))}
    return _offered(day, rng)


def _offered(day, rng):
    """Each kind of offer is as likely as any other, however few calls it fits."""
    due = np.maximum(day.times[1::2], day.working.calls.departure)
    soon = np.flatnonzero((due >= day.now - 120) & (due < day.now + 1800)).tolist()
    soon = soon or list(range(len(due)))
    turning = [call for call in soon if day.working.station(call).turnback] or soon
    calls = [rng.choice(soon), *(rng.choice(turning) for _ in range(4))]
    offers = {offer.kind: offer for call in calls for offer in call_detail(day, call).offers}
    if not offers:
        return {"kind": "hold", "call": calls[0]}
    return rng.choice(rng.choice(list(offers.values())).choices).decision
