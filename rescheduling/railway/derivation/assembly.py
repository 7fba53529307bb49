"""The steps from a draft to a plan, in order."""

from rescheduling.railway.derivation.distances import Distances
from rescheduling.railway.derivation.draft import Draft
from rescheduling.railway.derivation.fleet import build_fleet
from rescheduling.railway.derivation.journeys import Journey, Point, list_hops, start_journeys
from rescheduling.railway.derivation.lines import confirm_single_track, find_down, lay_lines
from rescheduling.railway.derivation.overtakes import move_soft_times
from rescheduling.railway.derivation.passes import fill_passes
from rescheduling.railway.derivation.single_track import find_single_track
from rescheduling.railway.derivation.stands import list_stands
from rescheduling.railway.derivation.stations import find_sites
from rescheduling.railway.derivation.systems import find_systems
from rescheduling.railway.derivation.throats import find_throats
from rescheduling.railway.derivation.tracks import Tracks
from rescheduling.railway.derivation.workings import Chaining
from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Call, Plan, Station, Train


def derive(draft: Draft) -> Plan:
    """A plan in which the draft's trains run exactly as published."""
    sites = find_sites(draft)
    journeys, points, notes = start_journeys(draft, sites, find_systems(draft, sites))
    if not journeys:
        raise BadInput(f"{draft.name}: no train has times at two stations; check the stops of each")
    distances = Distances(journeys, points)
    outside = fill_passes(journeys, distances)
    for journey in journeys:
        journey.lines, journey.tracks = [None] * len(journey.points), [""] * len(journey.points)

    hops = list_hops(journeys, outside)
    single = find_single_track(hops)
    move_soft_times(journeys, hops, single)
    single = confirm_single_track(hops, single)
    down = find_down(journeys, points)
    sections = lay_lines(hops, down, single, points, distances)

    throats = find_throats(journeys, down, distances)
    chaining = Chaining(journeys, points, throats, draft.rules)
    chaining.follow_blocks(distances)
    chaining.match_the_rest()
    fleet = build_fleet(journeys, points)

    turnbacks = {points[point].site.id for point in chaining.turnbacks()}
    tracks = Tracks(points, throats, single, draft.stops, draft.rules)
    stands = list_stands(journeys, points)
    stations = []
    for site in dict.fromkeys(points[point].site for edge in down for point in edge):
        laid, platforms = tracks.lay(stands.pop(site.id), site.id in turnbacks)
        latitude, longitude = site.position or (None, None)
        stations.append(
            Station(
                id=site.id,
                name=site.name,
                tracks=laid,
                turnback=site.id in turnbacks,
                stabling=fleet.stabling.get(site.id, 0),
                depot=site.id in fleet.depots,
                latitude=latitude,
                longitude=longitude,
                aliases=site.aliases,
                platforms=platforms,
            )
        )
    passes = ("passes",) if any("" in journey.stops for journey in journeys) else ()
    return Plan(
        name=draft.name,
        timezone=draft.timezone,
        date=draft.date,
        stations=tuple(stations),
        sections=sections,
        routes=draft.routes,
        trains=_trains(journeys, points),
        formations=fleet.formations,
        rules=draft.rules,
        derived=(*passes, "tracks", "lines", "sidings", "workings", "spares"),
        notes=(*draft.notes, *notes),
    )


def _trains(journeys: list[Journey], points: list[Point]) -> tuple[Train, ...]:
    station = [point.site.id for point in points].__getitem__
    trains = []
    for j in journeys:
        columns = j.arrivals, j.departures, j.tracks, j.lines, j.served, j.soft
        calls = tuple(map(Call, map(station, j.points), *columns))
        trains.append(Train(j.trip.id, j.trip.number, j.trip.route, calls))
    return tuple(trains)
