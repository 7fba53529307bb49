"""A book: sheets of text, to and from a workbook or a folder of CSV files."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import PurePosixPath

import msgspec
from msgspec import Struct

from rescheduling.railway import limits
from rescheduling.railway.errors import BadInput
from rescheduling.railway.problems import Problems
from rescheduling.railway.sources import Source
from rescheduling.railway.spreadsheet import as_table, is_workbook, workbook_sheets
from rescheduling.railway.tables import Grid, Table, plain_header

__all__ = [
    "Book",
    "Problems",
    "Row",
    "Sheet",
    "find_book",
    "pack",
    "read_book",
    "unpack",
    "write_folder",
    "write_workbook",
]

_TEXT, _WORKBOOKS = (".csv", ".tsv", ".txt"), (".xlsx", ".xlsm", ".xls", ".ods")
_FORMULA = re.compile(r"'*\s*[=+@-]")
_NEGATIVE = re.compile(r"-[\d.:]+")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")  # XML cannot hold these
_WIDEST = 40


class Sheet(Struct, frozen=True):
    """A kind of sheet. Columns are in lower case, with underscores."""

    name: str
    columns: tuple[str, ...]
    required: tuple[str, ...]  # the header must have these, and there is at least one
    japanese: dict[str, str] = {}  # column to its Japanese header
    aliases: dict[str, str] = {}  # any other header to its column
    name_ja: str = ""
    other_names: tuple[str, ...] = ()
    stand_ins: dict[
        str, str
    ] = {}  # a column to the required one that it serves as, if that is absent

    @property
    def spellings(self) -> dict[str, str]:
        return {**self.aliases, **{header: column for column, header in self.japanese.items()}}

    def spellings_in(self, table: Table) -> dict[str, str]:
        spellings = self.spellings
        header = table.columns(self.columns, spellings)
        serves = {column: other for column, other in self.stand_ins.items() if other not in header}
        return {h: serves.get(column, column) for h, column in spellings.items()} | serves

    def is_called(self, title: str) -> bool:
        names = filter(None, (self.name, self.name_ja, *self.other_names))
        return plain_header(title) in map(plain_header, names)


class Row(Struct, frozen=True):
    """`row["column"]` is "" for a cell that is blank or absent."""

    cells: dict[str, str]
    where: str = ""  # such as "line.xlsx, sheet stations, row 3"

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")


Book = dict[str, list[Row]]


def read_book(source: Source, kinds: Sequence[Sheet], notes: list[str] | None = None) -> Book:
    """Every sheet of these kinds, known by its name or else its header. Rows have every column.

    `notes` is told of each sheet and column that was passed over, and of guessed encodings.
    """
    if book := find_book(source, kinds, notes):
        return book
    wanted = "; ".join(f"{kind.name} ({', '.join(kind.required)})" for kind in kinds)
    raise BadInput(
        f"{source.name}: it has no sheet that can be read; name each sheet or file as one of "
        f"these, with at least these columns: {wanted}"
    )


def find_book(
    source: Source,
    kinds: Sequence[Sheet],
    notes: list[str] | None = None,
    ignored: Sequence[str] = (),
) -> Book:
    """The same, but empty if there is no such sheet. Sheets named in `ignored` are not opened."""
    notes = [] if notes is None else notes
    problems, book = Problems(), Book()
    places: dict[str, str] = {}
    found = [
        (next((kind for kind in kinds if kind.is_called(title)), None), read)
        for title, read in _tables(source, problems, limits.DEEPEST_ZIP)
        if plain_header(title) not in ignored
    ]
    named = {kind.name for kind, _ in found if kind}
    for kind, read in found:
        with problems.at():
            table = read()
            if not table.has():
                continue
            if (
                kind
                and len(found) == 1
                and not table.has(*kind.required, aliases=kind.spellings_in(table))
            ):
                kind = _recognise(table, kinds) or kind
            kind = kind or _recognise(table, [k for k in kinds if k.name not in named])
            if kind is None:
                cure = f"name it {', '.join(k.name for k in kinds)} if it is one of those"
                notes.append(f"{table.name}: it was not read; {cure}")
            elif places.setdefault(kind.name, table.name) != table.name:
                problem = f"it is a second {kind.name} sheet, beside {places[kind.name]}"
                problems.add(table.name, problem, "join them, or give only one")
            else:
                book[kind.name] = _rows(table, kind, notes)
    problems.check()
    return book


def _tables(
    source: Source, problems: Problems, zips: int
) -> Iterator[tuple[str, Callable[[], Table]]]:
    def text(name: str) -> Table:
        return as_table(source.place(name), source.read(name))

    for name in source.files():
        path = PurePosixPath(name)
        suffix = path.suffix.lower()
        with problems.at():
            if suffix in _WORKBOOKS or source.single:
                data = source.read(name)
                if data.startswith(b"PK\x03\x04") or is_workbook(data):
                    yield from workbook_sheets(source.place(name), data).items()
                    continue
            if suffix in _TEXT or source.single:
                yield path.stem, partial(text, name)
            elif suffix == ".zip" and zips and len(source.files()) == 1:
                yield from _tables(source.inner(name), problems, zips - 1)


def _recognise(table: Table, kinds: Sequence[Sheet]) -> Sheet | None:
    fits: list[tuple[int, Sheet]] = []
    for kind in kinds:
        header = table.columns(kind.columns, kind.spellings_in(table))
        known = {*header} & {*kind.columns}
        # One or two required columns, such as station alone, are in all manner of tables.
        if {*kind.required} <= known and (len(known) > 3 or 2 * len(known) > len(header)):
            fits.append((len(known), kind))
    best = [kind for known, kind in fits if known == max(known for known, _ in fits)]
    if len(best) > 1:
        names = " or ".join(kind.name for kind in best)
        raise BadInput(f"{table.name}: its header could be that of {names}; name it as one of them")
    return best[0] if best else None


def _rows(table: Table, kind: Sheet, notes: list[str]) -> list[Row]:
    optional = [column for column in kind.columns if column not in kind.required]
    columns, rows = (*kind.required, *optional), list[Row]()
    spellings = kind.spellings_in(table)
    for cells in table.rows(kind.required, optional, aliases=spellings):
        if len(rows) == limits.MOST_SHEET_ROWS:
            raise table.fault(f"it has more than {len(rows):,} rows", "cut it down to one railway")
        if _CONTROL.search("".join(cells)):  # names are printed to terminals
            cells = [_CONTROL.sub("", cell) for cell in cells]
        if not isinstance(table, Grid):
            cells = [_unguarded(c) if c.startswith(("'", "=")) else c for c in cells]
        rows.append(Row(dict(zip(columns, cells, strict=True)), table.where))
    header = table.columns(kind.columns, spellings)
    if twice := [column for column in kind.columns if header.count(column) > 1]:
        raise BadInput(f"{table.name}: two columns both mean {twice[0]}; remove or rename one")
    if unknown := [column for column in header if column not in kind.columns]:
        notes.append(
            f"{table.name}: the column {', '.join(unknown[:10])} was not read; "
            f"this sheet has {', '.join(kind.columns)}"
        )
    if table.encoding_is_guessed:
        notes.append(
            f"{table.name}: it is not UTF-8, and was read as {table.encoding}; "
            "save it as UTF-8 if names look wrong"
        )
    return rows


def _guarded(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a name in a CSV file for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NEGATIVE.fullmatch(cell) else cell


def _unguarded(cell: str) -> str:
    if match := _KEPT_AS_TEXT.fullmatch(cell):
        return match[1]
    return cell[1:] if cell[0] == "'" and _FORMULA.match(cell) else cell


def _grids(
    book: Book, kinds: Iterable[Sheet], language: str | None
) -> Iterator[tuple[str, list[list[str]]]]:
    japanese = bool(language and language.startswith("ja"))
    for kind in kinds:
        if kind.name in book:
            header = [kind.japanese.get(c, c) if japanese else c for c in kind.columns]
            rows = [[row[column] for column in kind.columns] for row in book[kind.name]]
            yield (japanese and kind.name_ja) or kind.name, [header, *rows]


def write_workbook(book: Book, kinds: Iterable[Sheet], language: str | None = None) -> bytes:
    """An .xlsx in which every cell is text, and stays so when it is typed over."""
    import openpyxl  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook = openpyxl.Workbook(write_only=True)
    for title, rows in _grids(book, kinds, language):
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        for place, column in enumerate(zip(*rows[:200], strict=True), 1):
            look = sheet.column_dimensions[get_column_letter(place)]
            look.width = min(_WIDEST, 2 + max(len(cell.encode()) for cell in column))
            look.number_format = "@"
        heads, body = ([WriteOnlyCell(sheet) for _ in rows[0]] for _ in range(2))
        for cell in (*heads, *body):
            cell.number_format = "@"
        for cell in heads:
            cell.font = Font(bold=True)
        for number, row in enumerate(rows):
            cells = body if number else heads  # a row is written at once, so its cells serve again
            for cell, text in zip(cells, row, strict=True):
                cell.value = _CONTROL.sub(" ", text)
                cell.data_type = "s"  # never a formula
            sheet.append([cell if cell.value else None for cell in cells])
    written = io.BytesIO()
    workbook.save(written)
    return written.getvalue()


def write_folder(book: Book, kinds: Iterable[Sheet], language: str | None = None) -> bytes:
    """A zip of CSV files, each with the byte-order mark without which Excel misreads Japanese."""
    written = io.BytesIO()
    with zipfile.ZipFile(written, "w") as archive:
        for title, rows in _grids(book, kinds, language):
            text = io.StringIO()
            csv.writer(text).writerows(map(_guarded, row) for row in rows)
            entry = zipfile.ZipInfo(f"{title}.csv")
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text.getvalue().encode("utf-8-sig"), zipfile.ZIP_DEFLATED)
    return written.getvalue()


def pack(book: Book) -> bytes:
    """For the database. An empty book is no bytes."""
    return zlib.compress(msgspec.json.encode(book, order="deterministic")) if book else b""


def unpack(packed: bytes | memoryview) -> Book:
    return msgspec.json.decode(zlib.decompress(packed), type=Book) if packed else {}
