"""The rate and the gaps that time stamps show.

A device samples evenly, so the stamps never place a sample: they give one rate, and say where samples are lacking. A
stamp may be late, and the following ones then catch up. After a gap they all stay late. So a gap is a rise in the least
lateness of the next ten seconds, by more than the stamps thereabouts scatter.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hrv_core._base import Bools, Floats, Ints
from hrv_core._signals.tabular.stamps import rough_period

# Where clocks start again: seconds, minutes, hours and days, and binary counters of seconds, ms, µs or 1/32768 s.
_WRAPS = np.unique(
    np.r_[
        np.outer([1, 60, 3600, 43_200, 86_400], [1, 1e3, 1e6, 1e9]).ravel(),
        np.outer(2.0 ** np.array([8, 10, 12, 15, 16, 24, 31, 32]), [1, 1e-3, 1e-6, 1 / 32_768, 1000 / 32_768]).ravel(),
    ]
)
_CATCHING_UP_S = 10
_RESTART_S = 2  # a step further back is no jitter. Nothing says how long such a break was, so it is taken as this long.
_LONGEST_GAP_S = 1e8
_NEAR = 32  # stamps, from which their scatter is taken
_SIDE = np.arange(8)


class Timing(NamedTuple):
    rate_hz: float
    error: float  # of the rate, as a share of it
    resumes: tuple[tuple[int, int], ...]
    restarts: int  # how often the clock goes back
    is_steady: bool  # one rate fits throughout


def _usual_period(rows: Ints, times: Floats) -> float:
    """Frequent losses lengthen every long baseline, so a clock that never runs early is taken at its usual step."""
    spans = np.diff(rows)
    paces = np.diff(times) / spans
    order = np.argsort(paces)
    usual = paces[order[np.cumsum(spans[order]).searchsorted(spans.sum() / 2)]]
    is_exact = spans[np.abs(paces - usual) <= 0.002 * usual].sum() > 0.7 * spans.sum()
    return float(usual) if is_exact and np.mean(paces < 0.9 * usual) < 0.02 else rough_period(rows, times)


def _without_strays(rows: Ints, times: Floats, period: float) -> tuple[Ints, Floats]:
    """A single stamp far from both its neighbours is damaged."""
    excess = np.diff(times) - period * np.diff(rows)
    is_stray = (np.abs(excess[1:]) > 50 * period) & (np.abs(excess[1:] + excess[:-1]) < 0.1 * np.abs(excess[1:]))
    kept = np.r_[True, ~is_stray, True]
    return rows[kept], times[kept]


def _unwrapped(steps: Floats, expected: Floats) -> Floats:
    falls = np.flatnonzero(steps < -20 * expected.min())
    full = _WRAPS[_WRAPS.searchsorted(-steps[falls]).clip(max=_WRAPS.size - 1)]
    fits = (steps[falls] + full > 0) & (steps[falls] + full < 2 * expected[falls] + 0.001 * full)
    steps[falls[fits]] += full[fits]
    return steps


def _restarts(steps_s: Floats, expected_s: Floats) -> Ints:
    """The steps that take the clock back for good."""
    back = np.flatnonzero(steps_s < 0)
    late_s = np.r_[0, np.cumsum(steps_s - expected_s)]
    before = late_s[(back[:, None] - _SIDE).clip(0)]
    after = late_s[(back[:, None] + 1 + _SIDE).clip(max=steps_s.size)]
    stays = before.min(axis=1) - after.max(axis=1) > 2 * (np.ptp(before, axis=1) + np.ptp(after, axis=1))
    is_inside = (back >= _SIDE.size) & (back < steps_s.size - _SIDE.size)
    return back[(stays & is_inside) | (steps_s[back] < -_RESTART_S)]


def _scatter(heights: Floats) -> Floats:
    """How far the stamps around each lie above the earliest."""
    groups = np.pad(heights, (0, -heights.size % _NEAR), mode="reflect").reshape(-1, _NEAR)
    usual = np.pad(np.quantile(groups, 0.9, axis=1), 1, mode="edge")
    return np.repeat(sliding_window_view(usual, 3).max(axis=1), _NEAR)[: heights.size]


def _lost(rows: Ints, times_s: Floats, period_s: float) -> Floats:
    """The number of samples that are lacking in each step."""
    late = times_s / period_s - rows
    ahead = int(np.clip(_CATCHING_UP_S / period_s * rows.size / (rows[-1] - rows[0]), 4, 500))
    floor = sliding_window_view(np.pad(late, (0, ahead - 1), mode="edge"), ahead).min(axis=1)
    rises = np.diff(floor)
    enough = 0.6 + 0.002 * np.diff(rows) + 1.5 * _scatter(late - floor)[1:]
    return np.where(rises > enough, np.rint(rises), 0)


def _fitted(rows: Ints, times_s: Floats, after_gap: Bools) -> tuple[float, float]:
    """The period by least squares, with a start of its own for each run between gaps, and its relative error."""
    runs = np.r_[0, np.cumsum(after_gap)]
    counts = np.bincount(runs)
    x, y = (values - (np.bincount(runs, values) / counts)[runs] for values in (rows, times_s))
    if x @ y <= 0:
        return 0.0, 0.0
    period_s = (x @ y) / (x @ x)
    return float(period_s), float(np.std(y - period_s * x) / np.sqrt(x @ x) / period_s)


def _is_steady(places: Floats, times_s: Floats, period_s: float) -> bool:
    ends = np.unique(times_s.searchsorted(np.linspace(0, times_s[-1], 21)).clip(max=times_s.size - 1))
    elapsed_s = np.diff(times_s[ends])
    return bool(np.all(np.abs(np.diff(places[ends]) * period_s - elapsed_s) < 1 + 0.05 * elapsed_s))


def timing_of(rows: Ints, times: Floats, unit_s: float, may_wrap: bool = True) -> Timing | None:
    """None if the stamps give no rate. They are those that `Stamps` kept."""
    if rows.size > 3 and rows[1] - rows[0] > 1:  # a recording that starts within a second has a stamp that is too early
        rows, times = rows[1:], times[1:]
    if rows.size < 2 or not (period := _usual_period(rows, times)) * unit_s > 1e-7:
        return None
    rows, times = _without_strays(rows, times, period)
    expected = period * np.diff(rows)
    steps_s = unit_s * (_unwrapped(np.diff(times), expected) if may_wrap else np.diff(times))
    restarts = _restarts(steps_s, unit_s * expected)
    steps_s[restarts] = unit_s * expected[restarts] + _RESTART_S
    times_s, period_s, error = np.r_[0, np.cumsum(steps_s.clip(max=_LONGEST_GAP_S))], unit_s * period, 0.0
    for _ in range(3):
        lost = _lost(rows, times_s, period_s)
        lost[restarts] = np.ceil(_RESTART_S / period_s)
        fitted_s, error = _fitted(rows, times_s, lost > 0)
        period_s = fitted_s if fitted_s > 1e-7 else period_s
    places = rows + np.r_[0, np.cumsum(lost)]
    after = np.flatnonzero(lost) + 1
    resumes = tuple(zip(rows[after].tolist(), map(int, places[after]), strict=True))
    return Timing(1 / period_s, error, resumes, restarts.size, _is_steady(places, times_s, period_s))
