"""The one way that kernels are compiled.

Numba's disk cache misses a change to a helper in another file, so a kernel and its helpers share a file.
A new kernel needs a call in `hrv_core/_precompile.py`, and should meet one type of each argument.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from hrv_core._base.kernel_store import register

F = TypeVar("F", bound=Callable[..., Any])

_REORDERED = {"reassoc", "contract", "nsz"}


def _compile(function: F, **options: Any) -> F:
    import numba  # here, so that the rest of this folder is quick to import

    options.update(nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    return cast(F, numba.njit(**options)(function))


def _kernel(function: F, **options: Any) -> F:
    try:
        compiled = _compile(function, cache=True, **options)
    except RuntimeError:  # no folder is writable
        compiled = _compile(function, **options)
    register(compiled)
    return compiled


def intrinsic(generate: Callable[..., Any]) -> Callable[..., Any]:
    """An instruction that Numba has no word for. Kernels call it without the first argument."""
    import numba.extending

    return numba.extending.intrinsic(generate)


def kernel(function: F) -> F:
    """Compile on first use, releasing the GIL, with strict floating point."""
    return _kernel(function)


def vector_kernel(function: F) -> F:
    """Like `kernel`, but sums may be reordered so that they vectorise. NaN and inf keep their meaning."""
    return _kernel(function, fastmath=_REORDERED)


def helper(function: F) -> F:
    """Like `kernel`, but quicker to compile, since only kernels can call it."""
    return _compile(function, no_cpython_wrapper=True, fastmath=False)


def vector_helper(function: F) -> F:
    """Like `vector_kernel`, but only kernels can call it."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True, fastmath=_REORDERED)
