"""Read one service day of a GTFS feed as a draft."""

import datetime
from collections import Counter
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from rescheduling.railway.contents import Choice, Contents
from rescheduling.railway.derivation import derive
from rescheduling.railway.derivation.draft import Draft
from rescheduling.railway.gtfs.calendar import Calendar
from rescheduling.railway.gtfs.feed import Feed, file_names
from rescheduling.railway.gtfs.routes import choose_routes
from rescheduling.railway.gtfs.stops import read_stops
from rescheduling.railway.gtfs.translations import Translations
from rescheduling.railway.gtfs.trips import list_trips, read_trips
from rescheduling.railway.plan import Plan
from rescheduling.railway.sources import Source
from rescheduling.railway.text import Text, listed

_MOST_NAMES = 2  # in the railway's own name


def find_feed(source: Source) -> Source | None:
    return source.folder_with(*file_names("stop_times"), *file_names("trips"))


def contents(source: Source) -> Contents | None:
    if (found := find_feed(source)) is None:
        return None
    feed = Feed(found)
    translations = Translations(feed)
    today = datetime.datetime.now(ZoneInfo(_read_agencies(feed, translations)[1])).date()
    routes, others = choose_routes(feed, translations, ())
    trips = list_trips(feed, routes, others)
    calendar, used = Calendar(feed, Counter(t.service for t in trips)), {t.route for t in trips}
    offered = tuple(each.route for each in routes.values() if each.route.id in used)
    return Contents("GTFS", offered, usual_date=calendar.usual_date(today))


def read(source: Source, choice: Choice) -> Plan | None:
    feed = find_feed(source)
    return derive(read_draft(feed, choice.date, choice.routes)) if feed else None


def read_draft(source: Source, date: datetime.date | None, wanted: Sequence[str]) -> Draft:
    feed = Feed(source)
    translations = Translations(feed)
    agencies, timezone = _read_agencies(feed, translations)
    routes, others = choose_routes(feed, translations, wanted)
    listed_trips = list_trips(feed, routes, others)
    calendar = Calendar(feed, Counter(trip.service for trip in listed_trips))
    date = date or calendar.usual_date(datetime.datetime.now(ZoneInfo(timezone)).date())
    services = calendar.require(date)
    for service in calendar.unlisted():
        feed.note(
            "services have no dates",
            f"{feed.name}/trips.txt: the trains of service {service!r} are left out; "
            "list it in calendar.txt or calendar_dates.txt",
        )
    stops = read_stops(feed, translations)
    trips = read_trips(feed, [t for t in listed_trips if t.service in services], stops, routes)

    used = {trip.route for trip in trips}
    running = [entry for entry in routes.values() if entry.route.id in used]
    names = [entry.route.name for entry in running]
    if not wanted or len(names) > _MOST_NAMES:
        owners = Counter(agencies.get(entry.agency) or agencies[""] for entry in running)
        names = [name for name, _ in owners.most_common(_MOST_NAMES)]
    return Draft(
        name=listed(names),
        timezone=timezone,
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
