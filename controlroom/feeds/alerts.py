"""Another system's alerts, as the dispatcher reads them."""

from msgspec import Struct

from controlroom.feeds.message import Proto, entities, pb, text
from controlroom.feeds.naming import Naming
from rescheduling.railway.plan import Plan
from rescheduling.railway.text import Text, listed

_MOST_KEPT = 200
_MOST_SUBJECTS = 8


class Alert(Struct, frozen=True):
    id: str
    header: Text
    description: Text
    effect: str  # the specification's name for it
    concerns: Text  # routes, stations and trains; empty for the whole railway
    periods: list[tuple[int, int | None]]  # Unix times; none means always

    def is_active(self, instant: float) -> bool:
        periods = self.periods or [(0, None)]
        return any(start <= instant and (end is None or instant < end) for start, end in periods)


def read_alerts(message: Proto, plan: Plan, naming: Naming) -> tuple[list[Alert], list[str]]:
    """Those that concern this railway, and the ids of those that do not."""
    routes = {route.id: route.name for route in plan.routes}
    stations = {station.id: station.name for station in plan.stations}

    def subject(selector: Proto) -> Text | None:
        """All that a selector names must be ours."""
        names: list[Text | None] = []
        if route := text(selector.route_id) or text(selector.trip.route_id):
            names.append(routes.get(route))
        if trip := text(selector.trip.trip_id):
            trains = naming.trains_of.get(trip)
            names.append(Text.same(plan.trains[trains[0]].number) if trains else None)
        if stop := text(selector.stop_id):
            names.append(stations.get(naming.station_of(stop) or ""))
        return None if None in names else listed(filter(None, names), " ", " ")

    ours, others = [], []
    for entity in entities(message, "alerts"):
        alert = entity.alert
        subjects = dict.fromkeys(filter(None, map(subject, alert.informed_entity)))
        if alert.informed_entity and not subjects:
            others.append(text(entity.id))
            continue
        named = [each for each in subjects if each.en]
        more = ["…"] if named[_MOST_SUBJECTS:] else []
        effect, description = pb.Alert.Effect.Name(alert.effect), _words(alert.description_text)
        header = next(filter(lambda each: each.en, (_words(alert.header_text), description)), None)
        ours.append(
            Alert(
                text(entity.id),
                header or Text.same(effect),
                Text.same("") if header == description else description,
                effect,
                listed([*named[:_MOST_SUBJECTS], *more]),
                [(each.start, each.end or None) for each in alert.active_period[:_MOST_KEPT]],
            )
        )
    return ours[:_MOST_KEPT], others


def _words(translated: Proto) -> Text:
    by_language = {
        text(each.language).lower().partition("-")[0]: text(each.text)
        for each in reversed(translated.translation)
    }
    english = by_language.get("en") or by_language.get("") or ""
    english = english or next(reversed(by_language.values()), "")
    return Text(english, by_language.get("ja") or by_language.get("") or english)
