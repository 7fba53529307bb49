"""The railway's stations, tracks and running lines, numbered for use in arrays."""

import heapq
from collections import defaultdict
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rescheduling.railway.plan import Line, Plan, Section, Station, Track
from rescheduling.traffic.arrays import ints
from rescheduling.traffic.refusal import Refusal


class Layout:
    def __init__(self, plan: Plan) -> None:
        self.stations = plan.stations
        self.station_index = {station.id: index for index, station in enumerate(plan.stations)}
        self.tracks: list[Track] = []
        self.tracks_at: list[dict[str, int]] = []
        for station in plan.stations:
            first = len(self.tracks)
            self.tracks += station.tracks
            self.tracks_at.append({t.id: first + n for n, t in enumerate(station.tracks)})
        self.first_track = ints(min(tracks.values(), default=0) for tracks in self.tracks_at)
        self.neighbours: dict[int, dict[int, Section]] = defaultdict(dict)
        self.lines: list[Line] = []
        self.line_section: list[Section] = []
        self.lines_between: dict[tuple[int, int], dict[str, int]] = {}  # under both directions
        for section in plan.sections:
            first = len(self.lines)
            self.lines += section.lines
            self.line_section += [section] * len(section.lines)
            a, b = self.station_index[section.a], self.station_index[section.b]
            lines = {line.id: first + n for n, line in enumerate(section.lines)}
            self.lines_between[a, b] = self.lines_between[b, a] = lines
            self.neighbours[a][b] = self.neighbours[b][a] = section

    def station(self, station_id: str) -> Station:
        return self.stations[self.station_index[station_id]]

    @cached_property
    def metres(self) -> NDArray[np.float64]:
        """Along the line, from each station to each other; infinite where none leads."""
        metres = np.full((len(self.stations),) * 2, np.inf)
        for a, sections in self.neighbours.items():
            metres[a, list(sections)] = [section.metres for section in sections.values()]
        np.fill_diagonal(metres, 0)
        for via in range(len(metres)):
            metres = np.minimum(metres, metres[:, via, None] + metres[via])
        return metres

    def track(self, station: int, track_id: str) -> int:
        if track_id not in self.tracks_at[station]:
            raise Refusal(
                "{station} has no track {track}. It has {tracks}.",
                "{station}に{track}番線はありません。あるのは {tracks} です。",
                station=self.stations[station].name,
                track=track_id,
                tracks=", ".join(self.tracks_at[station]),
            )
        return self.tracks_at[station][track_id]

    def line(self, a: int, b: int, line_id: str) -> int:
        if line_id not in self.lines_between[a, b]:
            raise Refusal(
                "There is no line called {line} between {a} and {b}. There is {lines}.",
                "{a}〜{b}間に {line} という線路はありません。あるのは {lines} です。",
                a=self.stations[a].name,
                b=self.stations[b].name,
                line=line_id,
                lines=", ".join(self.lines_between[a, b]),
            )
        return self.lines_between[a, b][line_id]

    def path(self, a: str, b: str) -> list[int]:
        """The stations on the shortest way from one to another. Neighbours are joined directly."""
        start, goal = self.station_index[a], self.station_index[b]
        if goal in self.neighbours[start]:
            return [start, goal]
        reached, frontier = set(), [(0, [start])]
        while frontier and start != goal:
            metres, way = heapq.heappop(frontier)
            if way[-1] == goal:
                return way
            if way[-1] not in reached:
                reached.add(way[-1])
                for station, section in self.neighbours[way[-1]].items():
                    heapq.heappush(frontier, (metres + section.metres, [*way, station]))
        raise Refusal(
            "No line leads from {a} to {b}. Choose two stations on one line.",
            "{a}から{b}への線路はありません。同じ線区の2駅を選んでください。",
            a=self.stations[start].name,
            b=self.stations[goal].name,
        )

    def platforms(self, station: int, neighbour: int) -> list[int]:
        """The tracks at a station that a train coming from a neighbour can call at."""
        source = self.stations[neighbour].id
        return [
            index
            for index in self.tracks_at[station].values()
            if not (track := self.tracks[index]).siding
            and (not track.approaches or source in track.approaches)
        ]
