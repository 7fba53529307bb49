"""A dispatcher's desk with no database: a log, a clock, and the product's own doors."""

import msgspec

from controlroom.simulation.field import movements
from rescheduling.railway.service_time import clock, parse_clock
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decide import decide
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.reading import read_decision
from rescheduling.traffic.reports import take_reports
from rescheduling.traffic.warnings import list_warnings


def at(train, station=None):
    return {"train": train, "station": station}


class Desk:
    def __init__(self, plan, now="00:00"):
        self.log, self.entries = DayLog(Baseline(plan)), []
        self.wait_until(now)

    def wait_until(self, now):
        self.day = Forecast(self.log, parse_clock(now) if isinstance(now, str) else now)

    def _append(self, entries):
        self.entries += entries
        self.log = self.log.after(entries)
        self.day = Forecast(self.log, self.day.now)

    def decide(self, *decisions):
        """Returns the revision of the last."""
        outcome = decide(self.day, [read_decision(self.day, each) for each in decisions])
        # As the database would give them back.
        self._append(
            [
                entry._replace(content=msgspec.json.decode(text, type=type(entry.content)))
                for entry in outcome.entries
                for text in [msgspec.json.encode(entry.content)]
            ]
        )
        return self.log.revision

    def order(self, kind, *call, **fields):
        return self.decide({"kind": kind, **({"call": at(*call)} if call else {}), **fields})

    def withdraw(self, entry):
        return self.order("withdrawal", entry=entry)

    def send(self, *reports, typed=False):
        intake = take_reports(self.day, reports, typed=typed)
        self._append(intake.entries)
        return intake

    def report(self, train, station, event, time, *, typed=False, **fields):
        report = at(train, station) | {"event": event, "time": time, **fields}
        return self.send(report, typed=typed)

    def simulate(self, until, seed=1):
        reports = movements(self.log, self.day.now, until, seed)
        self.wait_until(until)
        return self.send(*reports)

    def call(self, train, station):
        return self.log.book.directory.call(train, station)

    def _time(self, event):
        if not self.day.moving[event]:
            return None
        return clock(self.day.times[event], exact=True).removesuffix(":00")

    def arrives(self, train, station):
        return self._time(2 * self.call(train, station))

    def leaves(self, train, station):
        return self._time(2 * self.call(train, station) + 1)

    def track(self, train, station):
        return self.day.working.layout.tracks[self.day.track[self.call(train, station)]].id

    def formations(self, train, station):
        formations = self.day.formations(2 * self.call(train, station) + 1)
        return [self.day.working.formation_id(each) for each in formations]

    def warnings(self, kind=None):
        return [each.words.en for each in list_warnings(self.day) if kind in (None, each.kind)]
