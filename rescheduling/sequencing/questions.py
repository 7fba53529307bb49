"""Questions for the dispatcher, drawn from the best schedule for the whole line.

The search says which changes belong to a good day. Each is then put to the forecast as ordinary
orders, and is asked only if it saves enough over the rest of the day.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import msgspec
import numpy as np
from msgspec import Struct

from rescheduling.railway.service_time import MINUTE
from rescheduling.railway.text import Text, listed, say
from rescheduling.sequencing.costs import weighted_delay
from rescheduling.sequencing.decisions import Keep, kept
from rescheduling.sequencing.posing import Posed
from rescheduling.sequencing.resequence import Chosen, read_back
from rescheduling.sequencing.solve import solve
from rescheduling.traffic.arrays import UNKNOWN, Ints, where
from rescheduling.traffic.decide import decide
from rescheduling.traffic.decision import Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.network import Wait
from rescheduling.traffic.orders import ChangeSequence, ChangeTrack, GoFirst
from rescheduling.traffic.preview import worst_delays
from rescheduling.traffic.refusal import Refusal

WORTH_ASKING = 2 * MINUTE
_TO_ACT = 20  # seconds between a yes and the first thing that it changes
_TRIED, _ASKED, _TOGETHER = 16, 3, 3


class Question(Struct, frozen=True):
    id: str
    words: Text
    saves: int  # seconds, over every train's worst delay
    decide_by: int
    call: int
    yes: list[dict[str, Any]]  # decisions, ready to send
    no: list[dict[str, Any]]


class Advice(Struct, frozen=True):
    """The view in the bulletin of the source `sequencing`."""

    revision: int
    questions: list[Question]
    gap: float | None  # the share of the schedule's cost that might yet be saved; 0 is optimal


class _Change(NamedTuple):
    time: int  # by when it must be ordered
    words: Text
    orders: list[Order]
    keep: Keep
    trains: frozenset[int]


def advise(
    day: Forecast, weights: Ints, seconds: float, go_on: Callable[[], bool] = lambda: True
) -> Advice:
    """`seconds` is for the search. Each change then costs a forecast, so `go_on` is asked first."""
    refused = kept(day.log)
    posed = Posed(day, weights, fixed=[pair for each in refused for pair in each.pairs])
    schedule, bound = solve(posed.problem, seconds, posed.start)
    if schedule.stranded or bound is None:
        return Advice(day.log.revision, [], None)
    chosen, calls = read_back(posed, schedule), {call for each in refused for call in each.tracks}
    changes = [
        *_reorderings(day, chosen),
        *(c for c in _track_changes(day, chosen) if not calls & {*c.keep.tracks}),
    ]
    changes = sorted((each for each in changes if each.time > day.now), key=lambda each: each.time)
    gap = round(1 - bound / schedule.cost, 4) if schedule.cost else 0
    questions = islice(_worth_asking(day, weights, changes, go_on), _ASKED)
    return Advice(day.log.revision, list(questions), max(gap, 0))


def _worth_asking(
    day: Forecast, weights: Ints, changes: list[_Change], go_on: Callable[[], bool]
) -> Iterator[Question]:
    """A change that does not pay alone is tried with the next few that concern its trains."""
    asked: frozenset[int] = frozenset()
    for index, change in enumerate(changes[:_TRIED]):
        related = [each for each in changes[index:] if each.trains & change.trains][:_TOGETHER]
        for count in range(1, len(related) + 1) if not change.trains & asked else ():
            if not go_on():
                return
            if question := _question(day, weights, related[:count]):
                asked = asked.union(*(each.trains for each in related[:count]))
                yield question
                break


def _question(day: Forecast, weights: Ints, changes: list[_Change]) -> Question | None:
    orders = list(dict.fromkeys(order for each in changes for order in each.orders))
    try:
        after = decide(day, orders).after
    except Refusal:
        return None
    saves = int(np.maximum(worst_delays(day), 0).sum() - np.maximum(worst_delays(after), 0).sum())
    gain = weighted_delay(day, weights) - weighted_delay(after, weights)
    # A full train may be worth a little more delay to an empty one, so the weights decide.
    if gain < WORTH_ASKING * _typical_train(day, weights):
        return None
    # A change of track alone favours no train over another, so it must save time outright.
    if saves < WORTH_ASKING and all(isinstance(each, ChangeTrack) for each in orders):
        return None
    keep, what = changes[0].keep, listed((each.words for each in changes), ", and ", "、")
    return Question(
        "-".join(map(str, (*(e for pair in keep.pairs for e in pair), *keep.tracks))),
        say("Let {what}?", "{what}としますか。", what=what),
        saves,
        changes[0].time,
        orders[0].calls()[0],
        msgspec.to_builtins(orders),
        [msgspec.to_builtins(keep)],
    )


def _typical_train(day: Forecast, weights: Ints) -> float:
    """The weight of half of one: a delay is found, on average, half-way along a run."""
    return float(weights.sum()) / len(day.working.trains) / 2


def _name(day: Forecast, call: int) -> Text:
    train = day.working.trains[day.working.train_of(call)]
    route = next(
        (each.name for each in day.working.baseline.plan.routes if each.id == train.route), None
    )
    several = route and len(day.working.baseline.plan.routes) > 1
    return (
        say("{route} {n}", "{route}{n}", route=route, n=train.number)
        if several
        else Text.same(train.number)
    )


def _track_order(day: Forecast, chosen: Chosen, stand: int) -> list[Order]:
    if chosen.tracks[stand] == day.solution.tracks[stand]:
        return []
    call = day.visits.call.item(day.network.stands.take[stand] // 2)
    return [ChangeTrack(call, day.working.layout.tracks[chosen.tracks[stand]].id)]


def _deadline(day: Forecast, chosen: Chosen, events: list[int], orders: list[Order]) -> int:
    tracks = [
        day.visits.event_of.item(2 * each.call) for each in orders if isinstance(each, ChangeTrack)
    ]
    times = (
        t
        for e in (*events, *tracks)
        for t in (day.time.item(e), chosen.times.item(e))
        if t != UNKNOWN
    )
    return min(times) - _TO_ACT


def _track_changes(day: Forecast, chosen: Chosen) -> Iterator[_Change]:
    for stand in where(chosen.tracks != day.solution.tracks).tolist():
        (order,) = orders = _track_order(day, chosen, stand)
        assert isinstance(order, ChangeTrack)
        words = say(
            "{t} use track {n} at {s}",
            "{s}で{t}を{n}番線",
            t=_name(day, order.call),
            n=order.track,
            s=day.working.station(order.call).name,
        )
        trains = frozenset({day.working.train_of(order.call)})
        yield _Change(
            _deadline(day, chosen, [], orders), words, orders, Keep(tracks=(order.call,)), trains
        )


def _swaps(day: Forecast, chosen: Chosen) -> Iterator[tuple[int, int, bool]]:
    """In each queue, the fewest moves: a use, the last that it passes, and if it falls back."""
    uses, tracks = day.solution.queues.uses, day.solution.queues.uses.of_kind(Wait.TRACK)
    wanted = (chosen.times[uses.enter] != UNKNOWN) & (uses.wait != Wait.SIDING)
    wanted[tracks] &= chosen.tracks == day.solution.tracks
    listed_ = where(wanted)
    old = listed_[np.lexsort((day.time[uses.enter[listed_]], uses.resource[listed_]))]
    new = old[np.lexsort((chosen.times[uses.enter[old]], uses.resource[old]))]
    for resource in np.unique(uses.resource[old[old != new]]).tolist():
        before, after = (each[uses.resource[each] == resource].tolist() for each in (old, new))
        while before != after:
            use = max(before, key=lambda each: abs(after.index(each) - before.index(each)))
            yield use, before[after.index(use)], after.index(use) > before.index(use)
            before.remove(use)
            after.remove(use)


def _reorderings(day: Forecast, chosen: Chosen) -> Iterator[_Change]:
    uses, visits, working = day.solution.queues.uses, day.visits, day.working
    found: dict[frozenset[int], _Change] = {}
    for use, other, behind in _swaps(day, chosen):
        first, second = (
            uses.enter.item(each) for each in ((other, use) if behind else (use, other))
        )
        calls = [visits.call.item(event // 2) for event in (first, second)]
        kind, follows = Wait(uses.wait.item(use)), uses.way[use] == uses.way[other]
        order: Order = GoFirst(
            calls[0],
            ("arrival", "departure")[first % 2],
            calls[1],
            ("arrival", "departure")[second % 2],
        )
        en, ja = "{a} go before {b} at {s}", "{s}で{a}を{b}より先"
        if kind == Wait.HEADWAY and follows:
            until = _regained(day, chosen, first, second)
            order = ChangeSequence(calls[behind], calls[not behind], behind, until)
            overtakes = (
                visits.moves[first - 1]
                and visits.moves[second - 1]
                and chosen.times[first - 1] > chosen.times[second - 1]
            )
            en, ja = (
                ("{a} pass {b} at {s}", "{s}で{b}を{a}の待避")
                if overtakes
                else ("{a} leave {s} ahead of {b}", "{s}で{a}を{b}より先発")
            )
        elif kind == Wait.HEADWAY:
            order, en, ja = (
                ChangeSequence(calls[0], calls[1]),
                "{a} take the single line from {s} before {b}",
                "{s}から{a}を{b}より先に進入",
            )
        elif kind == Wait.CROSSING:
            en, ja = "{a} cross before {b} at {s}", "{s}の平面交差で{a}を{b}より優先"
        # The two may need other tracks here, and on a single line where they now meet.
        events = (
            (first, second, first + 1) if kind == Wait.HEADWAY and not follows else (first, second)
        )
        stands = dict.fromkeys(day.network.stands.of_visit.item(event // 2) for event in events)
        orders = [order, *(each for stand in stands for each in _track_order(day, chosen, stand))]
        words = say(
            en, ja, a=_name(day, calls[0]), b=_name(day, calls[1]), s=working.station(calls[0]).name
        )
        keep = Keep(pairs=((visits.call_event.item(second), visits.call_event.item(first)),))
        trains = frozenset(map(working.train_of, calls))
        change = _Change(
            _deadline(day, chosen, [first, second], orders), words, orders, keep, trains
        )
        # One order covers a pair for as long as they run alike, and an overtake covers its
        # platforms.
        key = trains if follows and kind != Wait.CROSSING else frozenset({-first, -second})
        if key not in found or (
            isinstance(order, ChangeSequence)
            and (
                not isinstance(found[key].orders[0], ChangeSequence)
                or change.time < found[key].time
            )
        ):
            found[key] = change
    yield from found.values()


def _regained(day: Forecast, chosen: Chosen, first: int, second: int) -> str | None:
    """The station from which the overtaken train is ahead again, if any."""
    calls = (day.visits.call.item(event // 2) for event in (first, second))
    for one, other in day.working.shared_hops(next(calls), next(calls), None):
        times = chosen.times[day.visits.event_of[[2 * one + 1, 2 * other + 1]]]
        if UNKNOWN not in times and times[0] > times[1]:
            return day.working.station(one).id
    return None
