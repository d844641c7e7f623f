"""The standard measures of HRV in time and frequency."""

import math

import numpy as np

from hrv_core._base import Floats
from hrv_core._measures.spline import cubic_spline
from hrv_core._measures.tolerance import TIE_MS
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Window

# Limits in Hz, and the seconds that a window needs for each.
_BANDS = {"vlf": (0.0, 0.04, 300), "lf": (0.04, 0.15, 120), "hf": (0.15, 0.4, 60), "total": (0.0, 0.4, 300)}
_RATE_HZ = 4
_SEGMENT = 256 * _RATE_HZ


def mean_nn(window: Window) -> float:
    return float(window.x.mean())


def sdnn(window: Window) -> float:
    return window.sd


def cvnn(window: Window) -> float | Reason:
    mean = mean_nn(window)
    return window.sd / mean if mean > 0 else Reason.NOT_INTERVALS


def rmssd(window: Window) -> float | Reason:
    earlier, later = window.successive
    if not earlier.size:
        return Reason.NO_NEIGHBOURS
    return math.sqrt(np.square(later - earlier).mean())


def share_of_steps(window: Window, low_ms: float, high_ms: float) -> float | Reason:
    """The percentage of successive differences whose size lies between the limits, both included."""
    earlier, later = window.successive
    if not earlier.size:
        return Reason.NO_NEIGHBOURS
    steps = np.abs(later - earlier)
    return 100 * np.count_nonzero((steps >= low_ms - TIE_MS) & (steps <= high_ms + TIE_MS)) / steps.size


def over_periods(window: Window, period_s: float, of_means: bool) -> float | Reason:
    """The SD of the periods' means, or the mean of their SDs. A period counts if it is over and half filled."""
    if window.x.min() <= 0:
        return Reason.NOT_INTERVALS
    elapsed = window.ends_s - (window.ends_s[0] - window.x[0] / 1000)
    periods, which, count = np.unique((elapsed - 1e-9) // period_s, return_inverse=True, return_counts=True)
    total = np.bincount(which, window.x)
    used = (total >= 500 * period_s) & (count > 1) & ((periods + 1) * period_s <= elapsed[-1] + 1e-9)
    if used.sum() < 2:
        return Reason.TOO_FEW_PERIODS
    means = total / count
    if of_means:
        return float(means[used].std(ddof=1))
    return float(np.sqrt(np.bincount(which, (window.x - means[which]) ** 2)[used] / (count[used] - 1)).mean())


def _band_powers(window: Window) -> Floats:
    """Welch's method on a cubic spline through the true beat times; NaN if every segment is mostly gap."""
    steps = np.diff(window.ends_s, prepend=window.ends_s[0])
    gap = steps > 3.5 * np.median(window.x) / 1000
    time = np.cumsum(np.minimum(steps, _SEGMENT / _RATE_HZ))  # beyond one segment, a gap's length does not matter
    grid = np.arange(int(time[-1] * _RATE_HZ) + 1) / _RATE_HZ
    in_gap = gap[np.minimum(time.searchsorted(grid), time.size - 1)]
    # A spline would swing wildly across a gap.
    signal = np.where(in_gap, np.interp(grid, time, window.x), cubic_spline(time, window.x, grid))

    size = min(_SEGMENT, grid.size)
    rows = np.arange(0, grid.size - size + 1, size // 2)[:, None] + np.arange(size)
    segments = signal[rows[in_gap[rows].mean(axis=1) <= 0.25]]
    if not segments.size:
        return np.full(len(_BANDS), np.nan)
    taper = np.sin(np.pi * np.arange(size) / size) ** 2
    spectrum = np.abs(np.fft.rfft((segments - segments.mean(axis=1, keepdims=True)) * taper, _SEGMENT)) ** 2
    power, hz = 2 * spectrum.mean(axis=0) / (_SEGMENT * (taper**2).sum()), np.fft.rfftfreq(_SEGMENT, 1 / _RATE_HZ)
    return np.array([power[(hz > low) & (hz <= high)].sum() for low, high, _ in _BANDS.values()])


def power(window: Window, band: str) -> float | Reason:
    if window.x.min() <= 0 or not (np.diff(window.ends_s) > 1e-6).all():
        return Reason.NOT_INTERVALS
    if window.x.sum() < 1000 * _BANDS[band][2]:
        return Reason.SHORT_FOR_BAND
    value = window.shared(("bands", window.times_key), lambda: _band_powers(window))[list(_BANDS).index(band)]
    return Reason.MOSTLY_GAPS if np.isnan(value) else float(value)


def power_ratio(window: Window, band: str, per: str) -> float | Reason:
    above, below = power(window, band), power(window, per)
    if isinstance(above, Reason) or isinstance(below, Reason):
        return above if isinstance(above, Reason) else below
    return above / below if window.span > TIE_MS and below > 0 else Reason.CONSTANT
