"""The files that a user hands over: one file, a folder or a zip, seen as one flat set."""

import io
import lzma
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath

from rescheduling.railway import limits
from rescheduling.railway.errors import BadInput
from rescheduling.railway.spreadsheet import as_table, is_workbook
from rescheduling.railway.tables import Table

_Files = dict[PurePosixPath, Callable[[], bytes]]
_UNREADABLE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    OverflowError,
    struct.error,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)
_NAMED_IN_UTF8 = 0x800
_CUT_DOWN = "cut the timetable down to your railway"


class _Allowance:
    """What one source has come to so far, with every zip inside it."""

    def __init__(self, name: str) -> None:
        self._name, self._files, self._bytes = name, 0, 0

    def spend(self, size: int) -> None:
        self._files += 1
        self._bytes += size
        if self._files > limits.MOST_FILES:
            problem = f"it holds more than {limits.MOST_FILES:,} files"
            raise BadInput(f"{self._name}: {problem}; give only those of the timetable")
        if self._bytes > limits.LARGEST_TOTAL:
            problem = f"it unpacks to more than {limits.size(limits.LARGEST_TOTAL)} in all"
            raise BadInput(f"{self._name}: {problem}; {_CUT_DOWN}")


class Source:
    """Files by their path inside the source. Each is read only when it is asked for.

    A workbook is one file, although it is packed like a zip.
    """

    def __init__(self, name: str, files: _Files, *, single: bool = False) -> None:
        self.name = name
        self.single = single  # it is one file, and not a folder or a zip
        self.guessed: dict[str, str] = {}  # the encoding of each table read that marked none
        self._files = files
        self._allowance = _Allowance(name)
        self._zips: dict[PurePosixPath, Source] = {}

    @classmethod
    def open(cls, path: Path) -> "Source":
        name = str(path)
        if not path.exists():
            raise BadInput(f"{name}: there is no such file or folder; check the path")
        try:
            if not path.is_dir():
                _check_given(name, path.stat().st_size)
                return cls.of(name, path.read_bytes())
            source = cls(name, {})
            source._files.update(_walk(path, PurePosixPath(), source._allowance))
        except OSError as error:
            raise BadInput(f"{name}: {error.strerror}; check that you may read it") from error
        return source

    @classmethod
    def of(cls, name: str, data: bytes) -> "Source":
        """A file that is already in memory, such as an upload."""
        _check_given(name, len(data))
        if (data.startswith(b"PK") and data[2:3] < b" ") or name.lower().endswith(".zip"):
            source = cls(name, {})
            if not is_workbook(data):
                source._files.update(_unzip(name, data, source._allowance))
                return source
        return cls(name, {PurePosixPath(Path(name).name or "file"): lambda: data}, single=True)

    def files(self) -> list[str]:
        """The path of each file inside the source, in order."""
        return sorted(map(str, self._files))

    def read(self, name: str) -> bytes:
        """The bytes of one of `files`."""
        if PurePosixPath(name) not in self._files:
            raise BadInput(f"{self.name}: there is no {name}; add it")
        return self._read(PurePosixPath(name))

    def place(self, name: str) -> str:
        """How a message refers to one of `files`."""
        return self.name if self.single else f"{self.name}/{name}"

    def folder_with(self, *names: str, zips: int = limits.DEEPEST_ZIP) -> "Source | None":
        """The one folder, or zip within, that holds a file with any of these names."""
        folders = {path.parent for path in self._files if path.name.lower() in names}
        depth = min((len(folder.parts) for folder in folders), default=0)
        found = [self._folder(folder) for folder in sorted(folders) if len(folder.parts) == depth]
        if not found and not self.single:
            for path in sorted(path for path in self._files if path.suffix.lower() == ".zip"):
                if not zips:
                    raise BadInput(
                        f"{self.name}/{path}: zips are nested more than {limits.DEEPEST_ZIP} "
                        "deep; unpack them, and give the one with the timetable"
                    )
                found += filter(None, [self.inner(str(path)).folder_with(*names, zips=zips - 1)])
        if len(found) > 1:
            choices = ", ".join(source.name for source in found[:8])
            raise BadInput(f"{self.name}: it holds several timetables; give one of {choices}")
        return found[0] if found else None

    def inner(self, name: str) -> "Source":
        """One of `files` that is a zip."""
        path = PurePosixPath(name)
        if path not in self._zips:
            place = self.place(name)
            self._zips[path] = Source(place, _unzip(place, self._read(path), self._allowance))
            self._zips[path]._allowance = self._allowance
        return self._zips[path]

    def table(self, *names: str) -> Table | None:
        """The first of these files that is at the top of the source, in any letter case."""
        paths = {str(path).lower(): path for path in self._files}
        path = next((paths[name] for name in names if name in paths), None)
        if path is None:
            return None
        read = as_table if path.suffix.lower() == ".xlsx" else Table
        table = read(self.place(str(path)), self._read(path))
        if table.encoding_is_guessed:
            self.guessed[table.name] = table.encoding
        return table

    def _folder(self, folder: PurePosixPath) -> "Source":
        files = {
            PurePosixPath(p.name): read for p, read in self._files.items() if p.parent == folder
        }
        name = f"{self.name}/{folder}" if folder.parts else self.name
        return Source(name, files, single=self.single)

    def _read(self, path: PurePosixPath) -> bytes:
        try:
            return self._files[path]()
        except _UNREADABLE as error:
            raise BadInput(
                f"{self.name}/{path}: the file cannot be read ({error}); "
                "get a fresh copy, with no password"
            ) from error


