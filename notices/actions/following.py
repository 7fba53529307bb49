"""What is done for notices after each decision and each forecast."""

import time

from notices import alarms, store
from notices.actions.boards import send_boards, with_unsent_notices
from notices.actions.duties import issue_changes
from notices.actions.issuing import issue
from notices.models import Receipt
from notices.store import Situation
from rescheduling.railway.text import Text
from rescheduling.traffic import store as days
from rescheduling.traffic.followers import News
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day
from rescheduling.traffic.wire import DayWarning


def deliver(day: Day, forecast: Forecast) -> None:
    """Only the terminals that have a new notice get their boards. The worker sends the rest."""
    ours, situations, serial = _issue(day, forecast)
    send_boards(situations, with_unsent_notices(ours), serial)


def _issue(day: Day, forecast: Forecast) -> tuple[Situation, list[Situation], int]:
    """Returns this day's situation, those of all open days, and the serial for their boards."""
    ours = Situation(day, forecast, store.terminals_of(day.railway))
    issue(day, forecast, ours.drivers, ours.rostering)
    issue_changes(day, ours.rostering.changes(), forecast.now)
    serial = time.time_ns() // 1000
    situations = [
        ours if each.pk == day.pk else Situation(each, days.forecast_of(each), ours.terminals)
        for each in days.open_days(day.railway)
    ]
    return ours, situations or [ours], serial


def follow(day: Day, forecast: Forecast) -> News:
    ours, situations, serial = _issue(day, forecast)
    send_boards(situations, ours.terminals, serial)

    raised = [
        alarms.Raised(alarm, each.number, each.train, each.wording, each.call, ours.due(each))
        for each in ours.notices
        if (alarm := ours.alarm(each))
    ]
    applying = [each for each in ours.notices if not each.ended]
    receipts = Receipt.objects.filter(notice__day=day).order_by("-pk")
    view = {
        "outstanding": sum(alarms.is_outstanding(each.kind, each.step) for each in applying),
        "alarms": len(raised),
        # These two make the bulletin change whenever a monitor has something new to show.
        "applying": len(applying),
        "receipt": receipts.values_list("pk", flat=True).first(),
    }
    return News([*alarms.as_warnings(raised), *_mismatches(ours, situations)], view)


def _mismatches(ours: Situation, situations: list[Situation]) -> list[DayWarning]:
    found = {}
    for terminal in ours.terminals:
        if terminal.simulated or store.situation_of(terminal.formation, situations) is not ours:
            continue
        if terminal.linked and (mismatch := ours.mismatch(terminal)):
            advice = Text(
                "Ask the driver where the train is.", "乗務員に在線位置を確認してください。"
            )
            if mismatch.wrong_cab:
                advice = Text(
                    "It gets no notice until this is put right. Ask the driver.",
                    "解消するまで通告は送られません。乗務員に確認してください。",
                )
            found[terminal.formation] = DayWarning(
                id=f"mismatch-{terminal.formation}",
                kind="terminal_mismatch",
                severity="urgent" if mismatch.wrong_cab else "caution",
                words=mismatch.words,
                advice=advice,
                time=ours.seconds(terminal.reported) if terminal.reported else 0,
                call=ours.where(terminal.formation).call,
                page="terminals/",
            )
    return list(found.values())
