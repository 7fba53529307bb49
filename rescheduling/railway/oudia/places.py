"""The file's station rows, and the stations that they stand for. A junction has several rows."""

import re
from collections.abc import Container
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from rescheduling.railway.derivation.groups import Groups
from rescheduling.railway.oudia.document import Block, Document, whole

_MOST_ROWS = 1000
MOST_TRACKS = 200
_SAME_PLACE = ("BrunchCoreEkiIndex", "LoopOriginEkiIndex")
_TRACK_WORD = re.compile(r"(?<=\d)(番線|号線|番のりば)")


@dataclass(slots=True, eq=False)
class Place:
    id: str
    name: str
    row: int
    tracks: list[str]  # empty if the file has none


class Row(NamedTuple):
    place: Place
    main: tuple[int, int]  # the usual track of down trains and of up trains
    leg: int  # rows of different legs are neighbours only on paper


def read_rows(document: Document) -> list[Row]:
    blocks = document.railway.all("Eki")
    if not 2 <= len(blocks) <= _MOST_ROWS:
        document.fault(
            document.railway.line,
            f"the line has {len(blocks)} stations",
            f"give it from 2 to {_MOST_ROWS} Eki blocks",
        )
        blocks = blocks[:_MOST_ROWS]
    groups = _same_places(document, blocks)
    places: dict[int, Place] = {}
    ids: set[str] = set()
    for row in sorted({groups.leader(row) for row in range(len(blocks))}):
        name = blocks[row].text("Ekimei") or f"({row + 1})"
        places[row] = Place(unique(name, ids), name, row, [])
        ids.add(places[row].id)
    # A junction's main row names its tracks; a repeated row can only add more.
    for row in sorted(range(len(blocks)), key=lambda row: row not in places):
        tracks = places[groups.leader(row)].tracks
        tracks += [t for t in _tracks(document, blocks[row])[len(tracks) :] if t not in tracks]
    rows, leg = [], 0
    first = 1 if document.version < (1, 6) else 0
    for row, block in enumerate(blocks):
        place = places[groups.leader(row)]
        down, up = ((whole(block.get(key)) or 0) - first for key in ("DownMain", "UpMain"))
        last = len(place.tracks) - 1
        # A junction's repeated row starts a leg below its main row, and ends one above it.
        core = whole(block.get("BrunchCoreEkiIndex")) if 0 < row < len(blocks) - 1 else None
        leg += core is not None and core < row
        rows.append(Row(place, (max(0, min(down, last)), max(0, min(up, last))), leg))
        leg += core is not None and core > row
    return rows


def unique(name: str, taken: Container[str]) -> str:
    if name not in taken:
        return name
    return next(each for number in count(2) if (each := f"{name}-{number}") not in taken)


def _same_places(document: Document, blocks: list[Block]) -> Groups[int]:
    groups: Groups[int] = Groups()
    keyed = False
    for row, block in enumerate(blocks):
        for key in _SAME_PLACE:
            if block.get(key) in ("", "-1"):
                continue
            keyed, main = True, whole(block.get(key))
            if main is None or main >= len(blocks):
                document.fault(
                    block.line_of(key),
                    f"{key} of {block.text('Ekimei')} names no station",
                    f"give the junction's row, from 0 to {len(blocks) - 1}",
                )
            else:
                groups.join(main, row)
    # A file that marks no junction can only mean one by repeating its name.
    if not keyed:
        named: dict[str, int] = {}
        for row, block in enumerate(blocks):
            if name := block.text("Ekimei"):
                groups.join(named.setdefault(name, row), row)
    return groups


def _tracks(document: Document, station: Block) -> list[str]:
    names: dict[str, None] = {}
    tracks = [track for each in station.all("EkiTrack2Cont") for track in each.all("EkiTrack2")]
    for number, track in enumerate(document.at_most(MOST_TRACKS, tracks, "tracks here"), 1):
        # Screens add the word for a track themselves.
        name = _TRACK_WORD.sub("", track.text("TrackName")) or track.text("TrackRyakusyou")
        names[unique(name or str(number), names)] = None
    return list(names)
