"""Read one service day of a GTFS feed as a draft."""

import datetime
from collections import Counter
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from rescheduling.railway.contents import Choice, Contents
from rescheduling.railway.derivation import derive
from rescheduling.railway.derivation.draft import Draft, Stop
from rescheduling.railway.gtfs.calendar import Calendar
from rescheduling.railway.gtfs.feed import Feed, file_names
from rescheduling.railway.gtfs.routes import FeedRoute, choose_routes
from rescheduling.railway.gtfs.stops import read_stops
from rescheduling.railway.gtfs.translations import Translations
from rescheduling.railway.gtfs.trips import (
    TRIP_COLUMNS,
    ListedTrip,
    list_trips,
    read_trips,
    survey_times,
)
from rescheduling.railway.plan import Plan
from rescheduling.railway.sources import Source
from rescheduling.railway.text import Text, listed
from rescheduling.railway.tods.planning import derive_with_tods
from rescheduling.railway.tods.supplements import find_tods

_MOST_NAMES = 2  # in the railway's own name
_NAMED_BY_DERIVATION = 5  # of the trains that have times at only one station


def find_feed(source: Source) -> Source | None:
    return source.folder_with(*file_names("stop_times"), *file_names("trips"))


def contents(source: Source) -> Contents | None:
    if (found := find_feed(source)) is None:
        return None
    tables = _Tables(Feed(found), ())
    used, calendar = {trip.route for trip in tables.trips}, tables.calendar
    offered = tuple(each.route for each in tables.routes.values() if each.route.id in used)
    return Contents("GTFS", offered, dates=calendar.covered(), usual_date=tables.usual_date())


def read(source: Source, choice: Choice) -> Plan | None:
    if (feed := find_feed(source)) is None:
        return None
    tods = find_tods(source, feed)
    draft = read_draft(tods or feed, choice.date, choice.routes)
    plan = derive_with_tods(draft, tods) if tods else derive(draft)
    running = {train.id for train in plan.trains}
    lost = [trip.id for trip in draft.trips if trip.id not in running]
    if len(lost) <= _NAMED_BY_DERIVATION:
        return plan
    return replace(plan, notes=(*plan.notes, f"All trains so left out: {', '.join(lost)}"))


class _Tables:
    """All but the times. Each table is read even if another is bad, so one refusal says all."""

    def __init__(self, feed: Feed, wanted: Sequence[str]) -> None:
        self.routes: dict[str, FeedRoute] = {}
        self.trips: list[ListedTrip] = []
        self.stops: dict[str, Stop] = {}
        translations, problems = Translations(feed), feed.problems
        with problems.at():
            self.agencies, self.timezone = _read_agencies(feed, translations)
        with problems.at():
            self.routes, others = choose_routes(feed, translations, wanted)
        with problems.at():
            if self.routes:
                self.trips = list_trips(feed, self.routes, others)
            else:
                next(feed.required("trips").rows(TRIP_COLUMNS), None)
        self.calendar = Calendar(feed, Counter(trip.service for trip in self.trips))
        with problems.at():
            self.stops = read_stops(feed, translations)
        if problems:
            survey_times(feed, self.trips, self.stops)
            problems.check()

    def usual_date(self) -> datetime.date:
        return self.calendar.usual_date(datetime.datetime.now(ZoneInfo(self.timezone)).date())


def read_draft(source: Source, date: datetime.date | None, wanted: Sequence[str]) -> Draft:
    feed = Feed(source)
    tables = _Tables(feed, wanted)
    agencies, routes, stops = tables.agencies, tables.routes, tables.stops
    date = date or tables.usual_date()
    services, unlisted = tables.calendar.require(date), set(tables.calendar.unlisted())
    for trip in tables.trips:
        if trip.service in unlisted:
            feed.leave_out(
                trip.id,
                f"Train {trip.id} is left out. {feed.name}/trips.txt: the trains of service "
                f"{trip.service!r} are left out; list it in calendar.txt or calendar_dates.txt",
            )
    trips = read_trips(feed, [t for t in tables.trips if t.service in services], stops, routes)

    used = {trip.route for trip in trips}
    running = [entry for entry in routes.values() if entry.route.id in used]
    names = [entry.route.name for entry in running]
    if not wanted or len(names) > _MOST_NAMES:
        owners = Counter(agencies.get(entry.agency) or agencies[""] for entry in running)
        names = [name for name, _ in owners.most_common(_MOST_NAMES)]
    return Draft(
        name=listed(names),
        timezone=tables.timezone,
        date=date,
        stops=stops,
        routes=tuple(entry.route for entry in running),
        trips=tuple(trips),
        notes=feed.notes(),
    )


def _read_agencies(feed: Feed, translations: Translations) -> tuple[dict[str, Text], str]:
    """Each agency's name, with the first also under "", and the time zone that they share."""
    table = feed.required("agency")
    names: dict[str, Text] = {}
    timezone = ""
    for zone, agency, name in table.rows(["agency_timezone"], ["agency_id", "agency_name"]):
        names[agency] = translations.text("agency", "agency_name", agency, name or "Railway")
        names.setdefault("", names[agency])
        if not timezone:
            try:
                timezone = ZoneInfo(zone).key
            except (KeyError, ValueError, OSError) as error:
                cure = "give agency_timezone a name such as Asia/Tokyo"
                raise table.fault(f"{zone!r} is not a time zone", cure) from error
    if not timezone:
        table.line = 2
        raise table.fault("there is no agency", "add one, with its agency_timezone")
    return names, timezone
