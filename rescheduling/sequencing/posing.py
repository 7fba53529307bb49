"""The next hours of a forecast as a problem for the search.

A train of the problem follows formations from run to run for as long as they keep their platform.
Where portions split or join, the first to come keeps the track, and the last to go frees it; the
others are tied to it by links. An operation's mark is its event in the forecast's network.
"""

from collections.abc import Iterable

import numpy as np

from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.sequencing.problem import LATEST, OFF, TICK, Builder, Schedule
from rescheduling.sequencing.resources import Resources
from rescheduling.traffic.arrays import NONE, Ints, full, where
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import ClosedPlatform
from rescheduling.traffic.network import Wait

_SHORTEST, _LONGEST = HOUR, 3 * HOUR
_TRACK_CHANGE = 20  # seconds of a typical call's delay that a change of track must save


def horizon_of(day: Forecast) -> int:
    """Until the delays have died away."""
    last = int(day.times[day.pending & (day.delay > MINUTE)].max(initial=0))
    return min(max(last, day.now + _SHORTEST), day.now + _LONGEST)


class Posed:
    def __init__(
        self,
        day: Forecast,
        weights: Ints,
        until: int | None = None,
        fixed: Iterable[tuple[int, int]] = (),
    ) -> None:
        """It has every run that starts before `until`. `fixed` pairs of call events keep their
        order.
        """
        self.day, visits, self.builder = day, day.visits, Builder()
        self.runs = (day.time[2 * visits.first + 1] < (until or horizon_of(day))) & ~day.gone[
            2 * visits.last
        ]
        self.wanted = np.append(np.repeat(self.runs[visits.run], 2), [False, False]) & ~day.gone
        self.resources = Resources(day, self.wanted)
        self.track_of: dict[int, tuple[int, int]] = {}  # by operation: a stand and a track
        self._path: list[tuple[int, int]] = []  # the forecast's operations, with their times
        self._taken: set[int] = set()  # the tracks that trains stand on now
        self._weights, self._fee = (
            weights[visits.call].tolist(),
            _TRACK_CHANGE * int(weights[weights > 0].mean() if weights.any() else 1),
        )
        self._read_forecast()
        for first, second in fixed:
            self._arc(visits.event_of.item(first), visits.event_of.item(second), 0)
        for stand, visit in self._starts():
            self._train(stand, visit)
        self.problem = self.builder.problem()
        times, onward = np.zeros(len(self.problem.ops), np.int64), full(len(self.problem.ops), OFF)
        ops, keys = np.array(self._path, np.int64).reshape(-1, 2).T
        times[ops], onward[ops[:-1]], onward[self.problem.trains["end"] - 1] = keys, ops[1:], NONE
        self.start = Schedule(0, 0, times, onward)

    def _read_forecast(self) -> None:
        day, visits, stands, calls = (
            self.day,
            self.day.visits,
            self.day.network.stands,
            self.day.working.calls,
        )
        rank = np.zeros(visits.events, np.int64)
        rank[day.solution.order] = np.arange(len(day.solution.order)) % (TICK // 2)
        self._keys = (
            np.maximum(day.time, day.now).astype(np.int64) * TICK + TICK // 2 + rank
        ).tolist()
        self._floor = np.maximum(day.solution.bounds.floor, day.now).tolist()
        self._running = calls.running[visits.call].tolist()
        self._stand = stands.of_visit.tolist()
        self._lasts = dict.fromkeys(self._stand, 0)
        self._members: dict[int, list[int]] = {
            self._stand[group[0]]: group for group in stands.shared
        }
        self._closed = [
            each for each in day.log.incidents.values() if isinstance(each, ClosedPlatform)
        ]
        windows = day.solution.closures.windows
        for index, event in enumerate(
            np.repeat(np.arange(visits.events), np.diff(windows.start)).tolist()
        ):
            if (
                windows.slowed[index]
                and windows.opens[index] <= day.time[event - 1] < windows.closes[index]
            ):
                self._running[event // 2 - 1] = max(
                    self._running[event // 2 - 1], windows.slowed.item(index)
                )
            elif (
                not windows.slowed[index] and event % 2 and day.time[event] >= windows.opens[index]
            ):
                self._floor[event] = max(self._floor[event], windows.closes.item(index))
        arcs = day.network.arcs
        kept = (
            self.wanted[arcs.target]
            & (arcs.wait != Wait.PORTION)
            & ((arcs.wait != Wait.RUNNING) | day.gone[arcs.source])
        )
        for source, target, weight, wait in zip(
            *(column[kept].tolist() for column in arcs), strict=True
        ):
            self._arc(
                source, target, self._running[source // 2] if wait == Wait.RUNNING else weight
            )

    def _arc(self, source: int, target: int, weight: int) -> None:
        """Taking or clearing a platform for a siding is no operation where a train keeps it."""
        day, moves = self.day, self.day.visits.moves
        if NONE in (source, target):
            return
        same = self._stand[source // 2] == self._stand[target // 2]
        if same and not (moves[source] and moves[target]):
            if source // 2 == target // 2 and self._stand[source // 2] not in self._members:
                self._lasts[self._stand[source // 2]] = weight
            return
        if not moves[source]:
            source, weight = (
                source - source % 2,
                weight + day.working.calls.dwell.item(day.visits.call[source // 2]),
            )
        if not moves[target] and self._stand[target // 2] in self._members:
            target, weight = (
                target | 1,
                weight + day.working.calls.dwell.item(day.visits.call[target // 2]),
            )
        if not self.wanted[source]:
            self._floor[target] = max(self._floor[target], day.time.item(source) + weight)
        elif same and (source // 2, target // 2) == self._keepers(
            self._stand[source // 2], source // 2
        ):
            self._lasts[self._stand[source // 2]] = max(
                weight, self._lasts[self._stand[source // 2]]
            )
        else:
            self.builder.link(source, target, weight)

    def _keepers(self, stand: int, visit: int) -> tuple[int, int]:
        """The visit that takes a stand's track by arriving, and the one that frees it by
        leaving.
        """
        members, moves, time = (
            self._members.get(stand, [visit]),
            self.day.visits.moves,
            self.day.time,
        )
        if len(members) == 1:
            return visit if moves[2 * visit] else NONE, visit if moves[2 * visit + 1] else NONE
        came = min((v for v in members if moves[2 * v]), key=lambda v: time[2 * v], default=NONE)
        return came, max(
            (v for v in members if moves[2 * v + 1]), key=lambda v: time[2 * v + 1], default=NONE
        )

    def _starts(self) -> Iterable[tuple[int, int]]:
        """Each train's first stand, or NONE, and the visit from which it sets out or last did."""
        day, visits = self.day, self.day.visits
        for run in where(self.runs).tolist():
            first, last = visits.first.item(run), visits.last.item(run)
            moved = int(day.gone[2 * first + 1 : 2 * last].sum())
            visit = first + moved // 2
            came, goes = self._keepers(self._stand[visit], visit)
            if moved % 2 or goes != visit:
                yield NONE, visit
            elif came == NONE or not self.wanted[2 * came]:
                yield self._stand[visit], visit

    def _add(self, after: list[int], key: int | None, *details: object, **named: object) -> int:
        """With a key, the forecast has this operation, and at that time."""
        op = self.builder.operation(after, *details, **named)  # type: ignore[arg-type]
        if key is not None:
            self._path.append((op, key))
        return op

    def _train(self, stand: int, visit: int) -> None:
        self._path.append((outside := self.builder.train(), 0))
        ends = (
            {NONE: outside} if stand == NONE else self._stay([outside], stand, visit, arrives=False)
        )
        while True:
            after, visit = self._hop(ends, visit), visit + 1
            stand = self._stand[visit]
            came, goes = self._keepers(stand, visit)
            if came != visit:
                self._add(
                    after,
                    self._keys[2 * visit],
                    earliest=self._floor[2 * visit],
                    terms=self._terms(visit),
                    mark=2 * visit,
                )
                self._arc(2 * came, 2 * visit, 0)
                return
            ends = self._stay(after, stand, visit, arrives=True)
            if goes == NONE or not self.wanted[2 * goes + 1]:
                clear = self.day.network.stands.clear.item(stand)
                if clear != self.day.visits.never:
                    until = self._floor[clear] if goes == NONE else self.day.time.item(clear)
                    self._add(
                        list(ends.values()),
                        max(self._keys[clear], self._keys[2 * visit]),
                        earliest=until,
                    )
                return
            visit = goes

    def _terms(self, visit: int) -> list[tuple[int, int, int]]:
        weight = self._weights[visit]
        return [(self.day.visits.planned.item(2 * visit), weight, 0)] if weight else []

    def _tracks(self, stand: int, visit: int, *, there: bool) -> list[int]:
        day, working, present = self.day, self.day.working, self.day.solution.tracks.item(stand)
        lone = (
            len(self._members.get(stand, ())) < 3
            and day.network.stands.clear[stand] != day.visits.never
        )
        call, arrives = day.visits.call.item(visit), day.visits.moves.item(2 * visit)
        # An order names a call's arrival, so a second formation's departure cannot be given a
        # track.
        if (
            there
            or not lone
            or day.allocation.pinned[stand]
            or (not arrives and day.moving[2 * call])
        ):
            return [present]
        station, neighbour = working.calls.station.item(call), day.visits.neighbour(working, visit)
        return sorted(
            {present, *working.baseline.platforms(station, neighbour, starting=not arrives)}
        )

    def _stay(self, after: list[int], stand: int, visit: int, *, arrives: bool) -> dict[int, int]:
        """The operations of standing at a station, by track."""
        day, event, stations = self.day, 2 * visit, self.day.working.calls.station
        take, call = day.network.stands.take.item(stand), day.visits.call.item(visit)
        there = not arrives and day.time[take] < day.now
        present, meant, station, ends = (
            day.solution.tracks.item(stand),
            day.allocation.tracks.item(stand),
            stations.item(call),
            {},
        )
        for track in self._tracks(stand, visit, there=there):
            key, uses = (
                self._keys[event if arrives else take] if track == present else None,
                [self.resources.track(stand, track)],
            )
            if there:
                uses, moment = uses * (track not in self._taken), day.now - 1
                self._taken.add(track)
                self._floor[event + 1] = max(
                    self._floor[event + 1], day.time.item(take) + self._lasts[stand]
                )
                ends[track] = self._add(after, moment * TICK + TICK // 2, 0, uses, moment, moment)
                continue
            earliest = self._floor[event]
            for closure in self._closed:
                if (
                    closure.closed_track(day.working.layout) == track
                    and day.time[event] >= closure.start
                ):
                    earliest = max(earliest, closure.until)
            terms = [
                *(self._terms(visit) if arrives else ()),
                *[(0, 0, self._fee)] * (track != meant),
            ]
            if arrives and (
                crossed := self.resources.crossings(station, stations.item(call - 1), True, track)
            ):
                entering = self._add(after, key, 0, uses + crossed, earliest, LATEST, terms, event)
                ends[track] = self._add([entering], key, self._lasts[stand], uses)
            else:
                ends[track] = self._add(
                    after, key, self._lasts[stand], uses, earliest, LATEST, terms, event
                )
            self.track_of[ends[track]] = stand, track
        return ends

    def _hop(self, ends: dict[int, int], visit: int) -> list[int]:
        """From the operations of a stand, or from NONE with no stand, to the last block."""
        day, event, after = self.day, 2 * visit + 1, list(ends.values())
        blocks, mark = self.resources.blocks(event, self._running[visit]), event
        leaves, arrives, earliest = self._keys[event], self._keys[event + 1], self._floor[event]
        if day.gone[event]:
            blocks, moment = blocks[-1 - self.resources.ahead.get(event, 0) :], day.now - 1
            after = [self._add(after, moment * TICK + TICK // 2, 0, blocks[0][1], moment, moment)]
            for index, (share, uses) in enumerate(blocks[1:], 2):
                after = [self._add(after, arrives - 1, share * (index == len(blocks)), uses)]
            return after
        call, stand = day.visits.call.item(visit), self._stand[visit]
        station, towards = day.working.calls.station[call : call + 2].tolist()
        if NONE in ends:
            self._arc(event, 2 * self._keepers(stand, visit)[1] + 1, 0)
        elif station in self.resources.with_crossings:
            present, after, mark = day.solution.tracks.item(stand), [], NONE
            for track, op in ends.items():
                uses = blocks[0][1] + self.resources.crossings(station, towards, False, track)
                after.append(
                    self._add(
                        [op], leaves if track == present else None, 0, uses, earliest, mark=event
                    )
                )
        for index, (share, uses) in enumerate(blocks):
            key = leaves + (arrives - leaves) * index // len(blocks)
            after, mark = [self._add(after, key, share, uses, earliest, mark=mark)], NONE
        return after
