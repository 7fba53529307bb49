"""Reading notices and terminals, and setting them beside the forecast."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import cast, get_args

from django.db.models import Q, QuerySet

from notices import alarms, register
from notices.models import Notice, Terminal
from notices.protocol import Step, Task
from notices.rostering import Rostering, rostering_of
from notices.timetable import is_near
from notices.wording import Kind
from rescheduling.railway.models import Railway
from rescheduling.railway.service_time import MINUTE, to_seconds
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day
from rescheduling.traffic.whereabouts import Whereabouts, whereabouts

_HANDHELD = Terminal.Kind.HANDHELD
_DUTY_NEAR = 10 * MINUTE
_HISTORY = 30 * MINUTE  # a terminal keeps older notices itself


def terminals_of(railway: Railway) -> QuerySet[Terminal]:
    """Those in use. The simulator's own count only while it runs."""
    terminals = railway.terminals.filter(revoked=None).order_by("formation", "kind", "end", "pk")
    return terminals if railway.simulated else terminals.exclude(digest="")


def drivers(terminals: Iterable[Terminal]) -> dict[str, Terminal]:
    """By formation, the terminal at which a driver has signed on most lately.

    A person who has taken over a simulated cab keeps it for as long as they are heard from.
    """
    signed = [each for each in terminals if each.task == "driver" and each.signed_on]
    played = {each.formation for each in signed if each.simulated}
    signed.sort(key=lambda t: (t.formation in played and t.is_manned, t.signed_on, t.pk))
    return {terminal.formation: terminal for terminal in signed}


class Situation:
    """One day's recent notices, the terminals and the forecast, as they stand together."""

    def __init__(self, day: Day, forecast: Forecast, terminals: Iterable[Terminal]) -> None:
        self.day, self.forecast, self.terminals = day, forecast, list(terminals)
        self.drivers = drivers(terminals)
        self._equipped = {each.formation for each in terminals if each.kind == Terminal.Kind.CAB}
        self._carried = {t.duty for t in terminals if t.day_id == day.pk and t.kind == _HANDHELD}
        self._where: dict[str, Whereabouts] = {}

    @cached_property
    def rostering(self) -> Rostering:
        return rostering_of(self.day, self.forecast)

    def duties_on(self, formation: str) -> dict[Task, str]:
        """Those that the roster has on a formation's train, or on the one that it waits for."""
        where, tasks = self.where(formation), get_args(Task)
        found = {task: self.rostering.duty_on(where.call, task) for task in tasks if where.ahead}
        return {task: duty for task, duty in found.items() if duty}

    @cached_property
    def notices(self) -> list[Notice]:
        recent = Q(ended_at=None) | Q(ended_at__gte=self.forecast.now - _HISTORY)
        # A newer forecast may have issued notices for an extra train that this one lacks.
        known = self.day.notices.filter(recent, call__lt=len(self.forecast.working.runs))
        return list(known.filter(event__lt=len(self.forecast.moving)).order_by("number"))

    @cached_property
    def by_formation(self) -> dict[str, list[Notice]]:
        """With those that have been moved away from it."""
        found = defaultdict(list)
        for notice in self.notices:
            for formation in {*notice.formations, *notice.former}:
                found[formation].append(notice)
        return found

    def where(self, formation: str) -> Whereabouts:
        if formation not in self._where:
            index = self.forecast.working.baseline.formation_index.get(formation, -1)
            self._where[formation] = whereabouts(self.forecast, index)
        return self._where[formation]

    def is_near(self, notice: Notice) -> bool:
        if notice.subject == "duty":
            return 0 <= self.forecast.time_of(notice.event) - self.forecast.now <= _DUTY_NEAR
        return any(is_near(self.forecast, self.where(f), notice.call) for f in notice.formations)

    def due(self, notice: Notice) -> int:
        return self.forecast.working.calls.arrival.item(notice.call)

    def alarm(self, notice: Notice) -> alarms.Alarm | None:
        if notice.ended or not alarms.is_outstanding(notice.kind, notice.step):
            return None
        aboard = {self.drivers[f].duty for f in notice.formations if f in self.drivers}
        personal = notice.subject == "duty"
        progress = alarms.Progress(
            cast(Kind, notice.kind),
            cast(Step, notice.step),
            notice.since,
            notice.issued if personal else self.due(notice),
            self.is_near(notice),
            notice.duty in self._carried
            if personal
            else not self._equipped.isdisjoint(notice.formations),
            personal or not notice.duty or notice.duty in aboard,
        )
        # A train with no formation has a warning of its own.
        return alarms.alarm(progress, self.forecast.now) if notice.formations or personal else None

    def mismatch(self, terminal: Terminal) -> register.Mismatch | None:
        if terminal.kind == _HANDHELD:
            return None
        fresh = terminal.reported is not None and terminal.linked
        said = (
            (terminal.says_formation, terminal.train, terminal.station) if fresh else ("", "", "")
        )
        time = self.seconds(terminal.reported) if terminal.reported else 0
        if not any(said) and terminal.formation in self.forecast.working.baseline.formation_index:
            return None
        return register.check(self.forecast, terminal.formation, register.Claim(*said, time))

    def agrees(self, terminal: Terminal, formation: str) -> bool:
        """Whether the train and the place that a terminal reports fit some other formation."""
        time = self.seconds(terminal.reported) if terminal.reported else 0
        claim = register.Claim("", terminal.train, terminal.station, time)
        return bool(terminal.station) and not register.check(self.forecast, formation, claim)

    def seconds(self, instant: datetime.datetime) -> int:
        return to_seconds(instant, self.day.date, self.day.timezone)


def situation_of(formation: str, situations: list[Situation]) -> Situation:
    """While two days are open, the older one has a formation until its last train."""
    return next((each for each in situations if each.where(formation).ahead), situations[-1])
