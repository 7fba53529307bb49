"""The feed's routes, and which of them were asked for."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from rescheduling.railway.errors import BadInput
from rescheduling.railway.gtfs.feed import Feed
from rescheduling.railway.gtfs.translations import Translations
from rescheduling.railway.plan import Route
from rescheduling.railway.tables import number
from rescheduling.railway.text import Text

# Tram, metro, rail, cable tram and monorail, then the extended types for the same.
_ON_RAILS = {0, 1, 2, 5, 12, *range(100, 200), *range(300, 700), *range(900, 1000)}
_MOST_LISTED = 40


class FeedRoute(NamedTuple):
    route: Route
    agency: str
    short_name: str
    names: frozenset[str]
    on_rails: bool


def choose_routes(
    feed: Feed, translations: Translations, wanted: Sequence[str]
) -> tuple[dict[str, FeedRoute], set[str]]:
    """The chosen routes, and the ids of the others."""
    table = feed.required("routes")
    optional = ["route_short_name", "route_long_name", "route_color", "agency_id"]
    routes: dict[str, FeedRoute] = {}
    for route, kind, short, long, colour, agency in table.rows(
        ["route_id", "route_type"], optional
    ):
        if number(kind) is None and not wanted:
            problem = f"route {route} is left out, as {kind!r} is not a route_type"
            feed.note("routes are left out", table.describe(problem, "write 2 for rail"))
        short_name = translations.text("routes", "route_short_name", route, short)
        long_name = translations.text("routes", "route_long_name", route, long)
        name = long_name if long else short_name if short else Text.same(route)
        names = {short, long, short_name.en, short_name.ja, long_name.en, long_name.ja} - {""}
        routes[route] = FeedRoute(
            Route(route, name, _colour(colour)),
            agency,
            short,
            frozenset(map(_plain, names)),
            number(kind) in _ON_RAILS,
        )
    if not routes:
        raise BadInput(f"{table.name}: it lists no route; add the routes that trips.txt names")

    chosen = set() if wanted else {key for key, entry in routes.items() if entry.on_rails}
    for words in wanted:
        named = [key for key, entry in routes.items() if _plain(words) in entry.names]
        if words not in routes and not named:
            raise BadInput(f"{table.name}: there is no route {words!r}; {_choices(routes, words)}")
        chosen.update([words] if words in routes else named)
    if not chosen:
        raise BadInput(f"{table.name}: no route is rail, metro or tram; {_choices(routes, '')}")
    return {key: entry for key, entry in routes.items() if key in chosen}, routes.keys() - chosen


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _colour(cell: str) -> str | None:
    match = re.fullmatch(r"#?([0-9a-f]{6})", cell.lower())
    return f"#{match[1]}" if match else None


def _choices(routes: dict[str, FeedRoute], words: str) -> str:
    alike = [e for e in routes.values() if words and any(_plain(words) in n for n in e.names)]
    entries = alike or [entry for entry in routes.values() if entry.on_rails] or [*routes.values()]
    shown = ", ".join(f"{e.route.id} ({e.route.name})" for e in entries[:_MOST_LISTED])
    more = f" and {len(entries) - _MOST_LISTED} more" if len(entries) > _MOST_LISTED else ""
    return f"choose a route by id or name from {shown}{more}"
