"""Decorators for the solvers' kernels."""

import inspect
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Counting references to each array of a tuple at each call would take most of the time, and making
# a way in from Python would take most of the compiling.
_INNER: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """For one that Python calls. It is cached, and lets other threads run meanwhile."""
    options: dict[str, Any] = {"cache": True, "nogil": True, "no_cfunc_wrapper": True}
    compiled: Any = njit(**options)(function)
    # Numba watches only the kernel's own file, but the cache also holds what it calls.
    compiled._cache._cache_file._source_stamp = _stamp(Path(inspect.getfile(function)).parent)
    return cast(_Function, compiled)


def inner_kernel(function: _Function) -> _Function:
    """For one that only kernels of its own package call, and that makes no array."""
    return cast(_Function, njit(**_INNER)(function))


@cache
def _stamp(package: Path) -> int:
    sources = (path.read_bytes() for path in sorted(package.glob("*.py")))
    return zlib.crc32(b"".join(each for each in sources if b"kernel" in each or b"jitable" in each))
