"""Drafts about how a train runs: its times, stops, tracks and lines."""

from collections.abc import Iterator

import numpy as np

from notices.wording import Draft, draft, sentence
from rescheduling.railway.service_time import MINUTE, clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import stretches, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.wording import line_name

_STOP, _PASS = Text("Stop", "停車"), Text("Pass", "通過")


def running_drafts(day: Forecast) -> Iterator[Draft]:
    for source in (_holds, _later, _retimed, _connections, _sequences, _tracks, _lines, _stops):
        yield from (each for each in source(day) if day.working.schedules(each.event))


def _time(seconds: int) -> str:
    return clock(seconds, exact=seconds % MINUTE != 0)


def _leaves(seconds: int) -> Text:
    return say("Leave {time}", "{time}発", time=_time(seconds))


def _due_out(day: Forecast, call: int) -> Text:
    return _leaves(day.working.calls.departure.item(call))


def _holds(day: Forecast) -> Iterator[Draft]:
    for call in day.working.holds:
        words = sentence(
            day,
            call,
            "Hold {train} at {station} until you are released.",
            "{train}は{station}で抑止します。解除まで発車しないでください。",
        )
        held = Text("Wait until released", "解除まで抑止")
        yield draft(day, "hold", 2 * call + DEPARTURE, words, _due_out(day, call), held)


def _later(day: Forecast) -> Iterator[Draft]:
    for call, time in day.working.not_before.items():
        if time > day.working.calls.departure[call]:
            words = sentence(
                day,
                call,
                "{train} is to leave {station} no earlier than {time}.",
                "{train}は{station}を{time}まで延発してください。",
                time=_time(time),
            )
            new = say("Not before {time}", "{time}以降に発車", time=_time(time))
            later = draft(day, "not_before", 2 * call + DEPARTURE, words, _due_out(day, call), new)
            yield later._replace(kind="running")


def _retimed(day: Forecast) -> Iterator[Draft]:
    calls, planned = day.working.calls, day.working.planned
    shift = calls.departure - planned.departure
    before = np.where(np.roll(calls.onward, 1), np.roll(shift, 1), 0)
    for call in where((shift != before) & calls.onward).tolist():
        time = calls.departure.item(call)
        words = sentence(
            day,
            call,
            "{train} leaves {station} at {time}, and keeps to its new times from there.",
            "{train}は{station}を{time}発とし、以降は変更後の時刻で運転してください。",
            time=_time(time),
        )
        old = _leaves(planned.departure.item(call) + before.item(call))
        yield draft(day, "retime", 2 * call + DEPARTURE, words, old, _leaves(time))


def _connections(day: Forecast) -> Iterator[Draft]:
    for feeder, call in day.working.connections:
        other = day.working.number(feeder)
        words = sentence(
            day,
            call,
            "{train} is to wait at {station} for passengers from {other}.",
            "{train}は{station}で{other}の接続を取ってから発車してください。",
            other=other,
        )
        new = say("Wait for {other}", "{other}の接続待ち", other=other)
        old = _due_out(day, call)
        yield draft(day, "connection", 2 * call + DEPARTURE, words, old, new, feeder)


def _sequences(day: Forecast) -> Iterator[Draft]:
    working, pairs = day.working, day.working.precedences
    for first, second in sorted(pairs):
        if (first - 1, second - 1) in pairs:
            continue  # they only keep the sequence that they were given further back
        for call, other, leads in ((first, second, True), (second, first, False)):
            turns = [
                say("ahead of {other}", "{other}より先発", other=working.number(other)),
                say("behind {other}", "{other}より後発", other=working.number(other)),
            ]
            new, old = turns if leads else reversed(turns)
            words = sentence(
                day,
                call,
                "{train} leaves {station} {turn}.",
                "{train}は{station}を{turn}とします。",
                turn=new,
            )
            yield draft(day, "sequence", 2 * call + DEPARTURE, words, old, new, other)


def _tracks(day: Forecast) -> Iterator[Draft]:
    working = day.working
    for call, track in working.tracks.items():
        if track != working.planned.track[call]:
            old, new = (
                say("track {n}", "{n}番線", n=working.layout.tracks[each].id)
                for each in (working.planned.track.item(call), track)
            )
            words = sentence(
                day,
                call,
                "{train} uses {new} at {station}.",
                "{train}は{station}の着発線を{new}に変更します。",
                new=new,
            )
            event = 2 * call + (ARRIVAL if working.schedules(2 * call + ARRIVAL) else DEPARTURE)
            yield draft(day, "track", event, words, old, new)


def _lines(day: Forecast) -> Iterator[Draft]:
    working = day.working
    for first, last in stretches((working.calls.line != working.planned.line) & working.runs):
        old, line = (
            line_name(working.layout.lines[calls.line[first]].id)
            for calls in (working.planned, working.calls)
        )
        new = say("{line} to {end}", "{end}まで{line}", line=line, end=working.station(last).name)
        words = sentence(
            day,
            first,
            "From {station}, {train} takes the {new}, which is worked both ways.",
            "{train}は{station}から{new}を単線運転してください。",
            new=new,
        )
        yield draft(day, "line", 2 * first + DEPARTURE, words, old, new)._replace(event=2 * last)


def _stops(day: Forecast) -> Iterator[Draft]:
    for call in where(day.working.calls.stops != day.working.planned.stops).tolist():
        if day.working.calls.stops[call]:
            words = sentence(
                day,
                call,
                "Stop {train} at {station}.",
                "{train}は{station}に臨時停車してください。",
            )
            yield draft(day, "add_stop", 2 * call + DEPARTURE, words, _PASS, _STOP)
        else:
            words = sentence(
                day,
                call,
                "Do not stop {train} at {station}.",
                "{train}は{station}を臨時通過してください。",
            )
            yield draft(day, "skip_stop", 2 * call + DEPARTURE, words, _STOP, _PASS)
