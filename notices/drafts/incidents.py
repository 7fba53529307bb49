"""Drafts for the trains that will meet a blockage, a speed restriction or a closed track."""

from collections.abc import Container, Iterator

import numpy as np
from msgspec.structs import replace

from notices.wording import Draft, draft, sentence
from rescheduling.railway.service_time import MINUTE, clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import stretches, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import ClosedPlatform, Incident, LineIncident, SpeedRestriction

HORIZON = 45 * MINUTE
"""A train is told this long before it is due, so that a long incident does not flood the cab."""

_OPEN = Text("Open", "開通")


def incident_drafts(day: Forecast, told: Container[str]) -> Iterator[Draft]:
    """A train that has been told stays so, and hears of every change in the expected end."""
    for revision, incident in day.log.incidents.items():
        if not isinstance(incident, LineIncident | ClosedPlatform):
            continue
        for first, last in _places(day, incident):
            key = f"{incident.kind} {first // 2} {revision}"
            if key in told or _meets(day, incident, first, last):
                words, old, new = _words(day, incident, first // 2)
                found = draft(day, incident.kind, first, words, old, new)
                if isinstance(incident, LineIncident):
                    place = incident.where(day.working.layout)
                    found = found._replace(wording=replace(found.wording, place=place))
                yield found._replace(key=key, event=last, entry=revision)


def _places(day: Forecast, incident: LineIncident | ClosedPlatform) -> list[tuple[int, int]]:
    """The first and last call events of each passage that has not long been over."""
    working = day.working
    recent = day.moving & (day.times >= day.now - HORIZON)
    if isinstance(incident, ClosedPlatform):
        calls = where(day.track == incident.closed_track(working.layout))
        events = 2 * calls + np.where(day.moving[2 * calls + ARRIVAL], ARRIVAL, DEPARTURE)
        return [(event, event) for event in events[recent[events]].tolist()]
    hops = np.isin(working.calls.line, incident.lines(working.layout)) & day.moving[DEPARTURE::2]
    passages = ((2 * first + DEPARTURE, 2 * last + ARRIVAL) for first, last in stretches(hops))
    return [(first, last) for first, last in passages if recent[last]]


def _meets(day: Forecast, incident: Incident, first: int, last: int) -> bool:
    due = day.visits.working.item(day.visits.event_of[first])
    soon = max(due, day.now) < incident.until and max(due, incident.start) <= day.now + HORIZON
    # A train that is queued behind it meets it, though it will not get there until it is over.
    return soon and day.times.item(last) >= incident.start and not day.happened[last]


def _words(
    day: Forecast, incident: LineIncident | ClosedPlatform, call: int
) -> tuple[Text, Text, Text]:
    until, layout = clock(incident.until), day.working.layout
    if isinstance(incident, ClosedPlatform):
        en = "Track {track} at {station} is closed until about {until}. {train} must not enter it."
        ja = "{station}の{track}番線は{until}頃まで使用停止です。{train}は進入しないでください。"
        new = say("Closed until {until}", "{until}まで使用停止", until=until)
        return sentence(day, call, en, ja, track=incident.track, until=until), _OPEN, new
    values = {"where": incident.where(layout), "until": until}
    if isinstance(incident, SpeedRestriction):
        en = "Keep {train} to {kmh} km/h over {where}, until about {until}."
        ja = "{train}は{where}を{kmh}km/h以下で徐行してください（{until}頃まで）。"
        new = say("{kmh} km/h until {until}", "{until}まで{kmh}km/h", kmh=incident.kmh, until=until)
        words = sentence(day, call, en, ja, kmh=incident.kmh, **values)
        return words, Text("Line speed", "所定速度"), new
    en = "{where} is blocked until about {until}. {train} must not enter it before then."
    ja = "{where}は{until}頃まで不通です。{train}はそれまで進入しないでください。"
    new = say("Blocked until {until}", "{until}まで不通", until=until)
    return sentence(day, call, en, ja, **values), _OPEN, new
