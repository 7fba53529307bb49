"""Finds what no railway could run in a day file. It shares no code with the forecast."""

from collections import defaultdict
from itertools import pairwise

FOR_GOOD = 10**8


def conflicts(day):
    return [*_backwards(day), *_on_lines(day), *_on_tracks(day), *_of_formations(day)]


def _backwards(day):
    for run in day["runs"]:
        times = [call[event] for call in run["calls"] for event in ("arrival", "departure")]
        if times != sorted(times):
            yield f"{run['number']} runs backwards"


def _on_lines(day):
    passages = defaultdict(list)
    for run in day["runs"]:
        for a, b in pairwise(run["calls"]):
            if a["line"]:
                line = (*sorted((a["station"], b["station"])), a["line"])
                passages[line].append((a["departure"], b["arrival"], a["station"], run["number"]))
    for line, trains in passages.items():
        for (_, out, end, one), (enters, leaves, other_end, other) in pairwise(sorted(trains)):
            if (leaves if end == other_end else enters) < out:
                yield f"{one} and {other} collide on {line}"


def _days(day):
    """Each formation, with its runs in order."""
    runs = defaultdict(list)
    for run in sorted(day["runs"], key=lambda run: run["calls"][0]["departure"]):
        for name in run["formations"]:
            runs[name].append(run)
    return [(formation, runs[formation["id"]]) for formation in day["formations"]]


def _then(run, name):
    return run["then"][name] if isinstance(run["then"], dict) else run["then"]


def _on_tracks(day):
    """Two formations may share a track only if they came in one train, or will leave in one."""
    spans = defaultdict(list)
    for formation, runs in _days(day):
        name, staying = formation["id"], None
        for run in runs:
            for call in run["calls"]:
                since, trains = staying or (call["arrival"], set())
                staying, trains = None, trains | {id(run)}
                if call is run["calls"][-1] and _then(run, name) == "stay":
                    staying = since, trains
                    if run is not runs[-1]:
                        continue
                until = FOR_GOOD if staying else call["departure"]
                spans[call["station"], call["track"]].append((since, until, trains, run["number"]))
    for track, stays in spans.items():
        present = []
        for since, until, trains, number in sorted(stays, key=lambda stay: stay[:2]):
            present = [other for other in present if other[0] > since]
            if present and not _linked(trains, present[0][1], stays):
                yield f"{present[0][2]} and {number} are both on {track} at {since}"
            present.append((until, trains, number))


def _linked(trains, others, stays):
    reached = set(trains)
    while not reached & others:
        more = {train for stay in stays if stay[2] & reached for train in stay[2]} - reached
        if not more:
            return False
        reached |= more
    return True


def _of_formations(day):
    stabled = defaultdict(list)
    for formation, runs in _days(day):
        name, place, since = formation["id"], formation["station"], -FOR_GOOD
        then, track, arrived = "stable" if place else "leave", None, 0
        for run in runs:
            first, last = run["calls"][0], run["calls"][-1]
            if first["departure"] < arrived:
                yield f"{name} is in two places at {first['departure']}"
            if then != "leave" and first["station"] != place:
                yield f"{name} jumps from {place} to {first['station']}"
            if then == "stay" and first["track"] != track:
                yield f"{name} jumps between tracks at {place}"
            if then == "stable":
                stabled[place] += [(since, 1), (max(since, first["arrival"]), -1)]
            place, track, then = last["station"], last["track"], _then(run, name)
            arrived, since = last["arrival"], last["departure"]
        if then == "stable":
            stabled[place].append((since, 1))
    for station in day["stations"]:
        count = 0
        for time, change in sorted(stabled[station["id"]]):
            count += change
            if count > station["stabling"]:
                yield f"the sidings at {station['id']} overflow at {time}"
