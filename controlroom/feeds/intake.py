"""One message, from its entities to the entries for each open day."""

from collections.abc import Sequence

from msgspec import Struct

from controlroom.feeds.applying import Applied, Ledger, apply
from controlroom.feeds.claims import Claims, Problem
from controlroom.feeds.matching import Timetable, Trip, day_of, label
from controlroom.feeds.message import FIELDS, TITLES, Kind, Proto, entities, text
from controlroom.feeds.naming import Naming
from controlroom.feeds.positions import read_positions
from controlroom.feeds.trip_updates import read_trip_updates
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.railway.text import say
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.refusal import Refusal

_MOST_LISTED = 300
CLOCK_SKEW = 5 * MINUTE
_OLDEST = HOUR


class FeedReceipt(Struct, frozen=True):
    """What came of one message. The last three counts are of what it changed."""

    matched: int = 0  # trips, vehicles or alerts
    unmatched: int = 0
    reports: int = 0
    estimates: int = 0
    changes: int = 0  # trips cancelled or added and stops skipped, or any of these taken back
    problems: list[Problem] = []  # the first 300
    outdated: bool = False  # a newer message had come already, so this one was ignored


def receipt(days: Sequence[Applied], problems: Sequence[Problem], matched: int = 0) -> FeedReceipt:
    found = [*problems, *(problem for day in days for problem in day.problems)]
    found.sort(key=lambda problem: problem.part not in ("message", "trip"))
    return FeedReceipt(
        matched + sum(day.matched for day in days),
        sum(problem.part in ("trip", "alert") for problem in found),
        sum(day.reports for day in days),
        sum(day.estimates for day in days),
        sum(day.changes for day in days),
        found[:_MOST_LISTED],
    )


def require_timely(message: Proto, kind: Kind, instant: int) -> None:
    """Alerts keep their timestamp for as long as they do not change."""
    stamp = message.header.timestamp or instant
    if stamp > instant + CLOCK_SKEW or (kind != "alerts" and stamp < instant - _OLDEST):
        raise Refusal(
            "Its timestamp is {side} the railway's clock. Check the feed and both clocks.",
            "メッセージの時刻が線区の時計より{side}います。フィードと双方の時計を確認してください。",
            side=say("over 5 minutes ahead of", "5分以上進んで")
            if stamp > instant
            else say("over an hour behind", "1時間以上遅れて"),
        )


def misdirected(message: Proto, kind: Kind) -> list[Problem]:
    """A note if it has nothing of its own kind, and something of another."""
    others = [] if entities(message, kind) else [k for k in FIELDS if entities(message, k)]
    words = (
        "It holds none of these, but has: {other}.",
        "該当する内容はなく、{other}が含まれています。",
    )
    return [Problem("message", "", say(*words, other=TITLES[other])) for other in others]


def by_day(
    message: Proto, kind: Kind, days: Sequence[Timetable], instant: int
) -> tuple[list[list[Proto]], list[Problem]]:
    """The trip updates or positions of each day, and those that are of none."""
    shares: list[list[Proto]] = [[] for _ in days]
    problems = []
    for entity in entities(message, kind):
        part = getattr(entity, FIELDS[kind])
        date = part.trip.start_date
        if kind == "trip-updates" and part.trip.schedule_relationship == Trip.DUPLICATED:
            date = part.trip_properties.start_date
        try:
            shares[day_of(days, part.trip, text(date), instant)].append(part)
        except Refusal as refusal:
            problems.append(Problem("trip", label(part.trip), refusal.reason))
    return shares, problems


def take(
    day: Forecast, naming: Naming, ledger: Ledger, kind: Kind, parts: Sequence[Proto], stamp: int
) -> Applied:
    """`stamp` is the message's Unix time, or 0 if it has none."""
    due = ledger.estimates.get("vehicle-positions", {})

    def read(present: Forecast) -> Claims:
        timetable = Timetable(present.working, naming)
        if kind == "trip-updates":
            return read_trip_updates(timetable, parts, stamp, present.now)
        return read_positions(timetable, present, parts, stamp, due)

    moment = stamp - Timetable(day.working, naming).start if stamp else day.now
    return apply(day, ledger, kind, moment, read)
