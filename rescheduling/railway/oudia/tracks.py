"""A station's tracks: the file's own, and more only where two trains would share one."""

import re
from bisect import bisect_left, insort
from collections import Counter
from dataclasses import dataclass, field
from itertools import count

from rescheduling.railway.derivation.journeys import Journey
from rescheduling.railway.oudia.columns import Column, Entry
from rescheduling.railway.oudia.links import nearest
from rescheduling.railway.oudia.operations import Couple, Operation, Shunt, Terminal, Uncouple
from rescheduling.railway.oudia.places import MOST_TRACKS, Place
from rescheduling.railway.oudia.stands import Stand, entries_of
from rescheduling.railway.plan import Track

_SIDING = re.compile(r"留置|電留|引き?上|[入出][区庫]|車庫|側線|siding|depot", re.IGNORECASE)


class Overcrowded(Exception):
    """More trains are at a station at once than any could hold."""

    def __init__(self, stand: Stand) -> None:
        super().__init__(stand.since)
        self.journey = stand.calls[0][0]


@dataclass(slots=True, eq=False)
class _Track:
    name: str
    stands: list[Stand] = field(default_factory=list)  # in order of time
    sides: set[int] = field(default_factory=set)  # the neighbours from which trains take it


class StationTracks:
    """Puts the stands of one station on tracks, and writes those into the journeys."""

    def __init__(
        self, place: Place, columns: dict[Journey, Column], single: set[int], *, double: bool
    ) -> None:
        """`single` has the neighbours over single track; `double` says that there are others."""
        self.moved = 0  # stands that could not have the track that the file gives them
        self._place, self._columns, self._single, self._double = place, columns, single, double
        names = place.tracks or (["1", "2"] if double else ["1"])
        self._tracks = [_Track(name) for name in names]
        self._arrivals: Counter[tuple[int, int]] = Counter()
        self._sidings: set[_Track] = set()

    def lay(self, stands: list[Stand], ids: list[str], *, turnback: bool) -> tuple[Track, ...]:
        self._arrivals.update((stand.since, stand.neighbour) for stand in stands)
        wanted = {stand: self._wanted(stand) for stand in stands}
        self._find_sidings(stands, set(wanted.values()))
        either_way = turnback or not self._double
        displaced = []
        # A published time has a better claim to its track than an estimated one.
        for stand in sorted(stands, key=self._claim):
            if self._is_free(wanted[stand], stand):
                self._put(stand, wanted[stand])
            else:
                displaced.append(stand)
        for stand in sorted(displaced, key=lambda stand: stand.since):
            self._put(stand, self._another(stand, either_way))
            self.moved += bool(self._place.tracks)
        for track in self._tracks:
            self._add_shunt_times(track)
        everywhere = {stand.neighbour for stand in stands} | self._single
        return tuple(
            Track(
                track.name,
                ()
                if either_way or not track.sides or track.sides | self._single == everywhere
                else tuple(sorted(ids[side] for side in track.sides | self._single)),
                siding=track in self._sidings,
            )
            for track in self._tracks
        )

    def _wanted(self, stand: Stand) -> _Track:
        if not self._place.tracks:
            return self._tracks[self._double and self._columns[stand.calls[0][0]].up]
        entries = entries_of(stand, self._columns)
        track = self._tracks[next((e for e in entries if e.stated), entries[0]).track]
        self.moved += len({entry.track for entry in entries if entry.stated}) > 1
        return track

    def _claim(self, stand: Stand) -> tuple[bool, bool]:
        journey, call = stand.calls[0]
        return not self._columns[journey].entries[call].stated, journey.soft[call]

    def _find_sidings(self, stands: list[Stand], called_at: set[_Track]) -> None:
        """Only its name, or a shunt to it, tells a siding from a platform that is not used."""
        entries = (entry for stand in stands for entry in entries_of(stand, self._columns))
        shunted = {track for e in entries for track in _shunted_to([*e.before, *e.after])}
        self._sidings = {
            track
            for index, track in enumerate(self._tracks[: len(self._place.tracks)])
            if track not in called_at
            and (_SIDING.search(track.name) or (index in shunted and not track.name[0].isdecimal()))
        }

    def _another(self, stand: Stand, either_way: bool) -> _Track:
        usable = [
            track
            for track in self._tracks
            if track not in self._sidings
            and (either_way or not track.sides or stand.neighbour in track.sides | self._single)
            and not _SIDING.search(track.name)
            and self._is_free(track, stand)
        ]
        if usable:
            return min(usable, key=lambda track: stand.neighbour not in track.sides)
        if len(self._tracks) >= MOST_TRACKS:
            raise Overcrowded(stand)
        taken = {track.name for track in self._tracks}
        mark = "+" if self._place.tracks else ""
        name = next(name for n in count(len(taken) + 1) if (name := f"{n}{mark}") not in taken)
        self._tracks.append(_Track(name))
        return self._tracks[-1]

    def _is_free(self, track: _Track, stand: Stand) -> bool:
        place = bisect_left(track.stands, stand.since, key=lambda other: other.since)
        before, after = track.stands[max(0, place - 1) : place], track.stands[place : place + 1]
        return all(other.until <= self._free_by(stand) for other in before) and all(
            stand.until <= self._free_by(other) for other in after
        )

    def _free_by(self, stand: Stand) -> int:
        """A track is reused in the same second only if no train then waits on the arrival."""
        alone = self._arrivals[stand.since, stand.neighbour] == 1
        safe = alone and stand.until > stand.since + 1 and stand.neighbour not in self._single
        return stand.since if safe else stand.since - 1

    def _put(self, stand: Stand, track: _Track) -> None:
        insort(track.stands, stand, key=lambda other: other.since)
        track.sides.add(stand.neighbour)
        for journey, call in stand.calls:
            journey.tracks[call] = track.name

    def _add_shunt_times(self, track: _Track) -> None:
        """A train holds its track from and until its shunts, as far as the track is free."""
        free_from = 0
        for index, stand in enumerate(track.stands):
            journey, call = stand.calls[0]
            entry = self._columns[journey].entries[call]
            if len(stand.calls) == 1 and call == 0:
                time = max(nearest(_placed(entry), stand.since), free_from)
                journey.arrivals[0] = min(time, stand.since)
            elif len(stand.calls) == 1 and call == len(journey.points) - 1:
                time = nearest(_cleared(entry), journey.departures[-1])
                for other in track.stands[index + 1 : index + 2]:
                    time = min(time, other.since - 1)
                journey.departures[-1] = max(time, journey.departures[-1])
                stand.until = max(time, stand.until)
            free_from = stand.until + 1


def _placed(entry: Entry) -> int | None:
    """When stock comes on to the track from which its train starts."""
    for operation in reversed(entry.before):
        if isinstance(operation, Shunt) and operation.track != entry.track:
            return operation.end
        if isinstance(operation, Terminal) and operation.kind in ("depot", "beyond"):
            return operation.time
    return None


def _cleared(entry: Entry) -> int | None:
    for operation in entry.after:
        if isinstance(operation, Shunt) and operation.track != entry.track:
            return operation.start
        if isinstance(operation, Terminal) and operation.kind in ("depot", "beyond"):
            return operation.time
    return None


def _shunted_to(operations: list[Operation]) -> set[int | None]:
    tracks = {each.track for each in operations if isinstance(each, Shunt)}
    portions = (each.portion for each in operations if isinstance(each, Couple | Uncouple))
    return tracks.union(*map(_shunted_to, portions))
