"""The crews whose handhelds no one has open. A few sign on late, and some are slow to confirm."""

import random
from contextlib import suppress

from django.db import transaction

from crew import store
from crew.actions import cycle, people
from crew.cards import Cards
from crew.models import Assignment
from crew.roster import Aboard, Duty
from notices.actions import receipts
from notices.models import Terminal
from notices.protocol import Answer, Crew
from rescheduling.railway.service_time import MINUTE, to_instant
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day
from rescheduling.traffic.refusal import Refusal

_LATE = 0.015
_LATE_SECONDS, _EARLY_SECONDS = (3 * MINUTE, 6 * MINUTE), (0, 12 * MINUTE)
_SLOW = 0.1
_QUICK_SECONDS, _SLOW_SECONDS = (8, 40), (130, 240)
_WALK = 3 * MINUTE  # between a train and the crew room
_EVERY = 20  # seconds between looks at where crews are

_looked: dict[int, int] = {}  # by day; forgetting it only costs a look


def play_crews(day: Day, forecast: Forecast) -> None:
    """A follower. The day and the duty seed every chance."""
    if not day.simulation:
        return
    played = day.assignments.filter(member__simulated=True, member__user=None)
    if abs(forecast.now - _looked.get(day.pk, 0)) >= _EVERY:
        _looked[day.pk], cards = forecast.now, store.cards_of(day, forecast)
        at_work = list(played.exclude(report="sign_off"))
        awaited = {own.duty for own in at_work if own.signed_on is None}
        moved = [own for own in at_work if _move(day, forecast, cards, own)]
        with transaction.atomic():
            for own in moved:
                own.save(update_fields=["signed_on", "report", "station", "reported"])
        # A cycle has missed them, as the first one of a simulation has missed everyone.
        since = forecast.now - MINUTE
        if any(own.duty in awaited and (own.signed_on or 0) < since for own in moved):
            cycle.ask(day)
    _confirm(day, forecast, {duty for (duty,) in played.values_list("duty")})


def _move(day: Day, forecast: Forecast, cards: Cards, own: Assignment) -> bool:
    duty = cards.duties[own.duty]
    chance = random.Random(f"{day.date} {duty.id}")
    late = chance.random() < _LATE
    signs_on = duty.sign_on + (
        chance.randint(*_LATE_SECONDS) if late else -chance.randint(*_EARLY_SECONDS)
    )
    signs_on = max(signs_on, duty.late_until or signs_on)
    if duty.absent or forecast.now < signs_on:
        return False
    before = own.report, own.station, own.reported
    if own.signed_on is None:
        people.note(own, "sign_on", duty.start, signs_on)
    if word := _last_word(forecast, cards, duty):
        kind, place, time = word
        # At speed, a whole trip back to the same crew room may fall between two looks.
        is_back = kind == "check_in" and time > (own.reported or 0)
        if is_back or (kind, place) != (own.report, own.station):
            people.note(own, kind, place, max(time, signs_on))
    return before != (own.report, own.station, own.reported)


def _last_word(day: Forecast, cards: Cards, duty: Duty) -> tuple[str, str, int] | None:
    """With the time when it was due: a later one would say that they are off their train."""
    legs = [
        leg for leg in duty.legs if isinstance(leg, Aboard) and day.moving[2 * leg.last + ARRIVAL]
    ]
    done = [leg for leg in legs if day.times[2 * leg.last + ARRIVAL] + _WALK <= day.now]
    if len(done) == len(legs) and day.now >= duty.sign_off:
        return "sign_off", duty.end, day.now
    place = day.working.station(done[-1].last).id if done else duty.start
    for leg in legs[len(done) :][:1]:
        if (leaves := day.time_of(2 * leg.first + DEPARTURE) - _WALK) <= day.now:
            return "leave", place, leaves
    if done and place in cards.roster.reliefs:
        return "check_in", place, day.time_of(2 * done[-1].last + ARRIVAL) + _WALK
    return None


def _confirm(day: Day, forecast: Forecast, played: set[str]) -> None:
    waiting = day.notices.filter(subject="duty", ended="", step__in=("stored", "sent", "delivered"))
    for notice in (each for each in waiting if each.duty in played):
        handheld, _ = day.railway.terminals.get_or_create(
            kind=Terminal.Kind.HANDHELD,
            digest="",
            day=day,
            duty=notice.duty,
            defaults={"name": notice.duty},
        )
        chance = random.Random(f"{notice.duty} {notice.number}")
        takes = chance.uniform(*(_SLOW_SECONDS if chance.random() < _SLOW else _QUICK_SECONDS))
        if notice.step != "delivered":
            receipts.sent(day.railway_id, {(notice.pk, notice.round): handheld})
            receipts.delivered(handheld, [(notice.pk, notice.round)])
        elif forecast.now >= notice.since + takes:
            at, crew = (
                to_instant(forecast.now, day.date, day.timezone),
                Crew(notice.duty, "Simulated 模擬"),
            )
            with suppress(Refusal):  # a newer version has replaced it
                receipts.answer(handheld, Answer(f"{notice.pk}", notice.pk, notice.round, crew, at))
