"""Every burst in one piece of an ECG that could be a beat, with SleepECG's verdict and the features to judge it by."""

from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage, signal
from sleepecg.heartbeats import detect_heartbeats

from hrv_core._base import Bools, Floats, Ints
from hrv_core._ecg.conditioning import bridged, filtered, levelled, runs
from hrv_core._ecg.rhythm import REFRACTORY_S

_BURST_S = 0.07
_REACH_S = 0.08  # from the middle of a burst to its peak
_BEFORE_S, _AFTER_S = 0.1, 0.22  # SleepECG marks the first rise, which may be a P wave, and is then blind
_SMALLEST = 0.1  # of the running height, for a burst that SleepECG passed over
_TINY = 1e-30
_FEWEST_STEPS = 2  # a dead lead's last bit flickers in blips that are all alike
_ONE_WAY, _SUDDEN = 1.45, 0.25  # a jump's path and its height in the band, over how far it goes
_SHAPE_S = np.linspace(-0.12, 0.12, 25)
_NEIGHBOURS = 16  # on each side, among which a beat should have its like
_SURROUNDINGS_S = np.linspace(-0.6, 0.6, 41)


class Candidates(NamedTuple):
    """A day has some 150,000, so all but the times are in single precision."""

    times_s: Floats  # as (burst, 2): of its highest point, and of its deepest
    proposed: Bools  # by SleepECG
    heights: Floats  # of both points, both positive
    steepness: Floats
    likeness: Floats  # its correlation with the most alike of the proposed around it
    typicality: Floats  # and with their usual shape
    contrast: Floats  # its height over that of the signal around it
    swing: Floats  # from its lowest point to its highest, with the slow part that a wide beat has

    @property
    def sharpness(self) -> Floats:
        """The share of its swing that lies in the band of a QRS complex."""
        return self.heights.max(axis=1) / self.swing

    def only(self, which: Bools | Ints | slice) -> "Candidates":
        columns: list[Any] = [column[which] for column in self]
        return Candidates(*columns)


NONE = Candidates(np.empty((0, 2)), np.empty(0, bool), np.empty((0, 2), np.float32), *np.empty((5, 0), np.float32))


def _steepness(band: Floats, rate_hz: float) -> Floats:
    energy, width = np.gradient(band) ** 2, 2 * round(_BURST_S * rate_hz / 2) + 1
    smoothed = ndimage.uniform_filter1d(ndimage.uniform_filter1d(energy, width), width)
    return np.sqrt(np.maximum(smoothed, 0)) * rate_hz


def _marks(upright: Floats, holes: Bools, rate_hz: float) -> Ints:
    """SleepECG starts afresh after each hole, since it does not recover from a long one."""
    marks = [np.empty(0, np.intp)]
    for start, stop in runs(~holes):
        if stop - start > rate_hz and np.ptp(upright[start:stop]):
            # It reserves room for a beat every 200 ms, which noise can just overfill.
            padded = np.pad(upright[start:stop], (0, round(2 * rate_hz)))
            marks.append(start + detect_heartbeats(padded, rate_hz))
    return np.concatenate(marks)


def _proposed(marks: Ints, bursts: Ints, steepness: Floats, rate_hz: float) -> Bools:
    """The steepest burst around each mark."""
    near = np.minimum(bursts.searchsorted(marks - _BEFORE_S * rate_hz)[:, None] + np.arange(2), bursts.size - 1)
    delays_s = (bursts[near] - marks[:, None]) / rate_hz
    weights = np.where((delays_s >= -_BEFORE_S) & (delays_s <= _AFTER_S), steepness[near], 0)
    proposed = np.zeros(bursts.size, bool)
    proposed[near[np.arange(marks.size), weights.argmax(axis=1)][weights.any(axis=1)]] = True
    return proposed


