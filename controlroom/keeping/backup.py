"""Every table, as it stood at one moment, into one file."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from controlroom.keeping import rowfile, schema, tables
from controlroom.keeping.files import written_whole
from controlroom.keeping.rowfile import Header, Table
from rescheduling.railway.errors import BadInput

HOLDS = "controlroom backup"


def back_up(path: Path) -> int:
    """Returns the number of rows. It migrates nothing, and holds up no writer."""
    _require_no_other_file(path)
    with schema.locked(shared=True), _snapshot():
        schema.require_known_database()
        if not schema.applied():
            name = connection.settings_dict["NAME"]
            raise BadInput(f"The database {name} is empty, so there is nothing to back up")
        return write(path)


def write(path: Path) -> int:
    """The caller's transaction keeps the tables still."""
    heading = header(HOLDS)
    models = tables.models_by_table(schema.models_at(heading.migrations))
    contents = (
        (
            Table(name, [*tables.fields_of(model)], tables.last_id(model)),
            tables.read(model._base_manager.all()),
        )
        for name, model in models.items()
    )
    with written_whole(path) as file:
        return rowfile.write(file, heading, contents)


def header(holds: str) -> Header:
    steps = sorted(schema.applied())
    return Header(holds, rowfile.FORMAT, version("controlroom"), timezone.now(), steps, key_mark())


def key_mark() -> str:
    return salted_hmac(HOLDS, "", settings.SECRET_KEY, algorithm="sha256").hexdigest()[:16]


def _require_no_other_file(path: Path) -> None:
    """A slip of the hand must not put the backup in place of the database, or of a timetable."""
    with suppress(OSError):
        if path.is_file() and path.stat().st_size:
            with path.open("rb") as file:
                try:
                    rowfile.Reader(file, str(path), HOLDS)
                except BadInput:
                    raise BadInput(
                        f"{path} exists, and is not a backup. Choose another name"
                    ) from None


@contextmanager
def _snapshot() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    # Not `atomic`, which begins IMMEDIATE and so would keep every writer waiting.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")
