"""One stretch of intervals, with the work that its measures share."""

import math
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from hrv_core._base import Bools, Cache, Floats, V, digest, vector_kernel
from hrv_core._measures.sampled import step_of

_SHORT = 5000  # intervals


@vector_kernel
def _describe(x: Floats) -> tuple[float, float, float]:
    """The range, the sample SD, and the sample SD of successive differences."""
    size = x.size
    if size < 3:
        return math.nan, math.nan, math.nan
    total, low, high = 0.0, x[0], x[0]
    for i in range(size):
        total += x[i]
        low, high = min(low, x[i]), max(high, x[i])
    mean, drift = total / size, (x[size - 1] - x[0]) / (size - 1)
    squares, steps = (x[0] - mean) ** 2, 0.0
    for i in range(size - 1):
        squares += (x[i + 1] - mean) ** 2
        steps += (x[i + 1] - x[i] - drift) ** 2
    return high - low, math.sqrt(squares / (size - 1)), math.sqrt(steps / (size - 2))


def _run_means(x: Floats, scale: int) -> Floats:
    runs = x.size // scale
    means: Floats = x[: runs * scale].reshape(runs, scale).sum(axis=1) / scale
    return means


class Stretch(NamedTuple):
    """Intervals. Where beats were removed from between them, the further arrays say so."""

    rr_ms: Floats
    ends_s: Floats | None = None  # the true time at which each ends
    follows: Bools | None = None  # whether each begins at the beat that ends the one before


class Window:
    def __init__(self, stretch: Stretch, cache: Cache | None = None) -> None:
        self.x, self._ends_s, self._follows = stretch
        self.span, self.sd, self.sd_of_differences = _describe(self.x)
        self._cache = cache
        self._own: dict[Hashable, Any] = {}
        self._coarse: dict[int, Window] = {}

    def at_scale(self, scale: int) -> "Window":
        """The means of whole runs of so many intervals, from the start (Costa 2002)."""
        if scale == 1:
            return self
        if scale not in self._coarse:
            self._coarse[scale] = Window(Stretch(_run_means(self.x, scale)), self._cache)
        return self._coarse[scale]

    @cached_property
    def _digest(self) -> bytes:
        return digest(self.x)

    @cached_property
    def grain(self) -> float:
        """A power of two, far above the rounding noise in the intervals and far below any usable tolerance."""
        return math.ldexp(1.0, math.frexp(self.sd)[1] - 37)

    @cached_property
    def step(self) -> float | None:
        """One sample, if the intervals look sampled."""
        return step_of(self.x, 8 * self.grain)

    @cached_property
    def ends_s(self) -> Floats:
        return np.cumsum(self.x) / 1000 if self._ends_s is None else self._ends_s

    @cached_property
    def successive(self) -> tuple[Floats, Floats]:
        """The earlier and the later of each two intervals that share a beat."""
        if self._follows is None:
            return self.x[:-1], self.x[1:]
        return self.x[:-1][self._follows[1:]], self.x[1:][self._follows[1:]]

    @cached_property
    def times_key(self) -> bytes:
        """For the key of a shared result that depends on the times too."""
        return digest(self.ends_s) if self._cache else b""

    @property
    def has_cache(self) -> bool:
        return self._cache is not None

    @property
    def is_short(self) -> bool:
        return self.x.size < _SHORT

    def holds(self, key: Hashable) -> bool:
        """Whether `shared` would have nothing to compute."""
        return key in self._own or (self._cache is not None and self._cache.peek((self._digest, key)) is not None)

    def shared(self, key: Hashable, compute: Callable[[], V], is_quick: bool = False) -> V:
        """Compute once for this window and, given a cache, once for any window with the same content.

        What `is_quick` would cost as much to keep as to compute, if the window is short.
        """
        if key not in self._own:
            cache = None if is_quick and self.is_short else self._cache
            self._own[key] = cache.get((self._digest, key), compute) if cache else compute()
        return cast(V, self._own[key])
