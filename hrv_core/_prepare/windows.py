"""A member's windows, from the cache where it holds enough."""

from dataclasses import dataclass

from hrv_core._cache import Cache
from hrv_core._entry import Entry
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Stretch
from hrv_core._prepare.series import Preparation, Series, prepare


@dataclass(frozen=True, eq=False)
class Windows:
    """Called with N, it gives that window or why there is none."""

    entry: Entry
    preparation: Preparation
    smoothing: float
    cache: Cache

    def series(self) -> Series:
        key = "series", self.entry.digest, self.preparation
        return self.cache.get(key, lambda: prepare(self.entry.load(), self.preparation).core())

    def __call__(self, length: int | None) -> Stretch | Reason:
        series = self.series()
        if not series.holds(length):
            series = prepare(self.entry.load(), self.preparation)
        return series.window(length, self.smoothing)
