"""Stands: each time that a train, or a formation between two trains, holds a track."""

from collections import defaultdict
from operator import attrgetter

from msgspec import Struct

from rescheduling.railway.derivation.journeys import Journey, Point


class Stand(Struct, frozen=True, gc=False):
    since: int
    until: int  # even a pass holds its track for a second
    dwells: bool
    point: int
    came_from: int | None  # None out of the sidings
    goes_to: int | None
    stop: str
    journey: Journey
    call: int
    onward: Journey | None  # the train that the formation stays on the track to work


def list_stands(journeys: list[Journey], points: list[Point]) -> dict[str, list[Stand]]:
    """The stands at each station, in order of arrival."""
    stands: dict[str, list[Stand]] = defaultdict(list)
    at = [stands[point.site.id] for point in points]
    for journey in journeys:
        last = len(journey.points) - 1
        calls = zip(
            journey.arrivals,
            journey.departures,
            journey.points,
            (None, *journey.points[:-1]),
            (*journey.points[1:], None),
            journey.stops,
            strict=True,
        )
        for call, (since, leaves, point, came_from, goes_to, stop) in enumerate(calls):
            if call == 0 and journey.previous and journey.previous.then == "stay":
                continue
            until = leaves if leaves > since else since + 1
            after = journey.next if call == last and journey.then == "stay" else None
            if after:
                leaves, goes_to, stop = after.departures[0], after.points[1], after.stops[0]
                until = max(until, leaves, after.arrivals[0] + 1)
            at[point].append(
                Stand(
                    since,
                    until,
                    leaves > since,
                    point,
                    came_from,
                    goes_to,
                    stop,
                    journey,
                    call,
                    after,
                )
            )
    for here in stands.values():
        here.sort(key=attrgetter("since", "until"))
    return stands
