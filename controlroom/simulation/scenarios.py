"""Ready-made incidents, found afresh for whatever the railway is doing."""

from collections.abc import Iterator
from typing import Any

import msgspec
import numpy as np

from rescheduling.railway.service_time import MINUTE
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NONE, Ints, where
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import (
    Blockage,
    ClosedPlatform,
    FailedTrain,
    Incident,
    LateTrain,
    SpeedRestriction,
)
from rescheduling.traffic.wording import duration


class Scenario(msgspec.Struct, frozen=True):
    title: Text
    decisions: list[dict[str, Any]]


def scenarios(day: Forecast) -> list[Scenario]:
    return [
        Scenario(
            say(
                "{what} for {time}",
                "{what}（{time}）",
                what=incident.subject(day.working),
                time=duration(seconds),
            ),
            [msgspec.to_builtins(incident)],
        )
        for incident, seconds in _incidents(day)
    ]


def _incidents(day: Forecast) -> Iterator[tuple[Incident, int]]:
    working, layout, calls = day.working, day.working.layout, day.working.calls
    leaves = day.times[DEPARTURE::2]
    hops = where(
        day.pending[DEPARTURE::2] & (calls.line != NONE) & (leaves < day.now + 40 * MINUTE)
    )
    if not len(hops):
        return
    # The middle of a busy train's journey is where the most can go wrong.
    first = np.array(working.first_calls)
    depth = np.minimum(hops - first[calls.train[hops]], first[calls.train[hops] + 1] - hops)
    lines = np.argsort(-np.bincount(calls.line[hops], np.sqrt(depth + 1)), kind="stable").tolist()
    lines = [line for line in lines if line in calls.line[hops]]
    start = day.now // MINUTE * MINUTE + MINUTE

    def ends(line: int) -> dict[str, Any]:
        return {"a": layout.line_section[line].a, "b": layout.line_section[line].b}

    yield Blockage(**ends(lines[0]), until=start + 40 * MINUTE), 40 * MINUTE
    double = [line for line in lines if len(layout.line_section[line].lines) > 1]
    for line in double[len(double) // 4 :][:1]:
        one = Blockage(**ends(line), line=layout.lines[line].id, until=start + 30 * MINUTE)
        yield one, 30 * MINUTE
    slow = SpeedRestriction(**ends(lines[len(lines) // 2]), kmh=25, until=start + 60 * MINUTE)
    yield slow, 60 * MINUTE

    soon = hops[
        calls.stops[hops] & (leaves[hops] >= start + MINUTE) & (leaves[hops] < start + 5 * MINUTE)
    ]
    for call in soon[len(soon) // 3 :][:1].tolist():
        yield FailedTrain(call=call, until=leaves.item(call) + 20 * MINUTE), 20 * MINUTE
    for call in soon[2 * len(soon) // 3 :][:1].tolist():
        yield LateTrain(call=call, until=leaves.item(call) + 8 * MINUTE), 8 * MINUTE
    for call in _with_another_platform(day, hops)[:1]:
        track = layout.tracks[day.track[call]].id
        closed = ClosedPlatform(
            station=working.station(call).id, track=track, until=start + 30 * MINUTE
        )
        yield closed, 30 * MINUTE


def _with_another_platform(day: Forecast, hops: Ints) -> list[int]:
    """One call on each track whose trains could use another, the busiest track first."""
    _, first, uses = np.unique(day.track[hops], return_index=True, return_counts=True)
    station, layout = day.working.calls.station, day.working.layout
    return [
        call
        for call in hops[first[np.argsort(-uses, kind="stable")]].tolist()
        if len(layout.platforms(station.item(call), station.item(call + 1))) > 2
    ]
