"""Every use of what Numba does not promise about its disk cache. Each has a test that fails when Numba changes it."""

from contextlib import suppress
from pathlib import Path
from typing import Any

# Numba's dispatchers of the kernels that have been imported.
KERNELS: list[Any] = []

_TESTED_NUMBA = "0.68."


def register(kernel: Any) -> None:
    """List it, and let it load from the disk without Numba's setting up its compiler, which takes a quarter second.

    Stored code that needed more than the runtime would abort the process, so other releases keep their own way.
    """
    import numba

    KERNELS.append(kernel)
    store: Any = getattr(kernel, "_cache", None)
    if not (numba.__version__.startswith(_TESTED_NUMBA) and hasattr(store, "_load_overload")):
        return
    from numba.core.runtime.nrt import rtsys

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with store._guard_against_spurious_io_errors():
            return store._load_overload(signature, context)

    store.load_overload = load


def unstored_kernels() -> list[Any]:
    """The imported kernels that the disk cache could hold, and does not hold for this source and processor."""
    missing = []
    for kernel in KERNELS:
        with suppress(AttributeError, OSError):  # no folder is writable, or Numba has changed
            processor = kernel.targetctx.codegen().magic_tuple()
            if not any(processor in key for key in kernel._cache._cache_file._load_index()):
                missing.append(kernel)
    return missing


def drop_outdated_code() -> None:
    """Numba writes a kernel's index before its code, so a process that ends in between would revive older code."""
    for kernel in unstored_kernels():
        with suppress(AttributeError, OSError):
            for path in Path(kernel.stats.cache_path).glob(f"{kernel._cache._impl.filename_base}.*.nbc"):
                path.unlink()
