"""How much memory there is, how much a value holds, and giving it back to the system."""

import ctypes
import gc
import os
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType

import numpy as np

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_C_LIBRARY = cache(ctypes.CDLL)
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_LARGE_BYTES = 4_000_000
_TIDY_S = 2


def of_machine() -> float:
    """In bytes, or a container's limit. Infinite where the system does not say."""
    found = [float("inf")]
    with suppress(AttributeError, OSError, ValueError):  # Windows has no such call
        found.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            found.append(int(Path(path).read_bytes()))
    return min(found)


def held_by(*values: object) -> int:
    """The bytes of everything that these keep alive, each counted once: an archive behind its files, for one."""
    seen, waiting, total = set(), list(values), 0
    while waiting:
        value = waiting.pop()
        if id(value) in seen or isinstance(value, type | ModuleType):
            continue
        seen.add(id(value))
        if isinstance(value, np.ndarray):
            is_a_view = isinstance(value.base, np.ndarray | bytes)
            total += 0 if is_a_view else value.nbytes
            waiting += [value.base] if is_a_view else []
        elif isinstance(value, FunctionType):
            waiting += value.__closure__ or ()
        else:
            total += sys.getsizeof(value)
            waiting += gc.get_referents(value)
    return total


def _ask_glibc(function: str, *arguments: int) -> None:
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):  # another C library
            getattr(_C_LIBRARY(None), function)(*arguments)


def _release_unused() -> None:
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    _ask_glibc("malloc_trim", 0)


def give_back() -> None:
    """Each visitor is a thread, and the allocators would keep the peak of each thread's last large read."""
    gc.collect()
    _release_unused()


def _tidy() -> None:
    while True:
        used = time.process_time()
        time.sleep(_TIDY_S)
        if time.process_time() - used > 0.05 * _TIDY_S:
            _release_unused()


def keep_tidy() -> None:
    """glibc has eight heaps a core, and each would stay at the size of the largest run that it has served."""
    _ask_glibc("mallopt", _M_ARENA_MAX, 2)  # too late if more than eight threads have run
    _ask_glibc("mallopt", _M_MMAP_THRESHOLD, _LARGE_BYTES)
    _ask_glibc("mallopt", _M_TRIM_THRESHOLD, _LARGE_BYTES)
    gc.freeze()  # the libraries' objects, through which each full collection would go while every visitor waits
    threading.Thread(target=_tidy, name="hrv-tidy", daemon=True).start()
