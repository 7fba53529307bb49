"""Decorators for the solvers' kernels. Both let other threads run meanwhile."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    return cast(_Function, njit(cache=True, nogil=True)(function))


def inner_kernel(function: _Function) -> _Function:
    """For one that makes no array. Counting references to a tuple's arrays is slower than it is."""
    options: dict[str, Any] = {"cache": True, "nogil": True, "_nrt": False}
    return cast(_Function, njit(**options)(function))
