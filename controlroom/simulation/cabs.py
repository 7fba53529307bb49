"""The cabs that no one has open. Some crews are slow, and some stretches have poor coverage."""

import random
from contextlib import suppress

from django.db import transaction
from django.utils import timezone

from notices import store, timetable
from notices.actions import receipts, terminals
from notices.models import SILENCE, Notice, Terminal
from notices.protocol import STATUS_SECONDS, Answer, Crew, Sample, Status
from notices.store import Situation
from rescheduling.railway.service_time import HOUR, MINUTE, to_instant
from rescheduling.traffic import store as days
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day
from rescheduling.traffic.refusal import Refusal

_SLOW_CREWS = 0.1
_QUICK_SECONDS, _SLOW_SECONDS = (5, 25), (100, 240)
_POOR_STRETCHES = 0.1
_FAILS_THERE, _FAILS_ANYWHERE = 0.4, 0.01
_OUTAGE = 3 * MINUTE


def play_cabs(day: Day, forecast: Forecast) -> None:
    """A follower. It keeps no state: the day and the time seed every chance."""
    if not day.simulation:
        return
    terminals_in_use = store.terminals_of(day.railway)
    enrolled = list(terminals_in_use.filter(digest="", kind=Terminal.Kind.CAB))
    situations = [Situation(d, days.forecast_of(d), enrolled) for d in days.open_days(day.railway)]
    here, instant = (
        Situation(day, forecast, enrolled),
        to_instant(forecast.now, day.date, day.timezone),
    )
    linked_cabs = terminals_in_use.filter(kind="cab", heard__gt=timezone.now() - SILENCE)
    manned = set(linked_cabs.exclude(digest="").values_list("formation", flat=True))
    heard: list[Sample] = []
    missed: list[Sample] = []
    reporting, reached = [], []
    for cab in _cabs(day, forecast, enrolled):
        if situations and store.situation_of(cab.formation, situations).day != day:
            continue
        status = _status(here, cab.formation)
        linked = cab.formation not in manned and _in_range(forecast.now, cab, status.here)
        since = abs((instant - cab.reported).total_seconds()) if cab.reported else HOUR
        relieved = linked and status.crew and status.crew.duty != cab.duty
        if since >= STATUS_SECONDS or linked != cab.linked or relieved:
            cab.railway, cab.reported = day.railway, instant
            cab.connection, cab.heard = "simulated" if linked else "", timezone.now()
            if linked:
                terminals.note(cab, status)
            if cab.formation not in manned and status.train:
                (heard if linked else missed).append(status.here)
            reporting.append(cab)
        if linked:
            reached.append((cab, status))
    if reporting:
        with transaction.atomic():
            for cab in reporting:
                cab.save(update_fields=(*terminals.REPORTED, "connection", "heard"))
            terminals.tally(day.railway, heard, missed)
    for cab, status in reached:
        # Whoever has the cab of one portion drives the whole train.
        notices = [
            n for n in here.by_formation.get(cab.formation, ()) if manned.isdisjoint(n.formations)
        ]
        _read(
            here, cab, status, [n for n in notices if cab.formation in n.formations and not n.ended]
        )


def _cabs(day: Day, forecast: Forecast, enrolled: list[Terminal]) -> list[Terminal]:
    known = {each.formation: each for each in enrolled}
    fleet = forecast.working.baseline.formation_index
    new = [
        Terminal(railway=day.railway, kind=Terminal.Kind.CAB, formation=name, end="A")
        for name in fleet
        if name not in known
    ]
    Terminal.objects.bulk_create(new, ignore_conflicts=True)
    return [cab for name, cab in known.items() if name in fleet]


def _status(here: Situation, formation: str) -> Status:
    day, where = here.forecast, here.where(formation)
    place = timetable.position(day, where)
    at = to_instant(day.now, here.day.date, here.day.timezone)
    sample = Sample(at, place.station, place.speed) if place else Sample(at)
    if not where.ahead:
        return Status(sample, formation)
    # A simulated train runs even with no driver on the roster.
    crew = Crew(here.duties_on(formation).get("driver", formation), "Simulated 模擬")
    return Status(sample, formation, day.working.number(where.call), crew)


def _in_range(now: int, cab: Terminal, sample: Sample) -> bool:
    poor = sample.speed and random.Random(sample.station).random() < _POOR_STRETCHES
    chance = random.Random(f"{cab.formation} {now // _OUTAGE}").random()
    return chance >= (_FAILS_THERE if poor else _FAILS_ANYWHERE)


def _read(here: Situation, cab: Terminal, status: Status, notices: list[Notice]) -> None:
    if unread := [(each.pk, each.round) for each in notices if each.step in ("stored", "sent")]:
        receipts.sent(cab.railway_id, dict.fromkeys(unread, cab))
        receipts.delivered(cab, unread)
    crew = status.crew
    if crew is None or crew.duty != cab.duty:
        return
    slow = random.Random(crew.duty).random() < _SLOW_CREWS
    for notice in notices:
        if (notice.kind, notice.step) == ("instruction", "delivered") and notice.duty in (
            "",
            crew.duty,
        ):
            name = f"{notice.pk}-{notice.round}"
            takes = random.Random(name).uniform(*(_SLOW_SECONDS if slow else _QUICK_SECONDS))
            if here.forecast.now >= notice.since + takes:
                with suppress(Refusal):  # it has been moved meanwhile
                    receipts.answer(
                        cab, Answer(name, notice.pk, notice.round, crew, status.here.at)
                    )
