"""Saving patterns, and searching further on the solver queue."""

from collections.abc import Callable, Mapping
from typing import Any

import msgspec

from rescheduling.railway.text import Text, listed, say
from rescheduling.shunting import store, wire
from rescheduling.shunting.patterns import Patterns, faults
from rescheduling.shunting.posing import pose
from rescheduling.shunting.proposal import EXACT_SECONDS, replan
from rescheduling.shunting.sheets import ListName, read_sheet
from rescheduling.shunting.yard import Yard
from rescheduling.traffic import store as days
from rescheduling.traffic.models import Day
from rescheduling.traffic.refusal import Refusal

_LISTS = {
    "tracks": Text("Track patterns", "着発番線パターン"),
    "routes": Text("Route patterns", "入換経路パターン"),
}
_FAULTS_SHOWN = 20


def save_patterns(day: Day, yard: Yard, patterns: Patterns | None) -> None:
    """With none, the station goes back to the derived ones."""
    baseline = days.baseline_of(day)
    station = baseline.layout.stations[yard.station].id
    if patterns is None:
        day.railway.station_patterns.filter(station=station).delete()
        return
    _refuse([(name, index + 1, why) for name, index, why in faults(baseline, yard, patterns)])
    content = {"content": msgspec.json.encode(patterns).decode()}
    day.railway.station_patterns.update_or_create(station=station, defaults=content)


def import_sheet(day: Day, yard: Yard, name: ListName, file: str, data: bytes) -> None:
    """It replaces one list. Faults are named by their rows in the file."""
    baseline = days.baseline_of(day)
    rows = list(read_sheet(name, file, data, baseline.layout))
    sound = [(row, each) for row, each in rows if not isinstance(each, Text)]
    lists: Mapping[str, Any] = {name: tuple(each for _, each in sound)}
    patterns = msgspec.structs.replace(store.patterns_of(day, yard).patterns, **lists)
    found = [(str(name), row, why) for row, why in rows if isinstance(why, Text)]
    found += [
        (name, sound[n][0], why)
        for kind, n, why in faults(baseline, yard, patterns)
        if kind == name
    ]
    _refuse(sorted(found, key=lambda fault: fault[1]))
    if not 0 < len(sound) <= 5000:
        raise Refusal("A list needs from 1 to 5,000 rows.", "行数は1〜5,000にしてください。")
    save_patterns(day, yard, patterns)


def _refuse(found: list[tuple[str, int, Text]]) -> None:
    lines = [
        say(
            "{list}, row {row}: {why}.",
            "{list} {row}行目：{why}。",
            list=_LISTS[name],
            row=row,
            why=why,
        )
        for name, row, why in found[:_FAULTS_SHOWN]
    ]
    if lines:
        raise Refusal("{lines}", "{lines}", lines=listed(lines, "\n", "\n"))


def search_further(day: Day, station: Any, progress: Callable[[Any], bool]) -> wire.Replanned:
    forecast, yard = days.forecast_of(day), store.find_yard(day, station)
    patterns = store.patterns_of(day, yard).patterns
    return replan(forecast, pose(forecast, yard.station), patterns, EXACT_SECONDS)
