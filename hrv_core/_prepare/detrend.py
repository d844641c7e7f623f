"""Smoothness-priors detrending (Tarvainen et al. 2002), on a 4 Hz grid as in Kubios."""

import numpy as np

from hrv_core._base import Floats, one_at_a_time

_STEP_S = 0.25
_LONGEST_GAP_S = 60  # the trend forgets well within this, so a longer gap need not fill the grid


def detrended(rr_ms: Floats, ends_s: Floats, smoothing: float) -> Floats:
    """The intervals less their slow trend, with their mean kept."""
    with one_at_a_time:
        from scipy.linalg import solveh_banded

    if rr_ms.size < 3:
        return rr_ms
    time = np.cumsum(np.minimum(np.diff(ends_s, prepend=ends_s[0]), _LONGEST_GAP_S))
    grid = np.arange(max(5, int(time[-1] / _STEP_S) + 2)) * _STEP_S
    # The upper bands of I + λ²·DᵀD, where D takes second differences.
    bands = np.zeros((3, grid.size))
    rows = np.ones(grid.size - 2)
    bands[0, 2:], bands[1, 1:], bands[2] = rows, np.convolve(rows, [-2, -2]), np.convolve(rows, [1, 4, 1])
    bands *= smoothing**2
    bands[2] += 1
    centred = rr_ms - rr_ms.mean()
    trend = np.interp(time, grid, solveh_banded(bands, np.interp(grid, time, centred)))
    return rr_ms - (trend - trend.mean())
