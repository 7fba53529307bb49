"""Saving patterns, and searching for plans on the solver queue."""

from collections.abc import Callable, Iterable
from typing import Any

import msgspec
from django.contrib.auth.models import User

from rescheduling.passengers import store as passengers
from rescheduling.passengers.appraisal import weights_by_load
from rescheduling.railway.service_time import MINUTE
from rescheduling.railway.text import listed, say
from rescheduling.recovery import showing, store, wire
from rescheduling.recovery.drafting import key_of
from rescheduling.recovery.finishing import Finished
from rescheduling.recovery.judging import Aim, Judge
from rescheduling.recovery.models import PatternBook
from rescheduling.recovery.partners import Partners
from rescheduling.recovery.patterns import read_patterns
from rescheduling.recovery.search import Search, Wishes
from rescheduling.traffic import jobs
from rescheduling.traffic import store as days
from rescheduling.traffic.amendments import Withdrawal
from rescheduling.traffic.decision import Decision, Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day
from rescheduling.traffic.preview import totals
from rescheduling.traffic.reading import read_decision
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.wire import JobRow

LEAD = 3 * MINUTE  # for the dispatcher to choose, and for the notices to be read
_PART_SECONDS = 5
_FAULTS_SHOWN, _SEARCHES_KEPT = 20, 5

PARTNERS: list[Callable[[Day, Forecast], Partners]] = []
"""`controlroom` adds the one that knows the other apps."""


def save_patterns(day: Day, text: str) -> None:
    lines = [
        say("Line {n}: {why}", "{n}行目：{why}", n=each.line, why=each.why)
        for each in store.patterns_of(day, text).faults[:_FAULTS_SHOWN]
    ]
    if lines:
        raise Refusal("{lines}", "{lines}", lines=listed(lines, "\n", "\n"))
    PatternBook.objects.update_or_create(railway_id=day.railway_id, defaults={"text": text})


def start_search(day: Day, author: User, request: wire.Request) -> JobRow:
    """It replaces any search that is running."""
    forecast = days.forecast_of(day)
    total = totals(forecast)
    if not (total.late_trains or total.trains_without_formation):
        raise Refusal(
            "No train is forecast to be 3 minutes late. Enter the incident first.",
            "3分以上の遅れは予測されていません。先に支障を入力してください。",
        )
    _orders(forecast, [*request.pinned, *request.forbidden])
    earlier = list(day.jobs.filter(kind__in=(store.SEARCH, store.PART)).order_by("-pk").only("pk"))
    for job in earlier[:_SEARCHES_KEPT]:
        jobs.stop(job)
    day.jobs.filter(pk__in=[job.pk for job in earlier[_SEARCHES_KEPT:]]).delete()
    return jobs.start(day, author, store.SEARCH, request, request.seconds)


def start_part(day: Day, author: User, request: wire.PartRequest) -> JobRow:
    """Decisions that cannot be read are refused now, rather than crash the solver."""
    forecast = days.forecast_of(day)
    for step in request.steps:
        for each in step.decisions:
            read_decision(forecast, each)
    return jobs.start(day, author, store.PART, request, _PART_SECONDS)


def _orders(day: Forecast, sent: Iterable[object]) -> list[Order]:
    read = [read_decision(day, each) for each in sent]
    orders = [each for each in read if isinstance(each, Order)]
    if len(orders) < len(read):
        raise Refusal(
            "Only orders can be pinned or forbidden.", "固定・禁止できるのは指令だけです。"
        )
    return orders


def _search(day: Day, forecast: Forecast, aim: Aim, wishes: Wishes) -> Search:
    rates, settings, _ = passengers.demand_of(day)
    return Search(
        Judge(passengers.appraisal_of(day, forecast), aim),
        PARTNERS[-1](day, forecast),
        wishes,
        lambda each: weights_by_load(each, rates, settings),
    )


def find_plans(day: Day, sent: Any, progress: Callable[[Any], bool]) -> wire.Plans:
    request, forecast = msgspec.convert(sent, wire.Request), days.forecast_of(day)
    wishes = Wishes(
        read_patterns(store.pattern_text(day), forecast.working)[0],
        _orders(forecast, request.pinned),
        {key_of(each) for each in _orders(forecast, request.forbidden)},
        LEAD,
    )
    search = _search(day, forecast, request.aim, wishes)
    waiting, estimated = showing.waiting(search.judge), passengers.demand_of(day).source.estimated
    shown: dict[Finished, wire.Plan] = {}

    def result(plans: list[Finished]) -> wire.Plans:
        shown.update(
            {each: showing.shown(search.judge, each) for each in plans if each not in shown}
        )
        day_ = forecast.log.revision, forecast.now, search.judge.until
        found = [shown[each] for each in plans]
        wait = showing.restoring(search.judge, waiting, found)
        return wire.Plans(*day_, request.aim, estimated, len(search.tried), wait, found)

    progress(result([]))
    return result(search.run(request.seconds, lambda p: progress(result(p) if p else None)))


def find_part(day: Day, sent: Any, progress: Callable[[Any], bool]) -> wire.Plans:
    request, forecast = msgspec.convert(sent, wire.PartRequest), days.forecast_of(day)
    withdrawn: list[Decision] = []
    orders: list[tuple[int, Order]] = []
    for step in request.steps:
        for each in (read_decision(forecast, decision) for decision in step.decisions):
            if isinstance(each, Withdrawal):
                withdrawn.append(each)
            elif step.gist and isinstance(each, Order):
                orders.append((step.time, each))
    search = _search(day, forecast, "loss", Wishes())
    part = search.first_part(withdrawn, orders, forecast.now + request.minutes * MINUTE)
    judge, estimated = search.judge, passengers.demand_of(day).source.estimated
    plans = showing.waiting(judge), [showing.shown(judge, part)]
    return wire.Plans(
        forecast.log.revision, forecast.now, judge.until, "loss", estimated, 1, *plans
    )
