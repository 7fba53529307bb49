"""Stands: each time that a track is taken, by one call or by several that units link."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from rescheduling.railway.derivation.groups import Groups
from rescheduling.railway.derivation.journeys import Hop, Journey
from rescheduling.railway.oudia.columns import Column, Entry
from rescheduling.railway.oudia.units import Turn, Unit
from rescheduling.railway.plan import Rules


@dataclass(slots=True, eq=False)
class Stand:
    calls: list[Hop]  # in order of arrival
    since: int
    until: int  # even a pass holds its track for a second

    @property
    def neighbour(self) -> int:
        """The point that it comes from or, out of the sidings, goes to."""
        journey, call = self.calls[0]
        return journey.points[call - 1 if call else 1]


def settle_rests(units: list[Unit], columns: dict[Journey, Column], rules: Rules) -> None:
    """Send a unit to the sidings wherever it cannot simply stand until its next train."""
    calls: dict[tuple[int, int], list[int]] = defaultdict(list)
    for journey, column in columns.items():
        for point, time, entry in zip(
            journey.points, journey.arrivals, column.entries, strict=True
        ):
            calls[point, entry.track].append(time)
    for times in calls.values():
        times.sort()

    def stays(before: Turn, after: Turn) -> bool:
        end = columns[before.journey].entries[before.last]
        start = columns[after.journey].entries[after.first]
        since, until = before.journey.arrivals[before.last], after.journey.arrivals[after.first]
        if end.stated and start.stated and end.track != start.track:
            # With no time for a shunt, one of the two tracks must be a slip.
            return until - since < 2 * rules.shunt
        if until - since <= rules.longest_stand:
            return True
        others = calls[before.journey.points[before.last], end.track]
        return end.stated and bisect_left(others, until) == bisect_left(others, since + 1)

    for before, after in _rests(units):
        if before.then == "stay" and not stays(before, after):
            before.then = "stable"
    _rest_alike(units)
    trim_ends(units)


def _rest_alike(units: list[Unit]) -> None:
    """A plan has one kind of rest for all the units between the same two calls."""
    together: dict[tuple[Hop, Hop | None], list[Turn]] = defaultdict(list)
    for unit in units:
        starts = [(turn.journey, turn.first) for turn in unit.turns[1:]]
        for turn, start in zip(unit.turns, [*starts, None], strict=True):
            together[(turn.journey, turn.last), start].append(turn)
    for turns in together.values():
        if len({turn.then for turn in turns}) > 1:
            for turn in turns:
                turn.then = "stable"


def trim_ends(units: list[Unit]) -> None:
    """A train's time on its last track may not overlap with the next one's on its first."""
    for before, after in _rests(units):
        end, start = before.journey, after.journey
        if before.last == len(end.points) - 1:
            needed = (start.departures if before.then == "stay" else start.arrivals)[after.first]
            end.departures[-1] = max(min(end.departures[-1], needed), end.arrivals[-1])
        if after.first == 0:
            free = (end.arrivals if before.then == "stay" else end.departures)[before.last]
            start.arrivals[0] = min(max(start.arrivals[0], free), start.departures[0])


def list_stands(units: list[Unit], journeys: list[Journey]) -> dict[int, list[Stand]]:
    """The stands at each point, in order of arrival."""
    groups: Groups[Hop] = Groups()
    for before, after in _rests(units):
        if before.then == "stay":
            groups.join((before.journey, before.last), (after.journey, after.first))
    linked: dict[Hop, list[Hop]] = defaultdict(list)
    for journey in journeys:
        for call in range(len(journey.points)):
            linked[groups.leader((journey, call))].append((journey, call))
    stands: dict[int, list[Stand]] = defaultdict(list)
    for (journey, call), calls in linked.items():
        calls.sort(key=lambda hop: (hop[0].arrivals[hop[1]], hop[1] == 0))
        since = calls[0][0].arrivals[calls[0][1]]
        until = max(max(j.departures[c], j.arrivals[c] + 1) for j, c in calls)
        stands[journey.points[call]].append(Stand(calls, since, until))
    for here in stands.values():
        here.sort(key=lambda stand: (stand.since, stand.until))
    return stands


def entries_of(stand: Stand, columns: dict[Journey, Column]) -> list[Entry]:
    return [columns[journey].entries[call] for journey, call in stand.calls]


def _rests(units: list[Unit]) -> Iterator[tuple[Turn, Turn]]:
    return (pair for unit in units for pair in pairwise(unit.turns))
