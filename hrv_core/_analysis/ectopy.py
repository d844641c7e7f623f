"""How many intervals are not normal: by their labels or, in a recording without any, by the detector."""

import math
from functools import partial

import numpy as np

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.lengths import available
from hrv_core._base import Bools, Floats, run_all
from hrv_core._data import Entry, Member
from hrv_core._measures import TIE_MS, Reason
from hrv_core._prepare import detect
from hrv_core._settings import Settings

_THROUGHOUT = (-math.inf, math.inf)


def abnormal_s(analysis: Analysis, entry: Entry, within_s: tuple[float, float] = _THROUGHOUT) -> Floats:
    """The times at which they end. Intervals outside the plausible range are gaps, and do not count."""
    shortest, longest = analysis.settings.shortest_ms, analysis.settings.longest_ms

    def compute() -> Floats:
        recording = entry.load()
        rr_ms, ends_s = recording.rr_ms, recording.ends_s()
        inside = (rr_ms > 0) & (rr_ms >= shortest - TIE_MS) & (rr_ms <= longest + TIE_MS)
        inside &= (within_s[0] <= ends_s) & (ends_s <= within_s[1])
        if recording.normal is not None:
            return ends_s[inside & ~recording.normal]
        return ends_s[inside][detect(rr_ms[inside], recording.resolution_ms) > 0]

    return analysis.cache.get(("abnormal", entry.digest, shortest, longest, within_s), compute)


def handling(settings: Settings, entry: Entry) -> str:
    """What becomes of them: "removed", "corrected", or nothing."""
    if settings.correction == "remove" or (settings.beats == "nn" and entry.follows_beat_rule):
        return "removed"
    return "" if settings.correction == "none" else "corrected"


def too_few_normal(analysis: Analysis) -> Bools:
    """The members who would have a window but for the intervals that are removed as not normal."""
    needed = analysis.settings.N or 1
    few = available(analysis) < needed
    for index in np.flatnonzero(few):
        entry = analysis.cohort.members[index].recording
        kept, is_thinned = analysis.windows(entry).series().kept, handling(analysis.settings, entry) == "removed"
        few[index] = is_thinned and kept < needed <= kept + abnormal_s(analysis, entry).size
    return few


def _share(analysis: Analysis, entry: Entry) -> float:
    settings, windows = analysis.settings, analysis.windows(entry)
    series = windows.series()
    # Several windows stand for the whole stretch over which they are spread.
    length = None if settings.averages_windows else settings.N
    place = series.place(length)
    if isinstance(place, Reason) or place.stop - place.start < (settings.N or 1):
        return math.nan
    first_s, last_s = series.span_s
    if length is not None:
        stretch = windows(length)
        assert not isinstance(stretch, Reason)
        assert stretch.ends_s is not None
        first_s, last_s = stretch.ends_s[0], stretch.ends_s[-1]
    # The detector is slow. It looks only around the window, and far enough that another N needs no second look.
    within_s = (series.ends_s[0], series.ends_s[-1]) if series.holds(length) else (first_s, last_s)
    times = abnormal_s(analysis, entry, _THROUGHOUT if entry.labelled else within_s)
    count = int(times.searchsorted(last_s, "right") - times.searchsorted(first_s))
    removed = count if handling(settings, entry) == "removed" else 0
    return float(count / (place.stop - place.start + removed))


def _mean_share(analysis: Analysis, member: Member) -> float:
    shares = [_share(analysis, entry) for entry in (member.recording, *member.others)]
    known = [share for share in shares if not math.isnan(share)]
    return sum(known) / len(known) if known else math.nan


def abnormal_shares(analysis: Analysis) -> Floats:
    """Of each member's window, counting those that were removed from within it. NaN where it has none."""
    as_recorded = analysis.changed(detrend=0)

    def compute() -> Floats:
        return np.array(run_all(partial(_mean_share, as_recorded), analysis.cohort.members, analysis.progress))

    return analysis.cache.get(("abnormal shares", as_recorded.key, analysis.settings.N), compute)
