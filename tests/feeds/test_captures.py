"""Real captures, on the timetables that they came from."""

import datetime
from zoneinfo import ZoneInfo

import pytest

from controlroom.feeds import publishing
from controlroom.feeds.alerts import read_alerts
from controlroom.feeds.message import read_message
from rescheduling.railway.service_time import to_seconds
from rescheduling.railway.sources import Source
from rescheduling.railway.timetable import read_plan
from tests.feeds.wire import FedDesk, listed

large = pytest.mark.large


def desk_for(shared, feed, zone, content):
    path, stamp = shared / "data" / "gtfs" / f"{feed}.zip", read_message(content).header.timestamp
    instant = datetime.datetime.fromtimestamp(stamp, ZoneInfo(zone))
    plan = read_plan(path, instant.date())
    return FedDesk(plan, to_seconds(instant, plan.date, zone), Source.open(path))


def capture(shared, name):
    return (shared / "data" / "realtime" / f"{name}.pb").read_bytes()


@pytest.mark.parametrize(
    ("name", "feed", "zone", "counts"),
    [
        ("caltrain-2023-11-07-trips", "caltrain-2023", "America/Los_Angeles", (19, 0)),
        ("caltrain-2023-11-07-positions", "caltrain-2023", "America/Los_Angeles", (14, 0)),
        pytest.param(
            "bart-2019-08-07-trips", "bart-2019", "America/Los_Angeles", (72, 19), marks=large
        ),
        pytest.param(
            "wmata-2024-01-03-trips", "wmata-2024", "America/New_York", (145, 7), marks=large
        ),
    ],
)
def test_a_capture_applies_to_its_timetable(shared, name, feed, zone, counts):
    content = capture(shared, name)
    kind = "trip-updates" if name.endswith("trips") else "vehicle-positions"
    desk = desk_for(shared, feed, zone, content)
    receipt = desk.take(content, kind)
    assert (receipt.matched, receipt.unmatched) == counts
    assert sum(counts) == len(read_message(content).entity)
    assert sum(part == "trip" for part, _, _ in listed(receipt)) == receipt.unmatched
    day, seen = desk.day, desk.log.seen
    # An estimate gives way only to a report of something that its formation did afterwards.
    outranked = day.history.ceiling[day.visits.event_of] < seen.time
    told = day.moving & (seen.time > day.now) & ~outranked
    assert (day.times[told] >= seen.time[told]).all()
    assert bool(told.any()) == (kind == "trip-updates")
    assert not day.solution.deadlocks

    revision = desk.log.revision
    desk.take(content, kind)
    assert desk.log.revision == revision

    # What we publish is understood by a desk that has heard nothing else.
    ours = publishing.packed(publishing.trip_updates(day, desk.naming), desk.instant)
    other = FedDesk(day.working.baseline.plan, day.now)
    other.naming = desk.naming
    again = other.take(ours)
    assert (again.matched, again.unmatched) == (len(read_message(ours).entity), 0)


@pytest.mark.parametrize(
    ("name", "feed", "headers"),
    [
        ("caltrain-2023-11-07-alerts-empty", "caltrain-2023", []),
        pytest.param(
            "bart-2019-08-07-alerts", "bart-2019", ["There is a major delay"], marks=large
        ),
    ],
)
def test_captured_alerts_are_read(shared, name, feed, headers):
    content = capture(shared, name)
    desk = desk_for(shared, feed, "America/Los_Angeles", content)
    alerts, others = read_alerts(read_message(content), desk.log.baseline.plan, desk.naming)
    assert ([each.header.en[:22] for each in alerts], others) == (headers, [])
