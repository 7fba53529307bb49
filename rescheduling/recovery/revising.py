"""What a new plan may take back of an earlier one."""

from rescheduling.traffic.amendments import Withdrawal
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.decide import decide
from rescheduling.traffic.decision import Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.orders import (
    BringOut,
    Cancel,
    ChangeWorking,
    DepartNoEarlier,
    Hold,
    Stable,
    TurnBack,
)
from rescheduling.traffic.refusal import Refusal

_HOLDS = DepartNoEarlier, Hold
_CUTS = TurnBack, Cancel, ChangeWorking, BringOut, Stable


def withdrawals(day: Forecast, lead: int) -> list[list[Withdrawal]]:
    """The choices: nothing; the holds; every order since the incident that has yet to take
    effect.
    """
    first = min(day.log.incidents, default=day.log.revision)
    given = [
        (revision, entry.content)
        for revision, entry in reversed(day.log.in_force.items())
        if revision > first and isinstance(entry.content, Order)
    ]

    def is_ahead(order: Order) -> bool:
        calls = *order.calls(), *[getattr(order, "other_end", None)]
        events = [2 * call + DEPARTURE for call in calls if call is not None]
        return not any(day.happened[e] or day.time_of(e) < day.now + lead for e in events)

    holds = {n for n, each in given if isinstance(each, _HOLDS) and day.pending[each.departure]}
    cuts = {n for n, each in given if isinstance(each, _CUTS) and is_ahead(each)}
    choices: list[list[Withdrawal]] = [[]]
    for revisions in (holds, holds | cuts):
        choice = [Withdrawal(revision) for revision in sorted(revisions, reverse=True)]
        if choice not in choices:
            try:
                decide(day, choice)
            except Refusal:
                continue
            choices.append(choice)
    return choices
