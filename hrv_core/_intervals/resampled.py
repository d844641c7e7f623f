"""Series that were made from beats but are none: resampled, smoothed, or worked back from heart rates.

A tachogram sampled at f Hz carries its own beats: each value moves on 1 / (f · value) of a beat. So its bends, or its
steps if it is held, come at a rhythm that the values foretell. A list of beats has no such rhythm.
"""

import numpy as np

from hrv_core._base import Floats
from hrv_core._intervals.sample import is_whole, middle, pieces, stretches

_RATES_HZ = np.array([1, 2, 3, 4, 5, 8, 10])
_PHASES = np.arange(12) / 12
_BEST_FITS = (0.3, 0.45, 0.5)  # that true beats hardly ever reach, in the median of one, two and three pieces
_BINS = 840
_MEANS = range(3, 13)
# For a running mean of k: the frequencies that it wipes out, and the distance to those that it passes.
_NOTCHES = [(np.rint(_BINS * np.arange(1, (k + 1) // 2) / k).astype(np.intp), round(_BINS / 3 / k)) for k in _MEANS]
_EXPORT = "Export the intervals as recorded, one for each beat."


def resampled_at(rate_hz: float, sign: str) -> str:
    return f"{sign}, like a tachogram resampled at {rate_hz:.3g} Hz. {_EXPORT}"


def _waves(rows: Floats, rates_hz: Floats) -> Floats:
    """The cosine and the sine of each value's place in its beat, by row and rate."""
    beats = np.cumsum(1000 / rows, axis=1)
    turns = (beats[:, None, :] * (2 * np.pi / rates_hz[:, None])).astype(np.float32)
    return np.array([np.cos(turns), np.sin(turns)])


def _rhythm(waves: Floats, marks: Floats) -> Floats:
    """For each rate, the power of `marks` at the rhythm of the beats. Chance gives about 1."""
    length = marks.shape[1]
    offset = (waves.shape[-1] - length + 1) // 2
    marks = marks - marks.mean(axis=1, keepdims=True)
    marks /= np.maximum(np.linalg.norm(marks, axis=1, keepdims=True), 1e-12)
    along = waves[..., offset : offset + length] @ marks[:, :, None].astype(np.float32)
    return (along * along).sum(axis=(0, 1, 3)) / len(marks)


def _is_paced(moves: Floats) -> bool:
    """A paced heart repeats itself too, but it keeps coming back to one value."""
    if moves.size < 4:
        return bool(np.abs(moves).max() < 10)
    return bool(np.mean(np.abs(moves[1:] + moves[:-1]) < 0.01) > 0.6)


def _held(rows: Floats, steps: Floats) -> str:
    changes = steps != 0
    count = np.count_nonzero(changes)
    if steps.size < 20 or count > 0.9 * steps.size:
        return ""
    if not count:
        return "The values repeat without change. Check that there is one for each beat."
    moves = steps[changes]
    rates_hz = _RATES_HZ[_RATES_HZ * middle(rows) > 1100]
    power = _rhythm(_waves(rows, rates_hz), changes.astype(float))
    if power.size and power.max() > 7 + 8 / np.sqrt(len(rows)):
        return resampled_at(rates_hz[power.argmax()], "Each value is held until the next beat")
    # A steady heart on a coarse grid also repeats, but many of its values last one beat, and its steps turn back.
    lasting = np.count_nonzero(changes[:, 1:] & changes[:, :-1]) < 0.1 * count
    creeping = count >= 20 and np.mean(moves[1:] * moves[:-1] > 0) > 0.75
    if (lasting and count < 0.4 * steps.size) or (creeping and count < 0.6 * steps.size):
        return f"Many values repeat the one before, like a tachogram that was resampled. {_EXPORT}"
    return ""


def _curve_fit(row: Floats, rate_hz: float, cubic: bool) -> float:
    """How much better a curve with a knot at each beat fits at the best phase than at most: 1 is no better."""
    advance = np.minimum(1000 / rate_hz / row, 1)  # a stray tiny value must not add thousands of knots
    beats = np.cumsum(advance) - (advance + advance[0]) / 2 + _PHASES[:, None]
    away = np.abs(beats[:, :, None] - np.arange(-1, int(beats.max()) + 3))
    basis = np.maximum(1 - away, 0)
    if cubic:
        wide = np.maximum(2 - away, 0)
        basis = wide * wide * wide - 4 * basis * basis * basis
    across = basis.transpose(0, 2, 1)
    centred = (row - row.mean())[:, None]
    weights = np.linalg.solve(across @ basis + 1e-6 * np.eye(away.shape[2]), across @ centred)
    misses = np.sqrt(np.abs(basis @ weights - centred)).mean(axis=(1, 2)) ** 2  # so that one odd beat cannot decide
    return float(misses.min() / max(middle(misses), 1e-12))


def _interpolated(values: Floats, rows: Floats, strictness: float) -> str:
    rates_hz = _RATES_HZ[(_RATES_HZ * middle(rows) > 1150) & (_RATES_HZ > 1)]
    if not rates_hz.size or rows.shape[1] < 40:
        return ""
    waves = _waves(rows, rates_hz)
    for order in (2, 4):  # lines bend at the beats in their second difference, and splines in their fourth
        bends = np.abs(np.diff(rows, order))
        power = _rhythm(waves, np.minimum(bends, 2 * bends.mean(axis=1, keepdims=True)))
        if power.max() < 3:
            continue
        rate_hz, short = rates_hz[power.argmax()], pieces(values, 48)
        fits = np.array([_curve_fit(row, rate_hz, order == 4) for row in short[:: (len(short) + 2) // 3]])
        if strictness * middle(fits) < _BEST_FITS[fits.size - 1]:
            return resampled_at(rate_hz, "The values lie on a curve between the beats")
    return ""


def _is_slow_breathing(steps: Floats, change_ms: float, jitter_ms: float) -> bool:
    """Breathing at about 6 a minute makes true beats swing widely and smoothly, with a period of 8 to 20."""
    if change_ms < 8 or jitter_ms < 0.8:
        return False
    echoes = np.array([np.mean(steps[:, lag:] * steps[:, :-lag]) for lag in range(1, 11)])
    return bool(echoes.argmin() >= 3 and echoes.min() < -0.55 * np.mean(steps * steps))


def _averaged(steps: Floats) -> str:
    """A running mean of k beats wipes out every rhythm whose period divides k."""
    if len(steps) < 2 or np.unique(steps).size < 4:  # a short pattern that repeats lacks most rhythms anyway
        return ""
    power = np.abs(np.fft.fft(steps * np.hanning(steps.shape[1]), _BINS)) ** 2
    power = np.log((power / np.maximum(power.sum(axis=1, keepdims=True), 1e-12)).mean(axis=0) + 1e-15)
    depths = np.array([(power[at] - np.minimum(power[at - by], power[at + by])).sum() / at.size for at, by in _NOTCHES])
    if depths.min() < np.log(min(0.016 * len(steps), 0.12)):
        return f"The values are smoothed, like a running mean of {_MEANS[depths.argmin()]} beats. {_EXPORT}"
    return ""


def _too_smooth(rr_ms: Floats, rows: Floats, steps: Floats) -> str:
    changes = np.abs(steps).mean(axis=1)
    bending = middle(np.abs(np.diff(steps)).mean(axis=1) / changes)  # 1.7 for white noise, and 0 for a line
    if bending > 1.6:
        return _averaged(steps)
    # The sixth difference keeps what alternates from beat to beat, and makes white noise √924 times as large.
    jitters = np.abs(np.diff(rows, 6)).mean(axis=1) / np.sqrt(924)
    jitter = middle(jitters / changes)
    breathing = bending < 1 and _is_slow_breathing(steps, middle(changes), middle(jitters))
    if breathing:
        least_bending, least_jitter = 0.25, 0.03
        found = _interpolated(rr_ms, rows, strictness=2)
    else:
        least_bending, least_jitter = (0.82, 0.09) if steps.size > 200 else (0.62, 0.06)
        found = _interpolated(rr_ms, rows, strictness=1) or _averaged(steps)
    if not found and steps.size >= 40 and (bending < least_bending or jitter < least_jitter):
        return (
            "The values run more smoothly than beats do, like a resampled or smoothed tachogram, or a sampled signal. "
            f"{_EXPORT} If it is an ECG, say that the file holds one."
        )
    return found


def from_rates(rr_ms: Floats) -> bool:
    """Whether 60,000 over each value is a whole number, to within the value's rounding and beyond chance."""
    levels = np.unique(stretches(rr_ms)).clip(1e-3, 1e9)
    rounding = next((step for step in (1, 0.1, 0.01) if is_whole((levels / step).round(4))), 0.001)
    slack = np.minimum(60_000 * rounding / levels**2, 1)  # also the chance that any value would pass
    if levels.size < 5 or np.log(slack).sum() > -15:
        return False
    for shift in (0, rounding / 2):  # rounded, or cut off
        rates = 60_000 / (levels + shift)
        if (np.abs(rates - np.rint(rates)) <= 0.51 * slack).all():
            return True
    return False


def doubt(rr_ms: Floats) -> str:
    rows = pieces(rr_ms)
    steps = np.diff(rows)
    moving = steps.any(axis=1)
    if moving.any() and _is_paced(steps[steps != 0]):
        return ""
    if (held := _held(rows, steps)) or steps.shape[1] < 20 or not moving.any():
        return held
    return _too_smooth(rr_ms, rows[moving], steps[moving])
