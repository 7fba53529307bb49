"""One day of a railway as a GTFS feed with TODS files beside it."""

import csv
import io
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence

from controlroom.workbook.export import Whole
from crew.roster import Aboard, Duty
from crew.travel import taxi_times
from rescheduling.railway.plan import Formation, Train
from rescheduling.railway.service_time import clock
from rolling_stock.roster import formations_for

_SERVICE, _AGENCY, _RAIL = "day", "railway", 2
_NO_ADDRESS = "https://example.org/"  # GTFS requires one, and a plan has none

_Row = dict[str, object]


def write_tods(whole: Whole) -> bytes:
    written = io.BytesIO()
    with zipfile.ZipFile(written, "w") as archive:
        for name, rows in _Feed(whole).tables.items():
            text = io.StringIO()
            writer = csv.DictWriter(text, list({column: 0 for row in rows for column in row}))
            writer.writeheader()
            writer.writerows(rows)
            entry = zipfile.ZipInfo(f"{name}.txt")
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text.getvalue().encode(), zipfile.ZIP_DEFLATED)
    return written.getvalue()


def _time(seconds: int) -> str:
    return clock(max(0, seconds), exact=True)


def _blocks(formations: Sequence[Formation]) -> dict[str, str]:
    """A trip has one block, so a coupled train takes the formation that goes furthest with it."""
    legs = sorted((g.last - g.first, g.train, f.id) for f in formations for g in f.legs)
    return {train: formation for _, train, formation in legs}


