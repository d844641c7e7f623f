"""Threads that want the same thing at the same moment have it computed once."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar, cast

from hrv_core._base.parallel import checkpoint

T = TypeVar("T")

_SOON_S, _LATER_S = 0.05, 0.5  # each look takes the GIL from the thread that works, and a whole class may be waiting
_UNFINISHED: Any = object()

_checks: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("checks", default=())


@contextmanager
def while_waiting(check: Callable[[], None]) -> Iterator[None]:
    """`check` is called again and again while this thread waits for another's work. It may raise, to give up."""
    token = _checks.set((*_checks.get(), check))
    try:
        yield
    finally:
        _checks.reset(token)


class _Work:
    def __init__(self) -> None:
        self.owner, self.value = threading.get_ident(), _UNFINISHED
        self.running = threading.Lock()  # cheaper than an Event, and there is one for every window of every recording
        self.running.acquire()

    def wait(self) -> None:
        wait_s = _SOON_S
        while not self.running.acquire(timeout=wait_s):
            wait_s = min(2 * wait_s, _LATER_S)
            checkpoint()
            for check in _checks.get():
                check()
        self.running.release()


class SharedWork:
    """Keeps nothing once the work has ended."""

    def __init__(self) -> None:
        self._under_way: dict[Hashable, _Work] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Compute, or wait for the thread that does. If that fails or is cancelled, one that waited takes over."""
        own = _Work()
        while True:
            with self._lock:
                work = self._under_way.setdefault(key, own)
            if work is own:
                return self._do(key, own, compute)
            if work.owner == own.owner:  # it would wait for itself
                return compute()
            work.wait()
            if work.value is not _UNFINISHED:
                return cast(T, work.value)

    def _do(self, key: Hashable, work: _Work, compute: Callable[[], T]) -> T:
        try:
            value = work.value = compute()
            return value
        finally:
            with self._lock:
                del self._under_way[key]
            work.running.release()
