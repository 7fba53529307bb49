"""Reading a station's yard and its patterns."""

import msgspec
from django.http import Http404

from rescheduling.shunting.patterns import Patterns, derive_patterns
from rescheduling.shunting.wire import PatternLists
from rescheduling.shunting.yard import Yard, yard_of
from rescheduling.traffic import store as days
from rescheduling.traffic.models import Day


def find_yard(day: Day, station: str) -> Yard:
    baseline = days.baseline_of(day)
    index = baseline.layout.station_index.get(station)
    if index is None or not baseline.layout.stations[index].stabling:
        raise Http404("There is no such station with sidings. They are listed under stations/.")
    return yard_of(baseline, index)


def patterns_of(day: Day, yard: Yard) -> PatternLists:
    baseline = days.baseline_of(day)
    saved = day.railway.station_patterns.filter(
        station=baseline.layout.stations[yard.station].id
    ).first()
    if saved:
        return PatternLists(msgspec.json.decode(saved.content, type=Patterns), derived=False)
    return PatternLists(derive_patterns(baseline, yard), derived=True)
