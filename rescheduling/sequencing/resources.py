"""The forecast's lines, tracks and crossings as resources that hold one train at a time.

A running line is cut into blocks about a headway long. Trains then follow each other over it and
cannot pass, and opposing trains on a single line exclude each other.
"""

from collections import defaultdict

import numpy as np

from rescheduling.traffic.arrays import NONE, Flags, full, where
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.network import Wait

_MOST_BLOCKS = 6


class Resources:
    def __init__(self, day: Forecast, wanted: Flags) -> None:
        """`wanted` has the network's events that are being planned."""
        self.day, queues, rules = day, day.solution.queues, day.working.rules
        uses, self._tracks = queues.uses, queues.uses.of_kind(Wait.TRACK)
        lines = uses.of_kind(Wait.HEADWAY)
        # What the forecast allows after each use, which is less than the rule where the plan has
        # less.
        gap = np.where(
            queues.after == NONE, uses.apart, queues.arcs.weight[queues.enter_arc[queues.after]]
        )
        self._gaps: list[int] = np.minimum(gap, uses.apart).tolist()
        following = (queues.after[lines] != NONE) & (
            uses.way[queues.after[lines]] == uses.way[lines]
        )
        at_exit = queues.arcs.weight[queues.exit_arc[queues.after[lines]]]
        headway = np.where(following, np.minimum(gap[lines], at_exit), rules.headway)
        self._headways, self._opposed = (
            headway.tolist(),
            (~following & (queues.after[lines] != NONE)).tolist(),
        )
        hops, self._hop_use = where(wanted[uses.exit[lines]]), full(day.visits.events, NONE)
        self._hop_use[uses.enter[lines]] = np.arange(lines.stop)
        line, running = (
            uses.resource[hops],
            day.working.calls.running[day.visits.call[uses.enter[hops] // 2]],
        )
        blocks = full(len(day.working.layout.lines), 1)
        np.maximum.at(
            blocks, line, np.minimum(-(-running // np.maximum(headway[hops], 1)), _MOST_BLOCKS)
        )
        self.ahead: dict[int, int] = {}  # for a train on a line now: how many are in front of it
        present: dict[int, int] = defaultdict(int)
        under_way = hops[day.gone[uses.enter[hops]]]
        for use in under_way[np.argsort(day.time[uses.exit[under_way]], kind="stable")].tolist():
            self.ahead[uses.enter.item(use)] = present[uses.resource.item(use)]
            present[uses.resource.item(use)] += 1
        for each, count in present.items():
            blocks[each] = max(blocks[each], count)
        self._first_block: list[int] = np.cumsum([len(day.working.layout.tracks), *blocks]).tolist()
        self._crossings = self._index_crossings()
        self.with_crossings = {station for station, *_ in self._crossings}

    def track(self, stand: int, track: int) -> tuple[int, int]:
        """A resource, and its release time."""
        return track, max(1, self._gaps[self._tracks.start + stand])

    def blocks(self, departure: int, running: int) -> list[tuple[int, list[tuple[int, int]]]]:
        """The seconds and the use of each, in the train's direction. Another railway has none."""
        use, uses = self._hop_use.item(departure), self.day.solution.queues.uses
        if use == NONE:
            return [(running, [])]
        line = uses.resource.item(use)
        own = range(self._first_block[line], self._first_block[line + 1])[:: uses.way.item(use)]
        shares = [running * (n + 1) // len(own) - running * n // len(own) for n in range(len(own))]
        found = [
            (share, [(block, max(0, self._headways[use] - share))])
            for block, share in zip(own, shares, strict=True)
        ]
        if self._opposed[use]:
            found[-1] = shares[-1], [(own[-1], self._gaps[use])]
        return found

    def crossings(
        self, station: int, neighbour: int, arriving: bool, track: int
    ) -> list[tuple[int, int]]:
        return self._crossings.get((station, neighbour, arriving, track), [])

    def _index_crossings(self) -> dict[tuple[int, int, bool, int], list[tuple[int, int]]]:
        layout = self.day.working.layout
        found: dict[tuple[int, int, bool, int], list[tuple[int, int]]] = defaultdict(list)
        for resource, crossing in enumerate(
            self.day.working.baseline.plan.crossings, self._first_block[-1]
        ):
            station = layout.station_index[crossing.station]
            for move in (*crossing.first, *crossing.second):
                for name, track in layout.tracks_at[station].items():
                    key = station, layout.station_index[move.neighbour], move.arriving, track
                    if (
                        move.track in (None, name)
                        and (resource, crossing.separation) not in found[key]
                    ):
                        found[key].append((resource, crossing.separation))
        return found