class _Feed:
    def __init__(self, whole: Whole) -> None:
        self.tables: dict[str, list[_Row]] = defaultdict(list)
        self._whole, self._plan, self._baseline = whole, whole.baseline.plan, whole.baseline
        plan, self._block = self._plan, _blocks(formations_for(whole.fleet, self._plan.formations))
        date = f"{plan.date:%Y%m%d}"
        legs = [g for duty in whole.roster.duties for g in duty.legs if isinstance(g, Aboard)]
        self._reliefs = {call for leg in legs for call in (leg.first, leg.last)}
        self._add(
            "agency",
            agency_id=_AGENCY,
            agency_name=plan.name.en,
            agency_url=_NO_ADDRESS,
            agency_timezone=plan.timezone,
        )
        self._translate("agency", "agency_name", _AGENCY, plan.name.en, plan.name.ja)
        self._add("calendar_dates", service_id=_SERVICE, date=date, exception_type=1)
        for route in plan.routes:
            names = {"route_long_name": route.name.en, "route_color": (route.colour or "")[1:]}
            self._add("routes", route_id=route.id, agency_id=_AGENCY, route_type=_RAIL, **names)
            self._translate("routes", "route_long_name", route.id, route.name.en, route.name.ja)
        self._stops = self._add_stops()
        for train in plan.trains:
            self._add_trip(train)
        worked = set(self._block.values())
        for name in (formation.id for formation in plan.formations):
            self._add("vehicles", vehicle_id=name, vehicle_label=name)
            if name in worked:
                block = {"service_id": _SERVICE, "block_id": name, "vehicle_id": name}
                self._add("vehicle_assignments", date=date, **block)
        for duty in whole.roster.duties:
            job = "Driver" if duty.task == "drive" else "Conductor"
            for sequence, event in enumerate(self._events(duty), 1):
                run = {"service_id": _SERVICE, "run_id": duty.id, "event_sequence": sequence}
                self._add("run_events", **run, job_type=job, **event)
        duties = {duty.id for duty in whole.roster.duties}
        for name, employee in (each for each in whole.people if each[0] in duties):
            person = {"service_id": _SERVICE, "run_id": name, "employee_id": employee}
            self._add("employee_run_dates", date=date, **person)

    def _add(self, table: str, **row: object) -> None:
        self.tables[table].append(row)

    def _translate(self, table: str, field: str, record: str, en: str, ja: str) -> None:
        if en != ja:
            about = {"table_name": table, "field_name": field, "record_id": record}
            self._add("translations", **about, language="ja", translation=ja)

    def _add_stops(self) -> dict[tuple[str, str], str]:
        """A station, with a stop for each track. One with only empty trains is TODS's."""
        public = {c.station for train in self._plan.trains if not train.empty for c in train.calls}
        stops, taken = {}, {station.id for station in self._plan.stations}
        for station in self._plan.stations:
            table = "stops" if station.id in public else "stops_supplement"
            place = {
                "stop_name": station.name.en,
                "stop_lat": station.latitude,
                "stop_lon": station.longitude,
            }
            depot = {"TODS_location_type": "depot"} if station.depot and table != "stops" else {}
            self._add(table, stop_id=station.id, **place, location_type=1, **depot)
            self._translate("stops", "stop_name", station.id, station.name.en, station.name.ja)
            for track in station.tracks:
                stop = f"{station.id}:{track.id}"
                while stop in taken:
                    stop += ":"
                taken.add(stop)
                stops[station.id, track.id] = stop
                self._add(
                    table, stop_id=stop, **place, parent_station=station.id, platform_code=track.id
                )
        return stops

    def _add_trip(self, train: Train) -> None:
        ending, first = "_supplement" * train.empty, self._baseline.call(train.id, 0)
        self._add(
            f"trips{ending}",
            route_id=train.route,
            service_id=_SERVICE,
            trip_id=train.id,
            trip_short_name=train.number,
            block_id=self._block.get(train.id, ""),
            **({"TODS_trip_type": "deadhead"} if train.empty else {}),
        )
        for index, call in enumerate(train.calls):
            if call.stops or not call.interpolated or first + index in self._reliefs:
                self._add(
                    f"stop_times{ending}",
                    trip_id=train.id,
                    stop_sequence=index + 1,
                    stop_id=self._stops[call.station, call.track],
                    arrival_time=_time(call.arrival),
                    departure_time=_time(call.departure),
                    pickup_type=int(not call.stops),
                    drop_off_type=int(not call.stops),
                    timepoint=int(not call.interpolated),
                )

    def _events(self, duty: Duty) -> Iterator[_Row]:
        def event(kind: str, start: str, starts: int, end: str, ends: int) -> _Row:
            times = {"start_time": _time(starts), "end_time": _time(ends)}
            return {"event_type": kind, "start_location": start, "end_location": end, **times}

        baseline, rules = self._baseline, self._whole.roster.rules
        index, taxi = baseline.layout.station_index, taxi_times(baseline.layout, rules.taxi_kmh)
        free = duty.sign_on + rules.prepare
        yield event("Sign-on", duty.start, duty.sign_on, duty.start, free)
        if duty.reserve:
            yield event("Standby", duty.start, duty.sign_on, duty.start, duty.sign_off)
        for leg in duty.legs:
            if not isinstance(leg, Aboard):
                leaves = max(free, leg.since)
                free = leaves + taxi.item(index[leg.origin], index[leg.destination])
                yield event("Taxi", leg.origin, leaves, leg.destination, free)
                continue
            train = self._plan.trains[baseline.calls.train.item(leg.first)]
            first, last = (call - baseline.call(train.id, 0) for call in (leg.first, leg.last))
            ends = train.calls[first], train.calls[last]
            start, end = (self._stops[call.station, call.track] for call in ends)
            kind, free = "Ride" if leg.rides else "Work", train.calls[last].arrival
            yield event(kind, start, train.calls[first].departure, end, free) | {
                "trip_id": train.id,
                "block_id": self._block.get(train.id, ""),
                "start_mid_trip": 1 if first else 2,
                "end_mid_trip": 1 if last < len(train.calls) - 1 else 2,
            }
        yield event("Sign-off", duty.end, min(free, duty.sign_off), duty.end, duty.sign_off)
