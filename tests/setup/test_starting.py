"""Holding a railway back until it is checked, then simulating it, going live or removing it."""

from datetime import timedelta

from django.utils import timezone

from controlroom.running.opening import open_railways
from controlroom.running.start import Start
from controlroom.setup import store
from rescheduling.railway import actions
from rescheduling.railway.models import Railway
from rescheduling.traffic.actions import roll_over
from rescheduling.traffic.store import days_of
from tests.railway.feeds import TUESDAY

SIMULATE = ("/coast/set-up/simulate/", {"date": TUESDAY, "time": "09:15"})


def tick(slug="coast"):
    """The newest day that is open once the tick has come."""
    return roll_over(Railway.objects.get(slug=slug))[-1]


def test_going_live_follows_the_real_clock_and_forgets_the_preview(owner, feed):
    railway = owner.add(feed())
    preview = tick()
    assert preview.date == TUESDAY
    assert owner.client.post("/coast/set-up/go-live/").url == "/coast/desk/"
    railway.refresh_from_db()
    assert railway.clock_at(instant := timezone.now()) == instant
    assert not days_of(railway).exists()

    first = tick()
    owner.client.post("/coast/set-up/go-live/")
    owner.client.post("/coast/set-up/remove/", {"sure": "on"})
    assert tick() == first
    assert f"service day of {first.date + timedelta(days=1)}" in (
        owner.client.get("/coast/set-up/files/").text
    )


def test_an_expired_timetable_cannot_go_live(owner, feed):
    owner.ready(feed(until="20201231"), date="2020-06-02")
    owner.work()
    assert "needs trains today" in owner.client.post("/coast/set-up/go-live/", follow=True).text
    assert store.is_unstarted(Railway.objects.get())
    assert "2020-12-31" in owner.client.post(*SIMULATE).context["simulation"].errors["date"][0]
    assert Railway.objects.count() == 1


def test_a_simulation_runs_on_a_copy_which_never_goes_live(owner, feed):
    owner.add(feed())
    assert owner.client.post(*SIMULATE).url == "/coast-training/desk/"
    owner.client.post("/coast-training/set-up/go-live/")
    railway, copy = Railway.objects.all()
    assert store.is_unstarted(railway)
    assert (copy.simulated, f"{copy.now():%F %R}") == (True, "2026-06-02 09:15")


def test_a_simulation_does_not_replace_someone_elses_railway(owner, feed, make_railway):
    owner.add(feed())
    theirs = make_railway("coast-training")
    actions.simulate(theirs, timezone.now())
    assert "not a simulation that you administer" in owner.client.post(*SIMULATE).text
    theirs.refresh_from_db()
    assert (theirs.simulations, theirs.timetables.count()) == (1, 1)
    assert not theirs.memberships.exists()


def test_a_railway_that_never_ran_live_can_be_removed(owner, feed):
    owner.add(feed())
    owner.client.post(*SIMULATE)
    for slug in ("coast", "coast-training"):
        tick(slug)
        owner.client.post(f"/{slug}/set-up/remove/")
        assert Railway.objects.filter(slug=slug).exists()
        owner.client.post(f"/{slug}/set-up/remove/", {"sure": "on"})
    assert not Railway.objects.exists()


def test_a_restart_starts_a_held_railway_only_if_it_is_named(owner, feed):
    railway = owner.add(feed())
    tick()
    assert "not started. Start it at /coast/set-up/" in open_railways(Start(date=TUESDAY))[0]
    assert "live" in open_railways(Start(date=TUESDAY, railway="coast"))[0]
    assert not days_of(railway).exists()


def test_a_terminal_enrolled_before_the_start_is_still_there_after_it(owner, feed):
    railway = owner.add(feed())
    cab = {"formation": tick().plan.plan.formations[0].id, "kind": "cab", "end": "A"}
    owner.client.post("/api/v1/railways/coast/terminals/", cab, "application/json")
    owner.client.post("/coast/set-up/go-live/")
    assert railway.terminals.get().formation == cab["formation"]
