"""The depot asks for a repair, and a dispatcher, who alone can order it, answers.

A request holds the question and not the orders. The dispatcher's screen works those out afresh, so
they fit the day as it is by then.
"""

from collections.abc import Iterator
from typing import Annotated, Self

from msgspec import Meta

from rescheduling.railway.text import Text, listed, say
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.decision import Decision, Revision, register
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.reading import Note
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.wire import DayWarning
from rolling_stock.checks import Stock, warning_id
from rolling_stock.counts import counts
from rolling_stock.wire import Means, Request
from rolling_stock.wording import WARNINGS

_NAMED = 4  # formations, in a request's wording
_ADVICE = Text(
    "Open it, then accept or decline the proposal.", "開いて案を確認し、承認か却下をしてください。"
)


@register
class RequestRepair(Decision, frozen=True, tag="request_repair"):
    """Asks a dispatcher to clear some stock warnings, or to even out tonight's counts."""

    right = "maintain"
    news = True

    means: Means = "changes"
    warnings: Annotated[tuple[Note, ...], Meta(max_length=1000)] = ()  # ids; none for empty moves

    def completed(self, day: Forecast) -> Self:
        if unknown := set(self.warnings) - _formation_of(day).keys():
            raise Refusal(
                "{id} is not a stock warning.",
                "{id} は車両運用の警報ではありません。",
                id=min(unknown),
            )
        if bool(self.warnings) == (self.means == "empty_moves"):
            raise Refusal(
                "Name the warnings for a repair, and none for empty moves.",
                "整理案の依頼には警報を指定し、回送の依頼には指定しないでください。",
            )
        answers = _answers(day.log)
        if any(each == self and n not in answers for n, each in _asked(day.log).items()):
            raise Refusal("The dispatcher has that request already.", "すでに依頼済みです。")
        return self

    def describe(self, day: Forecast) -> Text:
        if self.means == "empty_moves":
            return Text(
                "The depot asks for empty moves to even out tonight's counts",
                "車両基地から回送の依頼（滞泊本数の調整）",
            )
        formation_of = _formation_of(day)
        names = list(dict.fromkeys(formation_of[each] for each in self.warnings))
        return say(
            "The depot asks for a repair of the workings of {names}{more}",
            "車両基地から運用整理の依頼（{names}{more}）",
            names=listed(names[:_NAMED]),
            more=say(" and {n} more", " ほか{n}編成", n=len(names) - _NAMED)
            if names[_NAMED:]
            else "",
        )

    def is_done(self, day: Forecast) -> bool:
        return True


@register
class AnswerRequest(Decision, frozen=True, tag="answer_request"):
    """Closes a depot's request. An acceptance is sent together with the orders that meet it."""

    news = True

    request: Revision
    accepted: bool

    def completed(self, day: Forecast) -> Self:
        if self.request not in _asked(day.log) or self.request in _answers(day.log):
            raise Refusal(
                "That request has been answered or withdrawn.",
                "この依頼は回答済みか、取り消されています。",
            )
        return self

    def describe(self, day: Forecast) -> Text:
        return say(
            "{answer}: {what}",
            "{answer}：{what}",
            answer=Text("Accepted", "承認") if self.accepted else Text("Declined", "却下"),
            what=day.log.in_force[self.request].words,
        )

    def is_done(self, day: Forecast) -> bool:
        return True


def open_requests(stock: Stock) -> Iterator[Request]:
    """Those that wait or were declined, for as long as their trouble lasts. Oldest first."""
    log = stock.day.log
    answers, asked = _answers(log), _asked(log)
    newest = {request: revision for revision, request in asked.items()}
    for revision in sorted(newest.values()):
        request, entry = asked[revision], log.in_force[revision]
        standing = {stock.warning_id(*fault) for fault in stock.faults}
        warnings = [each for each in request.warnings if each in standing]
        uneven = not request.warnings and any(c.planned != c.forecast for c in counts(stock))
        if (warnings or uneven) and not answers.get(revision):
            declined = revision in answers
            yield Request(revision, entry.time, entry.words, request.means, warnings, declined)


def for_the_dispatcher(stock: Stock) -> list[DayWarning]:
    """A waiting request is as urgent as the worst warning that it would clear."""
    waiting = [each for each in open_requests(stock) if not each.declined]
    urgent = {each.id for each in stock.warnings() if each.severity == "urgent"} if waiting else ()
    return [
        DayWarning(
            id=f"depot-request-{each.revision}",
            kind="depot_request",
            severity="urgent" if any(name in urgent for name in each.warnings) else "caution",
            words=each.words,
            advice=_ADVICE,
            time=each.time,
            call=NONE,
            page=f"formations/?request={each.revision}",
        )
        for each in waiting
    ]


def _asked(log: DayLog) -> dict[int, RequestRepair]:
    return {n: e.content for n, e in log.in_force.items() if isinstance(e.content, RequestRepair)}


def _answers(log: DayLog) -> dict[int, bool]:
    contents = (entry.content for entry in log.in_force.values())
    return {each.request: each.accepted for each in contents if isinstance(each, AnswerRequest)}


def _formation_of(day: Forecast) -> dict[str, str]:
    """By the id of each warning that there could be."""
    formations = day.working.baseline.formation_index
    return {warning_id(name, kind): name for name in formations for kind in WARNINGS}
