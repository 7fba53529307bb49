"""A feed's tables, and the notes that reading them gives rise to."""

from collections import Counter

from rescheduling.railway.errors import BadInput
from rescheduling.railway.problems import Problems
from rescheduling.railway.sources import Source
from rescheduling.railway.tables import Table

_NOTES_OF_A_KIND = 5
_REASONS = 100  # further trains that are left out are only named


def file_names(table: str) -> tuple[str, ...]:
    """A spreadsheet saves a table under an ending of its own."""
    return f"{table}.txt", f"{table}.csv", f"{table}.xlsx"


class Feed:
    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.problems = Problems()  # those for which the feed is refused
        self._source = source
        self._left_out: list[tuple[str, str]] = []
        self._notes: list[str] = []
        self._kinds: Counter[str] = Counter()

    def optional(self, table: str) -> Table:
        """An absent table reads as an empty one."""
        return self._source.table(*file_names(table)) or Table(f"{self.name}/{table}.txt", b"")

    def required(self, table: str) -> Table:
        found = self._source.table(*file_names(table))
        if found is None:
            raise BadInput(f"{self.name}: there is no {table}.txt; add it to the feed")
        return found

    def note(self, kind: str, message: str) -> None:
        """`kind` is a plural, such as "routes are left out", under which the rest are counted."""
        self._kinds[kind] += 1
        if self._kinds[kind] <= _NOTES_OF_A_KIND:
            self._notes.append(message)

    def leave_out(self, train: str, message: str) -> None:
        self._left_out.append((train, message))

    def notes(self) -> tuple[str, ...]:
        trains = [message for _, message in self._left_out[:_REASONS]]
        if rest := [train for train, _ in self._left_out[_REASONS:]]:
            trains.append(f"{self.name}: {len(rest)} more trains are left out: {', '.join(rest)}")
        more = [
            f"{self.name}: {count - _NOTES_OF_A_KIND} more {kind}"
            for kind, count in self._kinds.items()
            if count > _NOTES_OF_A_KIND
        ]
        guesses = [
            f"{name}: it is not UTF-8, and was read as {encoding}; "
            "save it as UTF-8 if names look wrong"
            for name, encoding in self._source.guessed.items()
        ]
        return (*self._notes, *trains, *more, *guesses)
