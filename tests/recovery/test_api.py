"""The routes behind the recovery desk, on the coast line."""

from itertools import count
from types import SimpleNamespace

import pytest

from rescheduling.railway.service_time import parse_clock
from rescheduling.recovery import search
from rescheduling.traffic import jobs

SEARCH, PART = "days/today/recovery/", "days/today/recovery/first-part/"
PATTERNS = "days/today/recovery-patterns/"
BLOCKAGE = {"kind": "blockage", "a": "C", "b": "D", "since": "08:40", "until": "10:00"}
SOUND = "pattern <b>East\nwhen C to E is shut\n  turn all at C\n"


def finished(control, path, body):
    started = control.post(path, body)
    assert started.status_code == 202, started.json()
    jobs.run(started.json()["id"])
    job = control.get(f"days/today/jobs/{started.json()['id']}/").json()
    assert job["state"] == "done", job["reason"]
    return job["result"]


def decisions(plan):
    return [each for step in plan["steps"] for each in step["decisions"]]


def gists(plan):
    return [each for step in plan["steps"] for each in step["gist"]]


def keys(orders):
    return [(each["kind"], each.get("call")) for each in orders]


def step(time, *orders):
    words = {"en": "", "ja": ""}
    sent = {"decisions": orders, "gist": orders}
    return {"desk": "trains", "time": parse_clock(time), "call": 0, "words": words, **sent}


def columns(control):
    return control.get("days/today/forecast/").json()["columns"]


def patched(old, patches):
    new = {name: list(column) for name, column in old.items()}
    for name, patch in patches.items():
        for call, value in zip(patch["calls"], patch["values"], strict=True):
            new[name][call] = value
    return new


@pytest.fixture(autouse=True)
def _steady_clock(monkeypatch):
    """A search then tries as much on a busy machine as on any other."""
    monkeypatch.setattr(search, "time", SimpleNamespace(monotonic=count(0, 0.01).__next__))


@pytest.fixture
def blocked(control):
    control.decide(BLOCKAGE)
    return control


@pytest.fixture
def result(blocked):
    return finished(blocked, SEARCH, {"seconds": 1})


@pytest.mark.parametrize("role", ["depot", "station"])
def test_other_desks_may_look_but_not_plan(blocked, role):
    for path, body in (SEARCH, {}), (PART, {"steps": []}), (PATTERNS, {"text": ""}):
        assert blocked.post(path, body, role).status_code == 403
    job = blocked.post(SEARCH, {}).json()
    assert blocked.get(SEARCH, role).json()["id"] == job["id"]
    assert blocked.get(PATTERNS, role).status_code == 200
    assert blocked.client(role).get("/coast/recovery/").status_code == 200
    stop = f"{blocked.api}days/today/jobs/{job['id']}/"
    assert blocked.client(role).delete(stop).status_code == 403


def test_a_crew_member_sees_nothing(blocked):
    assert [blocked.get(path, "crew").status_code for path in (SEARCH, PATTERNS)] == [403, 403]


def test_there_is_nothing_to_plan_on_a_good_day(control):
    assert control.get(SEARCH).status_code == 404
    assert control.get(SEARCH, after=0).status_code == 204
    refused = control.post(SEARCH, {})
    assert refused.status_code == 422
    assert "Enter the incident first" in refused.json()["detail"]


def test_bad_input_starts_no_job(blocked):
    for path, body, statuses in (
        (SEARCH, {"aim": "speed"}, {400}),
        (SEARCH, {"seconds": 0}, {400}),
        (SEARCH, {"second": 5}, {400}),
        (SEARCH, {"pinned": [{"kind": "nonsense"}]}, {400}),
        (SEARCH, {"pinned": [BLOCKAGE]}, {422}),
        (SEARCH, {"forbidden": [{"kind": "hold", "call": 10**6}]}, {400, 422}),
        (PART, {}, {400}),
        (PART, {"steps": [], "minutes": 0}, {400}),
        (PART, {"steps": [{"desk": "trains"}]}, {400}),
        (PATTERNS, {"text": "\x00"}, {400}),
    ):
        assert blocked.post(path, body).status_code in statuses, body
    assert blocked.get(SEARCH, after="x").status_code == 400
    assert not blocked.day.jobs.filter(kind__startswith="recovery").exists()


