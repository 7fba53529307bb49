"""The picture of the line, and the forms that correct it."""

import pytest

from controlroom.setup import picture, store
from tests.railway.feeds import lines, plan_of, station
from tests.setup.test_starting import SIMULATE, tick

PAGE = "/coast/set-up/"
TURN_AT_C = (f"{PAGE}?station=C", {"turnback": "on", "stabling": 2, "more": "North、 South"})


def drawn(plan):
    return ["".join(place.station.id for place in row) for row in picture.rows(plan)]


@pytest.fixture
def railway(owner, feed):
    return owner.add(feed())


def test_a_branch_hangs_from_its_junction(railway):
    assert drawn(store.newest_plan(railway)) == ["ABCD", "BE"]


def test_a_ring_closes_and_its_tail_is_a_branch(tmp_path):
    trains = {"1": "A 08:00, B 08:10, C 08:20, A 08:30", "2": "D 09:00, A 09:10"}
    assert drawn(plan_of(tmp_path, trains)) == ["ABCA", "AD"]


def test_corrections_made_before_starting_are_in_the_first_day(owner, railway):
    assert not station(tick().plan.plan, "C").turnback
    owner.client.post(*TURN_AT_C)
    owner.client.post(*SIMULATE)
    owner.client.post(f"{PAGE}go-live/")
    for slug in ("coast", "coast-training"):
        corrected = station(tick(slug).plan.plan, "C")
        assert (corrected.turnback, corrected.stabling) == (True, 2)
        assert [track.id for track in corrected.tracks][-2:] == ["North", "South"]


def test_a_later_correction_leaves_today_alone_and_says_so(owner, railway):
    owner.client.post(f"{PAGE}go-live/")
    today = tick()
    page = owner.client.post(*TURN_AT_C, follow=True)
    assert "C: saved. Changes take effect with the service day of" in page.text
    assert station(page.context["plan"], "C").turnback
    assert tick().plan == today.plan


def test_tracks_are_opened_made_sidings_and_removed(owner, railway):
    owner.client.post(*TURN_AT_C)
    first = station(store.newest_plan(railway), "C").tracks[0]
    uses = {f"track:{first.id}": "any", "track:North": "siding", "track:South": "gone"}
    owner.client.post(TURN_AT_C[0], {"stabling": 2, **uses})
    tracks = station(store.newest_plan(railway), "C").tracks
    assert first.approaches
    assert not tracks[0].approaches
    assert (tracks[-1].id, tracks[-1].siding) == ("North", True)


def test_a_stretch_becomes_single_until_corrections_are_forgotten(owner, railway):
    (section,) = [s for s in store.newest_plan(railway).sections if {s.a, s.b} == {"B", "C"}]
    owner.client.post(f"{PAGE}?a={section.a}&b={section.b}", {"lines": "single", "until": 2})
    now = lines(store.newest_plan(railway))
    assert {name for name in now if len(now[name]) == 1} == {"BC", "CD"}
    owner.client.post(f"{PAGE}forget/")
    assert len(lines(store.newest_plan(railway))["BC"]) == 2


def test_rules_survive_the_next_timetable(owner, railway, feed):
    form = owner.client.get(f"{PAGE}?rules").context["form"]
    shown = {field.name: field.value() for field in form}
    assert "Nothing has changed" in owner.client.post(f"{PAGE}?rules", shown, follow=True).text
    owner.client.post(f"{PAGE}?rules", shown | {"headway": 150, "running_margin": "7.5"})
    owner.ready(feed(late="A 22:00, B 22:10"), to=f"{PAGE}files/")
    plan = owner.work().context["plan"]
    assert (len(plan.trains), plan.rules.headway, plan.rules.running_margin) == (5, 150, 0.075)


def test_the_time_zone_can_be_changed_only_before_starting(owner, railway):
    names = {"name": "Shore", "name_ja": "浜線"}
    owner.client.post(f"{PAGE}?names", names | {"timezone": "America/Lima"})
    assert tick().date == store.newest_plan(railway).date
    owner.client.post(f"{PAGE}go-live/")
    owner.client.post(f"{PAGE}?names", names | {"timezone": "Europe/Paris"})
    railway.refresh_from_db()
    assert (railway.name_ja, railway.timezone) == ("浜線", "America/Lima")


def test_a_correction_under_which_trains_could_not_run_is_refused(owner, railway):
    page = owner.client.post(f"{PAGE}?station=D", {"stabling": 7})
    assert page.context["problems"][0].startswith("D: ")
    assert page.context["form"]["stabling"].value() == "7"
    assert railway.timetables.count() == 1
