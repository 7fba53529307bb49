"""Put every train on a running line where a sheet has changed the lines or the times."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from rescheduling.railway.plan import Section
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.allotment import allot
from rescheduling.railway.sheets.edit import Edit, Key, few


class _Hop(NamedTuple):
    since: int
    until: int
    train: str
    call: int
    origin: str
    own: str
    options: tuple[str, ...] = ()


def fit_lines(edit: Edit) -> None:
    hops: dict[frozenset[str], list[_Hop]] = defaultdict(list)
    touched = {pair for pair in edit.sections if ("sections", pair) in edit.changed}
    for train in edit.trains.values():
        changed = ("timetable", train.id) in edit.changed
        for index, (here, there) in enumerate(pairwise(train.calls)):
            if here.line is not None:
                pair = frozenset((here.station, there.station))
                times = here.departure, there.arrival
                hops[pair].append(_Hop(*times, train.id, index, here.station, here.line))
                if changed:
                    touched.add(pair)
    for pair, section in edit.sections.items():
        if pair in touched:
            _fit(edit, section, sorted(hops[pair], key=lambda hop: hop[:2]))


def _fit(edit: Edit, section: Section, hops: list[_Hop]) -> None:
    where = f"between {edit.called(section.a)} and {edit.called(section.b)}"
    key: Key = "sections", frozenset((section.a, section.b))
    usable = {
        end: tuple(line.id for line in section.lines if line.origin in (end, None))
        for end in (section.a, section.b)
    }
    every = tuple(line.id for line in section.lines)
    for index, hop in enumerate(hops):
        options = usable[hop.origin]
        if row := edit.ordered.get(("line", hop.train, hop.call)):
            if hop.own not in options:
                problem = f"train {hop.train} has no line {hop.own!r} {where}"
                edit.fault(row, problem, f"give one of {few(options or every)}")
            else:
                options = (hop.own,)
        hops[index] = hop._replace(options=options)
    changed = [hop for hop in hops if ("timetable", hop.train) in edit.changed]
    settled = set() if key in edit.changed else {*hops} - {*changed}

    def clash(ahead: _Hop, hop: _Hop, line: str) -> bool:
        as_it_was = ahead.own == hop.own == line and ahead in settled and hop in settled
        return not as_it_was and _in_the_way(ahead, hop)

    chosen, clashes = allot(hops, clash)
    for index, other in clashes:
        hop, ahead = hops[index], hops[index if other is None else other]
        near = sorted(changed, key=lambda each: abs(each.since - hop.since))
        keys: list[Key] = [("timetable", each.train) for each in (hop, ahead, *near[:1])]
        if other is None:
            problem = f"no line {where} takes trains from {edit.called(hop.origin)}"
            edit.blame([key, *keys], problem, "add one, or make the section single or double")
            continue
        verb = "overtake" if hop.origin == ahead.origin else "meet"
        problem = f"train {hop.train} would {verb} {ahead.train} {where} at {cells.time(hop.since)}"
        edit.blame([key, *keys], problem, "give the section another line, or change their times")
    for hop, line in zip(hops, chosen, strict=True):
        if line and line != hop.own:
            edit.change_call(hop.train, hop.call, line=line)


def _in_the_way(ahead: _Hop, hop: _Hop) -> bool:
    if ahead.origin == hop.origin:
        return hop.until < ahead.until
    # With no running time, which of two opposing trains went first would be a guess.
    return hop.since < ahead.until or hop.since == hop.until or ahead.since == ahead.until
