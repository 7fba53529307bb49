"""The file's station rows, and the stations that they stand for. A junction has several rows."""

import re
from collections.abc import Container
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from rescheduling.railway.derivation.groups import Groups
from rescheduling.railway.oudia.document import Block, Document, whole

_MOST_ROWS = 1000
_SAME_PLACE = ("BrunchCoreEkiIndex", "LoopOriginEkiIndex")
_TRACK_WORD = re.compile(r"(?<=\d)(番線|号線|番のりば)")


@dataclass(slots=True, eq=False)
class Place:
    id: str
    name: str
    row: int
    tracks: list[str]  # empty if the file has none
    # The places that are beside a repeated row of this one only on paper, where a leg ends.
    across_break: list["Place"] = field(default_factory=list)


class Row(NamedTuple):
    place: Place
    main: tuple[int, int]  # the usual track of down trains and of up trains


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
        places[row] = Place(unique(name, ids), name, row, _tracks(blocks[row]))
        ids.add(places[row].id)
    rows = []
    first = 1 if document.version < (1, 6) else 0
    for row, block in enumerate(blocks):
        place = places[groups.leader(row)]
        place.tracks += [t for t in _tracks(block)[len(place.tracks) :] if t not in place.tracks]
        down, up = ((whole(block.get(key)) or 0) - first for key in ("DownMain", "UpMain"))
        last = len(place.tracks) - 1
        rows.append(Row(place, (max(0, min(down, last)), max(0, min(up, last)))))
    for row, block in enumerate(blocks[1:-1], 1):
        if (core := whole(block.get("BrunchCoreEkiIndex"))) is not None:
            rows[row].place.across_break.append(rows[row + 1 if core > row else row - 1].place)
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


def _tracks(station: Block) -> list[str]:
    names: dict[str, None] = {}
    tracks = (track for each in station.all("EkiTrack2Cont") for track in each.all("EkiTrack2"))
    for number, track in enumerate(tracks, 1):
        # Screens add the word for a track themselves.
        name = _TRACK_WORD.sub("", track.text("TrackName")) or track.text("TrackRyakusyou")
        names[unique(name or str(number), names)] = None
    return list(names)
