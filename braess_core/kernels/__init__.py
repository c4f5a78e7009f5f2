"""Hot loops, compiled by numba. They take and return plain arrays and know nothing of networks."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])


def inner(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def _read_only(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        value = np.ascontiguousarray(value).view()
        value.setflags(write=False)
    return value


def kernel(function: Function) -> Function:
    """Compile a function that Python calls.

    numba compiles anew for each mix of writable, read-only and strided arrays. Handing every array
    over as read-only and contiguous leaves one version, so no later click meets the compiler.
    """
    compiled = inner(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        return compiled(*map(_read_only, arguments))

    return cast(Function, call)
