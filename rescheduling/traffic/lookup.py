"""Finding trains, stations and calls by the names that people use for them."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

from rescheduling.railway.service_time import clock
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.working import WorkingTimetable

_SHOWN = 8
_VISIT = re.compile(r"(.+)#([1-9]\d{0,2})")


@lru_cache(maxsize=2**16)  # every order brings a new directory of much the same names
def _folded(name: str) -> str:
    """Case, width, accents on Latin letters, spaces and hyphens make no difference."""
    letters = unicodedata.normalize("NFKD", name).casefold()
    return re.sub(r"[\u0300-\u036f\s\-‐–_]", "", letters)


class _Names:
    def __init__(self, ids: Iterable[tuple[str, int]], names: Iterable[tuple[str, int]]) -> None:
        self._ids = dict(ids)
        self._names: dict[str, set[int]] = defaultdict(set)
        self._spelt: dict[str, str] = {}
        for name, index in names:
            self._names[_folded(name)].add(index)
            self._spelt[_folded(name)] = name

    def find(self, name: str) -> list[int]:
        if name in self._ids:
            return [self._ids[name]]
        return sorted(self._names.get(_folded(name), ()))

    def suggest(self, name: str) -> str:
        return ", ".join(
            self._spelt[n] for n in difflib.get_close_matches(_folded(name), self._spelt)
        )


class Directory:
    """An id is matched exactly and wins. A name must be the only one that fits."""

    def __init__(self, working: WorkingTimetable) -> None:
        self._working = working

    @cached_property
    def _stations(self) -> _Names:
        stations = list(enumerate(self._working.layout.stations))
        return _Names(
            [
                *((stop, n) for n, station in stations for stop in station.platforms),
                *((station.id, n) for n, station in stations),
            ],
            (
                (name, n)
                for n, station in stations
                for name in (station.id, *station.aliases, station.name.en, station.name.ja)
            ),
        )

    @cached_property
    def _trains(self) -> _Names:
        trains = list(enumerate(self._working.trains))
        return _Names(
            ((train.id, n) for n, train in trains), ((train.number, n) for n, train in trains)
        )

    def stations(self, name: str) -> list[int]:
        if found := self._stations.find(name):
            return found
        raise _unknown(
            "There is no station {name}.", "駅 {name} はありません。", name, self._stations
        )

    def station(self, name: str) -> int:
        found, stations = self.stations(name), self._working.layout.stations
        if len(found) > 1:
            raise _ambiguous(name, [f"{stations[n].id} ({stations[n].name})" for n in found])
        return found[0]

    def ends(self, a: str, b: str) -> tuple[int, int]:
        """Two stations of a line. Of stations that share a name, those that are neighbours fit."""
        neighbours = self._working.layout.neighbours
        pairs = [(x, y) for x in self.stations(a) for y in self.stations(b) if y in neighbours[x]]
        return pairs[0] if len(pairs) == 1 else (self.station(a), self.station(b))

    def trains(self, name: str) -> list[int]:
        if found := self._trains.find(name):
            return found
        raise _unknown(
            "There is no train {name} today.",
            "本日の列車に {name} はありません。",
            name,
            self._trains,
        )

    def train(self, name: str) -> int:
        return self._only(name, self.trains(name))

    def call(self, train: str, station: str, near: int | None = None) -> int:
        """`station` may end in `#2` for a second visit. Without that, `near` picks the visit."""
        working, visit = self._working, None
        if not self._stations.find(station) and (match := _VISIT.fullmatch(station)):
            station, visit = match[1], int(match[2])
        places, trains = self.stations(station), self.trains(train)
        visits = {
            each: [call for call in working.calls_of(each) if working.calls.station[call] in places]
            for each in trains
        }
        calls = visits[self._only(train, [each for each in trains if visits[each]] or trains[:1])]
        if len(calls) < (visit or 1):
            raise Refusal(
                "{train} makes no visit {visit} to {station}."
                if calls
                else "{train} does not run through {station}.",
                "{train}は{station}を{visit}回は通りません。"
                if calls
                else "{train}は{station}を通りません。",
                train=train,
                station=working.layout.stations[places[0]].name,
                visit=visit,
            )
        if visit is None and near is not None:
            return min(calls, key=lambda call: abs(working.calls.departure.item(call) - near))
        return calls[(visit or 1) - 1]

    def platform(self, call: int, stop: str) -> int:
        """The index of the track that a stop's id names at a call's station, if it names one."""
        station = self._working.station(call)
        tracks = [track.id for track in station.tracks]
        return (
            tracks.index(station.platforms[stop]) if station.platforms.get(stop) in tracks else NONE
        )

    def _only(self, name: str, trains: Sequence[int]) -> int:
        if len(trains) == 1:
            return trains[0]
        working = self._working

        def described(train: int) -> str:
            first = working.first_calls[train]
            leaves = clock(working.planned.departure.item(first))
            return f"{working.trains[train].id} ({working.station(first).name} {leaves})"

        raise _ambiguous(name, [described(train) for train in trains])


def _unknown(en: str, ja: str, name: str, names: _Names) -> Refusal:
    if close := names.suggest(name):
        en, ja = en + " Did you mean {close}?", ja + "候補：{close}"
    return Refusal(en, ja, name=name, close=close)


def _ambiguous(name: str, candidates: list[str]) -> Refusal:
    return Refusal(
        "{name} could be any of {candidates}. Give the id.",
        "{name} に該当するものが複数あります：{candidates}。ID で指定してください。",
        name=name,
        candidates=", ".join(candidates[:_SHOWN]) + (", …" if len(candidates) > _SHOWN else ""),
    )
