"""Putting a backup in place of the database, in one transaction.

The tables are dropped, made again as they were when the backup was taken, filled, and migrated.
"""

import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from django.apps.registry import Apps
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, OperationalError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from psycopg.errors import DeadlockDetected, LockNotAvailable

from controlroom.keeping import backup, schema, tables
from controlroom.keeping.continuity import Continuity
from controlroom.keeping.rowfile import Header, Reader
from rescheduling.railway.errors import BadInput
from rescheduling.traffic.models import Day

_MADE_BY_MIGRATING = {"auth_permission", "django_content_type"}
_PATIENCE = 60  # seconds to wait for other transactions


class Contents(NamedTuple):
    header: Header
    rows: int
    first_day: int  # the lowest id


def verify(file: IO[bytes], name: str) -> Contents:
    """Reads the whole file, and nothing of the database."""
    reader = Reader(file, name, backup.HOLDS)
    header = reader.header
    schema.require_known(header.migrations, name, f"Upgrade to {header.release} or later")
    models = tables.models_by_table(schema.models_at(header.migrations))
    count, days = 0, []
    for table, rows in reader.tables():
        model = models.pop(table.name, None)
        if model is None or sorted(table.columns) != sorted(tables.fields_of(model)):
            raise reader.damaged(f"its table {table.name} is not as its migrations make it")
        for row in rows:
            count += 1
            if table.name == Day._meta.db_table:
                days.append(row[table.columns.index("id")])
    if models or not header.migrations:
        raise reader.damaged(f"it lacks the table {min(models, default='of migrations')}")
    return Contents(header, count, min(days, default=0))


def restore(
    file: IO[bytes], name: str, contents: Contents, copies: Path, *, replace: bool
) -> Path | None:
    """`contents` is from `verify`. Returns the safety copy in `copies`, if data was replaced."""
    with schema.locked():
        schema.require_known_database()
        present = schema.models_at(schema.applied())
        if not replace:
            _require_empty(present)  # before anyone is kept waiting
        with _alone(tables.models_by_table(present)):
            if not replace:
                _require_empty(present)
            copy = _safety_copy(copies) if _holds_data(present) else None
            continuity = Continuity(present, contents.first_day)
            _drop([*tables.models_by_table(present), MigrationRecorder.Migration._meta.db_table])
            then = schema.migrate_to(contents.header.migrations)
            file.seek(0)
            _fill(then, Reader(file, name, backup.HOLDS), name, continuity)
            continuity.skip_used_ids(then)
            now = schema.migrate(schema.pending())
            continuity.skip_used_ids(now)  # SQLite forgets them when it alters a table
            schema.announce(now)
            continuity.carry_over()
    continuity.reconnect()
    return copy


def _holds_data(apps: Apps) -> bool:
    models = tables.models_by_table(apps)
    return any(models[name]._base_manager.exists() for name in models.keys() - _MADE_BY_MIGRATING)


def _require_empty(apps: Apps) -> None:
    if _holds_data(apps):
        raise BadInput(
            f"The database {connection.settings_dict['NAME']} holds data. Add --replace to put "
            "the backup in its place; a safety copy of it is kept"
        )


def _safety_copy(folder: Path) -> Path:
    path = folder / f"before-restore-{timezone.now():%Y%m%dT%H%M%S.%fZ}.backup"
    backup.write(path)
    return path


@contextmanager
def _alone(names: Collection[str]) -> Iterator[None]:
    """A transaction during which nobody else writes. SQLite's IMMEDIATE sees to that by itself."""
    # SQLite alters tables only with its checks off, and cannot turn them off in a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic(durable=True):
        if connection.vendor == "postgresql" and names:
            _lock(names)
        yield
        connection.check_constraints()


def _lock(names: Collection[str]) -> None:
    """Gives way and tries again, so that no order is the one to be ended by a deadlock."""
    listed = ", ".join(map(connection.ops.quote_name, names))
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL lock_timeout = '300ms'")
                cursor.execute(f"LOCK TABLE {listed} IN ACCESS EXCLUSIVE MODE")
                cursor.execute("SET LOCAL lock_timeout = DEFAULT")
                return
        except OperationalError as error:
            if not isinstance(error.__cause__, LockNotAvailable | DeadlockDetected):
                raise
            if time.monotonic() > deadline:
                raise BadInput(
                    f"Other connections kept the tables busy for {_PATIENCE} s, so nothing was "
                    "restored. Stop them, and try again"
                ) from None
            time.sleep(0.05)


def _drop(names: Collection[str]) -> None:
    quoted = list(map(connection.ops.quote_name, names))
    # PostgreSQL drops tables that refer to each other only together, and SQLite only one by one.
    with connection.cursor() as cursor:
        for group in [", ".join(quoted)] if connection.vendor == "postgresql" else quoted:
            cursor.execute(f"DROP TABLE IF EXISTS {group}")


def _fill(apps: Apps, reader: Reader, name: str, continuity: Continuity) -> None:
    models, part = tables.models_by_table(apps), ""
    try:
        for table, rows in reader.tables():
            model, part = models[table.name], f"A row of {table.name}"
            fields = [tables.fields_of(model)[column] for column in table.columns]
            with connection.cursor() as cursor:  # a migration may have put rows there
                cursor.execute(f"DELETE FROM {connection.ops.quote_name(table.name)}")
            tables.insert(model, fields, continuity.renumbered(fields, rows))
            continuity.note(table)
        part = "A row"
        connection.check_constraints()
    except BadInput:
        raise
    except (DataError, IntegrityError, ValidationError, ValueError, TypeError) as error:
        reason = str(error).strip().splitlines()[0].rstrip(".")
        raise BadInput(
            f"{part} in {name} does not fit this database: {reason}. Nothing was restored"
        ) from None
