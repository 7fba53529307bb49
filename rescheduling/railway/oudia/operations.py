"""Operations: what is done with a train's stock before and after a call."""

import re
from typing import Literal, NamedTuple

from rescheduling.railway.oudia.cells import Unreadable, read_time
from rescheduling.railway.oudia.document import Block, Document, whole

_DEEPEST = 8  # portions of portions
_MOST_UNITS = 16
_FIELDS = re.compile(r"[/$]")


class Shunt(NamedTuple):
    track: int | None  # before a call, where from; after it, where to
    start: int | None
    end: int | None


class Couple(NamedTuple):
    at_front: bool
    time: int | None
    portion: "list[Operation]"  # where it came from


class Uncouple(NamedTuple):
    side: int  # 0 takes units off the rear, 1 off the front, and 2 leaves them at the front
    units: int
    time: int | None
    portion: "list[Operation]"  # where it goes


class Renumber(NamedTuple):
    workings: tuple[str, ...]  # none to reverse their order


class Terminal(NamedTuple):
    """Where stock comes from or goes. `open` is unsaid, and `working` is known by number alone."""

    kind: Literal["depot", "beyond", "link", "working", "open"]
    time: int | None = None
    label: str = ""
    workings: tuple[str, ...] = ()


Operation = Shunt | Couple | Uncouple | Renumber | Terminal


def read_operations(document: Document, train: Block, key: str) -> list[Operation]:
    """One list, with its portions'. What cannot be read is noted, and the train still runs."""
    found: list[Operation] = []
    for position, item in enumerate(train.get(key).split(",")):
        try:
            if item:
                found.append(_operation(document, train, key, position, item))
        except Unreadable as fault:
            problem = f"an operation is ignored, as {fault.problem}"
            document.note(train.line_of(key), problem, fault.cure)
    return found


def _operation(document: Document, train: Block, key: str, position: int, item: str) -> Operation:
    kind, a, b, c, d, e = [*_FIELDS.split(item), *[""] * 5][:6]
    before, labelled = key.endswith("B"), document.version >= (1, 10)

    def portion(side: str) -> list[Operation]:
        if key.count(".") >= _DEEPEST:
            raise Unreadable("portions are nested too deeply", f"keep to {_DEEPEST} levels")
        return read_operations(document, train, f"{key}.{position}{side}")

    match kind:
        case "0":
            start, end = read_time(b), read_time(c)
            return Shunt(whole(a), end if start is None else start, start if end is None else end)
        case "1":
            return Couple(a == "1", read_time(b), portion("B"))
        case "2":
            units = min(whole(b) or 1, _MOST_UNITS)
            return Uncouple(whole(a) or 0, units, read_time(c), portion("A"))
        case "3":
            label, workings = (b, c) if labelled else ("", b)
            return Terminal("depot", read_time(a), label, _numbers(workings))
        case "4":
            label, workings = (d, e) if labelled else ("", d)
            return Terminal("beyond", read_time(c if before else b), label, _numbers(workings))
        case "5":
            workings = (b if labelled else c) if before else ""
            return Terminal("link", read_time(a), "", _numbers(workings))
        case "6":
            return Renumber(_numbers(a))
    raise Unreadable(f"{item[:30]!r} is of no known kind", "enter it again in OuDiaSecond")


def read_old_work(train: Block, item: str, *, origin: bool) -> list[Operation]:
    """The same for one end of a train before version 1.06, from its item of `RessyaTrack`."""
    work, argument, start, end = [*_FIELDS.split(item.partition(";")[2]), *[""] * 3][:4]
    workings = _numbers(
        train.text("OperationNumber") or (argument if work == "2" and origin else "")
    )
    if work == "2":
        return [Terminal("depot", workings=workings)]
    found: list[Operation] = [
        Terminal("working" if train.get("OperationNumber") else "open", workings=workings)
    ]
    if work == "1":
        track = whole(argument)
        found.append(Shunt(track - 1 if track else None, read_time(start), read_time(end or start)))
    return found if origin else found[::-1]


def _numbers(text: str) -> tuple[str, ...]:
    """One for each coupled unit, front first. A unit may have a blank one."""
    return tuple(each.strip() for each in text.split(";"))[:_MOST_UNITS] if text else ()
