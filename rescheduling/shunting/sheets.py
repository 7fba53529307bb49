"""The pattern lists as spreadsheets."""

import unicodedata
from collections.abc import Iterator
from typing import Any, Literal

import msgspec

from rescheduling.railway.spreadsheet import as_table, to_csv
from rescheduling.railway.tables import number, without_point
from rescheduling.railway.text import Text, say
from rescheduling.shunting.patterns import RoutePattern, TrackPattern
from rescheduling.traffic.layout import Layout

ListName = Literal["tracks", "routes"]
Pattern = TrackPattern | RoutePattern

_SHAPES: dict[str, type[Pattern]] = {"tracks": TrackPattern, "routes": RoutePattern}
_REQUIRED = {"tracks": ("arrival", "departure"), "routes": ("siding",)}
_JAPANESE = {
    "arrives_from": "到着方面",
    "departs_to": "出発方面",
    "was_arrival": "変更前到着番線",
    "was_departure": "変更前出発番線",
    "coupling": "分割併合",
    "same_train": "同一列車",
    "priority": "優先順位",
    "arrival": "到着番線",
    "departure": "出発番線",
    "shunt": "入換",
    "penalty": "ペナルティ",
    "siding": "留置線",
    "seconds": "最小時分",
}
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "有", "あり", "はい"), "yes"),
    **dict.fromkeys(("no", "n", "false", "0", "無", "なし", "いいえ"), "no"),
}


def write_sheet(name: ListName, patterns: tuple[Pattern, ...], language: str | None) -> bytes:
    fields = _SHAPES[name].__struct_fields__
    header = [Text(field, _JAPANESE[field]).in_language(language) for field in fields]
    rows = (msgspec.structs.astuple(each) for each in patterns)
    return to_csv(
        header, ([("no", "yes")[c] if isinstance(c, bool) else c for c in row] for row in rows)
    )


def read_sheet(
    name: ListName, file: str, data: bytes, layout: Layout
) -> Iterator[tuple[int, Pattern | Text]]:
    """Each row's number, with its pattern or with why it cannot be read."""
    shape, table = _SHAPES[name], as_table(file, data)
    optional = [field for field in shape.__struct_fields__ if field not in _REQUIRED[name]]
    stations = {n.casefold(): s.id for s in layout.stations for n in (s.name.en, s.name.ja, s.id)}
    names = {*stations, *(track.id.casefold() for track in layout.tracks)}
    for cells in table.rows(
        _REQUIRED[name], optional, aliases={ja: en for en, ja in _JAPANESE.items()}
    ):
        row: dict[str, Any] = {}
        for field, cell in zip((*_REQUIRED[name], *optional), cells, strict=True):
            if cell := cell.removeprefix("'"):
                # Full-width letters are ironed out, unless a name is really written so.
                typed = cell if cell.casefold() in names else unicodedata.normalize("NFKC", cell)
                row[field] = _value(field, typed, stations)
        try:
            yield table.line, msgspec.convert(row, shape)
        except msgspec.ValidationError as error:
            yield table.line, say("{error}", "値が正しくありません（{error}）", error=error)


def _value(field: str, cell: str, stations: dict[str, str]) -> object:
    if field in ("priority", "penalty", "seconds"):
        value = number(cell)
        return int(value) if value is not None and value.is_integer() else cell
    if field in ("arrives_from", "departs_to"):
        return stations.get(without_point(cell).casefold(), cell)
    answer = _ANSWERS.get(cell.casefold(), cell)
    if field == "shunt":
        return {"yes": True, "no": False}.get(answer, cell)
    return answer if field in ("coupling", "same_train") else without_point(cell)
