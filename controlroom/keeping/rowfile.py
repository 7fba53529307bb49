"""The file that holds a backup or an archived day: gzipped JSON, one value to a line.

    {"type": "header", …}
    {"type": "table", "name": "auth_user", "columns": ["id", …], "sequence": 7}
    [1, …]
    {"type": "end", "rows": 1}

It is written and read as a stream. gzip's checksum covers every byte.
"""

import datetime
import gzip
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

import msgspec
from msgspec import Struct

from rescheduling.railway.errors import BadInput

FORMAT = 1
"""Raise this when an older release would misread a new file. Every older format stays readable."""

_LONGEST_HEADER = 1 << 20
_LONGEST_ROW = 1 << 30

Row = Sequence[Any]


class Header(Struct, frozen=True, tag="header"):
    holds: str  # "controlroom backup" or "controlroom day"
    format: int
    release: str
    made: datetime.datetime
    migrations: list[tuple[str, str]]  # those that had been applied, by app and name
    key: str = ""  # tells whether two secret keys are the same, and nothing more of them


class Table(Struct, frozen=True, tag="table"):
    name: str
    columns: list[str]
    sequence: int = 0  # the highest id ever given, which a deleted row may have had


class _End(Struct, tag="end"):
    rows: int


class _Label(Struct):
    """What a header has in every format."""

    holds: str
    format: int
    release: str


_decode = msgspec.json.Decoder(Table | _End | list[Any]).decode


def write(file: IO[bytes], header: Header, tables: Iterable[tuple[Table, Iterable[Row]]]) -> int:
    """Returns the number of rows."""
    count, encode = 0, msgspec.json.Encoder().encode
    with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
        packed.write(encode(header) + b"\n")
        for table, rows in tables:
            packed.write(encode(table) + b"\n")
            for row in rows:
                packed.write(encode(row) + b"\n")
                count += 1
        packed.write(encode(_End(count)) + b"\n")
    return count


class Reader:
    """Raises BadInput for a file that is not whole. That may show only at its very end."""

    def __init__(self, file: IO[bytes], name: str, holds: str) -> None:
        self._name, self._rows = name, 0
        self._lines = gzip.GzipFile(fileobj=file, mode="rb")
        self.header = self._header(file, holds)

    def tables(self) -> Iterator[tuple[Table, Iterator[Row]]]:
        """Rows that the caller leaves unread are still checked."""
        self._ahead = self._next()
        while isinstance(table := self._ahead, Table):
            rows = self._rows_of(table)
            yield table, rows
            for _ in rows:
                pass
        with self._reading():
            if self._ahead != _End(self._rows) or self._lines.read(1):
                raise self.damaged("its rows are not those that it counts")

    def damaged(self, how: str) -> BadInput:
        return BadInput(f"{self._name} is damaged: {how}. Use another copy")

    def _header(self, file: IO[bytes], holds: str) -> Header:
        foreign = f"{self._name} is not a {holds.capitalize()}"
        start = file.read(16)
        file.seek(0)
        if start.startswith(b"SQLite format 3"):
            raise BadInput(
                f"{foreign} but a SQLite database. To use it, put it in an empty data folder "
                "as controlroom.sqlite3"
            )
        if not start.startswith(b"\x1f\x8b"):
            unpacked = start.startswith(b'{"type":"header"')
            hint = ": it has been unpacked. Compress it again with gzip" if unpacked else ""
            raise BadInput(foreign + (hint if start else ": it is empty"))
        with self._reading():
            line = self._lines.readline(_LONGEST_HEADER)
            try:
                label = msgspec.json.decode(line, type=_Label)
            except (msgspec.DecodeError, UnicodeError):
                raise BadInput(foreign) from None
            if label.holds != holds:
                raise BadInput(f"{foreign} but a {label.holds.capitalize()}")
            if label.format > FORMAT:
                raise BadInput(
                    f"{self._name} was made by a newer release of Controlroom, {label.release}, "
                    f"in format {label.format}. Upgrade to that release or a later one"
                )
            return msgspec.json.decode(line, type=Header)

    def _rows_of(self, table: Table) -> Iterator[Row]:
        while isinstance(row := self._next(), list):
            if len(row) != len(table.columns):
                raise self.damaged(f"a row of {table.name} does not fit its columns")
            self._rows += 1
            yield row
        self._ahead = row

    def _next(self) -> Table | _End | list[Any]:
        with self._reading():
            if not (line := self._lines.readline(_LONGEST_ROW)):
                raise EOFError
            found: Table | _End | list[Any] = _decode(line)
            return found

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except EOFError:
            raise self.damaged("it is cut short") from None
        except (gzip.BadGzipFile, zlib.error, msgspec.DecodeError, UnicodeError, RecursionError):
            raise self.damaged("some of its bytes have changed") from None
