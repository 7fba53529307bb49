"""Results that are kept on the object that they were worked out from, and go when it goes.

One cache for the whole process would hold old days in memory, and be too small for many railways.
"""

import functools
from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar

_Owner = TypeVar("_Owner")
_Rest = ParamSpec("_Rest")
_Result = TypeVar("_Result")

_filing = Lock()

if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):  # noqa: N801
        """As in Python 3.12. Before that, all instances of a class queue for one lock."""

        def __get__(self, instance: object, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))


class Cell:
    """One result. Threads that want it at once wait for the first, and do not repeat its work."""

    def __init__(self) -> None:
        self._lock, self._result = Lock(), list[Any]()

    def get(self, work: Callable[[], _Result]) -> _Result:
        with self._lock:
            if not self._result:
                self._result.append(work())
            result: _Result = self._result[0]
            return result


def cell(owner: object, name: str, key: Hashable = (), size: int = 1) -> Cell:
    """The owner's cell for a key. Under each name, it keeps those that were used last."""
    with _filing:
        cells: OrderedDict[object, Cell] = vars(owner).setdefault(f"kept {name}", OrderedDict())
        found = cells[key] = cells.pop(key) if key in cells else Cell()
        if len(cells) > size:
            cells.popitem(last=False)
    return found


def kept(
    size: int = 1,
) -> Callable[
    [Callable[Concatenate[_Owner, _Rest], _Result]], Callable[Concatenate[_Owner, _Rest], _Result]
]:
    """Keep a function's newest results on its first argument. The others are given by position."""

    def decorate(work: Any) -> Any:
        name = f"{work.__module__}.{work.__qualname__}"

        @functools.wraps(work)
        def recall(owner: object, *key: Hashable) -> Any:
            return cell(owner, name, key, size).get(lambda: work(owner, *key))

        return recall

    return decorate
