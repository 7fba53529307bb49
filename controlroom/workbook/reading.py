"""Reading cells against one day's plan, and collecting what is wrong with them."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TypeVar

import msgspec
from msgspec import Struct

from rescheduling.railway.dates import from_serial
from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Plan
from rescheduling.railway.problems import Problems
from rescheduling.railway.service_time import HOUR, parse_clock
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Row
from rescheduling.railway.sheets.edit import Names
from rescheduling.railway.tables import plain_header
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decision import LATEST
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog

_Value = TypeVar("_Value")
_Settings = TypeVar("_Settings", bound=Struct)
_LONGEST_NAME = 100
_EARLIEST = 6 * HOUR  # before midnight, that a crew may sign on


class Reader:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.problems, self.notes = plan, Problems(), list[str]()
        self.stations = Names("station")
        for each in plan.stations:
            self.stations.add(each.id, each.name.en, each.name.ja, *each.aliases, *each.platforms)

    @cached_property
    def day(self) -> Forecast:
        return Forecast(DayLog(Baseline(self.plan)), 0)

    def cell(self, row: Row, column: str, read: Callable[[str], _Value]) -> _Value | None:
        """None if it is blank or bad."""
        if row[column]:
            with self.problems.at(f"{row.where}, {column}"):
                return read(row[column])
        return None

    def station(self, cell: str) -> str:
        return self.stations.get(cells.narrow(cell)) or self.stations.find(cell)

    def name(self, row: Row, column: str) -> str:
        """A cell that must be filled in; "" if it is not."""
        if not row[column]:
            self.problems.add(row, f"it has no {column}", "fill it in, or remove the row")
        return self.cell(row, column, read_name) or ""

    def settings(
        self, rows: list[Row], column: str, usual: _Settings, read: Callable[[str, str], object]
    ) -> _Settings | None:
        """A sheet of names and values. Those that it leaves out are the usual ones."""
        found, seen = usual, set()
        for row in rows:
            name = plain_header(row[column])
            if name not in usual.__struct_fields__ or name in seen:
                cure = f"give each of {', '.join(usual.__struct_fields__)} once at most"
                self.problems.add(row, f"{row[column]!r} is unknown or repeated", cure)
            elif row["value"]:
                seen.add(name)
                with self.problems.at(row):
                    value = read(name, row["value"])
                    found = convert(msgspec.structs.asdict(found) | {name: value}, type(usual))
        return found if rows else None


def convert(fields: Mapping[str, object], shape: type[_Value]) -> _Value:
    try:
        return msgspec.convert(fields, shape)
    except msgspec.ValidationError as error:
        raise BadInput(f"the value cannot be used ({error}); give one that can") from None


def read_name(cell: str) -> str:
    if len(cell) > _LONGEST_NAME or any(letter < " " for letter in cell):
        raise BadInput(f"{cell[:20]!r} is not a name; give one line of {_LONGEST_NAME} letters")
    return cell


def read_time(cell: str) -> int:
    """A crew may sign on before the day begins, at a time such as -00:10."""
    before = cell.startswith("-")
    seconds = parse_clock(from_serial(cell.removeprefix("-")))
    if seconds > (_EARLIEST if before else LATEST):
        raise BadInput(f"{cell!r} is too far from the service day; write it as 08:05 or 25:10")
    return -seconds if before else seconds


def one_of(words: Mapping[str, _Value]) -> Callable[[str], _Value]:
    """Each key is the spellings of one word, apart by spaces, with the usual one first."""

    def read(cell: str) -> _Value:
        for spellings, value in words.items():
            if cells.plain(cell) in spellings.split():
                return value
        usual = " or ".join(spellings.split()[0] for spellings in words)
        raise BadInput(f"{cell!r} has no meaning here; write {usual}")

    return read
