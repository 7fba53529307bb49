"""The health checks and the metrics."""

import datetime
import threading

import pytest
from django.utils import timezone

from controlroom.monitoring import board, health, tally
from notices.actions import terminals
from rescheduling.railway.models import Railway
from rescheduling.traffic import jobs
from tests.faults.rig import samples
from tests.traffic.desk import at

TOKEN = "what-prometheus-sends"


@pytest.fixture
def scrape(client, settings, broker):
    settings.METRICS_TOKEN = TOKEN
    return lambda: samples(
        client.get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"}).text
    )


def test_metrics_are_shut_without_their_token(client, control, settings):
    def status(caller, token):
        return caller.get("/metrics", headers={"Authorization": f"Bearer {token}"}).status_code

    assert status(client, "") == 404
    settings.METRICS_TOKEN = TOKEN
    assert [status(client, each) for each in ("", "wrong", "é", TOKEN)] == [401, 401, 401, 200]
    assert control.client("administrator").get("/metrics").status_code == 401


def test_a_part_is_up_while_it_signs_in(client, db, broker, monkeypatch):
    def down():
        return [client.get(path).json()["down"] for path in ("/healthz", "/healthz/all")]

    assert down() == [["worker"], ["worker", "beat", "solver"]]
    for part in ("worker", "beat", "solver"):
        tally.sign_in(part)
    assert down() == [[], []]
    tally.board().sign_out("beat")
    assert down() == [[], ["beat"]]
    monkeypatch.setattr(board, "_ABSENT_AFTER", 0)
    assert down()[0] == ["worker"]
    assert client.get("/healthz/live").json() == {"ok": True, "down": []}


def test_a_database_that_hangs_is_down_and_holds_one_thread(client, db, monkeypatch):
    asked, release = [], threading.Event()
    monkeypatch.setattr(health, "_PATIENCE", 0.2)
    probe = health._Probe(lambda: asked.append(1) or release.wait())
    monkeypatch.setattr(health, "_database_answers", probe)
    assert [client.get("/healthz").json()["down"][0] for _ in range(3)] == ["database"] * 3
    assert asked == [1]
    release.set()


@pytest.mark.django_db(transaction=True)
def test_a_forecast_ages_only_while_its_clock_runs(client, control, scrape):
    assert "forecast" not in client.get("/healthz/all").json()["down"]
    assert scrape()["forecast_age_seconds", "coast"] == 0
    stopped = timezone.now() - datetime.timedelta(seconds=100)
    Railway.objects.update(speed=2, anchor_real=stopped)
    assert "forecast" in client.get("/healthz/all").json()["down"]
    assert 99 <= scrape()["forecast_age_seconds", "coast"] < 160
    control.tick()
    assert scrape()["forecast_age_seconds", "coast"] < health.OLD_FORECAST


def test_a_railways_figures(control, scrape):
    linked, _ = (terminals.enrol(control.railway, "S1", end=end) for end in "AB")
    terminals.link("coast", linked[1], "a socket")
    control.decide({"kind": "hold", "call": at("7", "C")})
    control.tick()
    jobs.start(control.day, None, "recovery", {}, 1)
    jobs.start(control.day, None, "recovery", {}, -1000)
    control.railway.days.update(revision=control.day.revision + 3)
    figures = scrape()
    names = ("terminals_enrolled", "terminals_linked", "notices_unacknowledged")
    assert [figures[name, "coast"] for name in names] == [2, 1, 1]
    assert [figures["jobs", "recovery", state] for state in ("queued", "failed")] == [1, 1]
    assert figures["forecast_lag_revisions", "coast"] == 3
    assert 0 < figures["crew_cycle_age_seconds", "coast"] < 60


def test_counts_wait_out_an_outage_and_add_up(db, scrape, settings, tmp_path, broker):
    url, settings.REDIS_URL = settings.REDIS_URL, f"unix://{tmp_path}/nothing"
    for seconds in (0.1, 0.3, 100):
        tally.took(seconds, "task_seconds", "test")
    tally.sign_in("worker")
    assert (scrape()["part_up", "broker"], scrape()["part_up", "database"]) == (0, 1)
    settings.REDIS_URL = url
    tally.sign_in("worker")
    broker.rpush(f"{settings.REDIS_PREFIX}solver", "a task")
    figures = scrape()
    within = [figures["task_seconds_bucket", le, "test"] for le in ("0.05", "0.1", "60.0", "+Inf")]
    assert within == [0, 1, 2, 3]
    assert figures["task_seconds_sum", "test"] == pytest.approx(100.4)
    assert figures["queue_length", "solver"] == 1
