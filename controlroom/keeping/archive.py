"""Packing a finished day's rows into one, and putting them back.

A day's rows are those that would be deleted with it, so a new table is archived from its first day.
"""

import datetime
import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.db import transaction
from django.db.models import CASCADE, AutoField, ForeignKey, Model, QuerySet
from django.utils import timezone

from controlroom.keeping import backup, rowfile, tables
from controlroom.keeping.models import DayArchive
from controlroom.keeping.rowfile import Reader, Row, Table
from rescheduling.railway.errors import BadInput
from rescheduling.traffic import store as days
from rescheduling.traffic.models import Day, Job, StoredBulletin, StoredForecast

HOLDS = "controlroom day"
STAYS_OUT = datetime.timedelta(days=7)  # after a day was last read

_MADE_AGAIN = (StoredForecast, StoredBulletin, Job)
_LATELY = datetime.timedelta(hours=1)

_NewIds = defaultdict[type[Model], dict[int, int | None]]


def rows_of(day: Day) -> dict[type[Model], QuerySet[Any]]:
    """A table comes after those that it belongs to."""

    def beneath(parent: type[Model], path: str) -> Iterator[tuple[type[Model], QuerySet[Any]]]:
        for link in _links_to(parent):
            if link.remote_field.on_delete is CASCADE and link.model not in left_out:
                way = f"{link.name}__{path}"
                yield link.model, link.model._base_manager.filter(**{way: day.pk})
                yield from beneath(link.model, way)

    left_out = (DayArchive, *_MADE_AGAIN)
    return dict(beneath(Day, "pk"))


def packed(day: Day) -> tuple[bytes, int]:
    """What the tables hold of a day as a file, and its number of rows."""
    contents = (
        (Table(model._meta.db_table, [*tables.fields_of(model)]), tables.read(rows))
        for model, rows in rows_of(day).items()
    )
    file = io.BytesIO()
    count = rowfile.write(file, backup.header(HOLDS), contents)
    return file.getvalue(), count


def content_of(day: Day) -> bytes:
    """Empty unless the day is archived."""
    stored = DayArchive.objects.filter(day=day).values_list("content", flat=True).first()
    return bytes(stored or b"")


def exported(day: Day) -> bytes:
    """The same file, whether the day is archived or not."""
    with transaction.atomic():
        Day.objects.select_for_update().get(pk=day.pk)
        return content_of(day) or packed(day)[0]


def put_away(day: Day) -> bool:
    """False if the day is in use, or archived already."""
    # Packing is slow, so it is done before the lock. Whatever changed meanwhile shows in the count.
    content, count = packed(day)
    with transaction.atomic():
        if not Day.objects.select_for_update().filter(pk=day.pk, finished=True).first():
            return False
        stored, _ = DayArchive.objects.defer("content").get_or_create(day=day)
        if stored.packed or (stored.wanted and stored.wanted > timezone.now() - STAYS_OUT):
            return False
        if sum(rows.delete()[0] for rows in reversed(rows_of(day).values())) != count:
            transaction.set_rollback(True)
            return False
        for model in _MADE_AGAIN:
            model.objects.filter(day=day).delete()
        DayArchive.objects.filter(day=day).update(content=content, packed=timezone.now())
    return True


def bring_back(day: Day) -> None:
    """Call it before reading a day that may be archived. The day then stays out for a while."""
    if not day.finished or day.simulation:
        return
    if DayArchive.objects.filter(day=day, wanted__gt=timezone.now() - _LATELY).exists():
        return
    with transaction.atomic():
        Day.objects.select_for_update().get(pk=day.pk)
        if content := content_of(day):
            _unpack(day, Reader(io.BytesIO(content), f"The archive of {day}", HOLDS))
        out = {"content": b"", "packed": None, "wanted": timezone.now()}
        DayArchive.objects.update_or_create(day=day, defaults=out)


def bring_back_day_before(day: Day) -> None:
    """A day takes its formations and labour rules from the last one before it."""
    earlier = days.days_of(day.railway).filter(date__lt=day.date).last()
    if earlier and DayArchive.objects.filter(day=earlier, packed__isnull=False).exists():
        bring_back(earlier)


def _unpack(day: Day, reader: Reader) -> None:
    """Rows get new ids, in their old order, since a migration may have let theirs be used again."""
    models = {model._meta.db_table: model for model in rows_of(day)}
    new_ids: _NewIds = defaultdict(dict)
    for table, rows in reader.tables():
        model = models.get(table.name)
        if model is None or not {*table.columns} <= tables.fields_of(model).keys():
            raise BadInput(f"The archive of {day} has a table, {table.name}, that no longer fits")
        fields = [f for f in tables.fields_of(model).values() if not isinstance(f, AutoField)]
        records = _relinked(day, model, _records(model, table, rows), new_ids, [*models.values()])
        if not _links_to(model):
            tables.insert(model, fields, ([each[f.attname] for f in fields] for each in records))
            continue
        for record in records:
            made = model(**{f.attname: f.to_python(record[f.attname]) for f in fields})
            made.save_base(raw=True, force_insert=True)
            new_ids[model][record[model._meta.pk.attname]] = made.pk


def _records(model: type[Model], table: Table, rows: Iterable[Row]) -> Iterator[dict[str, Any]]:
    """A column that was added since the day was packed takes its default."""
    fields = tables.fields_of(model)
    names = [fields[column].attname for column in table.columns]
    added = [field for column, field in fields.items() if column not in table.columns]
    for row in rows:
        yield {f.attname: f.get_default() for f in added} | dict(zip(names, row, strict=True))


def _relinked(
    day: Day,
    model: type[Model],
    records: Iterable[dict[str, Any]],
    new_ids: _NewIds,
    archived: list[type[Model]],
) -> Iterator[dict[str, Any]]:
    """If a person or a terminal has been deleted meanwhile, that now has its usual effect."""
    links = [field for field in tables.fields_of(model).values() if isinstance(field, ForeignKey)]
    for record in records:
        for link in links:
            old, target = record[link.attname], link.related_model
            if target is Day:
                record[link.attname] = day.pk
                continue
            if old not in new_ids[target] and target not in archived:
                new_ids[target][old] = old if target._base_manager.filter(pk=old).exists() else None
            record[link.attname] = new_ids[target].get(old)
        if all(link.null or record[link.attname] is not None for link in links):
            yield record


def _links_to(model: type[Model]) -> list["ForeignKey[Any, Any]"]:
    related = model._meta.get_fields(include_hidden=True)
    links = [each.remote_field for each in related if each.auto_created and not each.concrete]
    return [link for link in links if isinstance(link, ForeignKey)]
