"""Desks share a live day's forecast for a few seconds, but never one that lacks a decision."""

import pytest
from django.utils import timezone

from rescheduling.railway.models import Railway
from rescheduling.traffic import actions, broadcast, store
from rescheduling.traffic.held import held
from tests.traffic.desk import at


@pytest.fixture
def recent(control):
    """The clock runs, but too slowly to show."""

    def read():
        Railway.objects.update(speed=1e-9, anchor_real=timezone.now())
        control.railway.refresh_from_db()
        day = control.day
        held(day).newest = store.forecast_of(day)  # as after a commit
        return store.recent_forecast_of(day)

    return read


def report(control, train, station, event, time, **more):
    one = at(train, station) | {"event": event, "time": time, **more}
    assert actions.report(control.day, None, [one], typed=False).accepted == 1


def test_it_serves_for_a_few_seconds_and_reports(control, recent):
    first = recent()
    report(control, "9", "C", "departure", "09:30", estimate=True)
    control.set_clock("08:31:03")
    assert recent() is first
    control.set_clock("08:31:05")
    assert recent().log.revision == control.day.revision > first.log.revision


def test_a_decision_is_seen_at_once(control, recent):
    recent()
    revision = control.decide({"kind": "blockage", "a": "B", "b": "C", "until": "09:00"})
    assert recent().log.logged == revision


def test_a_train_on_another_track_is_seen_at_once(control, recent):
    first = recent()
    report(control, "7", "A", "departure", "08:30:30", track="3")
    assert recent() is not first


def test_a_stopped_clock_shows_every_report(control, recent):
    recent()
    control.set_clock("08:31:01")
    report(control, "9", "C", "departure", "09:30", estimate=True)
    assert store.recent_forecast_of(control.day).log.revision == control.day.revision


def test_a_result_is_worked_out_once_and_a_failure_leaves_it_to_the_next():
    with pytest.raises(ZeroDivisionError):
        broadcast.once("a sum", 60, lambda: 1 / 0)
    assert not broadcast.is_flagged("a sum")
    assert [bytes(broadcast.once("a sum", 60, lambda n=n: [n])) for n in (1, 2)] == [b"[1]"] * 2
