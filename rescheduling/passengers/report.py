"""An appraisal as the screens draw it, and the two proposals that come from passengers."""

from collections.abc import Iterator, Sequence

import msgspec
import numpy as np

from rescheduling.passengers import wire
from rescheduling.passengers.appraisal import Appraisal
from rescheduling.passengers.complaints import Complaints, list_complaints
from rescheduling.passengers.connections import choose_connections
from rescheduling.passengers.provisional import Pause, carry_on, holds, spacings
from rescheduling.passengers.service import by_call
from rescheduling.railway.service_time import MINUTE
from rescheduling.railway.text import Text, listed, say
from rescheduling.sequencing.search import Budget
from rescheduling.traffic.decide import decide
from rescheduling.traffic.decision import Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.wire import Proposal, Step
from rescheduling.traffic.wording import duration

LEAD = 30  # seconds for the dispatcher to accept a proposal
_WORDS = {
    "delay": ("{train} is {by} late at {station}", "{train}が{station}で{by}遅延"),
    "gap": (
        "The wait for {train} at {station} is {by} longer",
        "{station}で{train}までの間隔が{by}拡大",
    ),
    "connection": (
        "{train} misses a connection at {station}",
        "{station}で{train}からの接続が切れます",
    ),
    "outside": ("{train} stands {by} outside {station}", "{train}が{station}手前で{by}の機外停止"),
}


def report(appraisal: Appraisal, demand: wire.Source) -> wire.Passengers:
    day, flow, planned = appraisal.day, appraisal.present, appraisal.planned
    (since, until), calls = appraisal.travellers.window, len(day.working.runs)
    lost = [round(ours - theirs) for ours, theirs in zip(flow.loss, planned.loss, strict=True)]
    # Trains seem empty until the first of these people have had time to reach them.
    counted = (flow.service.departs >= since + 45 * MINUTE) & (flow.service.departs < until)
    fullness = (
        by_call(flow.service, counted * (100 * flow.counts.aboard / flow.service.limit + 1), calls)
        - 1
    )
    complaints = list_complaints(day, appraisal.settings, appraisal.began)
    moments = np.arange(since + 45 * MINUTE, until, MINUTE, dtype=np.int32)
    return wire.Passengers(
        revision=day.log.revision,
        since=since,
        until=until,
        demand=demand,
        travellers=round(appraisal.travellers.count),
        minutes_lost=sum(lost),
        journeys=lost[0],
        changes=lost[1],
        crowding=lost[2],
        left_behind=round(flow.counts.left_behind.sum()),
        stranded=max(0, round(flow.stranded - planned.stranded)),
        aboard=np.rint(by_call(flow.service, flow.counts.aboard, calls)).astype(int).tolist(),
        fullness=np.rint(fullness).astype(int).tolist(),
        complaints=[row for each in complaints for row in _worst(day, each)],
        complaint_counts={each.kind: len(each.event) for each in complaints},
        waiting=wire.Waiting(
            moments.tolist(),
            *(np.rint(each.waiting(moments)).astype(int).tolist() for each in (flow, planned)),
        ),
    )


def _worst(day: Forecast, found: Complaints) -> Iterator[wire.ComplaintRow]:
    order = np.argsort(-found.seconds, kind="stable")
    _, firsts = np.unique(day.working.calls.train[found.event[order] // 2], return_index=True)
    for event, seconds in zip(
        found.event[order[firsts]].tolist(), found.seconds[order[firsts]].tolist(), strict=True
    ):
        words = say(*_WORDS[found.kind], by=duration(seconds), **day.working.words(event // 2))
        yield wire.ComplaintRow(found.kind, event // 2, day.times.item(event), seconds, words)


def _offer(appraisal: Appraisal, groups: Sequence[tuple[Text, Sequence[Order]]]) -> wire.Offer:
    day, orders = appraisal.day, [order for _, group in groups for order in group]
    saved = (
        appraisal.minutes_lost() - appraisal.minutes_lost(decide(day, orders).after)
        if orders
        else 0
    )
    steps = [Step(words, msgspec.to_builtins(group), []) for words, group in groups if group]
    return wire.Offer(Proposal(day.log.revision, steps, []), round(saved))


def provisional_offer(appraisal: Appraisal, pause: Pause = carry_on) -> wire.Offer:
    day = appraisal.day
    held = holds(day, LEAD, pause=pause)
    groups = [
        (Text("Hold at platforms", "駅で抑止"), held),
        (
            Text("Space out the trains ahead", "前方列車の時隔調整"),
            spacings(day, held, LEAD, pause),
        ),
    ]
    worded = (
        say(
            "{title}: {which}",
            "{title}：{which}",
            title=title,
            which=listed(day.working.place(o.call) for o in orders),
        )
        for title, orders in groups
    )
    return _offer(
        appraisal, [(words, orders) for words, (_, orders) in zip(worded, groups, strict=True)]
    )


def connections_offer(appraisal: Appraisal, budget: Budget) -> wire.Offer:
    orders = choose_connections(appraisal, budget, lead=LEAD).orders
    return _offer(appraisal, [(order.describe(appraisal.day), [order]) for order in orders])
