"""See that every train has a formation that can get to it, turn, and be stabled."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, count, pairwise

from msgspec.structs import replace

from rescheduling.railway.plan import Call, Formation, Leg
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.edit import Edit, Key, few

_DAWN = -(10**9)


def fit_workings(edit: Edit) -> None:
    for key in edit.broken.keys() & edit.formations.keys():
        edit.formations[key] = _bridged(edit, edit.formations[key])
    for formation in edit.formations.values():
        _check_links(edit, formation)
    _cover(edit)
    _trim_stays(edit)
    _check_turnbacks(edit)
    _check_stabling(edit)


def _ends(edit: Edit, leg: Leg) -> tuple[Call, Call]:
    calls = edit.trains[leg.train].calls
    return calls[leg.first], calls[leg.last]


def _bridged(edit: Edit, formation: Formation) -> Formation:
    """Where a train is gone from a working, the formation makes its own way, unseen."""
    legs = list(formation.legs)
    if not legs:
        return formation
    for index, (leg, after) in enumerate(pairwise(formation.legs)):
        end, start = _ends(edit, leg)[1], _ends(edit, after)[0]
        if end.station != start.station:
            legs[index] = replace(leg, then="leave")
        elif leg.then == "stay" and start.arrival - end.departure > edit.rules.longest_stand:
            legs[index] = replace(leg, then="stable")
    if legs[-1].then == "stay":
        legs[-1] = replace(legs[-1], then="stable")
    home = formation.station and _ends(edit, legs[0])[0].station
    return replace(formation, station=home, legs=tuple(legs))


def _check_links(edit: Edit, formation: Formation) -> None:
    key: Key = "workings", formation.id
    if formation.legs and formation.station:
        start = _ends(edit, formation.legs[0])[0]
        if start.station != formation.station:
            problem = (
                f"{formation.id} starts the day at {edit.called(formation.station)}, but train "
                f"{formation.legs[0].train} leaves from {edit.called(start.station)}"
            )
            edit.blame([key], problem, "correct starts_at, or leave it blank")
    for leg, after in pairwise(formation.legs):
        keys = [key, ("timetable", leg.train), ("timetable", after.train)]
        keys += filter(None, [edit.broken.get(formation.id)])
        end, start = _ends(edit, leg)[1], _ends(edit, after)[0]
        if end.station != start.station and leg.then != "leave":
            problem = (
                f"{formation.id} ends train {leg.train} at {edit.called(end.station)}, but train "
                f"{after.train} leaves from {edit.called(start.station)}"
            )
            edit.blame(keys, problem, "add an empty train between them, or write leave under then")
        elif start.departure < end.arrival or (
            leg.then != "stay" and start.arrival < end.departure
        ):
            problem = (
                f"{formation.id} is on train {leg.train} until {cells.time(end.departure)}, but "
                f"train {after.train} needs it at {cells.time(start.arrival)}"
            )
            edit.blame(keys, problem, "change the times, or the workings")


def _cover(edit: Edit) -> None:
    """A new train gets a formation of its own. One that had a formation must keep one."""
    spans: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for formation in edit.formations.values():
        for leg in formation.legs:
            spans[leg.train].append((leg.first, leg.last))
    worked_by = {leg.train: f.id for f in edit.before.formations for leg in f.legs}
    names = (name for n in count(1) if (name := f"X{n}") not in edit.formations)
    given = []
    for train in edit.trains.values():
        reached, last = 0, len(train.calls) - 1
        for first, until in sorted(spans[train.id]):
            reached = max(reached, until) if first <= reached else reached
        if reached == last:
            continue
        if spans[train.id] or train.id in worked_by:
            mine = [f.id for f in edit.formations.values() if train.id in (g.train for g in f.legs)]
            keys: list[Key] = [("workings", key) for key in (worked_by.get(train.id), *mine)]
            place = edit.called(train.calls[reached].station)
            problem = f"train {train.id} has no formation from {place}"
            edit.blame([*keys, ("timetable", train.id)], problem, "put it in a working")
        elif ("timetable", train.id) in edit.changed:
            name = next(names)
            edit.formations[name] = Formation(name, None, (Leg(train.id, 0, last, "leave"),))
            given.append(train.id)
    if given:
        edit.notes.append(
            f"These trains are in no working, so each has a formation from outside: {few(given)}"
        )


def _trim_stays(edit: Edit) -> None:
    """The two calls of a formation that stays on its track are one stand, so neither sticks out."""
    links = [pair for f in edit.formations.values() for pair in pairwise((None, *f.legs, None))]
    taken = {leg.train for leg, after in links if leg and (leg.then != "stay" or not after)}
    brought = {after.train for leg, after in links if after and (not leg or leg.then != "stay")}
    for leg, after in links:
        if leg and after and leg.then == "stay":
            end, start = _ends(edit, leg)[1], _ends(edit, after)[0]
            ends = leg.last == len(edit.trains[leg.train].calls) - 1 and leg.train not in taken
            if ends and end.arrival <= start.departure < end.departure:
                edit.change_call(leg.train, leg.last, departure=start.departure)
            starts = after.first == 0 and after.train not in brought
            if starts and start.arrival < end.arrival <= start.departure:
                edit.change_call(after.train, 0, arrival=end.arrival)


def _reversals(edit: Edit) -> Iterator[tuple[str, str]]:
    for train in edit.trains.values():
        for before, call, after in zip(train.calls, train.calls[1:], train.calls[2:], strict=False):
            if before.station == after.station:
                yield call.station, train.id
    for formation in edit.formations.values():
        for leg, onward in pairwise(formation.legs):
            arrives, leaves = edit.trains[leg.train].calls, edit.trains[onward.train].calls
            back = arrives[leg.last - 1].station == leaves[onward.first + 1].station
            if back and leg.then != "leave":
                yield arrives[leg.last].station, leg.train


def _check_turnbacks(edit: Edit) -> None:
    if any(sheet == "turnback" for sheet, _ in edit.changed):
        turning = defaultdict(list)
        for station, train in _reversals(edit):
            turning[station].append(train)
        for station, trains in turning.items():
            problem = f"the timetable turns trains back at {edit.called(station)}: {few(trains)}"
            edit.blame(
                [("turnback", station)], problem, "keep the turnback, or change the workings"
            )


def _check_stabling(edit: Edit) -> None:
    """The sidings grow to hold what changed workings need, unless a row has said how many fit."""
    moves: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for formation in edit.formations.values():
        stabled = formation.station is not None
        moves[formation.station or ""].append((_DAWN, 1))
        for leg in formation.legs:
            start, end = _ends(edit, leg)
            if stabled:
                moves[start.station].append((start.arrival, -1))
            if stabled := leg.then == "stable":
                moves[end.station].append((end.departure, 1))
    reworked = any(sheet in ("workings", "timetable") for sheet, _ in edit.changed)
    for key, station in edit.stations.items():
        need = max(accumulate(change for _, change in sorted(moves[key])), default=0)
        if need <= station.stabling:
            continue
        if ("stabling", key) in edit.changed and not (edit.building and edit.broken):
            edit.blame(
                [("stabling", key)],
                f"the workings stable {need} formations at {station.name}, spares included",
                f"give at least {need}, or change the workings",
            )
        elif reworked:
            edit.stations[key] = replace(station, stabling=need)
            edit.notes.append(f"The workings need room to stable {need} at {station.name}")
