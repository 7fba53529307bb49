"""The steps from a diagram's columns to a plan, in order."""

import datetime
from collections import defaultdict
from itertools import pairwise

from rescheduling.railway.derivation.draft import Trip
from rescheduling.railway.derivation.journeys import Edge, Journey, Point, list_hops
from rescheduling.railway.derivation.lines import lay_lines
from rescheduling.railway.derivation.stations import Site
from rescheduling.railway.oudia.columns import Column
from rescheduling.railway.oudia.document import Document
from rescheduling.railway.oudia.fleet import build_fleet, find_turnbacks
from rescheduling.railway.oudia.links import Links
from rescheduling.railway.oudia.places import MOST_TRACKS, Place
from rescheduling.railway.oudia.stands import list_stands, settle_rests, trim_ends
from rescheduling.railway.oudia.timing import Timing
from rescheduling.railway.oudia.tracks import Overcrowded, StationTracks
from rescheduling.railway.oudia.units import follow_units
from rescheduling.railway.plan import Call, Plan, Route, Rules, Station, Train
from rescheduling.railway.text import Text

TIMEZONE = "Asia/Tokyo"
_EMPTY_STOCK = "回送"
_MOST_NOTES = 200


def assemble(
    document: Document, name: Text, date: datetime.date, routes: list[Route], chosen: list[Column]
) -> Plan:
    """A plan in which the trains run exactly as the file times them."""
    rules = Rules()
    places = sorted({e.place for c in chosen for e in c.entries}, key=lambda place: place.row)
    ids, index = [place.id for place in places], {place: n for n, place in enumerate(places)}
    points = [Point(Site(p.id, Text.same(p.name), None, (), p.row), "") for p in places]
    ordered = sorted(chosen, key=lambda column: column.entries[0].times[-1])
    columns = {_journey(column, routes[column.kind], index): column for column in ordered}
    journeys = list(columns)

    hops = list_hops(journeys, _leaps(document, columns, places))
    timing = Timing(columns, points, hops)
    single = timing.settle()
    for journey, call in timing.moved_passes():
        document.note(
            columns[journey].line,
            f"the passing time of train {journey.trip.number} at {ids[journey.points[call]]} is "
            "moved by up to a minute, to clear the single line for another",
            "correct the times of the meet",
        )
    sections = lay_lines(hops, _down(columns), single, points, timing.distances)

    links = Links(columns, rules)
    units = follow_units(links.steps)
    settle_rests(units, columns, rules)
    stands, turnbacks = list_stands(units, journeys), find_turnbacks(units)
    neighbours: dict[int, set[int]] = defaultdict(set)
    for a, b in hops:
        neighbours[a].add(b)
        neighbours[b].add(a)
    laid, moved = [], {}
    for point, place in enumerate(places):
        over_single = {other for other in neighbours[point] if (point, other) in single}
        tracks = StationTracks(place, columns, over_single, double=over_single != neighbours[point])
        try:
            laid.append(tracks.lay(stands[point], ids, turnback=point in turnbacks))
        except Overcrowded as crowd:
            problem = f"over {MOST_TRACKS} trains are at {place.name} at once"
            document.fault(columns[crowd.journey].line, problem, "remove those that are copies")
            document.refuse_if_faulty()
        if tracks.moved:
            moved[place.id] = tracks.moved
    trim_ends(units)
    fleet = build_fleet(units, ids, {ids[point] for point in links.depots})

    stations = tuple(
        Station(
            place.id,
            Text.same(place.name),
            laid[point],
            turnback=point in turnbacks,
            stabling=max(fleet.stabling.get(place.id, 0), sum(t.siding for t in laid[point])),
            depot=place.id in fleet.depots,
        )
        for point, place in enumerate(places)
    )
    derived = {
        "tracks": bool(moved) or not all(place.tracks for place in places),
        "lines": True,
        "sidings": any(s.stabling > sum(t.siding for t in s.tracks) for s in stations),
        "workings": links.derived,
        "spares": True,
    }
    return Plan(
        name=name,
        timezone=TIMEZONE,
        date=date,
        stations=stations,
        sections=sections,
        routes=tuple(routes[kind] for kind in sorted({column.kind for column in chosen})),
        trains=tuple(_train(j, ids, routes[column.kind]) for j, column in columns.items()),
        formations=fleet.formations,
        rules=rules,
        derived=tuple(part for part, is_derived in derived.items() if is_derived),
        notes=_notes(document, moved),
    )


def _journey(column: Column, route: Route, index: dict[Place, int]) -> Journey:
    entries = column.entries
    served = [True, *(entry.stops for entry in entries[1:-1]), True]
    times = [entry.times or [0] for entry in entries]
    return Journey(
        Trip(column.id, column.number, route.id, "", (), (), (), ()),
        points=tuple(index[entry.place] for entry in entries),
        stops=[entry.place.id for entry in entries],
        served=served,
        soft=[not entry.times for entry in entries],
        arrivals=[each[0] for each in times],
        departures=[each[-1] for each in times],
        lines=[None] * len(entries),
        tracks=[""] * len(entries),
    )


def _leaps(document: Document, columns: dict[Journey, Column], places: list[Place]) -> set[Edge]:
    """Hops from the end of one leg to the start of the next, as by a train timed at every row."""
    hops, leaps = list_hops(list(columns), set()), set()
    for (a, b), over in hops.items():
        here, there, (journey, call) = places[a], places[b], over[0]
        column, unshared = columns[journey], len(over) == 1 and (b, a) not in hops
        if column.entries[call + 1].leaps and unshared and len(columns) > 1:
            leaps.add((a, b))
            document.note(
                column.line,
                f"train {column.number} leaps from {here.name} to {there.name}, which are on "
                "different legs, and is taken to run over another railway",
                "remove it if it only records running times",
            )
    return leaps


def _down(columns: dict[Journey, Column]) -> list[Edge]:
    """Each pair of neighbours once, in the direction that the file calls down."""
    down: set[Edge] = set()
    for points in dict.fromkeys(j.points[:: -1 if c.up else 1] for j, c in columns.items()):
        for a, b in pairwise(points):
            if (b, a) not in down:
                down.add((a, b))
    return sorted(down)


def _train(journey: Journey, ids: list[str], route: Route) -> Train:
    j, stations = journey, (ids[point] for point in journey.points)
    calls = map(Call, stations, j.arrivals, j.departures, j.tracks, j.lines, j.served, j.soft)
    return Train(j.trip.id, j.trip.number, route.id, tuple(calls), _EMPTY_STOCK in route.name.ja)


def _notes(document: Document, moved: dict[str, int]) -> tuple[str, ...]:
    # A train that is left out matters more than one that was mended.
    notes = sorted(document.notes, key=lambda note: " is left out, " not in note)
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{document.name}: {len(notes) - _MOST_NOTES} more notes"]
    if moved:
        where = ", ".join(f"{station} ({calls})" for station, calls in moved.items())
        notes.append(
            f"{document.name}: trains that cannot have the track that the file gives them have "
            f"another, marked + if it was added, at {where}; correct the tracks of those stations"
        )
    return tuple(notes)
