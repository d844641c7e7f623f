"""Every use of what Numba does not promise about its disk cache. Each has a test that fails when Numba changes it."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from hrv_core._base.jit import KERNELS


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