def test_a_new_search_replaces_the_one_that_is_running(blocked):
    first, second = (blocked.post(SEARCH, {}).json()["id"] for _ in range(2))
    assert blocked.get(f"days/today/jobs/{first}/").json()["state"] == "stopped"
    assert blocked.get(SEARCH, after=first).json()["id"] == second
    assert blocked.get(SEARCH, after=second).status_code == 204


def test_an_accepted_plan_runs_as_it_was_drawn(blocked, result):
    plan, before = result["plans"][0], columns(blocked)
    assert plan["figures"]["passenger_minutes"] < result["waiting"]["figures"]["passenger_minutes"]
    assert blocked.send(*decisions(plan), revision=result["revision"]).status_code == 201
    assert columns(blocked) == patched(before, plan["columns"])
    assert patched(columns(blocked), result["waiting"]["columns"]) == before


def test_acceptance_is_all_or_nothing_and_counts_once(blocked, result):
    plan, seen = decisions(result["plans"][0]), result["revision"]
    impossible = {"kind": "withdrawal", "entry": 10**6}
    assert blocked.send(*plan, impossible, revision=seen).status_code == 422
    assert blocked.send(*plan, revision=seen, role="depot").status_code == 403
    assert blocked.day.revision == seen
    assert [blocked.send(*plan, revision=seen).status_code for _ in range(2)] == [201, 200]
    assert len(blocked.get("days/today/log/", limit=200).json()) == len(plan) + 1


def test_a_colleagues_order_to_the_same_train_refuses_the_whole_plan(blocked, result):
    plan = result["plans"][0]
    held = blocked.decide(
        {"kind": "hold", "call": next(s["call"] for s in plan["steps"] if s["gist"])}
    )
    assert blocked.send(*decisions(plan), revision=result["revision"]).status_code == 409
    assert blocked.day.revision == held


def test_a_pinned_order_stays_and_a_forbidden_one_goes(blocked, result):
    gist = gists(result["plans"][0])[:1]
    for wish, kept in ("pinned", True), ("forbidden", False):
        plans = finished(blocked, SEARCH, {"seconds": 1, wish: gist})["plans"]
        assert plans
        assert all((keys(gist)[0] in keys(gists(plan))) == kept for plan in plans), wish


def test_the_first_part_is_shorter_and_the_rest_can_be_planned_later(blocked, result):
    soon = {"kind": "turn_back", "call": 32, "onward": 17, "other_end": 15}  # 7 as 4, at C
    later = {"kind": "turn_back", "call": 62, "onward": 47, "other_end": 45}  # 13 as 10
    cut = finished(blocked, PART, {"steps": [step("08:35", soon), step("09:05", later)]})
    (part,) = cut["plans"]
    assert [key for key in keys(gists(part)) if key[0] == "turn_back"] == keys([soon])
    assert blocked.get(SEARCH).json()["result"] == result
    assert blocked.send(*decisions(part), revision=cut["revision"]).status_code == 201
    rest = finished(blocked, SEARCH, {"seconds": 1})
    assert blocked.send(*decisions(rest["plans"][0]), revision=rest["revision"]).status_code == 201


def test_a_first_part_of_nonsense_is_refused_at_once(blocked):
    assert blocked.post(PART, {"steps": [step("08:35", {"kind": "nonsense"})]}).status_code == 400


def test_patterns_are_saved_only_without_faults(control):
    assert control.post(PATTERNS, {"text": SOUND}).json()["faults"] == []
    refused = control.post(PATTERNS, {"text": f"{SOUND}turn all at B\nfly\n"})
    assert refused.status_code == 422
    reason = refused.json()["reason"]
    assert [line.split(": ")[0] for line in reason["en"].splitlines()] == ["Line 4", "Line 5"]
    assert reason["ja"].startswith("4行目：")
    assert control.get(PATTERNS).json()["text"] == SOUND


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_defaults_can_be_saved_as_they_are(control, language):
    defaults = [each[language] for each in control.get(PATTERNS).json()["defaults"]]
    assert len(defaults) == 2
    assert control.post(PATTERNS, {"text": "\n".join(defaults)}).status_code == 200
