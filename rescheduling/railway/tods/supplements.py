"""A GTFS feed as its TODS supplements change it."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from functools import cached_property

from rescheduling.railway.errors import BadInput
from rescheduling.railway.sources import Source
from rescheduling.railway.tables import Table, number, without_point

_KEYS = {
    "trips": ("trip_id",),
    "stops": ("stop_id",),
    "routes": ("route_id",),
    "stop_times": ("trip_id", "stop_sequence"),
    "calendar": ("service_id",),
    "calendar_dates": ("service_id", "date"),
}
_OWN = ("run_events", "employee_run_dates", "vehicles", "vehicle_assignments")
_VERSION_1 = ("deadheads", "deadhead_times", "ops_locations", "runs_pieces")
_ENDINGS = ("txt", "csv", "xlsx")
_IN_SERVICE = ("", "revenue", "in service", "passenger")
# A row that names something deleted goes with it.
_PARENTS = {"trips": ("route_id", "routes"), "stop_times": ("stop_id", "stops")}

_Cells = dict[str, str]
_Key = tuple[object, ...]


def _files(*tables: str) -> list[str]:
    return [f"{table}.{ending}" for table in tables for ending in _ENDINGS]


def find_tods(source: Source, feed: Source) -> "Supplemented | None":
    """The TODS files may be among the feed's, or in a folder or zip of their own in the source."""
    names = _files(*_OWN, *_VERSION_1, *(f"{table}_supplement" for table in _KEYS))
    among = any(name.lower() in names for name in feed.files())
    folder = feed if among else source.folder_with(*names)
    if folder is None or (not among and {*folder.files()} & {*_files("trips")}):
        return None  # or they are another feed's
    return Supplemented(feed, folder)


class Supplemented(Source):
    """The feed's tables with their supplements applied, and TODS's own."""

    def __init__(self, feed: Source, tods: Source) -> None:
        super().__init__(feed.name, {})
        self.guessed, self.notes = feed.guessed, dict[str, None]()
        self._feed, self._tods = feed, tods
        events = self.own("run_events")
        if old := events if events.has("run_event_id") else tods.table(*_files(*_VERSION_1)):
            raise BadInput(
                f"{old.name}: this is version 1 of TODS (ODS), which cannot be read; "
                "export version 2, or remove these files to use the timetable alone"
            )

    def own(self, table: str) -> Table:
        """One of TODS's files. An absent one reads as empty."""
        return self._tods.table(*_files(table)) or Table(f"{self._tods.name}/{table}.txt", b"")

    def table(self, *names: str) -> Table | None:
        base, name = self._feed.table(*names), names[0].partition(".")[0]
        if name not in _KEYS:
            return base
        supplement, parent = self.own(f"{name}_supplement"), _PARENTS.get(name)
        deleted = self._deleted(parent[1]) if parent else set()
        if not (supplement.has() or (base and deleted)):
            return base
        table = _Patched(base or Table(supplement.name, b""), supplement, _KEYS[name], self.notes)
        table.orphans = {parent[0]: deleted} if parent else {}
        table.complete = {"routes": self._typed, "trips": self._routed}.get(name)
        return table

    @cached_property
    def trips(self) -> dict[str, _Cells]:
        """With the routes that the files give them."""
        base = self._feed.table(*_files("trips")) or Table(self.name, b"")
        table = _Patched(base, self.own("trips_supplement"), _KEYS["trips"], self.notes)
        columns = ("trip_id", "route_id", "service_id", "block_id", "tods_trip_type")
        rows = table.rows(columns[:1], columns[1:])
        return {row[0]: dict(zip(columns, row, strict=True)) for row in rows}

    @cached_property
    def empty(self) -> set[str]:
        """The trips that carry no passengers."""
        kinds = ((trip, row["tods_trip_type"].casefold()) for trip, row in self.trips.items())
        return {trip for trip, kind in kinds if kind not in _IN_SERVICE}

    def _deleted(self, table: str) -> set[str]:
        rows = self.own(f"{table}_supplement").rows(_KEYS[table], ["tods_delete"])
        return {key for key, delete in rows if number(delete) == 1}

    def _typed(self, row: _Cells) -> None:
        row["route_type"] = row.get("route_type") or self._usual_type

    @cached_property
    def _usual_type(self) -> str:
        table = self._feed.table(*_files("routes"))
        types = (
            Counter(kind for _, kind in table.rows(["route_id"], ["route_type"])) if table else {}
        )
        return max(types, key=types.__getitem__, default="")

    def _routed(self, row: _Cells) -> None:
        """An empty move belongs to the route that its block serves, and is chosen with it."""
        if row["trip_id"] in self.empty:
            own = self.trips[row["trip_id"]]
            routes = self._served.get(own["block_id"], [])
            if routes and own["route_id"] not in routes:
                row["route_id"] = routes[0]

    @cached_property
    def _served(self) -> dict[str, list[str]]:
        routes: dict[str, list[str]] = {}
        for trip, row in self.trips.items():
            if row["block_id"] and trip not in self.empty:
                routes.setdefault(row["block_id"], []).append(row["route_id"])
        return routes


