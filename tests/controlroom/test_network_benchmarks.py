"""The two benchmarks of a whole installation count what they claim to. No time is judged here."""

import pytest

from controlroom.bench import day, load
from controlroom.bench.subject import Subject
from rescheduling.railway.service_time import HOUR

pytestmark = pytest.mark.large


def test_under_load_no_notice_is_lost_and_nothing_is_refused(monkeypatch):
    monkeypatch.setattr(load, "SECONDS", 40)
    figures = load.measure(Subject(railways=2))
    assert [figures[name] for name in ("desks", "terminals", "orders")] == [40, 200, 4]
    faults = "lost", "shown_twice", "reports_refused", "requests_failed"
    assert {name: figures[name] for name in faults} == dict.fromkeys(faults, 0)
    assert figures["order_to_cab_ms"] > 0


def test_a_day_is_weighed_every_two_hours(monkeypatch):
    monkeypatch.setattr(day, "_LAST", 9 * HOUR)
    figures = day.measure(Subject(railways=1))
    assert [name for name in figures if name.startswith("mb_")] == ["mb_at_07", "mb_at_09"]
    assert figures["requests"] > figures["requests_failed"] == 0
