"""A forecast as screens get it, and the change from one to the next."""

import zlib
from typing import Any, NamedTuple

import msgspec
import numpy as np

from rescheduling.railway.japanese import each_in_both
from rescheduling.traffic import wire
from rescheduling.traffic.arrays import NONE, Ints, where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import Decision
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.foresight import Foresight
from rescheduling.traffic.warnings import list_warnings, overdue, unheard
from rescheduling.traffic.wire import CallState
from rescheduling.traffic.working import WorkingTimetable

COLUMNS = ("arrival", "departure", "track", "state")
_PAIR = b"\x92"  # how a stored picture begins if it is neither compressed nor in differences


class Picture(NamedTuple):
    """A snapshot in the form that is cheap to store and to compare."""

    columns: Ints  # one row for each of COLUMNS
    parts: dict[str, msgspec.Raw]  # those of `wire.Parts`, as JSON

    def pack(self) -> bytes:
        """Each call differs little from the one before, so the differences compress well."""
        steps = np.diff(self.columns, prepend=np.int32(0)).astype("<i4")
        parts = {name: bytes(part) for name, part in self.parts.items()}
        return zlib.compress(msgspec.msgpack.encode((steps.tobytes(), parts)), 1)

    @classmethod
    def unpack(cls, packed: bytes) -> "Picture":
        plain = packed.startswith(_PAIR)
        content = packed if plain else zlib.decompress(packed)
        columns, parts = msgspec.msgpack.decode(content, type=tuple[bytes, dict[str, bytes]])
        table = np.frombuffer(columns, "<i4").reshape(len(COLUMNS), -1)
        table = table if plain else table.cumsum(axis=1, dtype=np.int32)
        return cls(table, {name: msgspec.Raw(part) for name, part in parts.items()})

    def listed(self) -> dict[str, list[int]]:
        return dict(zip(COLUMNS, self.columns.tolist(), strict=True))

    def parts_since(self, earlier: "Picture") -> dict[str, Any]:
        return {name: part for name, part in self.parts.items() if part != earlier.parts.get(name)}


def picture(day: Forecast) -> Picture:
    parts = msgspec.structs.asdict(_parts(day))
    encoded = {name: msgspec.Raw(msgspec.json.encode(part)) for name, part in parts.items()}
    return Picture(columns(day), encoded)


def patches(earlier: Ints, later: Ints) -> dict[str, wire.Patch]:
    found, known = {}, earlier.shape[1]
    for name, old, new in zip(COLUMNS, earlier, later, strict=True):
        calls = np.append(where(new[:known] != old), np.arange(known, len(new)))
        if len(calls):
            found[name] = wire.Patch(calls.tolist(), new[calls].tolist())
    return found


def columns(day: Forecast) -> Ints:
    working, visits = day.working, day.visits
    reported = day.moving & (day.log.seen.reported(np.arange(len(day.moving), dtype=np.int32)))
    state = np.zeros(len(working.runs), np.int32)
    for bit, calls in (
        (CallState.ARRIVED, day.happened[ARRIVAL::2]),
        (CallState.DEPARTED, day.happened[DEPARTURE::2]),
        (CallState.ARRIVAL_REPORTED, reported[ARRIVAL::2]),
        (CallState.DEPARTURE_REPORTED, reported[DEPARTURE::2]),
        (CallState.STOPS, working.calls.stops),
        (CallState.RUNS, day.moving[DEPARTURE::2]),
        (CallState.CANCELLED, working.calls.onward & ~working.runs),
        (CallState.OTHER_LINE, working.calls.line != working.planned.line),
    ):
        state |= calls * np.int32(bit)
    state[[call for call in working.holds if day.pending[2 * call + DEPARTURE]]] |= CallState.HELD
    state[visits.call[[event // 2 for event in overdue(day)]]] |= CallState.STALE
    state[visits.call[unheard(day)[visits.run]]] |= CallState.STALE
    times = np.maximum(day.times, NONE)
    return np.stack((times[ARRIVAL::2], times[DEPARTURE::2], day.track_number, state))


def _parts(day: Forecast) -> wire.Parts:
    working, log, (runs, rests) = day.working, day.log, day.network.movements
    # NONE picks the last of each.
    firsts, lasts = [*(run.first for run in runs), NONE], [*(run.last for run in runs), NONE]
    return wire.Parts(
        extras=extra_trains(working),
        runs=[wire.RunRow(*run) for run in runs],
        rests=[
            wire.RestRow(
                rest.formation, rest.station, lasts[rest.before], firsts[rest.after], rest.then
            )
            for rest in rests
        ],
        incidents=[
            wire.IncidentRow(
                revision,
                incident.kind,
                incident.describe(day),
                incident.start,
                incident.until,
                incident.stations(working),
                next(iter(incident.calls()), NONE),
            )
            for revision, incident in log.incidents.items()
        ],
        orders=[
            wire.OrderRow(
                revision,
                entry.content.kind,
                entry.words,
                list(dict.fromkeys(working.train_of(call) for call in entry.content.calls())),
                next(iter(entry.content.calls()), NONE),
                entry.content.is_done(day),
            )
            for revision, entry in log.in_force.items()
            if isinstance(entry.content, Decision) and revision not in log.incidents
            if not isinstance(entry.content, Foresight)
        ],
        warnings=list_warnings(day),
        feed=day.feed,
        logged=log.logged,
    )


def timetable(baseline: Baseline) -> wire.Timetable:
    plan = baseline.plan
    return wire.Timetable(
        plan.name,
        plan.date,
        plan.stations,
        plan.sections,
        plan.routes,
        [formation.id for formation in plan.formations],
        _trains(WorkingTimetable(baseline), 0),
        plan.derived,
        each_in_both(plan.notes),
    )


def extra_trains(working: WorkingTimetable) -> wire.Trains:
    return _trains(working, len(working.baseline.plan.trains))


def _trains(working: WorkingTimetable, first: int) -> wire.Trains:
    routes = {route.id: index for index, route in enumerate(working.baseline.plan.routes)}
    planned, calls = working.planned, slice(working.first_calls[first], None)
    return wire.Trains(
        trains=[
            wire.TrainRow(
                train.id,
                train.number,
                routes.get(train.route, NONE),
                working.first_calls[index],
                working.first_calls[index + 1] - 1,
                train.empty,
            )
            for index, train in enumerate(working.trains[first:], first)
        ],
        station=planned.station[calls].tolist(),
        arrival=planned.arrival[calls].tolist(),
        departure=planned.departure[calls].tolist(),
        track=(planned.track[calls] - working.layout.first_track[planned.station[calls]]).tolist(),
        stops=planned.stops[calls].tolist(),
        interpolated=planned.interpolated[calls].tolist(),
        outside=(planned.onward[calls] & (planned.line[calls] == NONE)).tolist(),
    )
