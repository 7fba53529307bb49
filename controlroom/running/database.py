"""Opening an installation's database from the command line."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.db import Error, OperationalError, connection

from controlroom.installation import Installation
from controlroom.keeping import schema
from rescheduling.railway.errors import BadInput

_TRIES = 20


def open_database(installation: Installation) -> list[str]:
    """Set Django up, and bring the tables up to date. Returns the migrations that this took."""
    connect(installation)
    with reporting_failure("migrated"):
        return [str(migration) for migration in schema.upgrade()]


def set_up_django(installation: Installation) -> None:
    os.environ["CONTROLROOM_DATA"] = str(installation.folder)
    os.environ["DJANGO_SETTINGS_MODULE"] = "controlroom.settings"
    django.setup()


def connect(installation: Installation) -> None:
    """Set Django up, and leave the tables as they are."""
    set_up_django(installation)
    # One connection is enough here, and a pool would hide the reason for a refusal.
    connection.settings_dict["OPTIONS"].pop("pool", None)
    cure = "Check DATABASE_URL"
    if not os.environ.get("DATABASE_URL"):
        cure = "Move it aside, and run controlroom restore"
    with reporting_failure("opened", cure):
        for left in reversed(range(_TRIES)):
            try:
                schema.applied()
                return
            except OperationalError as error:
                # SQLite does not wait when two processes turn a new file to WAL at once.
                if not (left and "database is locked" in str(error)):
                    raise
                time.sleep(0.1)


@contextmanager
def reporting_failure(done: str, cure: str = "") -> Iterator[None]:
    try:
        yield
    except Error as error:
        reason = str(error).strip().partition("\n")[0]
        name = connection.settings_dict["NAME"]
        raise BadInput(f"The database {name} cannot be {done}: {reason}. {cure}".strip()) from None
