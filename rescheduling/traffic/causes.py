"""Why an event is as late as it is."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.network import Wait
from rescheduling.traffic.untangle import Deadlock
from rescheduling.traffic.wire import Cause
from rescheduling.traffic.wording import duration

NOTICEABLE = 30
_LINKS_SHOWN = 4

Reason = Literal["timetable", "arc", "incident", "hold", "order", "override", "estimate", "learned"]

_WAITS = {
    Wait.TURNBACK: Text("turns back from {other}", "{other}からの折返し"),
    Wait.SPLIT: Text("is split from {other}", "{other}の分割作業"),
    Wait.JOIN: Text("waits to be joined with {other}", "{other}との併合待ち"),
    Wait.SHUNT: Text("waits for the formation of {other} to be shunted", "{other}の編成の入換待ち"),
    Wait.FORMATION: Text("waits for the formation of {other}", "{other}の編成待ち"),
    Wait.PORTION: Text("shares its track with {other}", "{other}と同一番線での作業待ち"),
    Wait.CONNECTION: Text("waits for passengers from {other}", "{other}の接続待ち"),
    Wait.SEQUENCE: Text("is ordered to follow {other}", "順序変更により{other}の後発"),
    Wait.HEADWAY: Text("follows {other}", "先行{other}との時隔"),
    Wait.MEET: Text("waits for {other} to clear the single line", "{other}との行違い待ち"),
    Wait.TRACK: Text("waits for {other} to clear the track", "{other}の番線開通待ち"),
    Wait.SIDING: Text("waits for {other} to leave the sidings", "{other}の出区待ち（留置線満線）"),
    Wait.ROOM: Text(
        "waits for room in the section behind {other}", "先行{other}の駅間在線による抑止"
    ),
    Wait.CROSSING: Text("waits for {other} to cross its route", "{other}との平面交差支障"),
}
_FLOORS = {
    "hold": Text("is held until released", "抑止中"),
    "order": Text("is ordered not to leave before {time}", "{time}まで延発"),
    "override": Text("is forecast for {time} by a dispatcher", "指令員が予測を{time}に修正"),
    "estimate": Text("is expected at {time} by the feed", "運行情報の予測は{time}"),
    "learned": Text("is expected at {time}, going by past days", "過去の実績から{time}と予測"),
    "timetable": Text("is retimed to {time}", "{time}に時刻変更"),
}


class Limit(NamedTuple):
    """The strongest thing that an event waits for."""

    time: int
    reason: Reason
    which: int = NONE  # the arc, or the incident's revision


def limit(day: Forecast, event: int) -> Limit:
    """An event is later than its limit only by a report, by the lack of one, or by a decision."""
    arcs, (windows, incident) = day.solution.queues.arcs, day.solution.closures
    limits = [Limit(day.visits.working.item(event), "timetable")]
    limits += [Limit(f.time, f.reason, f.incident) for f in day.floors_by_event.get(event, ())]
    limits += [
        Limit(t, "learned") for t in day.foreseen.time[day.foreseen.events == event].tolist()
    ]
    for arc in range(arcs.start[event], arcs.start[event + 1]):
        if (source := arcs.source.item(arc)) != NONE:
            limits.append(Limit(day.time.item(source) + arcs.weight.item(arc), "arc", arc))
    best = max(limits, key=lambda each: each.time)
    for window in range(windows.start[event], windows.start[event + 1]):
        slowed, closes = windows.slowed.item(window), windows.closes.item(window)
        moment = day.time.item(event - 1) if slowed else best.time
        allowed = moment + slowed if slowed else closes
        # A train that was due just before a closure, and was not reported, is caught by it.
        caught = not slowed and best.time < closes == day.time[event]
        if (caught or windows.opens[window] <= moment < closes) and allowed > best.time:
            best = Limit(allowed, "incident", incident.item(window))
    return best


def explain(day: Forecast, call_event: int) -> list[Cause]:
    """The chain of waits behind a delay, from the nearest to its root."""
    if day.delay[call_event] < NOTICEABLE:
        return []
    chain = list(_trace(day, day.visits.event_of.item(call_event)))
    if len(chain) <= _LINKS_SHOWN + 1:
        return chain
    left_out = chain[_LINKS_SHOWN - 1 : -1]
    more = say("… and so on through {n} more waits", "…ほか{n}件の波及", n=len(left_out))
    return [*chain[: _LINKS_SHOWN - 1], Cause(more, left_out[0].call), chain[-1]]


def _trace(day: Forecast, event: int) -> Iterator[Cause]:
    visits, queues, traced = day.visits, day.solution.queues, set()
    lost, since = 0, event  # time that nothing accounts for, on the train now being followed
    foreseen = False
    while event < visits.dawn and event not in traced:
        traced.add(event)
        delay, found = day.time.item(event) - visits.planned.item(event), limit(day, event)
        if delay < NOTICEABLE:
            break
        slip = day.time.item(event) - found.time
        if slip >= max(NOTICEABLE, delay // 2):
            yield _cause(day, event, _unexplained(day, event, slip))
            return
        if found.reason == "incident":
            subject = day.log.incidents[found.which].describe(day)
            yield _cause(day, event, subject)
            return
        if found.reason == "learned":
            if not foreseen:
                yield _cause(day, event, say(*_both(_FLOORS["learned"]), time=clock(found.time)))
            event, foreseen = event - 1, True
            continue
        if found.reason != "arc":
            yield _cause(day, event, say(*_both(_FLOORS[found.reason]), time=clock(found.time)))
            return
        source, wait = queues.arcs.source.item(found.which), Wait(queues.wait[found.which])
        if wait in _WAITS and source < visits.dawn:
            other = day.working.number(visits.call.item(source // 2))
            yield _cause(day, event, say(*_both(_WAITS[wait]), other=other))
            lost, since = 0, source
        else:
            lost = max(lost, delay)
        event = source
    if lost:
        gradually = say("has lost {time} on the way", "途中で{time}の遅れ", time=duration(lost))
        yield _cause(day, since, gradually)


def _unexplained(day: Forecast, event: int, slip: int) -> Text:
    if day.awaited[event]:
        return say(
            "has not been reported for {time}", "実績が{time}届いていません", time=duration(slip)
        )
    if day.log.seen.is_reported(day.visits.call_event.item(event)):
        return say("lost {time}, as reported", "実績で{time}の遅れ", time=duration(slip))
    return say("waited {time} for an order", "指令により{time}の遅れ", time=duration(slip))


def _cause(day: Forecast, event: int, what: Text) -> Cause:
    call = day.visits.call.item(event // 2)
    return Cause(
        say("{place}: {what}", "{place}：{what}", place=day.working.place(call), what=what), call
    )


def _both(text: Text) -> tuple[str, str]:
    return text.en, text.ja


def describe_deadlock(day: Forecast, deadlock: Deadlock) -> Text:
    visits, working = day.visits, day.working
    call = visits.call.item(deadlock.event // 2)
    if deadlock.wait == Wait.SIDING:
        return say(
            "{train} would find no room in the sidings at {station}.",
            "{train}は{station}の留置線が満線で入区できません。",
            **working.words(call),
        )
    other = visits.call.item(deadlock.obstacle // 2)
    stands = day.network.stands
    if (
        deadlock.wait == Wait.TRACK
        and stands.clear[stands.of_visit[deadlock.obstacle // 2]] == visits.never
    ):
        return say(
            "The formation of {other} has no further train and no siding at {station}, so it would "
            "block {train} for good. Turn it back, or end it where it can be stabled.",
            "{other}の編成は{station}で次の列車も留置線もなく、{train}を支障し続けます。"
            "折り返すか、留置できる駅で打ち切ってください。",
            other=working.number(other),
            **working.words(call),
        )
    return say(
        "{place} would wait for {other}, which cannot move until it has.",
        "{place}と{other}が互いを待ち、どちらも進めません。",
        place=working.place(call),
        other=working.place(other),
    )
