"""One stretch of intervals, with the work that its measures share."""

import math
from collections.abc import Callable, Hashable
from typing import Any, cast

from hrv_core._cache import Cache, V, digest
from hrv_core._jit import vector_kernel
from hrv_core._types import Floats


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


class Window:
    def __init__(self, x: Floats, cache: Cache | None = None) -> None:
        self.x = x
        self.span, self.sd, self.sd_of_differences = _describe(x)
        self._cache = cache
        self._digest = digest(x) if cache else b""
        self._own: dict[Hashable, Any] = {}

    def shared(self, key: Hashable, compute: Callable[[], V]) -> V:
        """Compute once for this window and, given a cache, once for any window with the same content."""
        if key not in self._own:
            self._own[key] = self._cache.get((self._digest, key), compute) if self._cache else compute()
        return cast(V, self._own[key])
