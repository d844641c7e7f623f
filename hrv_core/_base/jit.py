"""The one way that kernels are compiled.

Numba's disk cache misses a change to a helper in another file, so a kernel and its helpers share a file.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def _compile(function: F, **options: Any) -> F:
    import numba  # here, so that the rest of this folder is quick to import

    options.update(nogil=True, error_model="numpy")
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable
        return cast(F, numba.njit(**options)(function))


def intrinsic(generate: Callable[..., Any]) -> Callable[..., Any]:
    """An instruction that Numba has no word for. Kernels call it without the first argument."""
    import numba.extending

    return numba.extending.intrinsic(generate)


def kernel(function: F) -> F:
    """Compile on first use, releasing the GIL, with strict floating point."""
    return _compile(function)


def vector_kernel(function: F) -> F:
    """Like `kernel`, but sums may be reordered so that they vectorise. NaN and inf keep their meaning."""
    return _compile(function, fastmath={"reassoc", "contract", "nsz"})
