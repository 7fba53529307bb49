"""What lets processes, screens and terminals carry on across a restore.

They remember days and notices by id. So each restored day gets an id that no day has had, as after
the reset of a simulation: every cache misses, every screen loads the day afresh, and work that was
under way on the old day finds it gone. No other id is given twice either.
"""

import datetime
from collections.abc import Iterable, Iterator, Sequence

import msgspec
from django.apps.registry import Apps
from django.contrib.sessions.models import Session
from django.utils import timezone

from controlroom.keeping import tables
from controlroom.keeping.rowfile import Row, Table
from notices.actions import terminals
from notices.models import Notice, Terminal
from rescheduling.railway.models import Railway, Token
from rescheduling.traffic import broadcast, wire
from rescheduling.traffic.models import Day, StoredBulletin

_DAYS = Day._meta.db_table
_REVOCABLE = (Token, Terminal)
_EPOCH = datetime.datetime(2026, 1, 1, tzinfo=datetime.UTC)


class Continuity:
    def __init__(self, replaced: Apps, first_day: int) -> None:
        """Notes what must outlast the `replaced` tables. `first_day` is the backup's lowest id."""
        models = tables.models_by_table(replaced)

        def rows(model: type[Session | Token | Terminal | Railway]) -> list[dict[str, object]]:
            old = models.get(model._meta.db_table)
            return list(old._base_manager.values()) if old else []

        self._last_ids = {name: tables.last_id(model) for name, model in models.items()}
        # A lost database cannot tell which ids it gave. The clock has run faster than they did.
        seconds = int((timezone.now() - _EPOCH).total_seconds())
        for name in (_DAYS, Notice._meta.db_table):
            self._last_ids[name] = max(self._last_ids.get(name, 0), seconds)
        self._shift = self._last_ids[_DAYS] + 1 - first_day
        self._railways = [int(str(row["id"])) for row in rows(Railway)]
        self._sessions = rows(Session) if self._railways else None
        self._revoked = [
            (model, row["digest"], row["revoked"])
            for model in _REVOCABLE
            for row in rows(model)
            if row["revoked"] and row["digest"]
        ]

    def renumbered(self, fields: Sequence[tables.AnyField], rows: Iterable[Row]) -> Iterator[Row]:
        places = [place for place, field in enumerate(fields) if _names_a_day(field)]
        for row in map(list, rows):
            for place in places:
                if row[place] is not None:
                    row[place] += self._shift
            yield row

    def note(self, table: Table) -> None:
        self._last_ids[table.name] = max(self._last_ids.get(table.name, 0), table.sequence)

    def skip_used_ids(self, apps: Apps) -> None:
        for name, model in tables.models_by_table(apps).items():
            tables.skip_ids(model, self._last_ids.get(name, 0))

    def carry_over(self) -> None:
        """Once the tables are up to date. Nobody is signed out by a restore, or let back in."""
        if self._sessions is not None:
            # A session holds a hash of its user's password, so it cannot pass to another user.
            Session.objects.all().delete()
            Session.objects.bulk_create(Session(**row) for row in self._sessions)
        for model, digest, revoked in self._revoked:
            model.objects.filter(digest=digest, revoked=None).update(revoked=revoked)
        for stored in StoredBulletin.objects.exclude(content="").iterator(chunk_size=20):
            bulletin = msgspec.json.decode(stored.content, type=wire.Bulletin)
            renamed = msgspec.structs.replace(bulletin, day=stored.day_id)
            stored.content = msgspec.json.encode(renamed).decode()
            stored.save(update_fields=["content"])

    def reconnect(self) -> None:
        """After the commit. Each socket's owner is checked afresh, and each cab gets its board."""
        groups = (broadcast.group, terminals.everyone)
        broadcast.send(
            (group(pk), {"type": "reconnect"}) for pk in self._railways for group in groups
        )


def _names_a_day(field: tables.AnyField) -> bool:
    while field.is_relation:
        field = field.target_field  # type: ignore[attr-defined]
    return field.primary_key and field.model._meta.db_table == _DAYS
