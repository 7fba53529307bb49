"""Jobs, uploads and learning never seem to be at work once their solver is gone."""

import datetime
import subprocess
from pathlib import Path

import pytest
from celery import current_app
from django.utils import timezone

from controlroom.feeds import polling
from controlroom.feeds.models import Feed
from controlroom.running.children import PYTHON, Child
from controlroom.running.watchdog import HUNG
from controlroom.setup.actions import uploads
from rescheduling.punctuality import actions as learning
from rescheduling.punctuality import store as records
from rescheduling.punctuality.models import Lesson
from rescheduling.traffic import jobs, leases
from rescheduling.traffic.followers import SOLVERS
from rescheduling.traffic.models import Job
from tests.faults.rig import eventually

ROOT = Path(__file__).parents[2]


@pytest.fixture
def job(control, broker):
    return jobs.start(control.day, None, "test", {}, 1).id


def seen(control, job):
    row = control.get(f"days/today/jobs/{job}/").json()
    return row["state"], row["reason"] and row["reason"]["en"]


def overrun():
    Job.objects.update(deadline=timezone.now() - datetime.timedelta(seconds=1))


def test_a_job_that_the_broker_lost_fails_and_is_never_run(control, job, lose_the_queue):
    assert seen(control, job) == ("queued", None)
    lose_the_queue()
    failure = ("failed", "It was cut off, because the solver or its queue stopped. Try again.")
    assert seen(control, job) == failure
    jobs.run(job)
    assert seen(control, job) == failure


def test_a_job_that_cannot_be_queued_fails_at_once(
    control, monkeypatch, django_capture_on_commit_callbacks
):
    def refuse(*args, **options):
        raise jobs.OperationalError

    monkeypatch.setattr(current_app, "send_task", refuse)
    with django_capture_on_commit_callbacks(execute=True):
        job = jobs.start(control.day, None, "test", {}, 1).id
    assert seen(control, job)[0] == "failed"


def test_a_job_that_no_solver_takes_says_so(control, job):
    overrun()
    assert "No solver took it up" in seen(control, job)[1]


@pytest.mark.parametrize("looked_at", [True, False])
def test_a_late_result_changes_nothing(control, job, monkeypatch, looked_at):
    told = []

    def slow(day, request, progress):
        told.append(progress("early"))
        overrun()
        if looked_at:
            seen(control, job)
        told.append(progress("late"))
        return "later"

    monkeypatch.setitem(SOLVERS, "test", slow)
    jobs.run(job)
    assert told == [True, False]
    row = control.client().delete(f"{control.api}days/today/jobs/{job}/").json()
    assert (row["state"], row["result"]) == ("failed", "early")
    assert "did not finish in time" in row["reason"]["en"]


def test_a_job_that_ends_while_it_is_looked_at_stays_done(job, monkeypatch, lose_the_queue):
    as_it_was = Job.objects.get(pk=job)
    monkeypatch.setitem(SOLVERS, "test", lambda *_: 42)
    jobs.run(job)
    lose_the_queue()
    assert jobs.row(as_it_was).state == "done"


def test_work_in_hand_outlasts_an_emptied_or_silent_redis(broker, monkeypatch, settings, tmp_path):
    with leases.held("work"):
        broker.flushall()
        assert not leases.is_lost("work")
        monkeypatch.setattr(leases, "_SETTLING", 0)
        eventually(lambda: not leases.is_lost("work"))
    assert leases.is_lost("other work")
    settings.REDIS_URL = f"unix://{tmp_path}/nothing"
    assert not leases.is_lost("other work")


def test_an_upload_that_was_cut_off_says_so_and_can_be_tried_again(
    client, django_user_model, lose_the_queue
):
    author = django_user_model.objects.create_superuser("operator")
    client.force_login(author)
    address = f"/account/uploads/{uploads.receive(author, None, 'coast.zip', b'x').pk}/"
    assert client.get(f"{address}progress/").json()["working"]
    lose_the_queue()
    assert client.get(f"{address}progress/").json() == {"state": "failed", "working": False}
    assert "the solver or its queue stopped" in client.get(address).text
    client.post(address)
    assert client.get(f"{address}progress/").json() == {"state": "queued", "working": True}


def test_learning_that_was_cut_off_says_so_and_begins_again(control, monkeypatch, lose_the_queue):
    def state():
        return records._learning(Lesson.objects.get()).state

    def die(railway):
        states.append(state())
        raise SystemExit

    states = []
    control.railway.recorded_days.create(source="own", date=control.day.date, content=b"x")
    monkeypatch.setattr(learning, "_material", die)
    for _ in range(2):
        lose_the_queue()
        with pytest.raises(SystemExit):
            learning.learn_anew(control.railway)
        lose_the_queue()
        states.append(state())
    assert states == ["running", "failed"] * 2
    assert Lesson.objects.count() == 1


def test_a_task_that_hangs_ends_its_process_once_the_others_have_finished(broker, tmp_path):
    command = ("celery", "--app", "tests.faults.sleeper", "worker", "--pool", "threads")
    options = ("--concurrency", "2", "--queues", "solver", "--without-mingle", "--without-gossip")
    python = [word for word in PYTHON if word != "-P"]  # so that it finds the tests
    worker, log = Child("solver", (*python, *command, *options), ROOT), tmp_path / "log"
    current_app.send_task("sleep", (600, str(tmp_path / "hung")), queue="solver", time_limit=0.1)
    current_app.send_task("sleep", (2.5, str(tmp_path / "other")), queue="solver")
    try:
        with log.open("wb") as output:
            worker.start(stdout=subprocess.DEVNULL, stderr=output)
        assert eventually(lambda: worker.exit_code) == HUNG
    finally:
        worker.reap()
    assert [(tmp_path / name).exists() for name in ("hung", "other")] == [False, True]
    assert "sleep has hung" in log.read_text()
    assert "time.sleep(seconds)" in log.read_text()


def test_a_feed_is_polled_again_soon_after_its_worker_dies(control, monkeypatch, lose_the_queue):
    def claimed():
        polling.start_due()
        return bool(Feed.objects.get().claimed_until)

    def die(*fetching):
        held.append(claimed())
        raise SystemExit

    held, feed = [], Feed.objects.create(railway=control.railway, since=timezone.now())
    monkeypatch.setattr(polling, "fetch", die)
    monkeypatch.setattr(polling.connections, "close_all", lambda: None)
    lose_the_queue()
    with pytest.raises(SystemExit):
        polling.poll(feed)
    lose_the_queue()
    assert [*held, claimed()] == [True, False]
