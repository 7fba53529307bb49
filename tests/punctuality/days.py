"""Invented records."""

import datetime
import random

from rescheduling.punctuality.tides import read_records
from rescheduling.railway.service_time import HOUR, clock

FIRST = datetime.date(2026, 5, 1)
HEADER = (
    "service_date,trip_id_performed,trip_stop_sequence,stop_id,schedule_arrival_time,"
    "schedule_departure_time,actual_arrival_time,actual_departure_time,track,alighting_1"
)


def row(day, train, sequence, stop, planned, actual, track="", people=""):
    date = FIRST + datetime.timedelta(days=day)
    times = ("" if t is None else f"{date}T{clock(t, exact=True)}" for t in (*planned, *actual))
    return ",".join(map(str, (date, train, sequence, stop, *times, track, people)))


def table(rows):
    return "\n".join([HEADER, *rows]).encode()


def read(rows):
    return read_records("records.csv", table(rows)).days


def line(days, mishap, trains=12, stops="ABCDEFGH", seed=0):
    """Trains 3 minutes apart, which recover 5 s a stop. `mishap` is of the train and the stop."""
    chance = random.Random(seed)
    for day in range(days):
        ahead = dict.fromkeys(stops, 0)
        for train in range(trains):
            delay = 0
            for n, stop in enumerate(stops):
                due = 8 * HOUR + 180 * train + 240 * n
                arrival = max(delay - 5, ahead[stop] - 40, 0)
                delay = ahead[stop] = arrival + mishap(train, stop, chance)
                yield row(day, train, n, stop, (due, due + 30), (due + arrival, due + 30 + delay))
