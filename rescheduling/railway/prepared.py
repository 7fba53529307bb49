"""Queries that every request or tick makes. Writing their SQL takes longer than running it."""

from collections.abc import Callable, Sequence
from copy import copy
from datetime import date
from functools import cache, wraps
from types import SimpleNamespace
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.models import Expression, Field, Model, QuerySet
from django.db.models.query import ModelIterable

_Row = TypeVar("_Row")


class _Slot(Expression):
    """Stands for one of the arguments among a query's parameters."""

    def __init__(self, place: int) -> None:
        super().__init__(Field())
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


def prepared(write: Callable[..., QuerySet[Any, _Row]]) -> Callable[..., list[_Row]]:
    """`write` is called once, with stand-ins for its arguments, which it may only filter by.

    It returns models, or the tuples of `values_list`.
    """

    @cache
    def written(arguments: int, vendor: str) -> tuple[Any, str, Any, bool]:
        query = write(*map(_Slot, range(arguments))).query
        compiler = query.get_compiler(DEFAULT_DB_ALIAS)
        sql, slots = compiler.as_sql()
        return compiler, sql, slots, query.default_cols

    @wraps(write)
    def run(*arguments: int | str | date) -> list[_Row]:
        connection = connections[DEFAULT_DB_ALIAS]
        first, sql, slots, of_models = written(len(arguments), connection.vendor)
        values = [arguments[each.place] if isinstance(each, _Slot) else each for each in slots]
        compiler = copy(first)
        compiler.connection, compiler.as_sql = connection, lambda: (sql, values)
        if not of_models:
            return list(compiler.results_iter(tuple_expected=True))
        query = SimpleNamespace(get_compiler=lambda using: compiler)
        rows: Any = SimpleNamespace(db=DEFAULT_DB_ALIAS, query=query, _known_related_objects={})
        return list(ModelIterable(rows))

    return run


def save_each(rows: Sequence[Model], names: Sequence[str]) -> None:
    """As `bulk_update`, whose one statement takes as long to write as saving each row does."""
    if not rows:
        return
    connection, table = connections[DEFAULT_DB_ALIAS], rows[0]._meta
    fields: list[Any] = [*map(table.get_field, names), table.pk]
    *changes, which = (f"{connection.ops.quote_name(field.column)} = %s" for field in fields)
    name = connection.ops.quote_name(table.db_table)
    values = [
        [field.get_db_prep_save(getattr(row, field.attname), connection) for field in fields]
        for row in sorted(rows, key=lambda row: row.pk)  # or two callers could deadlock
    ]
    with transaction.atomic(savepoint=False), connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {name} SET {', '.join(changes)} WHERE {which}", values)
