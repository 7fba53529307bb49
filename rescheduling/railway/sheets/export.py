"""A plan as sheets, from which the very same plan can be read."""

from collections.abc import Iterable, Iterator

from msgspec.structs import asdict

from rescheduling.railway.plan import (
    Connection,
    Crossing,
    Formation,
    Line,
    Move,
    Plan,
    Route,
    Section,
    Station,
    Train,
)
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Book, Row
from rescheduling.railway.sheets.kinds import RULE_WORDS

Cells = dict[str, str]


def usual_lines(a: str, b: str) -> dict[str, tuple[Line, ...]]:
    return {"single": (Line("single", None),), "double": (Line("down", a), Line("up", b))}


def to_book(plan: Plan, language: str | None = None) -> Book:
    """`language` is that of the names which stand beside ids."""
    rows = Export(plan, language)
    sheets: dict[str, Iterable[Cells]] = {
        "railway": rows.settings(),
        "stations": map(rows.station, plan.stations),
        "tracks": (row for station in plan.stations for row in rows.tracks(station)),
        "sections": map(rows.section, plan.sections),
        "rules": rows.rules(),
        "routes": map(rows.route, plan.routes),
        "timetable": (row for train in plan.trains for row in rows.calls(train)),
        "workings": (row for formation in plan.formations for row in rows.working(formation)),
        "crossings": map(rows.crossing, plan.crossings),
        "connections": map(rows.connection, plan.connections),
        "notes": ({"note": note} for note in plan.notes),
    }
    return {
        name: [Row(row, f"{name}, row {number}") for number, row in enumerate(found, 2)]
        for name, found in sheets.items()
    }


class Export:
    """The cells for each part of one plan."""

    def __init__(self, plan: Plan, language: str | None = None) -> None:
        self._plan, self._japanese = plan, bool(language and language.startswith("ja"))
        self._names = {s.id: s.name.in_language(language) for s in plan.stations}
        self._calls = {train.id: train.calls for train in plan.trains}

    def settings(self) -> list[Cells]:
        plan = self._plan
        values = {
            "name": plan.name.en,
            "name_ja": plan.name.ja,
            "timezone": plan.timezone,
            "date": plan.date.isoformat(),
            "derived": cells.joined(plan.derived),
        }
        return [{"setting": setting, "value": value} for setting, value in values.items()]

    def rules(self) -> list[Cells]:
        return [
            {
                "rule": rule,
                "value": str(value),
                "meaning": RULE_WORDS.get(rule, ("", ""))[not self._japanese],
            }
            for rule, value in asdict(self._plan.rules).items()
        ]

    def station(self, station: Station) -> Cells:
        return {
            "station": station.id,
            "name": station.name.en,
            "name_ja": station.name.ja,
            "turnback": cells.answer(station.turnback),
            "stabling": str(station.stabling),
            "depot": cells.answer(station.depot),
            "latitude": "" if station.latitude is None else str(station.latitude),
            "longitude": "" if station.longitude is None else str(station.longitude),
            "aliases": cells.joined(station.aliases),
        }

    def tracks(self, station: Station) -> Iterator[Cells]:
        for track in station.tracks:
            yield self._at(station.id) | {
                "track": track.id,
                "approaches": cells.joined(track.approaches) or cells.ALL,
                "siding": cells.answer(track.siding),
                "stop_ids": cells.joined(s for s, t in station.platforms.items() if t == track.id),
            }

    def section(self, section: Section) -> Cells:
        a, b = section.a, section.b
        arrows = {a: ">", b: "<", None: "<>"}
        words = {lines: word for word, lines in usual_lines(a, b).items()}
        listed = cells.joined(f"{line.id} {arrows[line.origin]}" for line in section.lines)
        return {
            "from": a,
            "from_name": self._names[a],
            "to": b,
            "to_name": self._names[b],
            "metres": str(section.metres),
            "lines": words.get(section.lines, listed),
        }

    def route(self, route: Route) -> Cells:
        name, colour = route.name, route.colour or ""
        return {"route": route.id, "name": name.en, "name_ja": name.ja, "colour": colour}

    def calls(self, train: Train) -> Iterator[Cells]:
        last = len(train.calls) - 1
        for index, call in enumerate(train.calls):
            at_once = call.arrival == call.departure
            row = {
                "train": train.id,
                **self._at(call.station),
                "arrival": "" if at_once and index == 0 else cells.time(call.arrival),
                "departure": "" if at_once and index == last else cells.time(call.departure),
                "track": call.track,
                "line": "" if index == last else cells.OUTSIDE if call.line is None else call.line,
                "stops": cells.answer(call.stops),
                "estimated": cells.answer(call.interpolated),
            }
            if index == 0:
                row.update(number=train.number, route=train.route, empty=cells.answer(train.empty))
            yield row

    def working(self, formation: Formation) -> Iterator[Cells]:
        once = {
            "starts_at": formation.station or cells.OUTSIDE,
            "type": formation.type,
            "cars": str(formation.cars),
        }
        if not formation.legs:
            yield {"formation": formation.id, "train": "", **once}
        for leg in formation.legs:
            calls = self._calls[leg.train]
            first, last = calls[leg.first], calls[leg.last]
            yield {
                "formation": formation.id,
                "train": leg.train,
                "from": cells.visit(calls, leg.first) if leg.first else "",
                "to": cells.visit(calls, leg.last) if leg.last < len(calls) - 1 else "",
                "then": leg.then,
                **once,
                "remarks": f"{self._names[first.station]} {cells.time(first.departure)} → "
                f"{self._names[last.station]} {cells.time(last.arrival)}",
            }
            once = {}

    def crossing(self, crossing: Crossing) -> Cells:
        def words(move: Move) -> str:
            track = "" if move.track is None else f" track {move.track}"
            return f"{'from' if move.arriving else 'to'} {move.neighbour}{track}"

        return self._at(crossing.station) | {
            "first": cells.joined(map(words, crossing.first)),
            "second": cells.joined(map(words, crossing.second)),
            "separation": str(crossing.separation),
        }

    def connection(self, connection: Connection) -> Cells:
        feeder = self._calls[connection.feeder]
        here = cells.visit(feeder, connection.feeder_call)
        there = cells.visit(self._calls[connection.onward], connection.onward_call)
        station = feeder[connection.feeder_call].station
        return {
            "feeder": connection.feeder,
            "onward": connection.onward,
            "station": here,
            "station_name": self._names[station],
            "onward_station": "" if there == here == station else there,
            "change": str(connection.change),
        }

    def _at(self, station: str) -> Cells:
        return {"station": station, "station_name": self._names[station]}
