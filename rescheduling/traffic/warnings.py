"""What a dispatcher should know about a forecast."""

from collections.abc import Iterator

import numpy as np

from rescheduling.railway.service_time import MINUTE, clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NONE, Flags, stretches, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.causes import describe_deadlock, limit
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import ClosedPlatform
from rescheduling.traffic.observations import Source
from rescheduling.traffic.track_warnings import track_warnings
from rescheduling.traffic.wire import DayWarning
from rescheduling.traffic.wording import duration

OVERDUE = 3 * MINUTE
LONG_WAIT = 5 * MINUTE
_LINGERS = 30 * MINUTE  # how long a train that could not run stays in the list


def list_warnings(day: Forecast) -> list[DayWarning]:
    """Most urgent first."""
    checks = (
        _deadlocks,
        _no_formation,
        track_warnings,
        _shut_out,
        _between_stations,
        _connections,
        _stale,
    )
    found = {warning.id: warning for check in checks for warning in check(day)}
    return sorted(found.values(), key=lambda each: (each.severity != "urgent", each.time, each.id))


def _deadlocks(day: Forecast) -> Iterator[DayWarning]:
    for deadlock in day.solution.deadlocks:
        call = day.visits.call.item(deadlock.event // 2)
        if day.time[deadlock.event] >= day.now:
            yield DayWarning(
                f"deadlock-{call}",
                "deadlock",
                "urgent",
                describe_deadlock(day, deadlock),
                Text(
                    "Change a track or the sequence. Until then, later times are too early.",
                    "着発線か順序を変更してください。それまで、以降の予測は実際より早くなります。",
                ),
                day.time.item(deadlock.event),
                call,
            )


def _no_formation(day: Forecast) -> Iterator[DayWarning]:
    working = day.working
    for first, last in stretches(working.runs & ~day.moving[DEPARTURE::2]):
        if working.calls.departure[last - 1] >= day.now - _LINGERS:
            yield DayWarning(
                f"no-formation-{first}",
                "no_formation",
                "urgent",
                say(
                    "{train} has no formation from {station} to {end}",
                    "{train} {station}〜{end}間の編成が未定",
                    end=working.station(last).name,
                    **working.words(first),
                ),
                Text(
                    "Bring out a spare, change a working, or cancel it.",
                    "予備編成の出区、運用変更、または運休を手配してください。",
                ),
                working.calls.departure.item(first),
                first,
            )


def _shut_out(day: Forecast) -> Iterator[DayWarning]:
    """The trains that are first in line for a blocked section or a closed platform."""
    windows = day.solution.closures.windows
    events = np.repeat(np.arange(day.visits.events), np.diff(windows.start))
    waits = (day.time[events] == windows.closes) & (windows.closes > day.now)
    for event in events[waits].tolist():
        found, call = limit(day, event), day.visits.call.item(event // 2)
        if found.reason != "incident":
            continue
        incident = day.log.incidents[found.which]
        if isinstance(incident, ClosedPlatform):
            advice = Text("Give it another track.", "着発線を変更してください。")
        else:
            advice = Text(
                "Hold the trains behind it at platforms, and turn some back.",
                "後続列車を駅で抑止し、折返し運転を検討してください。",
            )
        yield DayWarning(
            f"shut-out-{call}",
            "shut_out",
            "caution",
            say(
                "{train} waits for {station} until {time}: {subject}"
                if event % 2 == ARRIVAL
                else "{train} waits at {station} until {time}: {subject}",
                "{train} {station}で{time}まで待機：{subject}",
                time=clock(found.time),
                subject=incident.subject(day.working),
                **day.working.words(call),
            ),
            advice,
            max(incident.start, day.visits.working.item(event)),
            call,
        )


def _between_stations(day: Forecast) -> Iterator[DayWarning]:
    working, calls = day.working, day.working.calls
    hops = where(day.pending[2::2] & (calls.line[:-1] != NONE))
    departs, arrives = day.times[2 * hops + DEPARTURE], day.times[2 * hops + 2]
    waits = arrives - departs - np.maximum(calls.arrival[hops + 1] - calls.departure[hops], 0)
    warned = set()
    for hop, wait in zip(
        *(each[waits >= LONG_WAIT].tolist() for each in (hops, waits)), strict=True
    ):
        found = limit(day, day.visits.event_of.item(2 * hop + 2))
        slowed = found.reason == "incident" and not isinstance(
            day.log.incidents[found.which], ClosedPlatform
        )
        # An estimate says when a train will arrive, and not where it lost the time.
        if slowed or found.reason == "estimate" or working.train_of(hop) in warned:
            continue
        warned.add(working.train_of(hop))
        words = working.words(hop) | {"next": working.station(hop + 1).name, "wait": duration(wait)}
        gone = day.happened[2 * hop + DEPARTURE]
        yield DayWarning(
            f"between-{hop}",
            "between_stations",
            "urgent" if gone else "caution",
            say(
                "{train} stands {wait} between {station} and {next}",
                "{train} {station}〜{next}間で{wait}の駅間停車",
                **words,
            ),
            say("Free a track at {next}.", "{next}の番線を空けてください。", **words)
            if gone
            else say("Hold it at {station}.", "{station}で抑止してください。", **words),
            day.time_of(2 * hop + DEPARTURE),
            hop,
        )


def _connections(day: Forecast) -> Iterator[DayWarning]:
    working, planned = day.working, day.working.planned
    for (feeder, onward), change in working.baseline.connections.items():
        arrives, departs = 2 * feeder + ARRIVAL, 2 * onward + DEPARTURE
        if (feeder, onward) in working.connections or not (
            day.pending[departs] and day.moving[arrives]
        ):
            continue
        needed = min(change, planned.departure.item(onward) - planned.arrival.item(feeder))
        short = day.times.item(arrives) + needed - day.times.item(departs)
        if short > 0:
            words = working.words(onward) | {
                "feeder": working.number(feeder),
                "by": duration(short),
            }
            yield DayWarning(
                f"connection-{feeder}-{onward}",
                "connection",
                "caution",
                say(
                    "Passengers from {feeder} miss {train} at {station} by {by}",
                    "{station}で{feeder}から{train}への接続が{by}不足",
                    **words,
                ),
                say(
                    "Hold the connection, or let {train} go.",
                    "{train}の接続待ちを判断してください。",
                    **words,
                ),
                day.times.item(departs),
                onward,
            )


def overdue(day: Forecast) -> dict[int, int]:
    """For each event that is waited for and long past due, when it was due."""
    events = where(day.awaited & (day.time == day.now)).tolist()
    due = {event: limit(day, event).time for event in events}
    return {event: time for event, time in due.items() if time < day.now - OVERDUE}


def unheard(day: Forecast) -> Flags:
    """By run: it is under way by the forecast, and a live feed has said nothing of it for long."""
    visits = day.visits
    silent = day.gone & ~day.log.seen.reported(visits.call_event) & (day.time < day.now - OVERDUE)
    if day.feed != "live" or not silent.any():
        return np.zeros(len(visits.first), np.bool_)
    numbers = np.arange(visits.events)
    newest = np.maximum.reduceat(np.where(silent, numbers, NONE)[:-2], 2 * visits.first)
    heard = day.gone & day.log.seen.reported(visits.call_event)
    heard |= day.history.source == Source.ESTIMATE
    last_heard = np.maximum.reduceat(np.where(heard, numbers, NONE)[:-2], 2 * visits.first)
    return np.asarray((newest > last_heard) & ~day.gone[2 * visits.last + ARRIVAL])


def _stale(day: Forecast) -> Iterator[DayWarning]:
    advice = Text(
        "Ask the driver, then type a report or enter an incident.",
        "乗務員に確認し、実績か支障を入力してください。",
    )
    for event, due in overdue(day).items():
        call = day.visits.call.item(event // 2)
        words = say(
            "{train} was due to leave {station} at {time}, and has not been reported"
            if event % 2 == DEPARTURE
            else "{train} was due at {station} at {time}, and has not been reported",
            "{train} {station}（{time}予定）の実績が届いていません",
            time=clock(due),
            **day.working.words(call),
        )
        yield DayWarning(f"stale-{call}", "stale", "urgent", words, advice, due, call)
    if len(runs := where(unheard(day))):
        call = day.network.movements.runs[runs[0]].first
        words = say(
            "{train} is not being reported, and is taken to run as forecast"
            if len(runs) == 1
            else "{count} trains are not being reported, and are taken to run as forecast",
            "{train}など{count}本の実績が届かず、予測どおりの運転とみなしています",
            train=day.working.number(call),
            count=len(runs),
        )
        check = Text("Check the feed.", "運行情報の受信状態を確認してください。")
        yield DayWarning(
            "unheard", "unheard", "caution", words, check, day.time_of(2 * call + 1), call
        )
