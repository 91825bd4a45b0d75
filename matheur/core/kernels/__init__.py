"""The decorators and helpers that all compiled kernels share. Importing this loads Numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from matheur.core.kernels.caching import KernelCache

F = TypeVar("F", bound=Callable[..., Any])
_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: F) -> F:
    """A compiled function that Python calls. It is cached on disk and releases the GIL."""
    return _cached(function)


def in_place_kernel(function: F) -> F:
    """A `kernel` that allocates no array. Like a `part`, it counts no references."""
    return _cached(function, _nrt=False)


def _cached(function: F, **options: bool) -> F:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    compiled._cache = KernelCache(function)
    return cast(F, compiled)


def part(function: F) -> F:
    """A compiled function that only kernels call, and that allocates no array.

    It counts no references, which otherwise costs more than the work when the arguments are tuples of arrays.
    """
    return cast(F, numba.njit(**_INNER)(function))


def apart(function: F) -> F:
    """A `part` that stays a function of its own. Numba compiles any other into an `inline` that is first to call it."""
    return cast(F, numba.njit(forceinline=False, **_INNER)(function))


def spliced(function: F) -> F:
    """A large `part` with one caller, into whose source it is pasted, so that all it calls is not compiled again."""
    return cast(F, numba.njit(inline="always", **_INNER)(function))


def inline(function: F) -> F:
    """A `part` so small that it is compiled into its callers."""
    return cast(F, numba.njit(forceinline=True, **_INNER)(function))
