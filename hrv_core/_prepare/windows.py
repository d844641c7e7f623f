"""A member's windows, from the cache where it holds enough."""

from dataclasses import dataclass

from hrv_core._base import Cache
from hrv_core._data import Entry
from hrv_core._measures import Reason, Stretch
from hrv_core._prepare.series import Preparation, Series, prepare

# The cache holds so many intervals around a window: the fewest that serve its N. Whole days would flush it.
_HELD = (2000, 5000, 20_000)


@dataclass(frozen=True, eq=False)
class Windows:
    """Called with N, it gives that window or why there is none."""

    entry: Entry
    preparation: Preparation
    smoothing: float
    cache: Cache

    def series(self, held: int = _HELD[0]) -> Series:
        key = "series", self.entry.digest, self.preparation, held
        return self.cache.get(key, lambda: prepare(self.entry.load(), self.preparation).trimmed(held))

    def __call__(self, length: int | None) -> Stretch | Reason:
        enough = [held for held in _HELD if length and length <= held]
        series = self.series(enough[0]) if enough else self.series()
        if not series.holds(length):
            series = prepare(self.entry.load(), self.preparation)
        return series.window(length, self.smoothing)
