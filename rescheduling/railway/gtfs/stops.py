"""The feed's stops, each with its parent station."""

from rescheduling.railway.derivation.draft import Stop
from rescheduling.railway.gtfs.feed import Feed
from rescheduling.railway.gtfs.translations import Translations
from rescheduling.railway.tables import number, without_point

_ENTRANCES_AND_NODES = (2, 3)


def read_stops(feed: Feed, translations: Translations) -> dict[str, Stop]:
    optional = ["stop_name", "stop_lat", "stop_lon", "parent_station", "platform_code"]
    rows = feed.required("stops").rows(["stop_id"], [*optional, "stop_code", "location_type"])
    stops = {}
    for stop, name, north, east, parent, platform, code, kind in rows:
        if number(kind) not in _ENTRANCES_AND_NODES:
            stops[stop] = Stop(
                id=stop,
                name=translations.text("stops", "stop_name", stop, name or stop),
                position=_position(number(north), number(east)),
                parent=parent,
                platform=without_point(platform),
                aliases=tuple(filter(None, (code, name))),
            )
    return stops


def _position(latitude: float | None, longitude: float | None) -> tuple[float, float] | None:
    """Feeds write 0, 0 where they do not know."""
    if latitude is None or longitude is None or latitude == longitude == 0:
        return None
    return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None
