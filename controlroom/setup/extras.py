"""What a timetable may bring beside its plan: TODS, or sheets of duties, stock and demand.

The readers bring NumPy with them, so they are imported only when they are needed.
"""

from functools import lru_cache
from pathlib import Path

from rescheduling.railway.contents import Choice
from rescheduling.railway.models import DayPlan, Timetable


def require_sound_extras(path: Path, choice: Choice) -> None:
    """Raises BadInput with their problems, which would otherwise show only as a day opens."""
    from controlroom.workbook.own import Own, files_of
    from rescheduling.railway.sources import Source

    if any(files_of(Source.open(path))):
        Own.read(path, *choice)


def notes_of(timetable: Timetable) -> tuple[str, ...]:
    """All that was left out or mended on the day that it was imported for."""
    stored = timetable.plans.earliest("pk")
    return _notes(stored, stored.digest, timetable.imported)


@lru_cache(maxsize=8)
def _notes(stored: DayPlan, *version: object) -> tuple[str, ...]:
    # The version is part of the key because a restored database may use an id again.
    from controlroom.workbook.own import Own
    from controlroom.workbook.store import stored_files

    return tuple(Own(stored.plan, stored_files(stored.timetable)).notes())
