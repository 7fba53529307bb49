"""The coming month as a grid of formations by days, and the six checks on it."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence

from rescheduling.railway.text import Text, say
from rescheduling.traffic.refusal import Refusal
from rolling_stock import roster
from rolling_stock.checks import Stock
from rolling_stock.fleet import EVENING, MORNING, Cell, Fleet
from rolling_stock.nights import next_morning
from rolling_stock.returning.problem import links_at_midday
from rolling_stock.wire import Breach, Grid, UnitRow, WorkingRow
from rolling_stock.wording import place_name

CHECKS = {
    "covered": Text("All workings covered", "運用充当"),
    "allowed": Text("Formation allowed", "運用妥当性"),
    "inspection": Text("Inspections possible", "検査"),
    "day_link": Text("Links within a day", "前後運用つなぎ"),
    "night_link": Text("Links overnight", "前日・翌日つなぎ"),
    "interval": Text("Short-inspection interval", "仕業検査回帰"),
}


def grid(stock: Stock, cells: Sequence[Sequence[Cell]] | None = None) -> Grid:
    """Days that `cells` leaves out follow the roster. With none given, those that were accepted."""
    fleet, layout = next_morning(stock), stock.day.working.layout
    given = [list(row) for row in (stock.fleet.ahead if cells is None else cells)]
    require_cells(fleet, [cell for row in given for cell in row])
    if len(given) > roster.MONTH or any(len(row) != len(fleet.units) for row in given):
        raise Refusal(
            "Give a cell for each of the {n} formations, for 30 days at most.",
            "{n}編成すべてのセルを、30日分まで指定してください。",
            n=len(fleet.units),
        )
    rostered = roster.rostered(fleet)
    usual = [[(each, each) for each in row] for row in rostered]
    month, places = [*given, *usual[len(given) :]], [each.night for each in stock.itineraries]
    names = {place: place_name(layout, place) for place in (*layout.station_index, "")}
    return Grid(
        revision=stock.day.log.revision,
        dates=[fleet.date + datetime.timedelta(n) for n in range(len(month))],
        workings=[
            WorkingRow(
                *(w.id, names[w.depot], names[w.start], names[w.end], sum(w.km), w.types, w.spare),
                pause=names[w.pause.depot] if w.pause else None,
                short=bool(w.short),
                short_half=w.short.half if w.short else None,
            )
            for w in fleet.workings
        ],
        units=[
            UnitRow(u.id, u.type, names[u.depot], names[place], roster.periodic_day(fleet, u))
            for u, place in zip(fleet.units, places, strict=True)
        ],
        rostered=rostered,
        cells=month,
        days_off_roster=max((n + 1 for n, row in enumerate(month) if row != usual[n]), default=0),
        checks=CHECKS,
        breaches=[
            *_coverage(fleet, month),
            *(b for n, place in enumerate(places) for b in _of_unit(fleet, month, n, place, names)),
        ],
    )


def require_cells(fleet: Fleet, cells: Sequence[tuple[int, ...]]) -> None:
    if any(not 0 <= working < len(fleet.workings) for cell in cells for working in cell):
        raise Refusal("There is no such working.", "その運用はありません。")


def _coverage(fleet: Fleet, month: list[list[Cell]]) -> Iterator[Breach]:
    for day, row in enumerate(month):
        takers = [Counter(cell[half] for cell in row) for half in (MORNING, EVENING)]
        for index, working in enumerate(fleet.workings):
            if not (takers[MORNING][index] and takers[EVENING][index]):
                words = say("{w} has no formation", "{w}が未充当", w=working.id)
                yield Breach("covered", day, -1, words)
        for unit, cell in enumerate(row):
            for index in {each for half, each in enumerate(cell) if takers[half][each] > 1}:
                words = say("{w} is given twice", "{w}が重複", w=fleet.workings[index].id)
                yield Breach("covered", day, unit, words)


def _of_unit(
    fleet: Fleet, month: list[list[Cell]], index: int, place: str, names: dict[str, Text]
) -> Iterator[Breach]:
    unit, limit = fleet.units[index], fleet.limits.short_days
    inspected, periodic = (unit.short_on - fleet.date).days, roster.periodic_day(fleet, unit)
    for day, cell in enumerate(row[index] for row in month):
        morning, evening = (fleet.workings[each] for each in cell)
        found: dict[str, tuple[str, str]] = {}
        if unit.type not in set(morning.types) & set(evening.types):
            found["allowed"] = "{f}'s type may not work {w}", "{f}の形式は{w}に充当できません"
        elif (
            unit.withdrawn and day <= unit.withdrawn.days and not (morning.spare and evening.spare)
        ):
            found["allowed"] = "{f} is out of use", "{f}は使用停止中です"
        if day == periodic and not fleet.slot(cell, "periodic"):
            found["inspection"] = (
                "{w} has no room for {f}'s periodic inspection",
                "{w}では{f}の交番検査ができません",
            )
        if not links_at_midday(morning, evening):
            found["day_link"] = (
                "{f} cannot change workings at midday as {w}",
                "{f}は日中に{w}と差し替えられません",
            )
        if morning.start != place:
            found["night_link"] = (
                "{f} is at {at}, but {w} starts at {start}",
                "{f}は{at}滞泊ですが、{w}は{start}出区です",
            )
        if fleet.slot(cell, "short"):
            inspected = day
        elif day - inspected >= limit:
            found["interval"] = (
                "{f} goes over {n} days with no short inspection",
                "{f}の仕業検査が{n}日の回帰を超えます",
            )
            inspected = day
        values = {"f": unit.id, "at": names[place], "start": names[morning.start], "n": limit}
        name = "/".join(dict.fromkeys((morning.id, evening.id)))
        for check, (en, ja) in found.items():
            yield Breach(check, day, index, say(en, ja, w=name, **values))  # type: ignore[arg-type]
        place = evening.end
