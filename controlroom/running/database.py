"""Opening an installation's database from the command line."""

import os

import django
from django.core.management import call_command
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor

from controlroom.installation import Installation
from rescheduling.railway.errors import BadInput


def open_database(installation: Installation) -> None:
    """Set Django up, and bring the tables up to date."""
    os.environ["CONTROLROOM_DATA"] = str(installation.folder)
    os.environ["DJANGO_SETTINGS_MODULE"] = "controlroom.settings"
    django.setup()
    # One connection is enough here, and a pool would hide the reason for a refusal.
    connection.settings_dict["OPTIONS"].pop("pool", None)
    try:
        executor = MigrationExecutor(connection)
    except Error as error:
        reason = str(error).strip().splitlines()[0]
        name = connection.settings_dict["NAME"]
        cure = "Check DATABASE_URL" if os.environ.get("DATABASE_URL") else "Restore it from a copy"
        raise BadInput(f"The database {name} cannot be opened: {reason}. {cure}") from None
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False)
