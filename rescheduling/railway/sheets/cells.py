"""Values as they are written in a cell. Each reader raises BadInput with the cure."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Sequence

from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Call, Station
from rescheduling.railway.service_time import clock
from rescheduling.railway.tables import count, number, without_point

ALL, OUTSIDE = "(all)", "(outside)"
ARROWS = {">": "forward", "<": "back", "<>": "both", "→": "forward", "←": "back", "↔": "both"}

_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "1.0", "有", "あり", "はい", "可", "○", "〇"), True),
    **dict.fromkeys(("no", "n", "false", "0", "0.0", "無", "なし", "いいえ", "不可", "×"), False),
}
_WORDS = {ALL: ("all", "any", "全", "すべて"), OUTSIDE: ("outside", "線区外", "他線")}
_VISIT = re.compile(r"(.+) #(\d{1,4})")


def plain(cell: str) -> str:
    """For comparing names, whatever their case, width and spacing."""
    return " ".join(unicodedata.normalize("NFKC", cell).casefold().split())


def means(cell: str, word: str) -> bool:
    return plain(cell).strip("()") in _WORDS[word]


def answer(value: bool) -> str:
    return "yes" if value else "no"


def read_answer(cell: str) -> bool:
    found = _ANSWERS.get(cell if cell in _ANSWERS else plain(cell))
    if found is None:
        raise BadInput(f"{cell!r} has no meaning here; write yes or no")
    return found


def read_whole(cell: str, most: int) -> int:
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
        raise BadInput(f"the point in {cell!r} may mark thousands or decimals; leave it out")
    value = count(cell)
    if value is None or not 0 <= value <= most or not value.is_integer():
        raise BadInput(f"{cell!r} has no meaning here; give a whole number from 0 to {most}")
    return int(value)


def read_decimal(cell: str, least: float, most: float) -> float:
    text = plain(cell)
    value = number(text.removesuffix("%"))
    if value is not None and text.endswith("%"):
        value /= 100
    if value is None or not least <= value <= most:
        raise BadInput(f"{cell!r} has no meaning here; give a number from {least} to {most}")
    return value


def narrow(cell: str) -> str:
    """An id that is all digits, without the full width or the `.0` that it may have been given."""
    digits = without_point(unicodedata.normalize("NFKC", cell))
    return digits if digits.isdigit() else cell


def read_track(station: Station, cell: str) -> str:
    """The station's own spelling, if it has such a track."""
    names = [track.id for track in station.tracks]
    if cell in names:
        return cell
    typed = narrow(cell) if names else cell
    return next((name for name in names if plain(name) == plain(typed)), typed)


def time(seconds: int) -> str:
    return clock(seconds, exact=seconds % 60 != 0)


def joined(items: Iterable[str]) -> str:
    return "; ".join('"' + i.replace('"', '""') + '"' if {*i} & {*';"\n'} else i for i in items)


def read_list(cell: str) -> tuple[str, ...]:
    try:
        rows = list(csv.reader(cell.splitlines(True), delimiter=";", skipinitialspace=True))
    except csv.Error as error:
        raise BadInput(f"{cell[:40]!r} is not a list; put semicolons between its items") from error
    return tuple(item.strip() for row in rows for item in row if item.strip())


def visit(calls: Sequence[Call], index: int) -> str:
    """`B`, or `B #2` for a train's second call there."""
    station = calls[index].station
    earlier = sum(call.station == station for call in calls[:index])
    return f"{station} #{earlier + 1}" if earlier or _VISIT.fullmatch(station) else station


def read_visit(cell: str) -> tuple[str, int | None]:
    match = _VISIT.fullmatch(cell)
    return (match[1], int(match[2])) if match else (cell, None)
