"""Intervals that are too long to be one beat of their heart, and the limit that drops them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hrv_core._base import Floats, Ints, counted, listed, number

HUMAN_LIMIT_MS = 2500
FEWEST_BEATS = 2.75  # usual intervals in a gap. A missed beat or a compensatory pause stays under that.
# A usual interval, and the length from which one is a gap: 4 beats of a small animal, and the usual limit of a person.
_USUAL_MS, _GAP_MS = (0, 300, 500, 900, 2500), (0, 1200, HUMAN_LIMIT_MS, HUMAN_LIMIT_MS, FEWEST_BEATS * 2500)
_NEIGHBOURS = 10  # on each side
_AT_A_TIME = 20_000  # bounds the memory


@dataclass(frozen=True, eq=False)
class LongGaps:
    at: Ints
    ms: Floats
    limit_ms: float  # drops them all
    beats_ms: float  # a limit under this would drop ordinary beats too


def _round_below(value: float) -> int:
    """A whole number of two digits and zeros."""
    step = 10 ** max(math.floor(math.log10(max(value, 1))) - 1, 0)
    return max(int(step * (math.ceil(value / step) - 1)), 1)


def is_never_a_gap(ms: float, rr_ms: Floats) -> bool:
    """A quick test that settles most recordings: over half of the intervals are too long for this to be a gap."""
    if ms > HUMAN_LIMIT_MS:
        return False
    usual = _USUAL_MS[1] if ms <= _GAP_MS[1] else _USUAL_MS[2]
    return 2 * int(np.count_nonzero(rr_ms >= usual)) > rr_ms.size


def long_gaps(rr_ms: Floats) -> LongGaps:
    """Each is long for the whole recording and for its neighbours, so a stretch of rest or sleep has none."""
    usual = np.median(rr_ms) if rr_ms.size else np.float64(0)
    threshold = float(np.interp(usual, _USUAL_MS, _GAP_MS))
    at = np.flatnonzero(rr_ms > threshold) if usual > 0 else np.array([], np.intp)
    if at.size:
        around = sliding_window_view(np.pad(rr_ms, _NEIGHBOURS, mode="reflect"), 2 * _NEIGHBOURS + 1)
        local = [np.median(around[some], axis=1) for some in np.array_split(at, 1 + at.size // _AT_A_TIME)]
        at = at[rr_ms[at] > np.interp(np.concatenate(local), _USUAL_MS, _GAP_MS)]
    if not at.size:
        return LongGaps(at, rr_ms[at], math.inf, 1.25 * float(usual))

    shortest, others = float(rr_ms[at].min()), np.delete(rr_ms, at)
    beats_ms = float(np.quantile(others, 0.99)) if others.size else 0.0
    if beats_ms <= HUMAN_LIMIT_MS < shortest:
        limit = HUMAN_LIMIT_MS
    else:
        limit = _round_below(min(shortest, max(threshold, 1.1 * others.max(initial=0))))
    return LongGaps(at, rr_ms[at], limit, beats_ms)


def common_limit(affected: Sequence[LongGaps], everyone: Sequence[LongGaps]) -> int | None:
    """One limit that drops the gaps of the `affected`, unless it would cost another recording its ordinary beats."""
    strictest = min(affected, key=lambda gaps: gaps.limit_ms)
    limit = strictest.limit_ms
    if any(limit < gaps.beats_ms for gaps in everyone if gaps is not strictest):
        return None
    return int(limit)


def _span_text(ms: float) -> str:
    if ms < 120_000:
        return f"{number(ms / 1000)} s"
    return f"{number(ms / 60_000)} minutes" if ms < 7_200_000 else f"{number(ms / 3_600_000)} hours"


def gaps_sentence(names: Sequence[str], example: str, what: str) -> str:
    """All of `names` have gaps, and the `example` among them has `what`."""
    text = f"{example} has {what}."
    if len(names) == 1:
        return text
    return f"{counted(len(names), 'recording')} have gaps ({listed(names)}). {text}"


def long_gaps_text(at: Ints, ms: Floats) -> str:
    """Such as "a gap of 10 minutes (interval 151, 600,000 ms)"."""
    longest = int(ms.argmax())
    which = f"{_span_text(ms[longest])} (interval {at[longest] + 1:,}, {ms[longest]:,.0f} ms)"
    return f"a gap of {which}" if at.size == 1 else f"{counted(at.size, 'gap')} of up to {which}"


def lacking_text(at: Ints, skipped_ms: Floats | None) -> str:
    """For the intervals before which a file lacks beats, with the time that it skips before each."""
    if skipped_ms is None or not skipped_ms.all():
        which = "before" if at.size == 1 else "the first before"
        return f"{counted(at.size, 'gap')} where beats are missing, {which} interval {at[0] + 1:,}"
    longest = int(skipped_ms.argmax())
    which = "of" if at.size == 1 else "the longest of"
    return (
        f"{counted(at.size, 'gap')} where beats are missing, {which} {_span_text(skipped_ms[longest])} before "
        f"interval {at[longest] + 1:,}"
    )