def _peaks(band: Floats, marks: Ints, reach: int) -> tuple[Floats, Floats]:
    """The place and height of the maximum near each mark, between samples by a parabola through three."""
    near = np.clip(marks[:, None] + np.arange(-reach, reach + 1), 1, band.size - 2)
    top = near[np.arange(marks.size), band[near].argmax(axis=1)]
    before, at, after = band[top - 1], band[top], band[top + 1]
    bend = before - 2 * at + after
    shift = np.clip(np.divide(before - after, 2 * bend, out=np.zeros(bend.size), where=bend < 0), -0.5, 0.5)
    return top + shift, np.maximum(at + (after - before) * shift / 4, _TINY)


def _around(values: Floats, places: Floats, offsets: Floats) -> Floats:
    """As (place, offset), between samples by straight lines."""
    wanted = np.clip(places[:, None] + offsets, 0, values.size - 1.001)
    below = wanted.astype(np.intp)
    return values[below] + (wanted - below) * (values[below + 1] - values[below])


def _of_length_one(shapes: Floats) -> Floats:
    return shapes / (np.linalg.norm(shapes, axis=-1, keepdims=True) + 1e-300)


def _resemblance(shapes: Floats, proposed: Bools) -> tuple[Floats, Floats]:
    """`likeness` and `typicality`."""
    units, others = _of_length_one(shapes), np.flatnonzero(proposed)
    count = min(2 * _NEIGHBOURS, others.size)
    first = np.clip(others.searchsorted(np.arange(len(units))) - _NEIGHBOURS, 0, others.size - count)
    around = others[first[:, None] + np.arange(count)]
    alike = np.einsum("ik,ijk->ij", units, units[around])
    alike[around == np.arange(len(units))[:, None]] = 0
    # The usual shape changes slowly, so a few medians serve all.
    starts, block = np.unique(first // 8 * 8, return_inverse=True)
    usual = np.median(units[others[starts[:, None] + np.arange(count)]], axis=1)
    return alike.max(axis=1), np.einsum("ik,ik->i", units, _of_length_one(usual)[block])


def _swings(outlines: Floats, heights: Floats) -> Floats:
    """Without the baseline's slope. A jump, such as a calibration pulse's edge, goes one way only, and gets 0."""
    shift, path = np.abs(outlines[:, -1] - outlines[:, 0]), np.abs(np.diff(outlines)).sum(axis=1)
    is_jump = (path < _ONE_WAY * shift) & (heights > _SUDDEN * shift)
    slopes = np.linspace(outlines[:, 0], outlines[:, -1], outlines.shape[1], axis=1)
    return np.where(is_jump, 0, np.ptp(outlines - slopes, axis=1))


def candidates_in(ecg: Floats, holes: Bools, rate_hz: float, step: float) -> Candidates:
    """With times from the piece's first sample. `step` is the converter's."""
    if np.count_nonzero(~holes) < rate_hz:
        return NONE
    smooth, band = filtered(bridged(ecg, holes), rate_hz)
    steepness = _steepness(band, rate_hz)
    bursts, _ = signal.find_peaks(steepness, distance=REFRACTORY_S * rate_hz)
    if not bursts.size:
        return NONE
    upright, running, side = levelled(band, holes, rate_hz)
    proposed = _proposed(_marks(upright, holes, rate_hz), bursts, steepness[bursts], rate_hz)
    found = [_peaks(each, bursts, round(_REACH_S * rate_hz)) for each in (band, -band)]
    places, heights = (np.column_stack(pair) for pair in zip(*found, strict=True))
    height = heights.max(axis=1)
    swing = _swings(_around(smooth, bursts, _SHAPE_S * rate_hz), height)
    kept = proposed | (height > _SMALLEST * running[bursts])
    kept &= (swing > max(_FEWEST_STEPS * step, _TINY)) & ~holes[bursts]
    if not proposed[kept].any():
        return NONE
    centres = places[kept, side]
    likeness, typicality = _resemblance(_around(band, centres, _SHAPE_S * rate_hz), proposed[kept])
    floor = np.median(np.abs(_around(band, centres, _SURROUNDINGS_S * rate_hz)), axis=1)
    contrast = height[kept] / (floor + 1e-6 * height[kept])
    features = heights[kept], steepness[bursts[kept]], likeness, typicality, contrast, swing[kept]
    return Candidates(places[kept] / rate_hz, proposed[kept], *(each.astype(np.float32) for each in features))
