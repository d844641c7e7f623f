"""Which bursts are beats. Each has its own evidence, and the rhythm decides only where that is weak."""

import numpy as np
from scipy import ndimage

from hrv_core._base import Bools, Floats
from hrv_core._ecg.candidates import Candidates
from hrv_core._ecg.rhythm import REFRACTORY_S, likeliest

FEWEST_BEATS = 3
_AROUND = 25  # beats, for what is usual at the time
_SMALL_BEATS, _LARGE_BEATS = 30, 75  # percentiles, since in bigeminy every other beat is a large one
_WEAK, _BLUNT_PER_S = 0.25, 20.0
_SLOWEST_S = 3.0


def usual(values: Floats, times_s: Floats, at_s: Floats, percentile: float = 50) -> Floats:
    """Of the beats at `times_s`, around each of `at_s`."""
    running = ndimage.percentile_filter(values, percentile, min(_AROUND, values.size), mode="reflect")
    return np.interp(at_s, times_s, running)


def relative(values: Floats, times_s: Floats, beats: Bools) -> Floats:
    """To those of the smaller beats around."""
    return values / usual(values[beats], times_s[beats], times_s, _SMALL_BEATS)


def _slow_waves(bursts: Candidates, times_s: Floats, beats: Bools) -> Bools:
    """P and T waves, which are both small and blunt. They may be as many as the beats, and as much alike."""
    large = usual(bursts.steepness[beats], times_s[beats], times_s, _LARGE_BEATS)
    return (bursts.steepness < _WEAK * large) & (bursts.steepness < _BLUNT_PER_S * bursts.swing)


def _evidence(bursts: Candidates, times_s: Floats, beats: Bools) -> Floats:
    """Roughly the log odds of being a beat. docs/ecg.md says what the weights were set on."""
    is_slow = _slow_waves(bursts, times_s, beats)
    evidence = 2.5 * bursts.proposed - 4.0 * is_slow - 4.0
    for size, most in ((bursts.steepness, 0.0), (bursts.heights.max(axis=1), 0.0), (bursts.swing, 0.5)):
        evidence += 1.5 * np.minimum(np.log(relative(size, times_s, beats & ~is_slow)), most)
    evidence -= 0.7 * np.log(np.clip(1 - bursts.likeness, 0.01, 1))
    evidence -= 0.7 * np.log(np.clip(1 - bursts.typicality, 0.01, 0.6))
    return evidence + 1.2 * np.log(np.clip(bursts.contrast, 2, 20))


def _choose_again(bursts: Candidates, times_s: Floats, beats: Bools) -> Bools:
    """`beats` only tell what is usual."""
    if np.count_nonzero(beats) < FEWEST_BEATS:
        return beats
    evidence = _evidence(bursts, times_s, beats)
    likely_s = times_s[evidence > 0]
    if likely_s.size < FEWEST_BEATS:
        return evidence > 0
    usual_s = usual(np.diff(likely_s), likely_s[1:], times_s)
    return likeliest(times_s, evidence, np.clip(usual_s, REFRACTORY_S, _SLOWEST_S))


def choose(bursts: Candidates, times_s: Floats) -> Bools:
    """`times_s` must rise."""
    return _choose_again(bursts, times_s, _choose_again(bursts, times_s, bursts.proposed))
