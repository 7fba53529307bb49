"""Which migrations a database has had, and giving it the rest."""

import fcntl
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.apps.registry import Apps
from django.core.management.sql import emit_post_migrate_signal
from django.db import Error, connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from rescheduling.railway.errors import BadInput

Step = tuple[str, str]
"""A migration, by its app and its name."""

_LOCK = int.from_bytes(b"ctrlroom")  # PostgreSQL's advisory locks are named by numbers


def applied() -> set[Step]:
    return set(MigrationRecorder(connection).applied_migrations())


def require_known(steps: Iterable[Step], what: str, cure: str) -> None:
    if unknown := sorted(set(steps) - set(MigrationLoader(None).graph.nodes)):
        raise BadInput(
            f"{what} comes from a newer release of Controlroom: this one does not know "
            f"its migration {'.'.join(unknown[0])}. {cure}"
        )


def require_known_database() -> None:
    cure = "Run that release, or restore an older backup into an empty database"
    require_known(applied(), f"The database {connection.settings_dict['NAME']}", cure)


def models_at(steps: Collection[Step]) -> Apps:
    """The models as they were after these migrations."""
    state = ProjectState()
    for migration in _in_order():
        if _step(migration) in steps:
            migration.mutate_state(state, preserve=False)
    return state.apps


def pending() -> list[Migration]:
    done = applied()
    return [migration for migration in _in_order() if _step(migration) not in done]


def upgrade() -> list[Migration]:
    """Returns the migrations that it applied. Any number of processes may call it at once."""
    require_known_database()
    if not pending():
        return []
    with locked():
        require_known_database()
        due = pending()
        announce(migrate(due))
    return due


def migrate(migrations: Iterable[Migration]) -> Apps:
    """Returns the models as they then are."""

    def settle(action: str, *details: object) -> None:
        # Within one transaction, PostgreSQL alters no table whose checks are still deferred.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    plan = [(executor.loader.graph.nodes[_step(each)], False) for each in migrations]
    state = executor.migrate([], plan)
    state.clear_delayed_apps_cache()
    return state.apps


def migrate_to(steps: Collection[Step]) -> Apps:
    return migrate(each for each in pending() if _step(each) in steps)


def announce(apps: Apps) -> None:
    """Lets Django add the content types and permissions of new models."""
    emit_post_migrate_signal(0, False, connection.alias, apps=apps, plan=[])


@contextmanager
def locked(*, shared: bool = False) -> Iterator[None]:
    """Keeps migrations and restores apart from each other, and from backups, which share it.

    Either kind of lock ends with its process, so a crash leaves nothing to clear.
    """
    if connection.vendor == "sqlite":
        with Path(f"{connection.settings_dict['NAME']}-lock").open("a") as file:
            fcntl.flock(file, fcntl.LOCK_SH if shared else fcntl.LOCK_EX)
            yield
        return
    kind = "_shared" if shared else ""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT pg_advisory_lock{kind}(%s)", [_LOCK])
    try:
        yield
    finally:
        with suppress(Error), connection.cursor() as cursor:
            cursor.execute(f"SELECT pg_advisory_unlock{kind}(%s)", [_LOCK])


def _in_order() -> list[Migration]:
    graph = MigrationLoader(None).graph
    steps = dict.fromkeys(step for leaf in graph.leaf_nodes() for step in graph.forwards_plan(leaf))
    return [graph.nodes[step] for step in steps]


def _step(migration: Migration) -> Step:
    return migration.app_label, migration.name
