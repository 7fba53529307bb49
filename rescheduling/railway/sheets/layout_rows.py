"""What the rows of the sheets about the railway itself do to a plan."""

import re
from collections import defaultdict
from functools import partial
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Crossing, Line, Move, Route, Rules, Section, Station, Track
from rescheduling.railway.service_time import DAY
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Row
from rescheduling.railway.sheets.edit import Edit
from rescheduling.railway.sheets.export import usual_lines
from rescheduling.railway.sheets.kinds import RULE_WORDS
from rescheduling.railway.tables import plain_header
from rescheduling.railway.text import Text

_SETTINGS = {
    **{setting: setting for setting in ("name", "name_ja", "timezone", "date", "derived")},
    **{"time_zone": "timezone", "タイムゾーン": "timezone", "名称": "name_ja", "日付": "date"},
}
_RULES = {
    **{rule: rule for rule in Rules.__struct_fields__},
    **{japanese: rule for rule, (japanese, _) in RULE_WORDS.items()},
}
_LINE_WORDS = {
    **dict.fromkeys(("single", "single track", "1", "単線"), "single"),
    **dict.fromkeys(("double", "double track", "2", "複線"), "double"),
}
_LINE = re.compile(r"(.*?\S)\s*(<>|[<>→←↔])")
_MOVE = re.compile(r"(from|to) (.+?)(?: track (.+))?", re.IGNORECASE)
_USUAL_METRES = 2000
_MOST_TRACKS = 200
_seconds = partial(cells.read_whole, most=DAY)


def setting_of(row: Row) -> str | None:
    return _SETTINGS.get(plain_header(row["setting"]))


def edit_railway(edit: Edit, rows: list[Row]) -> None:
    names = {}
    for row in rows:
        if (setting := setting_of(row)) is None:
            edit.fault(row, f"{row['setting']!r} is not a setting", "use name, name_ja or timezone")
        elif setting == "timezone":
            edit.timezone = edit.cell(row, "value", _zone, edit.timezone)
        else:
            names[setting] = row["value"]
    edit.name = _renamed(edit.name, Row(names), new=not edit.name.en)


def _zone(cell: str) -> str:
    try:
        return ZoneInfo(cell).key
    except (KeyError, ValueError, OSError) as error:
        raise BadInput(f"{cell!r} is not a time zone; give a name such as Asia/Tokyo") from error


def _renamed(old: Text, row: Row, *, new: bool) -> Text:
    """Something new that is named in only one language has that name in both."""
    en, ja = (" ".join(row[column].splitlines()) for column in ("name", "name_ja"))
    if new:
        return Text(en or ja or old.en, ja or en or old.ja)
    return Text(en or old.en, ja or old.ja)


def edit_rules(edit: Edit, rows: list[Row]) -> None:
    share = partial(cells.read_decimal, least=0, most=0.9)
    for row in rows:
        if (rule := _RULES.get(plain_header(row["rule"]))) is None:
            cure = f"use one of {', '.join(Rules.__struct_fields__)}"
            edit.fault(row, f"{row['rule']!r} is not a rule", cure)
            continue
        read: Any = share if rule == "running_margin" else _seconds
        value = edit.cell(row, "value", read, getattr(edit.rules, rule))
        edit.rules = replace(edit.rules, **{rule: value})


def edit_routes(edit: Edit, rows: list[Row]) -> None:
    for row in rows:
        if key := edit.needed(row, "route", str):
            old = edit.routes.get(key, Route(key, Text.same(key)))
            colour = edit.cell(row, "colour", _colour, old.colour)
            edit.routes[key] = Route(
                key, _renamed(old.name, row, new=key not in edit.routes), colour
            )


def _colour(cell: str) -> str:
    if not re.fullmatch(r"#?[0-9a-fA-F]{6}", cell):
        raise BadInput(f"{cell!r} is not a colour; write it as #1f77b4")
    return f"#{cell.removeprefix('#')}"


def edit_stations(edit: Edit, rows: list[Row]) -> None:
    seen: dict[str, Row] = {}
    for row in rows:
        key = edit.needed(row, "station", str) if edit.building else edit.station(row)
        if key is None:
            continue
        if seen.setdefault(key, row).cells != row.cells:
            edit.fault(row, f"station {key} is also in {seen[key].where}", "keep one row")
        old = edit.stations.get(key, Station(key, Text.same(key), ()))
        new = edit.stations[key] = replace(
            old,
            name=_renamed(old.name, row, new=key not in edit.stations),
            turnback=edit.cell(row, "turnback", cells.read_answer, old.turnback),
            stabling=edit.cell(row, "stabling", partial(cells.read_whole, most=9999), old.stabling),
            depot=edit.cell(row, "depot", cells.read_answer, old.depot),
            latitude=edit.cell(row, "latitude", partial(_degrees, most=90), old.latitude),
            longitude=edit.cell(row, "longitude", partial(_degrees, most=180), old.longitude),
            aliases=edit.cell(row, "aliases", cells.read_list, old.aliases),
        )
        edit.station_names.add(key, new.name.en, new.name.ja, *new.aliases)
        if old.latitude is None and bool(row["latitude"]) != bool(row["longitude"]):
            edit.fault(row, "it has half a position", "give both latitude and longitude")
        if edit.building or new.stabling != old.stabling:
            edit.changed["stabling", key] = row
        if old.turnback and not new.turnback:
            edit.changed["turnback", key] = row