def _is_litter(name: str) -> bool:
    return name.startswith((".", "__MACOSX", "~$")) and name not in (".", "..")


def _check_given(name: str, size: int) -> None:
    if size > limits.LARGEST_GIVEN:
        raise BadInput(f"{name}: it is over {limits.size(limits.LARGEST_GIVEN)}; {_CUT_DOWN}")


def _read_within_limit(name: str, size: int, read: Callable[[], bytes]) -> bytes:
    if size > limits.LARGEST_FILE:
        problem = f"it unpacks to more than {limits.size(limits.LARGEST_FILE)}"
        raise BadInput(f"{name}: {problem}; {_CUT_DOWN}")
    return read()


def _walk(
    folder: Path, inside: PurePosixPath, allowance: _Allowance
) -> Iterator[tuple[PurePosixPath, Callable[[], bytes]]]:
    for path in folder.iterdir():
        if _is_litter(path.name):
            continue
        if path.is_file():
            allowance.spend(size := path.stat().st_size)
            yield inside / path.name, partial(_read_within_limit, str(path), size, path.read_bytes)
        elif path.is_dir() and len(inside.parts) < limits.DEEPEST_FOLDER:
            yield from _walk(path, inside / path.name, allowance)


def _unzip(name: str, data: bytes, allowance: _Allowance) -> _Files:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _UNREADABLE as error:
        raise BadInput(f"{name}: the zip is damaged or cut short; get a fresh copy") from error
    files: _Files = {}
    for member in archive.infolist():
        path = PurePosixPath(_member_name(member).replace("\\", "/"))
        # zipfile never gives out more than the size that a member declares.
        allowance.spend(member.file_size)
        if not member.filename.endswith("/") and not any(map(_is_litter, path.parts)):
            read = partial(archive.read, member)
            files[path] = partial(_read_within_limit, f"{name}/{path}", member.file_size, read)
    return files


def _member_name(member: zipfile.ZipInfo) -> str:
    """Windows in Japan, and macOS, write names without saying in which encoding."""
    if not member.flag_bits & _NAMED_IN_UTF8:
        for encoding in ("utf-8", "cp932"):
            with suppress(UnicodeError):
                return member.filename.encode("cp437").decode(encoding)
    return member.filename
