"""The trains of one diagram, each read from its column."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from rescheduling.railway.oudia.cells import Unreadable, read_cell, read_time
from rescheduling.railway.oudia.document import Block, Document, whole
from rescheduling.railway.oudia.operations import Operation, read_old_work, read_operations
from rescheduling.railway.oudia.places import Place, Row
from rescheduling.railway.service_time import DAY, HOUR, MINUTE, clock

_SLIP = 5 * MINUTE  # a time that runs back by no more than this is mended
_DEAD_OF_NIGHT = 3 * HOUR
_MOST_TRAINS = 20_000


@dataclass(slots=True, eq=False)
class Entry:
    """One call as the file gives it."""

    place: Place
    stops: bool
    arrival: int | None
    departure: int | None
    track: int
    stated: bool  # the track is the train's own, not the station's usual one
    leaps: bool = False  # it comes straight from a row of another leg
    before: list[Operation] = field(default_factory=list)
    after: list[Operation] = field(default_factory=list)

    @property
    def times(self) -> list[int]:
        return [time for time in (self.arrival, self.departure) if time is not None]


@dataclass(slots=True, eq=False)
class Column:
    id: str
    number: str
    kind: int  # its class
    up: bool
    line: int
    entries: list[Entry]


def read_columns(document: Document, diagram: Block, rows: list[Row], kinds: int) -> list[Column]:
    """The trains that can be used, in service time. The others are noted."""
    listed = [
        (up, position, train)
        for up, direction in ((False, "Kudari"), (True, "Nobori"))
        for position, train in enumerate(
            (train for each in diagram.all(direction) for train in each.all("Ressya")), 1
        )
        if train.get("EkiJikoku").strip(",")
    ]
    if len(listed) > _MOST_TRAINS:
        document.fault(diagram.line, f"it has over {_MOST_TRAINS:,} trains", "split the diagram")
        return []
    columns = []
    for up, position, train in listed:
        name, line = f"{'U' if up else 'D'}{position}", train.line_of("EkiJikoku")
        title = f"{train.text('Ressyamei')} {train.text('Gousuu')}".strip()
        number = train.text("Ressyabangou") or (title if train.get("Gousuu") else name)
        try:
            if train.get("Canceled") == "1":
                line = train.line_of("Canceled")
                raise Unreadable("it is marked as cancelled", "clear the mark if it runs")
            kind = whole(train.get("Syubetsu") or "0")
            if kind is None or kind >= kinds:
                line = train.line_of("Syubetsu")
                raise Unreadable("its type is unknown", f"give Syubetsu from 0 to {kinds - 1}")
            entries = _entries(document, train, rows[::-1] if up else rows, up, number)
            for place in _unwind(entries):
                problem = f"a time of train {number} at {place.name} is raised to the one before"
                document.note(line, problem, "correct it, so that it does not run backwards")
        except Unreadable as fault:
            document.note(line, f"train {number} is left out, as {fault.problem}", fault.cure)
        else:
            columns.append(Column(name, number, kind, up, line, entries))
    _name_by_number(columns)
    _place_in_day(document, columns)
    return columns


def _entries(document: Document, train: Block, rows: list[Row], up: bool, name: str) -> list[Entry]:
    cells = train.get("EkiJikoku").split(",")
    if len(cells) > len(rows):
        problem = f"has {len(cells)} cells for {len(rows)} stations"
        if any(map(read_cell, cells[len(rows) :])):
            raise Unreadable(f"it {problem}", "give it one cell for each station")
        problem = f"train {name} {problem}, and the empty ones at the end are ignored"
        document.note(train.line_of("EkiJikoku"), problem, "check its stations, and remove them")
    old = train.get("RessyaTrack").split(",") + [""] * len(rows)
    entries: list[Entry] = []
    items, leg = [], 0
    for index, (text, row) in enumerate(zip(cells, rows, strict=False)):
        try:
            cell = read_cell(text)
        except Unreadable as fault:
            raise Unreadable(f"at {row.place.name} {fault.problem}", fault.cure) from fault
        if cell is None:
            continue
        track = cell.track
        if old[index]:
            track = number - 1 if (number := whole(old[index].partition(";")[0])) else None
        if track is None or track >= len(row.place.tracks):
            entry = Entry(row.place, *cell[:3], row.main[up], stated=False)
        else:
            entry = Entry(row.place, *cell[:3], track, stated=True)
        for side, operations in (("B", entry.before), ("A", entry.after)):
            if (key := f"Operation{index}{side}") in train.values:
                operations += read_operations(document, train, key)
        items.append(old[index])
        entry.leaps, leg = bool(entries) and row.leg != leg, row.leg
        if entries and entries[-1].place is entry.place:
            _merge(entries[-1], entry)
        else:
            entries.append(entry)
    timed = [index for index, entry in enumerate(entries) if entry.times]
    if len(timed) < 2:
        raise Unreadable("it has times at fewer than two stations", "give its first and last times")
    first, last = entries[timed[0]], entries[timed[-1]]
    if cut := [e for e in (*entries[: timed[0]], *entries[timed[-1] + 1 :]) if e.stops]:
        problem = f"train {name} runs only from {first.place.name} to {last.place.name}"
        document.note(train.line_of("EkiJikoku"), problem, f"give its time at {cut[0].place.name}")
    if first is not entries[0]:
        first.before[:0] = entries[0].before[:1]
    if last is not entries[-1]:
        last.after += entries[-1].after[-1:]
    if "RessyaTrack" in train.values or "OperationNumber" in train.values:
        first.before = first.before or read_old_work(train, items[0], origin=True)
        last.after = last.after or read_old_work(train, items[-1], origin=False)
    return entries[timed[0] : timed[-1] + 1]


def _merge(entry: Entry, other: Entry) -> None:
    """A train arrives on one row of a junction, and leaves on another."""
    if times := entry.times + other.times:
        if len(times) > 1:
            entry.arrival, entry.departure = times[0], times[-1]
        elif other.times:
            entry.arrival, entry.departure = other.arrival, other.departure
    if other.stated and not entry.stated:
        entry.track, entry.stated = other.track, True
    entry.stops |= other.stops
    entry.before += other.before
    entry.after += other.after


def _unwind(entries: list[Entry]) -> list[Place]:
    """Count times on past midnight. Returns the places at which one had to be raised."""
    start = latest = entries[0].times[0]
    raised = []

    def onward(time: int | None, place: Place) -> int | None:
        nonlocal latest
        if time is None:
            return None
        step = (time - latest) % DAY
        if step >= DAY - _SLIP:
            raised.append(place)
        elif step > DAY // 2 or latest + step - start >= DAY:
            raise Unreadable(
                f"its time at {place.name}, {clock(time)}, cannot follow {clock(latest % DAY)}",
                "correct one of the two",
            )
        else:
            latest += step
        return latest

    for entry in entries:
        entry.arrival = onward(entry.arrival, entry.place)
        entry.departure = onward(entry.departure, entry.place)
    return raised


def _name_by_number(columns: list[Column]) -> None:
    """A train's id is its number if no other has that, and else its direction and position."""
    uses = Counter(name for column in columns for name in {column.id, column.number})
    for column in columns:
        if uses[column.number] == 1:
            column.id = column.number


def _place_in_day(document: Document, columns: list[Column]) -> None:
    railway = document.railway
    try:
        origin = read_time(railway.get("KitenJikoku")) or 0
    except Unreadable as fault:
        document.fault(railway.line_of("KitenJikoku"), fault.problem, fault.cure)
        return
    starts = sorted(column.entries[0].times[0] for column in columns)
    if starts:
        # The origin is chosen for drawing, and may lie after the morning's first trains.
        pauses = pairwise([starts[-1] - DAY, *starts])
        _, dawn = max(pauses, key=lambda pause: pause[1] - pause[0])
        if _DEAD_OF_NIGHT <= dawn < origin:
            origin = dawn
    for column in columns:
        if column.entries[0].times[0] < origin:
            for entry in column.entries:
                entry.arrival = None if entry.arrival is None else entry.arrival + DAY
                entry.departure = None if entry.departure is None else entry.departure + DAY
