"""A caller's series: its windows, and what about it would make a value mislead."""

import math
import warnings
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from hrv_core._base import Floats, Ints, SeriesWarning, counted, listed, number
from hrv_core._data import (
    FEWEST_BEATS,
    LongGaps,
    PublicRecording,
    common_limit,
    is_never_a_gap,
    long_gaps,
    long_gaps_text,
    timing_of,
    within_limit,
)
from hrv_core._measures.checks import as_series, narrow_floats
from hrv_core._measures.precision import restored, widened_from
from hrv_core._measures.registry import MEASURES
from hrv_core._measures.tolerance import TIE_MS
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Stretch

_USUAL_S = (0.05, 3)  # from a shrew's heart to the slowest person's
# The 80th percentile over the 10th. Noise that is all positive spreads wider than a heart. ms get more benefit of
# the doubt, since noise seldom has their size.
_SPREAD = {1: 2.8, 1000: 4}


def _per_second(x: Floats, low: float) -> int | None:
    """1000 for what looks like intervals in ms, 1 for seconds, and None for any other series."""
    if x.size < 3 or low < 0:
        return None
    some = np.sort(x[:: max(x.size // 1000, 1)])
    tenth, median, most = (some[int(share * (some.size - 1))] for share in (0.1, 0.5, 0.8))
    for per_second, spread in _SPREAD.items():
        if _USUAL_S[0] <= median / per_second <= _USUAL_S[1] and most <= spread * tenth:
            return per_second
    return None


def centre_of(whole: Stretch, length: int | None) -> Stretch | Reason:
    """With `whole` bound, the `WindowSource` of a plain series."""
    if length is None:
        return whole
    start = (whole.rr_ms.size - length) // 2
    if start < 0:
        return Reason.SHORTER_THAN_N
    rr_ms, ends_s, follows = whole
    place = slice(start, start + length)
    return Stretch(rr_ms[place], None if ends_s is None else ends_s[place], None if follows is None else follows[place])


class Given:
    """`whole` is what windows are cut from."""

    def __init__(self, x: Any, name: str, longest_ms: float | None) -> None:
        timing = None
        if isinstance(x, PublicRecording):
            x, timing = x.rr_ms, timing_of(x)
        self._x, self._low, self._high = as_series(x, name)
        self._longest_ms = longest_ms
        stored = narrow_floats(x)
        self._is_restored = stored is not None
        if stored is not None and self.per_second:
            self._x = restored(stored, self.per_second)
        self.whole = Stretch(self._x, *(timing or (None, None)))
        if longest_ms is not None and self._high > longest_ms:
            ends_s, follows = timing or (np.cumsum(self._x) / 1000, np.ones(self._x.size, bool))
            self.whole = Stretch(*within_limit(self._x, ends_s, follows, longest_ms))

    @cached_property
    def per_second(self) -> int | None:
        return _per_second(self._x, self._low)

    @property
    def in_seconds(self) -> bool:
        return self._low <= _USUAL_S[1] and self.per_second == 1

    @property
    def has_lost_ties(self) -> bool:
        if self._is_restored or self._low <= 0 or self._high > 1e30 or (stored := widened_from(self._x)) is None:
            return False
        if self.per_second != 1000:
            return False
        on_grid = restored(stored, 1000)
        return bool((on_grid != stored).any() or (on_grid % 1 == 0).all()) and np.abs(on_grid - self._x).max() > TIE_MS

    @property
    def may_have_gaps(self) -> bool:
        if self._high <= FEWEST_BEATS * self._low:
            return False
        if self._low > _USUAL_S[1] and is_never_a_gap(self._high, self._x):
            return False
        return self.per_second is not None

    @cached_property
    def gaps(self) -> LongGaps:
        """Only for what looks like intervals."""
        return long_gaps(self._x * (1000 / (self.per_second or 1000)))

    def measured_gaps(self, lengths: Collection[int | None]) -> Ints:
        """Which of the `gaps` lie in the longest window that the series has."""
        size = self.whole.rr_ms.size
        length = max((length or size for length in lengths if (length or size) <= size), default=0)
        if not length:
            return np.array([], np.intp)
        kept = np.flatnonzero(self._x <= (self._longest_ms or math.inf) + TIE_MS)
        start = (size - length) // 2
        return np.flatnonzero(np.isin(self.gaps.at, kept[start : start + length]))


def _subject(names: list[str]) -> str:
    if len(names) == 1:
        return names[0]
    return f"{counted(len(names), 'record')} ({listed([name.removeprefix('Record ') for name in names])})"


def _on_gaps(series: Mapping[str, Given], lengths: Collection[int | None]) -> str:
    found = {}
    for name, given in series.items():
        if given.may_have_gaps and (inside := given.measured_gaps(lengths)).size:
            found[name] = inside
    if not found:
        return ""
    worst = max(found, key=lambda name: series[name].gaps.ms[found[name]].max())
    gaps = series[worst].gaps
    text = f"{worst} has {long_gaps_text(gaps.at[found[worst]], gaps.ms[found[worst]])}."
    if len(found) > 1:
        text = f"{_subject(list(found))} have gaps. {text}"
    text += " A gap is measured as if it were a heartbeat, which distorts the result."
    hearts = [given.gaps for given in series.values() if given.per_second]
    limit = common_limit([series[name].gaps for name in found], hearts)
    advice = f"longest_ms={limit or int(gaps.limit_ms)}"
    if any(series[name].in_seconds for name in found):
        advice = f"the intervals in ms (times 1000) and {advice}"
    if limit is None:
        return f"{text} No one limit suits all these hearts, so measure them apart. For {worst}, pass {advice}."
    return f"{text} To drop gaps, pass {advice}."


def _on_seconds(series: Mapping[str, Given], measures: Collection[str], r_units: Collection[str], limit: bool) -> str:
    names = [name for name, given in series.items() if given.in_seconds]
    if not names:
        return ""
    needing = [MEASURES[name].label for name in measures if MEASURES[name].needs_ms]
    if any("r" in MEASURES[name].parameters for name in measures):
        needing += [f"r_unit={unit!r}" for unit in r_units if unit in ("ms", "chon_s")]
    if limit:
        needing.append("longest_ms")
    if not needing:
        return ""
    median = number(float(np.median(series[names[0]].whole.rr_ms))) if series[names[0]].whole.rr_ms.size else "1"
    return (
        f"{_subject(names)} look{'s' if len(names) == 1 else ''} like seconds, with intervals near {median}. "
        f"{listed(needing)} need{'s' if len(needing) == 1 else ''} milliseconds: multiply by 1000."
    )


def _on_ties(series: Mapping[str, Given], measures: Collection[str], r_units: Collection[str]) -> str:
    names = []
    for measure in map(MEASURES.__getitem__, measures):
        if measure.unit == "%" or measure.family == "compression" or (measure.counts_matches and "ms" in r_units):
            names = [name for name, given in series.items() if given.has_lost_ties]
            break
    if not names:
        return ""
    return (
        f"The rounding of float32 is still in {_subject(names)}, so equal differences no longer count as equal. "
        "Pass the intervals in ms as float32, with .astype('float32'), and it is undone."
    )


def warn_of_doubts(series: Mapping[str, Given], parameters: Mapping[str, Collection[Any]], has_limit: bool) -> None:
    """One warning for each cause, at the caller of `entropy` or `sweep`. `parameters` has the values of each."""
    measures, r_units = parameters["measure"], parameters["r_unit"]
    for text in (
        _on_seconds(series, measures, r_units, has_limit),
        _on_gaps(series, parameters["N"]),
        _on_ties(series, measures, r_units),
    ):
        if text:
            warnings.warn(text, SeriesWarning, stacklevel=3)