def _degrees(cell: str, most: int) -> float:
    return cells.read_decimal(cell, -most, most)


def by_station(edit: Edit, rows: list[Row]) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        if station := edit.station(row):
            found[station].append(row)
    return found


def edit_tracks(edit: Edit, rows: list[Row]) -> None:
    def approaches(cell: str) -> tuple[str, ...]:
        if cell == cells.ALL or (cells.means(cell, cells.ALL) and not edit.station_names.get(cell)):
            return ()
        return tuple(map(edit.station_names.find, cells.read_list(cell)))

    for key, group in by_station(edit, rows).items():
        station, tracks, stops = edit.stations[key], dict[str, Track](), dict[str, str]()
        for row in group[: _MOST_TRACKS + 1]:
            if not (name := edit.needed(row, "track", partial(cells.read_track, station))):
                continue
            if name in tracks:
                edit.fault(row, f"track {name} of {station.name} is listed twice", "keep one row")
            old = next((track for track in station.tracks if track.id == name), Track(name))
            tracks[name] = Track(
                name,
                edit.cell(row, "approaches", approaches, old.approaches),
                edit.cell(row, "siding", cells.read_answer, old.siding),
            )
            stops |= dict.fromkeys(edit.cell(row, "stop_ids", cells.read_list, ()), name)
        if len(group) > _MOST_TRACKS:
            edit.fault(group[-1], f"{station.name} has over {_MOST_TRACKS} tracks", "list fewer")
        kept = {stop: name for stop, name in station.platforms.items() if name in tracks}
        new = replace(station, tracks=tuple(tracks.values()), platforms=kept | stops)
        if tracks and new != station:
            edit.stations[key], edit.changed["tracks", key] = new, group[0]


def edit_sections(edit: Edit, rows: list[Row]) -> None:
    """A row may span several sections, to say that a whole stretch is single or double."""
    for row in rows:
        a, b = edit.station(row, "from"), edit.station(row, "to")
        if not (a and b):
            continue
        if edit.building and a != b:
            usual = Section(a, b, _USUAL_METRES, usual_lines(a, b)["double"])
            edit.sections.setdefault(frozenset((a, b)), usual)
        way = edit.way(a, b)
        ends = f"{edit.called(a)} and {edit.called(b)}"
        if not way:
            edit.fault(row, f"no line joins {ends}", "give two stations that trains run between")
        elif len(way) > 2 and row["metres"]:
            edit.fault(row, f"{ends} are not neighbours", "give metres for each section on its own")
        for here, there in pairwise(way):
            old = edit.sections[pair := frozenset((here, there))]
            metres = edit.cell(row, "metres", partial(cells.read_whole, most=10**7), old.metres)
            lines = edit.cell(row, "lines", partial(_lines, old, here, there), old.lines)
            edit.sections[pair] = replace(old, metres=metres, lines=lines)
            if edit.building or lines != old.lines:
                edit.changed["sections", pair] = row


def _lines(section: Section, here: str, there: str, cell: str) -> tuple[Line, ...]:
    if word := _LINE_WORDS.get(cells.plain(cell)):
        return usual_lines(section.a, section.b)[word]
    origins = {"forward": here, "back": there, "both": None}
    found = [_LINE.fullmatch(item) for item in cells.read_list(cell)]
    lines = tuple(Line(each[1], origins[cells.ARROWS[each[2]]]) for each in found if each)
    if not lines or len({line.id for line in lines}) < len(found):
        raise BadInput(
            f"{cell!r} has no meaning here; write single, double, or each line once with its "
            "direction, such as: down >; up <; middle <>"
        )
    return lines


def edit_crossings(edit: Edit, rows: list[Row]) -> None:
    def moves(cell: str) -> tuple[Move, ...]:
        found = [_MOVE.fullmatch(item) for item in cells.read_list(cell)]
        if not all(found):
            raise BadInput(f"{cell!r} is not a list of moves; write it as: from A track 1; to B")
        find = edit.station_names.find
        return tuple(Move(find(m[2]), m[1].lower() == "from", m[3]) for m in found if m)

    listed, stations = [], set()
    for row in rows:
        if station := edit.station(row):
            stations.add(station)
            if not (row["first"] or row["second"]):
                continue  # the station has none
            first, second = (edit.needed(row, side, moves) or () for side in ("first", "second"))
            listed.append(
                Crossing(station, first, second, edit.cell(row, "separation", _seconds, 60))
            )
            had = [s for s in edit.before.stations if s.id == station] + [edit.stations[station]]
            tracks = {None, *(track.id for each in had for track in each.tracks)}
            if unknown := [move.track for move in first + second if move.track not in tracks]:
                problem = f"{edit.called(station)} has no track {unknown[0]}"
                edit.fault(row, problem, "add it to the tracks sheet, or take the move out")
    if listed != [each for each in edit.crossings if each.station in stations]:
        edit.crossings = [c for c in edit.crossings if c.station not in stations] + listed