class _Patched(Table):
    """Messages name whichever file the row last given out came from."""

    def __init__(
        self, base: Table, supplement: Table, keys: tuple[str, ...], notes: dict[str, None]
    ) -> None:
        super().__init__(base.name, b"")
        self.orphans: Mapping[str, Container[str]] = {}
        self.complete: Callable[[_Cells], None] | None = None  # for rows of the supplement
        self._base, self._supplement, self._keys, self._notes = base, supplement, keys, notes

    def has(self, *columns: str, aliases: Mapping[str, str] | None = None) -> bool:
        return any(t.has(*columns, aliases=aliases) for t in (self._base, self._supplement))

    def rows(
        self,
        required: Sequence[str],
        optional: Sequence[str] = (),
        *,
        aliases: Mapping[str, str] | None = None,
        only: Container[str] | None = None,
    ) -> Iterator[list[str]]:
        wanted = [*required, *optional]
        extra = [c for c in (*self._keys, *self.orphans) if c not in wanted]
        by_key = only if required[0] == self._keys[0] else None
        for row in self._merged(required, [*optional, *extra], aliases, by_key):
            orphaned = any(row[column] in gone for column, gone in self.orphans.items())
            if not orphaned and (only is None or row[required[0]] in only):
                yield [row[column] for column in wanted]

    def _merged(
        self,
        required: Sequence[str],
        optional: Sequence[str],
        aliases: Mapping[str, str] | None,
        only: Container[str] | None,
    ) -> Iterator[_Cells]:
        columns, base = [*required, *optional], self._base
        patches = self._patches(columns, aliases, only)
        patched, used, known = {key[0] for key in patches}, set[_Key](), set[str]()
        for cells in base.rows(required, optional, aliases=aliases, only=only):
            row = dict(zip(columns, cells, strict=True))
            self.name, self.line = base.name, base.line
            if (first := row[self._keys[0]]) in patched:
                known.add(first)
                keys = self._key(row), (first, row.get("stop_id"), 0)
                if key := next((key for key in keys if key in patches), None):
                    used.add(key)
                    self.name, (self.line, patch) = self._supplement.name, patches[key]
                    if number(patch["tods_delete"]) == 1:
                        continue
                    row |= {column: cell for column, cell in patch.items() if cell}
                    if self.complete:
                        self.complete(row)
            yield row
        for key, (line, row) in patches.items():
            self.name, self.line = self._supplement.name, line
            if key in used:
                continue
            if number(row["tods_delete"]) == 1:
                self._notes[self.describe("it deletes nothing", "correct or remove it")] = None
            elif row.get("stop_sequence") == "" and key[0] in known:
                self._notes[self.describe("the stop is left out", "give its stop_sequence")] = None
            else:
                if row.get("stop_sequence") == "":
                    row["stop_sequence"] = str(line)
                if self.complete:
                    self.complete(row)
                yield row
        self.name = base.name

    def _patches(
        self, columns: Sequence[str], aliases: Mapping[str, str] | None, only: Container[str] | None
    ) -> dict[_Key, tuple[int, _Cells]]:
        table, patches = self._supplement, dict[_Key, tuple[int, _Cells]]()
        names = list(dict.fromkeys([self._keys[0], *columns, "tods_delete"]))
        visits: Counter[_Key] = Counter()
        for cells in table.rows(names[:1], names[1:], aliases=aliases, only=only):
            row = dict(zip(names, cells, strict=True))
            key = self._key(row)
            if row.get("stop_sequence") == "":  # then its stop says which call is meant
                visit = cells[0], row["stop_id"]
                key = (*visit, visits[visit])
                visits[visit] += 1
            if key in patches:
                problem = f"it has the same {' and '.join(self._keys)} as an earlier row"
                self._notes[table.describe(problem, "it is left out, so join the two")] = None
            patches.setdefault(key, (table.line, row))
        return patches

    def _key(self, row: _Cells) -> _Key:
        """The second part is a number or a date, which may be written in several ways."""
        first, *rest = (row[column] for column in self._keys)
        plain = (unicodedata.normalize("NFKC", without_point(cell)) for cell in rest)
        return first, *("".join(filter(str.isalnum, cell)).lstrip("0") for cell in plain)
