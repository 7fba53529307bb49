"""Tiny railways, small enough to forecast by hand.

A train is written as its calls: `A 08:00, B 08:05/08:06#3, C (08:10), D 08:15`. Brackets are a
pass, and `#3` names a track. Down is alphabetical order and uses track 1; up uses track 2.

A working is written as its legs: `1 2 ~ 3:A-C`. The formation stands on its track between two
legs, or goes to a siding at `~`. A train that is in no working has a formation of its own.
"""

import re
from collections import Counter
from datetime import date
from itertools import pairwise

from msgspec.structs import replace

from rescheduling.railway.plan import (
    Call,
    Connection,
    Formation,
    Leg,
    Line,
    Plan,
    Route,
    Rules,
    Section,
    Station,
    Track,
    Train,
)
from rescheduling.railway.service_time import MINUTE, clock, parse_clock
from rescheduling.railway.text import Text

DATE = date(2026, 6, 2)
NO_MARGIN = Rules(running_margin=0)  # a delay is carried as it is, which keeps sums simple

_CALL = re.compile(r"(\w+) (\(?)([\d:]+)/?([\d:]*)\)?#?(\w*)")


def railway(
    trains,
    workings=None,
    *,
    single="",
    turnbacks="",
    tracks=None,
    sidings=None,
    spares="",
    connections=(),
    **plan,
):
    """`single` lists sections, as `AB BC`. `spares` has a station's letter for each spare."""
    built = {name: _train(name, calls, single.split()) for name, calls in trains.items()}
    workings = dict(workings or {})
    worked = {leg.partition(":")[0] for legs in workings.values() for leg in legs.split()}
    workings |= {f"F{name}": name for name in built if name not in worked}
    formations = [_formation(name, legs, built) for name, legs in workings.items()]
    formations += [Formation(f"S{n}", station) for n, station in enumerate(spares, 1)]

    room = Counter(formation.station for formation in formations)
    for leg in (leg for formation in formations for leg in formation.legs):
        room[built[leg.train].calls[leg.last].station] += leg.then == "stable"
    ends = {train.calls[end].station for train in built.values() for end in (0, -1)}
    hops = {tuple(sorted(hop)) for train in built.values() for hop in pairwise(_way(train))}
    stations = tuple(
        Station(
            name,
            Text.same(name),
            tuple(Track(str(n + 1)) for n in range((tracks or {}).get(name, 2))),
            turnback=name in ends or name in turnbacks,
            stabling=(sidings or {}).get(name, room[name]),
        )
        for name in sorted({station for hop in hops for station in hop})
    )
    double = lambda a, b: (Line("down", a), Line("up", b))  # noqa: E731
    sections = tuple(
        Section(a, b, 3000, (Line("single", None),) if a + b in single else double(a, b))
        for a, b in sorted(hops)
    )
    changes = tuple(
        Connection(one, _way(built[one]).index(at), other, _way(built[other]).index(at), seconds)
        for one, other, at, seconds in connections
    )
    return Plan(
        **{"timezone": "Asia/Tokyo", "date": DATE, "rules": NO_MARGIN} | plan,
        name=Text("Coast Line", "海岸線"),
        stations=stations,
        sections=sections,
        routes=(Route("local", Text("Local", "各駅停車")),),
        trains=tuple(built.values()),
        formations=tuple(formations),
        connections=changes,
    )


def coast(start="08:00", laps=3, back=25, **details):
    """
    A ═════ B ═════ C ═════ D ═════ E     4 minutes a section, and a minute at each stop
    depot           3 tracks,       sidings
                    turnback, siding

    Down trains 1, 3, 5 … leave A every 10 minutes, and turn as 2, 4, 6 … `back` minutes later.
    Formations F1 to F5 go round in 50 minutes. S1 is spare at A, and S2 at C.
    """
    trains, workings = {}, {}
    for slot in range(5 * laps):
        leaves = parse_clock(start) + 10 * MINUTE * slot
        for number, way, first in ((2 * slot + 1, "ABCDE", 0), (2 * slot + 2, "EDCBA", back)):
            times = (leaves + MINUTE * (first + 5 * n) for n in range(5))
            calls = [[time - MINUTE, time] for time in times]
            calls[0][0], calls[-1][1] = calls[0][1], calls[-1][0]
            trains[str(number)] = ", ".join(
                f"{station} {clock(arrives)}/{clock(departs)}"
                for station, (arrives, departs) in zip(way, calls, strict=True)
            )
            workings.setdefault(f"F{slot % 5 + 1}", []).append(str(number))
        if back < 25 and slot % 2:  # the one before is still standing on track 2
            trains[str(number)] += "#3"
    layout = {"tracks": {"A": 3, "C": 3}, "sidings": {"A": 7, "C": 2, "E": 2}, "spares": "AC"}
    workings = {name: " ".join(legs) for name, legs in workings.items()}
    return railway(trains, workings, **{"turnbacks": "C"} | layout | details)


def _way(train):
    return [call.station for call in train.calls]


def _train(name, text, single):
    written = [_CALL.fullmatch(call).groups() for call in text.split(", ")]
    way = [call[0] for call in written]
    calls = []
    for index, (station, passes, arrives, departs, track) in enumerate(written):
        here, there = way[index : index + 2] if index + 1 < len(way) else way[-2:]
        line = "down" if here < there else "up"
        track = track or ("1" if line == "down" else "2")
        line = "single" if "".join(sorted((here, there))) in single else line
        times = parse_clock(arrives), parse_clock(departs or arrives)
        calls.append(Call(station, *times, track, line if here == station else None, not passes))
    calls[-1] = replace(calls[-1], line=None)
    return Train(name, name, "local", tuple(calls))


def _formation(name, text, trains):
    """Also moves each departure to the track on which its formation stands."""
    legs = []
    for word in text.split():
        if word == "~":
            legs[-1] = replace(legs[-1], then="stable")
            continue
        train, _, part = word.partition(":")
        way = _way(trains[train])
        first, last = map(way.index, part.split("-")) if part else (0, len(way) - 1)
        if legs and legs[-1].then == "stay":
            calls = list(trains[train].calls)
            track = trains[legs[-1].train].calls[legs[-1].last].track
            calls[first] = replace(calls[first], track=track)
            trains[train] = replace(trains[train], calls=tuple(calls))
        legs.append(Leg(train, first, last, "stay"))
    legs[-1] = replace(legs[-1], then="stable")
    return Formation(name, trains[legs[0].train].calls[legs[0].first].station, tuple(legs))
