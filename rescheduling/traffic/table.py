"""The day as a table, one row for each call, for a spreadsheet."""

from collections.abc import Iterator

from rescheduling.railway.service_time import clock
from rescheduling.railway.spreadsheet import to_csv
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast

HEADER = (
    "train",
    "number",
    "station",
    "station_name",
    "stops",
    "planned_track",
    "track",
    "formations",
    "planned_arrival",
    "arrival",
    "arrival_delay_s",
    "arrival_is",
    "planned_departure",
    "departure",
    "departure_delay_s",
    "departure_is",
)


def day_table(day: Forecast, language: str | None = None) -> bytes:
    return to_csv(HEADER, _rows(day, language))


def _rows(day: Forecast, language: str | None) -> Iterator[tuple[object, ...]]:
    working, tracks = day.working, day.working.layout.tracks
    planned = working.planned.times().tolist()

    def event(number: int, hop: int) -> tuple[object, ...]:
        if hop < 0 or not working.calls.onward[hop]:
            return "", "", "", ""
        due = clock(planned[number], exact=True)
        if not day.moving[number]:
            return due, "", "", "no formation" if working.runs[hop] else "cancelled"
        kind = "assumed" if day.happened[number] else "forecast"
        kind = "reported" if day.log.seen.is_reported(number) else kind
        return due, clock(day.times[number], exact=True), day.delay.item(number), kind

    for call in range(len(working.runs)):
        train, station = working.trains[working.train_of(call)], working.station(call)
        formations = day.formations(2 * call + DEPARTURE) or day.formations(2 * call + ARRIVAL)
        names = (
            train.id,
            train.number,
            station.id,
            station.name.in_language(language),
            "yes" if working.calls.stops[call] else "no",
            tracks[working.planned.track[call]].id,
            tracks[day.track[call]].id,
            " ".join(map(working.formation_id, formations)),
        )
        times = *event(2 * call + ARRIVAL, call - 1), *event(2 * call + DEPARTURE, call)
        yield *names, *times
