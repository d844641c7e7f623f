"""SciPy's `CubicSpline`, which takes far longer to import than a short recording takes to measure."""

import numpy as np

from hrv_core._base import Floats, kernel


@kernel
def _solve(below: Floats, diagonal: Floats, above: Floats, right: Floats) -> None:
    """Solve a tridiagonal system in place. `right` becomes the solution."""
    last = right.size - 1
    for i in range(last):
        share = below[i] / diagonal[i]
        diagonal[i + 1] -= share * above[i]
        right[i + 1] -= share * right[i]
    right[last] /= diagonal[last]
    for i in range(last - 1, -1, -1):
        right[i] = (right[i] - above[i] * right[i + 1]) / diagonal[i]


def _end_slope(steps: Floats, chords: Floats) -> float:
    """The right-hand side that makes one cubic of the two pieces at an end."""
    both = steps[0] + steps[1]
    return float(((steps[0] + 2 * both) * steps[1] * chords[0] + steps[0] ** 2 * chords[1]) / both)


def _slopes(steps: Floats, chords: Floats) -> Floats:
    if steps.size == 2:  # one parabola
        bend = (chords[1] - chords[0]) / steps.sum()
        return chords[0] + bend * np.array([-steps[0], steps[0], steps[0] + 2 * steps[1]])
    inner = 3 * (steps[1:] * chords[:-1] + steps[:-1] * chords[1:])
    slopes = np.concatenate([[_end_slope(steps, chords)], inner, [_end_slope(steps[::-1], chords[::-1])]])
    below = np.append(steps[1:], steps[-1] + steps[-2])
    diagonal = np.concatenate([steps[1:2], 2 * (steps[:-1] + steps[1:]), steps[-2:-1]])
    above = np.append(steps[0] + steps[1], steps[:-1])
    _solve(below, diagonal, above, slopes)
    return slopes


def cubic_spline(times: Floats, values: Floats, at: Floats) -> Floats:
    """The not-a-knot spline through three or more points at rising times."""
    steps = np.diff(times)
    chords = np.diff(values) / steps
    slopes = _slopes(steps, chords)
    excess = (slopes[:-1] + slopes[1:] - 2 * chords) / steps
    cubic, square = excess / steps, (chords - slopes[:-1]) / steps - excess
    piece = np.clip(times.searchsorted(at, "right") - 1, 0, steps.size - 1)
    since = at - times[piece]
    return ((cubic[piece] * since + square[piece]) * since + slopes[piece]) * since + values[piece]
