"""The orders that make the day go as its rehearsal did."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rescheduling.recovery.rehearsal.legs import Leg, Script, Standing
from rescheduling.recovery.rehearsal.playing import Rehearsal
from rescheduling.traffic.arrays import NEVER, NONE
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.decision import Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.orders import (
    BringOut,
    Cancel,
    ChangeWorking,
    Resequence,
    Stable,
    TurnBack,
)
from rescheduling.traffic.runs import then_between
from rescheduling.traffic.working import TICKS


class Measure(NamedTuple):
    """Orders that belong together."""

    orders: tuple[Order, ...]
    gist: tuple[Order, ...]  # what is pinned or forbidden; these can be given alone


def measure(*orders: Order) -> Measure:
    return Measure(orders, orders)


def with_stand_ins(played: Rehearsal, script: Script, given: Sequence[Order]) -> list[Measure]:
    """`given` made the day that was played. A turnback that went otherwise becomes two cuts."""
    working, links = played.stage.working, dict(played.first_links)
    by_end, found = {each.end: each for each in played.standings}, []
    for order in given:
        if isinstance(order, TurnBack) and order.call in played.turns:
            one, other = by_end[order.call], by_end[order.other_end or NONE]
            if one.onward is not links[one]:
                links[one], links[other] = links[other], links[one]
                ends = (one.end, other.end), (other.end, one.end)
                cuts = (Cancel(start, working.station(end).id) for start, end in ends)
                found.append(Measure(tuple(cuts), (order,)))
                continue
        found.append(measure(order))
    found += (measure(*map(Cancel, pair)) for pair in script.round_trips)
    return [*found, *map(measure, _relinked(played, links))]


def _relinked(played: Rehearsal, links: dict[Standing, Leg | None]) -> Iterator[Order]:
    """Each order exchanges two formations' further work, which may do for a later train too."""
    working, times = played.stage.working, played.stage.times

    def reached(leg: Leg | None) -> Leg | None:
        while leg and leg.cancelled:
            leg = links[leg.brings[0]]
        return leg

    onward = {s: reached(leg) for s, leg in links.items() if not (s.before and s.before.cancelled)}
    taker = {leg: standing for standing, leg in onward.items() if leg}
    for leg in sorted(taker, key=lambda leg: times.get(2 * leg.first + DEPARTURE, NEVER + leg.due)):
        standing = leg.takes[0]
        if onward[standing] is not leg:
            relieved, left = taker[leg], onward[standing]
            onward[relieved], onward[standing] = left, leg
            if left:
                taker[left] = relieved
            if standing.before:
                yield ChangeWorking(standing.end, leg.first)
            else:
                yield BringOut(leg.first, working.formation_id(standing.formations[0]))
        if standing.before and standing.then == "stable" and standing.cleared < NEVER:
            ends = standing.end == working.last_call(standing.end)
            if ends and then_between(working, standing.end, leg.first) == "stay":
                yield Stable(standing.end)


def sequence(played: Rehearsal, before: Forecast, orders: Sequence[Order]) -> Resequence:
    """Slots and tracks, for the trains that ran otherwise than they were to."""
    working, meant = played.stage.working, played.stage.field.track
    rehearsed, train = played.stage.shunts | played.stage.times, working.calls.train.tolist()
    slots = (working.slots // TICKS).tolist()
    changed = {
        train[event // 2] for event, time in played.stage.times.items() if time != slots[event]
    }
    times = {event: time for event, time in rehearsed.items() if train[event // 2] in changed}
    # An order gives its trains places among the others as they ran before the plan.
    for each in {train[call] for order in orders for call in order.calls()}:
        calls = working.calls_of(each)
        for event in range(2 * calls.start, 2 * calls.stop):
            if not before.happened[event]:
                times[event] = rehearsed.get(event, slots[event])
    links = [(each.end, each.start, each.then) for each in played.standings if each.is_worked]
    # The forecast would choose a track of its own for a formation with new work.
    planned = working.baseline.links
    new = {
        call for a, b, _ in links if a not in (b, NONE) and (a, b) not in planned for call in (a, b)
    }
    new |= {s.start for s, leg in played.first_links.items() if s.onward is not leg}
    return Resequence(
        tuple(events := sorted(times)),
        tuple(times[event] for event in events),
        tuple(
            (call, working.layout.tracks[track].id)
            for call, track in played.stage.tracks.items()
            if call in new or track != meant[call]
        ),
        tuple(
            (end, start)
            for end, start, then in links
            if NONE not in (end, start) and then == "stay" != then_between(working, end, start)
        ),
    )


def merged(first: Resequence, second: Resequence) -> Resequence:
    times = dict(zip(first.events + second.events, first.times + second.times, strict=True))
    tracks = dict(first.tracks + second.tracks)
    return Resequence(tuple(times), tuple(times.values()), tuple(tracks.items()), first.stays)
