"""`controlroom backup`, `restore` and `migrate`."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Annotated

import typer

from controlroom.commands.serve import Data
from controlroom.installation import Installation, default_folder
from rescheduling.railway.errors import BadInput

_File = Annotated[Path, typer.Argument(metavar="FILE", help="The backup.", readable=False)]


def backup(file: _File, data: Data = None) -> None:
    """Write the whole database to FILE. The system may be running."""
    from controlroom.running import database

    database.connect(existing(data))
    from controlroom.keeping.backup import back_up

    with database.reporting_failure("read"):
        rows = back_up(file)
    print(f"Backed up {rows:,} rows to {file}. It does not hold the secret key.")


def restore(
    file: _File,
    data: Data = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace what is there, and keep a safety copy of it.")
    ] = False,
    check: Annotated[bool, typer.Option("--check", help="Only verify FILE.")] = False,
) -> None:
    """Put the backup FILE into the database, whole or not at all. The system may be running."""
    from controlroom.running import database

    with _opened(file) as source, ExitStack() as stack:
        if check:  # Django's settings need a data folder, and a check should leave none behind
            data = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        installation = Installation.at(data or default_folder())
        database.set_up_django(installation)
        from controlroom.keeping import restore as restoring
        from controlroom.keeping.backup import key_mark

        contents = restoring.verify(source, str(file))
        made = f"{contents.rows:,} rows, as of {contents.header.made:%Y-%m-%d %H:%M:%S} UTC"
        if check:
            print(f"{file} is whole: {made}.")
            return
        database.connect(installation)
        with database.reporting_failure("restored", "Nothing was changed"):
            copy = restoring.restore(
                source, str(file), contents, installation.folder, replace=replace
            )
    print(f"Restored {made}.")
    if copy:
        print(f"What it replaced is in {copy}")
    if contents.header.key != key_mark():
        print(
            "The backup was made with another secret key. Unless you bring that key here, "
            "people must sign in again, and live feeds' keys must be entered again."
        )


def migrate(data: Data = None) -> None:
    """Bring the tables up to date, as demo and serve do when they start."""
    from controlroom.running.database import open_database

    applied = open_database(Installation.at(data or default_folder()))
    print(*(f"Applied {name}" for name in applied), "The database is up to date.", sep="\n")


def existing(data: Path | None) -> Installation:
    """For a command that has nothing to do in a new installation."""
    folder = (data or default_folder()).expanduser()
    if not (folder / "controlroom.sqlite3").exists() and not os.environ.get("DATABASE_URL"):
        raise BadInput(f"{folder} holds no database. Give --data as you did to controlroom serve")
    return Installation.at(folder)


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    """It is read twice, so what comes from a pipe is copied first."""
    with ExitStack() as stack:
        try:
            file: IO[bytes] = stack.enter_context(path.open("rb"))
            if not file.seekable():
                pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(pipe, file)
                file.seek(0)
        except OSError as error:
            raise BadInput(f"{path} cannot be read: {error.strerror}") from None
        yield file
