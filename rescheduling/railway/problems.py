"""All that is wrong with a file, so that it can be mended in one go."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from rescheduling.railway.errors import BadInput

_SHOWN = 200


class _Placed(Protocol):
    @property
    def where(self) -> str: ...


class Problems:
    """Collects faults, each with its place and its cure. `check` raises them all, one a line."""

    def __init__(self) -> None:
        self._found: dict[str, None] = {}

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[str]:
        return iter(self._found)

    def add(self, place: _Placed | str, problem: str, cure: str = "") -> None:
        """`place` is a row, or words such as "stations, row 3"."""
        where = place if isinstance(place, str) else place.where
        self._found[f"{where}: " * bool(where) + problem + f"; {cure}" * bool(cure)] = None

    @contextmanager
    def at(self, place: _Placed | str = "") -> Iterator[None]:
        """Collect a BadInput that the block raises, which gives its own cure, and carry on."""
        try:
            yield
        except BadInput as error:
            for line in str(error).splitlines():
                self.add(place, line)

    def check(self) -> None:
        if self._found:
            more = [f"and {len(self) - _SHOWN} more problems"] * (len(self) > _SHOWN)
            raise BadInput("\n".join([*list(self)[:_SHOWN], *more]))
