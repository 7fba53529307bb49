"""What the source timetable calls each train and call. The plan keeps no stop sequence."""

from collections import defaultdict
from typing import NamedTuple

from rescheduling.railway.gtfs import find_feed
from rescheduling.railway.gtfs.feed import Feed
from rescheduling.railway.plan import Plan, Station, Train
from rescheduling.railway.sources import Source
from rescheduling.railway.tables import number, without_point


class StopTime(NamedTuple):
    """A row of stop_times.txt, with the index of its call in the train."""

    sequence: int
    stop: str
    index_of_call: int


class TripName(NamedTuple):
    trip: str
    start_time: str  # of one run of a frequency-based trip; otherwise ""
    exact: bool  # False if it keeps a headway and not a timetable


class Naming:
    """With no GTFS source, trips are trains, stops are stations, and sequences count from 1."""

    def __init__(self, plan: Plan, source: Source | None = None) -> None:
        self._stations = {station.id: station for station in plan.stations}
        self._station_of = {alias: each.id for each in plan.stations for alias in each.aliases}
        self._station_of |= {stop: each.id for each in plan.stations for stop in each.platforms}
        self._station_of |= {each.id: each.id for each in plan.stations}
        self._rows: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._exact: dict[str, bool] = {}  # of the frequency-based trips
        self._platform_codes: dict[str, str] = {}
        self._usual_stops: dict[str, str] = {}
        self._stop_times: dict[str, list[StopTime]] = {}
        self._planned = {train.id for train in plan.trains}
        self.directions: dict[str, str] = {}
        if source and (found := find_feed(source)):
            self._read(Feed(found))
        self.trains_of: dict[str, list[int]] = defaultdict(list)  # by trip id
        for index, train in enumerate(plan.trains):
            self.trains_of[self.name(train).trip].append(index)

    def _read(self, feed: Feed) -> None:
        wanted = self._planned | {train.rpartition("@")[0] for train in self._planned}
        for trip, exact in feed.optional("frequencies").rows(["trip_id"], ["exact_times"]):
            self._exact[trip] = number(exact) == 1
        for trip, way in feed.required("trips").rows(["trip_id"], ["direction_id"], only=wanted):
            self.directions[trip] = without_point(way)
        for stop, code in feed.required("stops").rows(["stop_id"], ["platform_code"]):
            self._platform_codes[stop] = without_point(code)
        columns = ["trip_id", "stop_sequence", "stop_id"]
        for trip, sequence, stop in feed.required("stop_times").rows(columns, only=wanted):
            if (place := number(sequence)) is not None and 0 <= place < 1 << 32:
                self._rows[trip].append((int(place), stop))
                self._usual_stops.setdefault(self._station_of.get(stop, ""), stop)

    def name(self, train: Train) -> TripName:
        trip, _, start = train.id.rpartition("@")
        if trip in self._exact:
            return TripName(trip, start, self._exact[trip])
        return TripName(train.id, "", True)

    def station_of(self, stop: str) -> str | None:
        return self._station_of.get(stop)

    def stop_times(self, train: Train) -> list[StopTime]:
        if train.id not in self._planned:
            return self._counted(train)
        if train.id not in self._stop_times:
            self._stop_times[train.id] = self._aligned(train) or self._counted(train)
        return self._stop_times[train.id]

    def track_of(self, stop: str, station: Station) -> str | None:
        """The track that a stop names. One that no train is planned to use may not be laid."""
        return station.platforms.get(stop) or self._platform_codes.get(stop) or None

    def stop_of(self, track: str, station: Station) -> str | None:
        """The stop that names a track, if any does."""
        stops = (*station.platforms, *station.aliases)
        named = [stop for stop in stops if self.track_of(stop, station) == track]
        # One that says which platform it is comes before one that trains merely tend to use.
        return min(named, key=lambda stop: not self._platform_codes.get(stop), default=None)

    def _aligned(self, train: Train) -> list[StopTime]:
        way, found, index = [call.station for call in train.calls], [], 0
        for sequence, stop in sorted(self._rows.get(self.name(train).trip, ())):
            if (station := self._station_of.get(stop)) in way[index:]:
                index = way.index(station, index)
                found.append(StopTime(sequence, stop, index))
        return found

    def _counted(self, train: Train) -> list[StopTime]:
        stops = [(index, call) for index, call in enumerate(train.calls) if call.stops]
        return [
            StopTime(sequence, self._stop_for(call.station, call.track), index)
            for sequence, (index, call) in enumerate(stops, 1)
        ]

    def _stop_for(self, station: str, track: str) -> str:
        named = self.stop_of(track, self._stations[station])
        return named or self._usual_stops.get(station, station)
