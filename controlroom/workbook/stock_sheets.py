"""The sheets of formations, their roster and their limits of inspection."""

from collections.abc import Iterator
from functools import partial

import msgspec

from controlroom.workbook.reading import Reader, one_of, read_name
from rescheduling.railway.dates import Dates
from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Plan
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Row
from rolling_stock.fleet import EVENING, MORNING, OUTSIDE, Fleet, Limits, Slot
from rolling_stock.given import GivenUnit, GivenWorking

_INSPECTIONS = ("short_inspection", "periodic_inspection")
_HALVES = {"midday 日中": MORNING, "night yes 夜間": EVENING, "no なし": None}
_MOST_CARS, _MOST_KM, _MOST_DAYS = 100, 10**7, 3660

Cells = dict[str, str]


def _place(reader: Reader, cell: str) -> str:
    outside = cells.means(cell, cells.OUTSIDE) and not reader.stations.get(cell)
    return OUTSIDE if outside else reader.station(cell)


def _named(reader: Reader, rows: list[Row]) -> Iterator[tuple[str, Row]]:
    """Each formation once, as the plan spells it."""
    exact = {each.id for each in reader.plan.formations}
    spelt, seen = {cells.plain(name): name for name in sorted(exact)}, set()
    for row in rows:
        name = reader.name(row, "formation")
        name = name if name in exact else spelt.get(cells.plain(cells.narrow(name)), name)
        if name in seen:
            reader.problems.add(row, f"formation {name} is listed twice", "remove one row")
        elif name:
            seen.add(name)
            yield name, row


def read_formations(reader: Reader, rows: list[Row]) -> tuple[GivenUnit, ...]:
    dates = Dates(row[column] for row in rows for column in _INSPECTIONS)
    return tuple(
        GivenUnit(
            name,
            reader.cell(row, "type", read_name),
            reader.cell(row, "cars", partial(cells.read_whole, most=_MOST_CARS)),
            reader.cell(row, "depot", partial(_place, reader)),
            reader.cell(row, "km", partial(cells.read_whole, most=_MOST_KM)),
            reader.cell(row, "short_inspection", dates.read),
            reader.cell(row, "periodic_inspection", dates.read),
            row.where,
        )
        for name, row in _named(reader, rows)
    )


def formation_rows(fleet: Fleet) -> Iterator[Cells]:
    for unit in fleet.units:
        yield {
            "formation": unit.id,
            "type": unit.type,
            "cars": str(unit.cars or ""),
            "depot": unit.depot or cells.OUTSIDE,
            "km": str(unit.km),
            "short_inspection": unit.short_on.isoformat(),
            "periodic_inspection": unit.periodic_on.isoformat(),
        }


def read_roster(reader: Reader, rows: list[Row]) -> tuple[GivenWorking, ...]:
    return tuple(
        GivenWorking(
            name,
            reader.cell(row, "working", read_name) or "",
            reader.cell(row, "starts_at", partial(_place, reader)),
            reader.cell(row, "depot", partial(_place, reader)),
            row["next"],
            reader.cell(row, "short_inspection", one_of(_HALVES)),
            reader.cell(row, "periodic_inspection", one_of(_HALVES)),
            row.where,
        )
        for name, row in _named(reader, rows)
    )


def roster_rows(plan: Plan, fleet: Fleet) -> Iterator[Cells]:
    def when(slot: Slot | None) -> str:
        return "" if slot is None else "midday" if slot.half == MORNING else "night"

    numbers = {train.id: train.number for train in plan.trains}
    for formation, working in zip(plan.formations, fleet.workings, strict=True):
        yield {
            "working": working.id,
            "formation": formation.id,
            "first_train": numbers[formation.legs[0].train] if formation.legs else "",
            "starts_at": working.start or cells.OUTSIDE,
            "depot": working.depot or cells.OUTSIDE,
            "next": fleet.workings[working.successor].id,
            "short_inspection": when(working.short),
            "periodic_inspection": when(working.periodic),
        }


def read_limits(reader: Reader, rows: list[Row]) -> Limits | None:
    def read(name: str, cell: str) -> int:
        if value := cells.read_whole(cell, _MOST_KM if name.endswith("km") else _MOST_DAYS):
            return value
        raise BadInput(f"{name} cannot be 0; give the most from one inspection to the next")

    return reader.settings(rows, "limit", Limits(), read)


def limit_rows(limits: Limits) -> Iterator[Cells]:
    for name, value in msgspec.structs.asdict(limits).items():
        yield {"limit": name, "value": str(value)}
