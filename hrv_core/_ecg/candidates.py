"""What SleepECG's detector takes for beats in one piece of an ECG, each with the marks by which it is judged."""

from typing import NamedTuple

import numpy as np
import sleepecg

from hrv_core._base import Bools, Floats, Ints
from hrv_core._ecg.conditioning import bridged, filtered, levelled

_REACH_S = 0.08  # from the detector's mark to the peak
_SHAPE_S = np.linspace(-0.16, 0.16, 41)
_NEIGHBOURS = 12  # on each side, among which a beat should have its like
_SURROUNDINGS_S = np.linspace(-0.6, 0.6, 61)


class Candidates(NamedTuple):
    times_s: Floats  # as (beat, 2): of its highest point, and of its deepest
    heights: Floats  # likewise, both positive
    likeness: Floats  # its correlation with the most alike of its neighbours
    contrast: Floats  # its height over that of the signal around it
    sharpness: Floats  # the share of its swing that lies in the band of a QRS complex

    def only(self, which: Bools | Ints) -> "Candidates":
        return Candidates(*(column[which] for column in self))


NONE = Candidates(np.empty((0, 2)), np.empty((0, 2)), np.empty(0), np.empty(0), np.empty(0))


def _peaks(band: Floats, marks: Ints, reach: int) -> tuple[Floats, Floats]:
    """The place and height of the maximum near each mark, between samples by a parabola through three."""
    near = np.clip(marks[:, None] + np.arange(-reach, reach + 1), 1, band.size - 2)
    top = near[np.arange(marks.size), band[near].argmax(axis=1)]
    before, at, after = band[top - 1], band[top], band[top + 1]
    bend = before - 2 * at + after
    shift = np.clip(np.divide(before - after, 2 * bend, out=np.zeros(bend.size), where=bend < 0), -0.5, 0.5)
    return top + shift, np.maximum(at + (after - before) * shift / 4, 0)


def _around(values: Floats, places: Floats, offsets: Floats) -> Floats:
    """As (place, offset), between samples by straight lines."""
    wanted = np.clip(places[:, None] + offsets, 0, values.size - 1.001)
    below = wanted.astype(np.intp)
    return values[below] + (wanted - below) * (values[below + 1] - values[below])


def _likeness(shapes: Floats) -> Floats:
    units = shapes / (np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-300)
    best = np.zeros(len(units))
    for step in range(1, min(_NEIGHBOURS + 1, len(units))):
        alike = np.einsum("ij,ij->i", units[step:], units[:-step])
        best[step:] = np.maximum(best[step:], alike)
        best[:-step] = np.maximum(best[:-step], alike)
    return best


def candidates_in(ecg: Floats, holes: Bools, rate_hz: float) -> Candidates:
    """With times from the piece's first sample."""
    if holes.all():
        return NONE
    ecg = bridged(ecg, holes)
    band = filtered(ecg, rate_hz)
    if not band.any():
        return NONE
    upright = levelled(band, holes, rate_hz)
    # SleepECG reserves room for a beat every 200 ms, which noise can just overfill.
    marks = sleepecg.detect_heartbeats(np.pad(upright, (0, round(2 * rate_hz))), rate_hz)
    marks = marks[marks < band.size]
    if not marks.size:
        return NONE
    found = [_peaks(side, marks, round(_REACH_S * rate_hz)) for side in (band, -band)]
    places, heights = (np.column_stack(pair) for pair in zip(*found, strict=True))
    centres, height = places[:, 0 if upright @ band > 0 else 1], heights.max(axis=1)
    floor = np.median(np.abs(_around(band, centres, _SURROUNDINGS_S * rate_hz)), axis=1)
    swing = np.ptp(_around(ecg, centres, _SHAPE_S * rate_hz / 2), axis=1)
    likeness = _likeness(_around(band, centres, _SHAPE_S * rate_hz))
    return Candidates(places / rate_hz, heights, likeness, height / (floor + 1e-300), height / (swing + 1e-300))
