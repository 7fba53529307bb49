"""Counting what each point reaches, exactly, with a bit for each point."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from rescheduling.traffic.arrays import Flags, Ints, Longs
from rescheduling.traffic.compiled import kernel

_WORDS = 16  # of 64 points each, that are followed in one pass


def _count_ones(context: object, word: object) -> object:
    return types.int64(types.uint64), lambda _, builder, __, words: builder.ctpop(words[0])


_ones: Any = intrinsic(_count_ones)  # the processor's own instruction


@kernel
def reach(start: Ints, target: Ints, marginal: Flags, people: Ints) -> Longs:
    """For each point: how many others it reaches, how many of those are marginal, and their people.

    Point `n` has arcs to `target[start[n]:start[n + 1]]`, all of which come after it.
    """
    size = len(marginal)
    found, bits = np.zeros((size, 3), np.int64), np.zeros((size, _WORDS), np.uint64)
    touched, counted = np.zeros(size, np.bool_), people.any()
    for low in range(0, size, 64 * _WORDS):
        high = min(size, low + 64 * _WORDS)
        margin, sums = _tables(marginal[low:high], people[low:high])
        touched[:high] = False
        for point in range(high - 1, -1, -1):
            own = bits[point]
            for onward in target[start[point] : start[point + 1]]:
                if onward >= high or (onward < low and not touched[onward]):
                    continue
                if not touched[point]:
                    own[:], touched[point] = 0, True
                if touched[onward]:
                    for word in range(_WORDS):
                        own[word] |= bits[onward, word]
                if onward >= low:
                    own[(onward - low) >> 6] |= np.uint64(1) << np.uint64((onward - low) & 63)
            for word in range(_WORDS * touched[point]):
                found[point, 0] += _ones(own[word])
                found[point, 1] += _ones(own[word] & margin[word])
                for byte in range(8 * (counted and own[word] != 0)):
                    found[point, 2] += sums[
                        8 * word + byte, own[word] >> np.uint64(8 * byte) & np.uint64(255)
                    ]
    return found


@kernel
def _tables(marginal: Flags, people: Ints) -> tuple[NDArray[np.uint64], Longs]:
    """The marginal points as bits, and the people that each value of each byte stands for."""
    margin, sums = np.zeros(_WORDS, np.uint64), np.zeros((8 * _WORDS, 256), np.int64)
    for point in range(len(marginal)):
        margin[point >> 6] |= np.uint64(marginal[point]) << np.uint64(point & 63)
        if people[point]:
            for value in range(256):
                sums[point >> 3, value] += people[point] * (value >> (point & 7) & 1)
    return margin, sums
