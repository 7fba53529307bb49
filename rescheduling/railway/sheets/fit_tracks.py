"""Put every train on a track where a sheet has changed the tracks, the times or the workings."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from rescheduling.railway.derivation.groups import Groups
from rescheduling.railway.plan import Station
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.allotment import allot
from rescheduling.railway.sheets.edit import UNSET, Edit, Key, few

_Place = tuple[str, int]
"""A train, and the index of one of its calls."""

_FOR_GOOD = 10**9


@dataclass(slots=True)
class _Stand:
    """The calls that hold one track together, since formations stay on it between them."""

    places: list[_Place] = field(default_factory=list)
    since: int = _FOR_GOOD
    until: int = -_FOR_GOOD
    dwells: bool = False
    ways_in: set[tuple[str, str | None]] = field(default_factory=set)  # neighbour and line
    ways_out: set[tuple[str, str | None]] = field(default_factory=set)
    own: str = UNSET
    ordered: bool = False  # a row has asked for that track
    options: list[str] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)  # the changes that bear on it


def fit_tracks(edit: Edit) -> None:
    touched = {key for key in edit.stations if ("tracks", key) in edit.changed}
    touched.update(*(pair for pair in edit.sections if ("sections", pair) in edit.changed))
    causes: dict[str, list[Key]] = defaultdict(list)
    for formation in edit.formations.values():
        for key in (("workings", formation.id), edit.broken.get(formation.id)):
            if key in edit.changed:
                for leg in formation.legs:
                    causes[leg.train].append(key)
    for train in edit.trains.values():
        if ("timetable", train.id) in edit.changed:
            causes[train.id].insert(0, ("timetable", train.id))
        if train.id in causes:
            touched.update(call.station for call in train.calls)
    if touched:
        for station, stands in _list_stands(edit, touched).items():
            for stand in stands:
                stand.keys = [key for train, _ in stand.places for key in causes.get(train, ())]
            _fit(edit, edit.stations[station], stands)


def _list_stands(edit: Edit, stations: set[str]) -> dict[str, list[_Stand]]:
    groups: Groups[_Place] = Groups()
    linked, brought, taken, stranded = set[_Place](), set[_Place](), set[_Place](), set[_Place]()
    for formation in edit.formations.values():
        for leg, after in pairwise((None, *formation.legs, None)):
            end, start = leg and (leg.train, leg.last), after and (after.train, after.first)
            if leg and leg.then == "stay" and end and start:
                groups.join(end, start)
                linked |= {end, start}
                continue
            if start:
                brought.add(start)
            if leg and end:
                (stranded if leg.then == "stay" else taken).add(end)
    found: dict[str, dict[_Place, _Stand]] = defaultdict(lambda: defaultdict(_Stand))
    for train in edit.trains.values():
        calls = train.calls
        for index, call in enumerate(calls):
            if call.station not in stations:
                continue
            place = train.id, index
            stand = found[call.station][groups.leader(place) if place in linked else place]
            stand.places.append(place)
            if index:
                stand.ways_in.add((calls[index - 1].station, calls[index - 1].line))
            if index < len(calls) - 1:
                stand.ways_out.add((calls[index + 1].station, call.line))
            if (index or place not in linked or place in brought) and call.arrival < stand.since:
                stand.since, stand.own = call.arrival, call.track or stand.own
            if index < len(calls) - 1 or place not in linked or place in taken:
                stand.until = max(stand.until, _FOR_GOOD if place in stranded else call.departure)
    for stands in found.values():
        for stand in stands.values():
            stand.dwells = stand.until > stand.since
            stand.until = max(stand.until, stand.since + 1)  # even a pass holds it for a second
    return {
        station: sorted(stands.values(), key=lambda stand: (stand.since, stand.until))
        for station, stands in found.items()
    }


def _fit(edit: Edit, station: Station, stands: list[_Stand]) -> None:
    was = next((s.tracks for s in edit.before.stations if s.id == station.id), ())
    platforms = [track for track in station.tracks if not track.siding]
    exits = {(stand.own, way) for stand in stands for way, _ in stand.ways_out}
    for stand in stands:
        sources = {way for way, _ in stand.ways_in}
        for track in platforms:
            open_to = {*track.approaches}
            if sources:
                # Portions that join follow the first of them in.
                fits = bool(sources & open_to) if track.id == stand.own else sources <= open_to
            else:
                fits = all(way in open_to or (track.id, way) in exits for way, _ in stand.ways_out)
            as_it_was = track.id == stand.own and (track in was or not sources)
            if fits or not open_to or as_it_was:
                stand.options.append(track.id)
        _obey(edit, station, stand)

    lines: list[Key] = [("sections", pair) for pair in edit.sections if station.id in pair]
    relaid = any(key in edit.changed for key in lines)

    def clash(ahead: _Stand, stand: _Stand, track: str) -> bool:
        """A track is reused in the same second only where the timetable itself did so."""
        own = ahead.own == stand.own == track
        as_it_was = own and not (ahead.keys or stand.keys)
        if stand.since < ahead.until:
            return not as_it_was
        # Each would wait for the other: one for the track, and one for the single line.
        swaps = relaid and any(
            line and (way, line) in ahead.ways_out for way, line in stand.ways_in
        )
        return swaps or not (as_it_was or (own and edit.building))

    chosen, clashes = allot(stands, clash)
    for index, other in clashes:
        stand, ahead = stands[index], stands[index if other is None else other]
        problem = (
            f"train {stand.places[0][0]} has no track at {station.name} "
            f"at {cells.time(stand.since)}"
        )
        if other is not None:
            problem += f", while {ahead.places[0][0]} is there"
        cure = "list every track of the station with its approaches, or change the times"
        near = sorted(stands, key=lambda each: abs(each.since - stand.since))
        keys = (key for each in (stand, ahead, *near) for key in each.keys)
        edit.blame([("tracks", station.id), *keys, *lines], problem, cure)
    _move(edit, station, list(zip(stands, chosen, strict=True)))


def _obey(edit: Edit, station: Station, stand: _Stand) -> None:
    """A track that a row has asked for is the only option."""
    for train, index in stand.places:
        if row := edit.ordered.get(("track", train, index)):
            track = edit.trains[train].calls[index].track
            known = next((t for t in station.tracks if t.id == track and not t.siding), None)
            sources = {way for way, _ in stand.ways_in}
            if not known or (known.approaches and sources and sources.isdisjoint(known.approaches)):
                problem = f"train {train} cannot use track {track} at {station.name}"
                others = few(option for option in stand.options if option != track)
                edit.fault(row, problem, f"give one of {others}, or correct the tracks sheet")
            elif stand.ordered and track != stand.own:
                problem = f"train {train} is on track {track}, but its formation is on {stand.own}"
                edit.fault(row, problem, "give both trains the same track")
            else:
                stand.own, stand.options, stand.ordered = track, [track], True


def _move(edit: Edit, station: Station, stands: list[tuple[_Stand, str | None]]) -> None:
    moved = []
    for stand, track in stands:
        for name, index in stand.places:
            if track and (was := edit.trains[name].calls[index].track) != track:
                edit.change_call(name, index, track=track)
                moved += [name] * (was != UNSET)
    if moved:
        edit.notes.append(f"At {station.name}, these trains take another track: {few(moved)}")
