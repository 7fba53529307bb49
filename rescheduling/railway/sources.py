"""The files that a user hands over: one file, a folder or a zip, seen as one flat set."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath

from rescheduling.railway.errors import BadInput
from rescheduling.railway.tables import Table

LARGEST_FILE = 2 << 30  # bytes, unpacked
_DEEPEST_FOLDER = 3
_DEEPEST_ZIP = 2

_Files = dict[PurePosixPath, Callable[[], bytes]]
_UNREADABLE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


class Source:
    """Files by their path inside the source. Each is read only when it is asked for."""

    def __init__(self, name: str, files: _Files) -> None:
        self.name = name
        self.guessed: dict[str, str] = {}  # the encoding of each table read that marked none
        self._files = files

    @classmethod
    def open(cls, path: Path) -> "Source":
        name = str(path)
        if not path.exists():
            raise BadInput(f"{name}: there is no such file or folder; check the path")
        try:
            if path.is_dir():
                files = dict(_walk(path, PurePosixPath()))
            else:
                files = {PurePosixPath(path.name): path.read_bytes}
                with path.open("rb") as file:
                    if file.read(2) == b"PK" or path.suffix.lower() == ".zip":
                        files = _unzip(name, path.read_bytes())
        except OSError as error:
            raise BadInput(f"{name}: {error.strerror}; check that you may read it") from error
        return cls(name, files)

    def folder_with(self, *names: str, zips: int = _DEEPEST_ZIP) -> "Source | None":
        """The one folder, or zip within, that holds a file with any of these names."""
        folders = {path.parent for path in self._files if path.name.lower() in names}
        depth = min((len(folder.parts) for folder in folders), default=0)
        found = [self._folder(folder) for folder in sorted(folders) if len(folder.parts) == depth]
        if not found and zips:
            for path in sorted(path for path in self._files if path.suffix.lower() == ".zip"):
                name = f"{self.name}/{path}"
                inner = Source(name, _unzip(name, self._read(path)))
                found += filter(None, [inner.folder_with(*names, zips=zips - 1)])
        if len(found) > 1:
            choices = ", ".join(source.name for source in found[:8])
            raise BadInput(f"{self.name}: it holds several timetables; give one of {choices}")
        return found[0] if found else None

    def table(self, *names: str) -> Table | None:
        """The first of these files that is at the top of the source, in any letter case."""
        paths = {str(path).lower(): path for path in self._files}
        path = next((paths[name] for name in names if name in paths), None)
        if path is None:
            return None
        table = Table(f"{self.name}/{path}", self._read(path))
        if table.encoding_is_guessed:
            self.guessed[table.name] = table.encoding
        return table

    def _folder(self, folder: PurePosixPath) -> "Source":
        files = {
            PurePosixPath(p.name): read for p, read in self._files.items() if p.parent == folder
        }
        return Source(f"{self.name}/{folder}" if folder.parts else self.name, files)

    def _read(self, path: PurePosixPath) -> bytes:
        try:
            return self._files[path]()
        except _UNREADABLE as error:
            raise BadInput(
                f"{self.name}/{path}: the file cannot be read ({error}); "
                "get a fresh copy, with no password"
            ) from error


def _is_litter(name: str) -> bool:
    return name.startswith((".", "__MACOSX")) and name not in (".", "..")


def _walk(
    folder: Path, inside: PurePosixPath
) -> Iterator[tuple[PurePosixPath, Callable[[], bytes]]]:
    for path in folder.iterdir():
        if _is_litter(path.name):
            continue
        if path.is_file():
            yield inside / path.name, path.read_bytes
        elif path.is_dir() and len(inside.parts) < _DEEPEST_FOLDER:
            yield from _walk(path, inside / path.name)


def _unzip(name: str, data: bytes) -> _Files:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _UNREADABLE as error:
        raise BadInput(f"{name}: the zip is damaged or cut short; get a fresh copy") from error

    def read(member: zipfile.ZipInfo) -> bytes:
        if member.file_size > LARGEST_FILE:
            raise BadInput(
                f"{name}/{member.filename}: it unpacks to more than {LARGEST_FILE >> 30} GB; "
                "cut the timetable down to your railway"
            )
        return archive.read(member)

    paths = {PurePosixPath(m.filename.replace("\\", "/")): m for m in archive.infolist()}
    return {
        path: partial(read, member)
        for path, member in paths.items()
        if not member.filename.endswith("/") and not any(map(_is_litter, path.parts))
    }
