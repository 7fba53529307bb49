"""The array types of the forecast, and the numbers that stand for "none" in them."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Flags = NDArray[np.bool_]

NONE = -1  # no such index
UNKNOWN = -(10**9)  # no such time; earlier than any, so that `max` ignores it
NEVER = 10**9


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int32)


def full(size: int, value: int) -> Ints:
    return np.full(size, value, np.int32)


def stretches(flags: Flags) -> list[tuple[int, int]]:
    """The first index of each row of set flags, and the one after its last."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def where(flags: Flags) -> Ints:
    return np.flatnonzero(flags).astype(np.int32)
