"""A thread-safe store of results, keyed by content and bounded in bytes."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, Protocol, TypeVar, cast

from cachetools import LRUCache

from hrv_core._base.sharing import SharedWork


class HasSize(Protocol):
    @property
    def nbytes(self) -> int: ...


V = TypeVar("V", bound=HasSize)

# The key, the array's header and the store's own links, which outweigh a small value.
_ENTRY_BYTES = 800


def _size(value: HasSize) -> int:
    return value.nbytes + _ENTRY_BYTES


class Cache:
    """Drops the least recently used values beyond `max_bytes`. Values are shared: never change one in place."""

    def __init__(self, max_bytes: int, scratch_bytes: int = 0) -> None:
        self._scratch = Cache(scratch_bytes) if scratch_bytes else None
        self._store: LRUCache[tuple[str, Hashable], Any] = LRUCache(max_bytes, _size)
        self._lock = threading.Lock()
        self._computing = SharedWork()
        self._owner = ""

    def __reduce__(self) -> tuple[Any, ...]:
        """What goes to a worker starts empty."""
        return Cache, (self._store.maxsize,)

    @property
    def nbytes(self) -> int:
        return int(self._store.currsize) + (self._scratch.nbytes if self._scratch else 0)

    @property
    def scratch(self) -> "Cache":
        """For bulky steps on the way to a result. With bytes of their own, they cannot push the results out."""
        return self._scratch.part_of(self._owner) if self._scratch else self

    def part_of(self, owner: str) -> "Cache":
        """A cache within this one's bytes, whose values no other owner can get."""
        part = Cache(0)
        vars(part).update(vars(self), _owner=owner)
        return part

    def clear(self) -> None:
        """Drop this owner's values."""
        with self._lock:
            for key in [key for key in self._store if key[0] == self._owner]:
                del self._store[key]
        if self._scratch:
            self.scratch.clear()

    def peek(self, key: Hashable) -> Any:
        """The stored value, or None."""
        with self._lock:
            return self._store.get((self._owner, key))

    def get(self, key: Hashable, compute: Callable[[], V]) -> V:
        """Return the stored value, or compute and store it. Only those who want the same key wait meanwhile."""
        stored = self.peek(key)
        if stored is None:
            return self._computing.get((self._owner, key), lambda: self._fill(key, compute))
        return cast(V, stored)

    def _fill(self, key: Hashable, compute: Callable[[], V]) -> V:
        stored = self.peek(key)  # another thread may have just finished it
        if stored is not None:
            return cast(V, stored)
        value = compute()
        if _size(value) <= self._store.maxsize:
            with self._lock:
                self._store[self._owner, key] = value
        return value
