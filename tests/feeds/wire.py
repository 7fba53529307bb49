"""GTFS-Realtime written by hand, and a desk with no database that takes it."""

from google.transit import gtfs_realtime_pb2 as pb

from controlroom.feeds import intake
from controlroom.feeds.applying import Ledger
from controlroom.feeds.matching import Timetable
from controlroom.feeds.message import read_message
from controlroom.feeds.naming import Naming
from rescheduling.railway.service_time import parse_clock, to_instant
from rescheduling.railway.sources import Source
from rescheduling.railway.timetable import read_plan
from tests.drawn import DATE
from tests.railway.feeds import write_feed
from tests.traffic.desk import Desk


def unix(time, date=DATE, zone="Asia/Tokyo"):
    return int(to_instant(parse_clock(time), date, zone).timestamp())


def stop(name, arrival=None, departure=None, *, state="SCHEDULED", **fields):
    """A name is a stop id or a sequence. An event is a time, a delay in seconds, or its fields."""

    def event(given):
        if isinstance(given, str):
            return {"time": unix(given)}
        return {"delay": given} if isinstance(given, int) else given

    key = "stop_id" if isinstance(name, str) else "stop_sequence"
    events = {"arrival": event(arrival), "departure": event(departure)}
    return {key: name, "schedule_relationship": state, **events, **fields}


def trip(name, *stops, state="SCHEDULED", more=None, **descriptor):
    descriptor |= {"trip_id": name, "schedule_relationship": state}
    return {"trip_update": {"trip": descriptor, "stop_time_update": stops, **(more or {})}}


def vehicle(name, status=None, **fields):
    return {"vehicle": {"trip": {"trip_id": name}, "current_status": status, **fields}}


def message(stamp, *entities, **header):
    header |= {"gtfs_realtime_version": "2.0", "timestamp": stamp}
    numbered = [{"id": str(n), **entity} for n, entity in enumerate(entities)]
    return pb.FeedMessage(header=header, entity=numbered).SerializeToString()


class FedDesk(Desk):
    def __init__(self, plan, now, source=None):
        super().__init__(plan, now)
        self.naming, self.ledger = Naming(plan, source), Ledger()

    @classmethod
    def of_gtfs(cls, folder, now, trains, **tables):
        write_feed(folder, trains, **tables)
        return cls(read_plan(folder, DATE), now, Source.open(folder))

    @property
    def instant(self):
        return Timetable(self.day.working, self.naming).start + self.day.now

    def hear(self, *entities, stamp=None):
        kind = "vehicle-positions" if entities and "vehicle" in entities[0] else "trip-updates"
        return self.take(message(self.instant if stamp is None else stamp, *entities), kind)

    def take(self, content, kind="trip-updates"):
        read = read_message(content)
        stamp, days = read.header.timestamp, [Timetable(self.day.working, self.naming)]
        intake.require_timely(read, kind, self.instant)
        (parts,), strays = intake.by_day(read, kind, days, stamp or self.instant)
        applied = intake.take(self.day, self.naming, self.ledger, kind, parts, stamp)
        self.ledger = applied.ledger
        self._append(applied.entries)
        return intake.receipt([applied], strays)

    def reported(self, train, station, event):
        return self.log.seen.is_reported(2 * self.call(train, station) + (event == "departure"))

    def stops(self, train, station):
        return bool(self.day.working.calls.stops[self.call(train, station)])


def listed(receipt):
    return [(each.part, each.name, each.reason.en) for each in receipt.problems]
