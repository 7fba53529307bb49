"""Rows out of any model's table and into it, in the same form on SQLite and PostgreSQL."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from django.apps.registry import Apps
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import AutoField, BinaryField, Field, Model, QuerySet

from controlroom.keeping.rowfile import Row

AnyField: TypeAlias = "Field[Any, Any]"

_BATCH_ROWS, _BATCH_BYTES = 200, 4 << 20


def models_by_table(apps: Apps) -> dict[str, type[Model]]:
    """Many-to-many tables too."""
    models = apps.get_models(include_auto_created=True)
    stored = (model for model in models if model._meta.managed and not model._meta.proxy)
    return dict(sorted(((each._meta.db_table, each) for each in stored), key=lambda pair: pair[0]))


def fields_of(model: type[Model]) -> dict[str, AnyField]:
    """By column."""
    return {str(field.column): field for field in model._meta.local_concrete_fields}


def read(rows: QuerySet[Any]) -> Iterator[Row]:
    fields = fields_of(rows.model).values()
    bulky = any(isinstance(field, BinaryField) for field in fields)
    values = rows.order_by("pk").values_list(*(field.attname for field in fields))
    return values.iterator(chunk_size=1 if bulky else _BATCH_ROWS)


def insert(model: type[Model], fields: Sequence[AnyField], rows: Iterable[Row]) -> None:
    """Rows as a file has them. Unlike `bulk_create`, this leaves every timestamp as it was."""
    database = connections[DEFAULT_DB_ALIAS]  # the proxy is slow, and each value needs it
    quote = database.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    places = ", ".join(["%s"] * len(fields))
    statement = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({places})"
    with database.cursor() as cursor:
        for batch in _batches(rows):
            values = [
                [
                    field.get_db_prep_save(field.to_python(value), database)
                    for field, value in zip(fields, row, strict=True)
                ]
                for row in batch
            ]
            cursor.executemany(statement, values)


def _batches(rows: Iterable[Row]) -> Iterator[list[Row]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += sum(len(value) for value in row if isinstance(value, str))
        if len(batch) == _BATCH_ROWS or size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def last_id(model: type[Model]) -> int:
    """The highest that the table has ever given."""
    if not isinstance(model._meta.pk, AutoField):
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            query = "SELECT max(seq) FROM sqlite_sequence WHERE name = %s"
            cursor.execute(query, [model._meta.db_table])
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)"
            cursor.execute(query, _sequence_of(model))
        return int(cursor.fetchone()[0] or 0)


def skip_ids(model: type[Model], until: int) -> None:
    """New rows will get higher ids than this, and than any that the table has or has given."""
    if not isinstance(model._meta.pk, AutoField):
        return
    highest = model._base_manager.order_by("pk").values_list("pk", flat=True).last()
    if not (until := max(until, highest or 0, last_id(model))):
        return
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            table = model._meta.db_table
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, until])
        else:
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [*_sequence_of(model), until])


def _sequence_of(model: type[Model]) -> list[str]:
    return [connection.ops.quote_name(model._meta.db_table), str(model._meta.pk.column)]
