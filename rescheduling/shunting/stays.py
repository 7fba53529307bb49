"""The formations that wait at a station: where each is, what has begun, and the work it needs."""

from rescheduling.shunting.problem import (
    AT_PLATFORM,
    OPEN,
    Stay,
    Work,
    WorkKind,
)
from rescheduling.shunting.window import Window
from rescheduling.shunting.yard import stay_key
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.runs import Rest, is_plain_turn

_LEAD = 90  # an unplanned shunt brings its train to the platform so long before it leaves


def list_stays(window: Window) -> tuple[list[Rest], list[Stay]]:
    """Each stay beside the rest that it stands for. Their works are added to the window's."""
    rests = [rest for rest in window.rests if _is_stay(window, rest)]
    return rests, _settled(window, [_stay(window, rest, n) for n, rest in enumerate(rests)])


def _is_stay(window: Window, rest: Rest) -> bool:
    before, after = window.ends(rest)
    if before in window.stand_of or after in window.stand_of:
        return rest.then == "stable" or is_plain_turn(window.runs, rest)
    came = before == NONE or window.day.time[2 * before + DEPARTURE] < window.day.now
    return (
        rest.then == "stable"
        and came
        and not (after != NONE and window.day.gone[2 * after + DEPARTURE])
    )


def _stay(window: Window, rest: Rest, index: int) -> Stay:
    day, (before, after), key = (
        window.day,
        window.ends(rest),
        stay_key(window.day.network.movements, rest),
    )
    node, onward = (
        len(window.movements) + 2 * index,
        NONE if after == NONE else window.visits.call.item(after),
    )
    last = window.agreed.stays.get(key)
    siding = (last.siding if last else window.yard.planned.get(key)) or OPEN
    siding = siding if rest.then == "stable" else AT_PLATFORM
    shunted_as_planned, leaves, returns = rest.planned and rest.then == "stable", 0, 0
    begun: list[int | None] = [None, None]
    if before in window.stand_of:
        leaves, arrival = (
            window.time.item(2 * before + DEPARTURE),
            window.node_of[2 * before + ARRIVAL],
        )
        _platform_work(window, rest, before, arrival, node, shunted_as_planned)
        usual = max(day.time.item(2 * before + DEPARTURE), (last and last.leaves) or 0)
        if siding != AT_PLATFORM and day.gone[2 * before + ARRIVAL]:
            begun[0] = _fact(window, (key, True), usual)
    if after in window.stand_of:
        lead = (
            window.visits.planned[2 * after + DEPARTURE]
            - window.visits.planned[2 * after + ARRIVAL]
        )
        returns = window.time.item(2 * after + DEPARTURE) - (
            int(lead) if shunted_as_planned else _LEAD
        )
        _platform_work(
            window, rest, after, node + 1, window.node_of[2 * after + DEPARTURE], shunted_as_planned
        )
        longest = max(window.yard.routes.values(), default=0)
        usual = max(day.time.item(2 * after + ARRIVAL), returns) - longest
        if last and last.onward == onward and last.returns is not None:
            usual = max(usual, last.returns)
        if day.gone[2 * after + DEPARTURE]:
            usual = min(usual, day.time.item(2 * after + DEPARTURE) - longest)
        if siding != AT_PLATFORM and (
            before not in window.stand_of or begun[0] is not None or day.gone[2 * after + DEPARTURE]
        ):
            begun[1] = _fact(window, (key, False), usual)
            if begun[1] is not None and begun[0] is None and before in window.stand_of:
                begun[0] = min(leaves, begun[1] - longest)
    stands = window.stand_of.get(before, NONE), window.stand_of.get(after, NONE)
    plain = NONE not in stands and is_plain_turn(window.runs, rest)
    turns = plain and (rest.then == "stay" or _may_turn(window, rest))
    choices = (*[AT_PLATFORM] * turns, *window.yard.sidings)
    if siding == AT_PLATFORM and day.gone[2 * after + DEPARTURE]:
        choices = (AT_PLATFORM,)
    turn = day.network.turn_time(rest)[0] if plain else 0
    return Stay(
        key,
        onward,
        rest.formation,
        *stands,
        siding,
        choices,
        leaves,
        returns,
        (begun[0], begun[1]),
        turn,
    )


def _may_turn(window: Window, rest: Rest) -> bool:
    end, start = window.runs[rest.before].last, window.runs[rest.after].first
    ordered = end in window.working.stabled
    return not ordered and (
        window.working.station(end).turnback or not window.working.reverses(end, start)
    )


def _fact(window: Window, shunt: tuple[tuple[int, int], bool], usual: int) -> int | None:
    """When a shunt began. With no mark, it is taken to keep its time."""
    marks, now = window.agreed.marks.get(shunt), window.day.now
    if not marks:
        return usual if usual < now else None
    started = marks.get("done", now) - min(window.yard.routes.values())
    return started if "done" in marks else max(started, marks["begun"])


def _platform_work(
    window: Window, rest: Rest, visit: int, entry: int, exit: int, as_planned: bool
) -> None:
    rules, arriving = window.working.rules, entry < len(window.movements)
    run = window.visits.run[visit]
    shared = any(
        r.then == "stay" and (r.before if arriving else r.after) == run
        for r in window.rests
        if r != rest
    )
    coupled = shared and not is_plain_turn(window.runs, rest)
    kind: WorkKind = (
        ("split" if coupled else "clean") if arriving else ("join" if coupled else "dwell")
    )
    seconds = {
        "split": rules.split,
        "join": rules.join,
        "clean": window.yard.clean,
        "dwell": rules.dwell,
    }[kind]
    gap = int(
        window.visits.planned[2 * visit + DEPARTURE] - window.visits.planned[2 * visit + ARRIVAL]
    )
    window.works.append(Work(entry, exit, min(seconds, gap) if as_planned else seconds, kind))


def _settled(window: Window, stays: list[Stay]) -> list[Stay]:
    """A formation that has gone to a siding is in its own, or else in a free one."""
    there = [n for n, stay in enumerate(stays) if stay.before == NONE or stay.begun[0] is not None]
    taken: set[str] = set()
    for n in sorted(there, key=lambda n: (stays[n].siding == OPEN, stays[n].begun[0] or 0)):
        siding, gone = stays[n].siding, stays[n].begun[1] is not None
        if siding == OPEN or (siding in taken and not gone):
            siding = next(
                (s for s in window.yard.sidings if s not in taken), window.yard.sidings[0]
            )
        taken |= set() if gone else {siding}
        stays[n] = stays[n]._replace(siding=siding, choices=(siding,))
    return stays
