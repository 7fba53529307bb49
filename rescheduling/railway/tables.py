"""Read a table of text as people really save it: in any common encoding, with any separator."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import islice
from operator import itemgetter
from typing import Protocol

from rescheduling.railway import limits
from rescheduling.railway.errors import BadInput

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ",;\t|"
_TITLE_LINES = 20  # how far down the header may be
_SAMPLE = 1 << 16
_LETTERS_PER_STRAY = 10


class _Reader(Protocol):
    @property
    def line_num(self) -> int: ...

    def __iter__(self) -> Iterator[list[str]]: ...


class Table:
    """A header and rows. `name` is how messages refer to it."""

    _unit = "line"

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        if len(data) > limits.MOST_ROWS and _count_lines(data) > limits.MOST_ROWS:
            raise BadInput(
                f"{name}: it has more than {limits.MOST_ROWS:,} rows; cut it down to your railway"
            )
        self.encoding = detect_encoding(data)
        self.line = 0  # of the row last given out
        # Fixed-width exports pad cells with NUL, which PostgreSQL cannot store.
        wide = self.encoding.startswith(("utf-16", "utf-32"))
        self._data = data if wide else data.replace(b"\0", b"")

    @property
    def encoding_is_guessed(self) -> bool:
        return not self.encoding.startswith("utf")

    def rows(
        self,
        required: Sequence[str],
        optional: Sequence[str] = (),
        *,
        aliases: Mapping[str, str] | None = None,
        only: Container[str] | None = None,
    ) -> Iterator[list[str]]:
        """The trimmed cells of each row, in the order asked for; a missing one is "".

        `aliases` gives the column for each other spelling of a header. With `only`, a row is
        skipped unless its first required cell is among those values.
        """
        header = self._header(required, aliases or {})
        if header is None:
            return
        above, separator, columns = header
        width = len(columns)
        places = [columns.index(c) if c in columns else -1 for c in (*required, *optional)]
        pick, key = itemgetter(*places, -1), places[0]
        reader = self._reader(above + 1, separator)
        try:
            for row in reader:
                if only is not None and (len(row) <= key or row[key].strip() not in only):
                    continue
                # The last cell is always blank, and stands in for absent columns.
                row += [""] * max(1, width + 1 - len(row))
                cells = list(map(str.strip, pick(row)))
                if any(cells):
                    self.line = above + 1 + reader.line_num
                    yield cells[:-1]
        except csv.Error as error:
            self.line = above + 1 + reader.line_num
            raise self.fault("the row cannot be read", "close any open quotation mark") from error

    def cells(self) -> Iterator[list[str]]:
        """Every row that is not blank, for a table whose columns have no set names."""
        sample = "".join(islice(self._lines(), _TITLE_LINES))
        reader = self._reader(0, max(_SEPARATORS, key=sample.count))
        try:
            for row in reader:
                self.line = reader.line_num
                if any(cells := [cell.strip() for cell in row]):
                    yield cells
        except csv.Error as error:
            raise self.fault("the row cannot be read", "close any open quotation mark") from error

    def has(self, *columns: str, aliases: Mapping[str, str] | None = None) -> bool:
        """Whether the table has a header with all these columns."""
        wanted = set(columns)
        return any(wanted <= set(found) for _, _, found in self._possible_headers(aliases or {}))

    def columns(self, known: Container[str], aliases: Mapping[str, str]) -> list[str]:
        """The columns of the row that is most like a header of these."""
        headers = (found for _, _, found in self._possible_headers(aliases))
        best = max(headers, key=lambda found: sum(c in known for c in found), default=[])
        return [column for column in best if column]

    @property
    def where(self) -> str:
        """The place of the row last given out."""
        return f"{self.name}, {self._unit} {self.line}"

    def describe(self, problem: str, cure: str) -> str:
        """A message about the row last given out."""
        return f"{self.where}: {problem}; {cure}"

    def fault(self, problem: str, cure: str) -> BadInput:
        return BadInput(self.describe(problem, cure))

    def _lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self._data), self.encoding, errors="replace")

    def _reader(self, skipped: int, separator: str) -> _Reader:
        lines = islice(self._lines(), skipped, None)
        return csv.reader(lines, delimiter=separator, skipinitialspace=True)

    def _first_rows(self) -> Iterator[tuple[int, str, list[str]]]:
        for above, line in enumerate(islice(self._lines(), _TITLE_LINES)):
            for separator in sorted(_SEPARATORS, key=line.count, reverse=True):
                reader = csv.reader([line[:_SAMPLE]], delimiter=separator, skipinitialspace=True)
                yield above, separator, next(reader, [])

    def _possible_headers(self, aliases: Mapping[str, str]) -> Iterator[tuple[int, str, list[str]]]:
        known = {plain_header(spelling): column for spelling, column in aliases.items()}
        for above, separator, cells in self._first_rows():
            if any(columns := [plain_header(cell) for cell in cells]):
                yield above, separator, [known.get(column, column) for column in columns]

    def _header(
        self, required: Sequence[str], aliases: Mapping[str, str]
    ) -> tuple[int, str, list[str]] | None:
        """The lines above the header, its separator and its columns; None for an empty file."""
        headers = self._possible_headers(aliases)
        best = max(headers, key=lambda header: len({*required} & {*header[2]}), default=None)
        if best and (missing := [column for column in required if column not in best[2]]):
            self.line = best[0] + 1
            raise self.fault(f"the header has no {' or '.join(missing)}", "add the column")
        return best


class Grid(Table):
    """A table whose cells are already apart: a sheet of a workbook."""

    _unit = "row"

    def __init__(self, name: str, rows: list[list[str]]) -> None:
        super().__init__(name, b"")
        self._rows = rows

    def _reader(self, skipped: int, separator: str) -> _Reader:
        return _GridReader(self._rows[skipped:])

    def _first_rows(self) -> Iterator[tuple[int, str, list[str]]]:
        return ((above, "", row) for above, row in enumerate(self._rows[:_TITLE_LINES]))


class _GridReader:
    def __init__(self, rows: list[list[str]]) -> None:
        self._rows, self.line_num = rows, 0

    def __iter__(self) -> Iterator[list[str]]:
        for row in self._rows:
            self.line_num += 1
            yield row.copy()


def _count_lines(data: bytes) -> int:
    return data.count(b"\n") or data.count(b"\r")


def plain_header(header: str) -> str:
    """`Stop ID`, `stop-id` and `StopId` are all `stop_id`."""
    plain = unicodedata.normalize("NFKC", header).strip(" \t\r\n\"'\ufeff\x1a")
    return re.sub(r"[\s_-]+|(?<=[a-z])(?=[A-Z])", "_", plain).casefold()


def number(cell: str) -> float | None:
    """Read `12.5`, `12,5` or full-width digits; None if the cell holds no finite number."""
    try:
        value = float(unicodedata.normalize("NFKC", cell).replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return value if abs(value) < float("inf") else None


def count(cell: str) -> float | None:
    """The same for a number of things, in which `1,200` and `1 200` are thousands."""
    plain = unicodedata.normalize("NFKC", cell)
    grouped = re.fullmatch(r"-?[1-9]\d{0,2}([, ']\d{3})+(\.\d+)?", plain)
    return number(re.sub("[, ']", "", plain) if grouped else plain)


def without_point(cell: str) -> str:
    """Data frames write a column of whole numbers with a gap in it as `12.0`."""
    return re.sub(r"^(\d+)\.0+$", r"\1", cell)


def detect_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:256]
    if start.count(0) > len(start) // 8:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if data.isascii() or _decoded(data, "utf-8") is not None or _is_mostly_utf8(data):
        return "utf-8"
    # A Western accent and the letter after it also make a valid kanji, but inside a Latin word.
    japanese = _decoded(data, "cp932")
    if japanese is not None:
        words = re.findall(r"([A-Za-z]?)([^\x00-\x7f]+)([a-z]?)", japanese)
        inside = sum(bool(b or a.islower() or (a and len(run) == 1)) for a, run, b in words)
        if 2 * inside < len(words):
            return "cp932"
    runs = re.findall(rb"[\x80-\xff]+", data)
    if sum(map(len, runs)) < 2 * len(runs):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    guess = from_bytes(data).best()
    return guess.encoding if guess else "cp1252"


def _is_mostly_utf8(data: bytes) -> bool:
    """A stray byte should spoil one letter, not all. Other encodings seldom pass for UTF-8."""
    text = data.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return beyond_ascii >= _LETTERS_PER_STRAY * text.count("\ufffd")


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
