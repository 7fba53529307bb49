"""Which day, train and call a feed's descriptors mean."""

import datetime
import re
from collections.abc import Sequence
from functools import cached_property

from controlroom.feeds.message import Proto, pb, text
from controlroom.feeds.naming import Naming, StopTime
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import DAY, HOUR, day_start, parse_clock
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.working import WorkingTimetable

Trip = pb.TripDescriptor


class Timetable:
    """One day's trains, under the feed's names."""

    def __init__(self, working: WorkingTimetable, naming: Naming) -> None:
        self.working, self.naming, self.plan = working, naming, working.baseline.plan
        self.start = int(day_start(self.plan.date, self.plan.timezone).timestamp())

    def find(self, trip: Proto) -> int:
        """The planned train that a descriptor names."""
        name, start = text(trip.trip_id), start_time(trip)
        if not name:
            return self._by_start(trip, start)
        trains = self.naming.trains_of.get(name)
        if not trains:
            if name in self.added:
                return self.added[name]
            raise Refusal(
                "It is not in the timetable of {date}.",
                "{date}の時刻表にありません。",
                date=self.plan.date,
            )
        if not self.naming.name(self.plan.trains[trains[0]]).start_time:
            return trains[0]
        if start is None:
            raise Refusal(
                "It is frequency-based, so it needs a start_time.",
                "運転間隔で定義された便のため、start_time が必要です。",
            )
        train = min(trains, key=lambda each: abs(self.leaves(each) - start))
        # One that only keeps a headway starts when it will, and is taken for the nearest run.
        slack = 0 if self.naming.name(self.plan.trains[train]).exact else HOUR // 2
        if abs(self.leaves(train) - start) > slack:
            raise Refusal("No run of it starts at that time.", "その時刻に始まる便はありません。")
        return train

    @cached_property
    def added(self) -> dict[str, int]:
        """The extra trains that run, by id."""
        working = self.working
        extras = range(len(self.plan.trains), len(working.trains))
        return {working.trains[n].id: n for n in extras if working.runs[working.calls_of(n)].any()}

    def leaves(self, train: int) -> int:
        return self.working.trains[train].calls[0].departure

    def stop(self, train: int, sequence: int | None, stop: str, after: int = -1) -> StopTime:
        """A stop id outranks a sequence that contradicts it. It means its next visit."""
        rows = self.naming.stop_times(self.working.trains[train])
        if stop:
            if (station := self.naming.station_of(stop)) is None:
                raise Refusal(
                    "Stop {stop} is not in the timetable.",
                    "停留所 {stop} は時刻表にありません。",
                    stop=stop,
                )
            rows = [row for row in rows if self.naming.station_of(row.stop) == station]
        # An added trip's sequences are its own, and it may have been added part of the way along.
        planned = train < len(self.plan.trains)
        found = [row for row in rows if planned and row.sequence == sequence]
        if not found and stop:
            found = [row for row in rows if row.index_of_call > after] or rows[-1:]
        if not found:
            raise Refusal(
                "The trip has no stop {stop}.",
                "この便に停留所 {stop} はありません。",
                stop=stop or f"(stop_sequence {sequence})",
            )
        return found[0]

    def distance(self, trip: Proto, instant: int) -> int:
        """How far an instant is from the times of a trip. A day that lacks it is far off."""
        try:
            calls = self.working.trains[self.find(trip)].calls
        except Refusal:
            return 9 * DAY
        return max(0, calls[0].departure - (time := instant - self.start), time - calls[-1].arrival)

    def _by_start(self, trip: Proto, start: int | None) -> int:
        way = str(trip.direction_id) if trip.HasField("direction_id") else ""
        route, directions = text(trip.route_id), self.naming.directions
        trains = [
            index
            for index in self._starting.get((route, start), ())
            if not way
            or directions.get(self.naming.name(self.plan.trains[index]).trip) in (way, "", None)
        ]
        if len(trains) != 1:
            raise Refusal(
                "It has no trip_id, and its route, direction and start_time fit {n} trains.",
                "trip_id がなく、路線・方向・start_time に該当する列車が{n}本あります。",
                n=len(trains),
            )
        return trains[0]

    @cached_property
    def _starting(self) -> dict[tuple[str, int | None], list[int]]:
        found: dict[tuple[str, int | None], list[int]] = {}
        for index, train in enumerate(self.plan.trains):
            found.setdefault((train.route, self.leaves(index)), []).append(index)
        return found


def day_of(days: Sequence[Timetable], trip: Proto, date: str, instant: int) -> int:
    """With no start_date, the day on which the trip runs nearest to an instant, or the newest."""
    if not date:
        return min(reversed(range(len(days))), key=lambda n: days[n].distance(trip, instant))
    dates = [_written(day.plan.date) for day in days]
    if date not in dates:
        raise Refusal(
            "Its start_date, {date}, is not an open service day."
            if re.fullmatch(r"\d{8}", date)
            else "Its start_date, {date}, is not written as YYYYMMDD.",
            "start_date（{date}）は運転中の運転日ではありません。",
            date=date,
        )
    return dates.index(date)


def start_time(trip: Proto) -> int | None:
    try:
        return parse_clock(text(trip.start_time))
    except BadInput:
        return None


def label(trip: Proto) -> str:
    """How the list of problems names a trip."""
    return text(trip.trip_id) or f"{text(trip.route_id)} {text(trip.start_time)}".strip()


def _written(date: datetime.date) -> str:
    return date.strftime("%Y%m%d")
