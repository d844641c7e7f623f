"""A piece of an ECG, made fit for a detector: no holes, no drift or hum, and beats of about one height."""

from functools import lru_cache

import numpy as np
from scipy import ndimage, signal

from hrv_core._base import Bools, Floats, Ints

_BAND_HZ = 5, 30
_BRIDGED_S = 0.025  # a longer run of missing samples could hide a beat
_FLAT_S, _SATURATED_S = 2.5, 0.3
_BLOCK_S, _BLOCKS = 1.0, 9  # for the running height
_CLIPPED_AT = 1.5


def runs(flags: Bools) -> Ints:
    """The start and the stop of each run of True, as (run, 2)."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _lasting(spans: Ints, samples: float) -> Ints:
    return spans[spans[:, 1] - spans[:, 0] > samples]


def holes_in(ecg: Floats, rate_hz: float) -> Bools:
    """Where samples are missing, or the signal is flat, or it rests at the amplifier's limit."""
    holes, known = np.zeros(ecg.size, bool), np.isfinite(ecg)
    if not known.any():
        return ~holes
    for start, stop in _lasting(runs(~known), _BRIDGED_S * rate_hz):
        holes[start:stop] = True
    level = _lasting(runs(ecg[1:] == ecg[:-1]), _SATURATED_S * rate_hz)
    if level.size:
        low, middle, high = np.quantile(ecg[known], [0, 0.5, 1])
        for start, stop in level:
            is_at_a_limit = ecg[start] in (low, high) and ecg[start] != middle
            holes[start : stop + 1] |= is_at_a_limit or stop - start > _FLAT_S * rate_hz
    return holes


def bridged(ecg: Floats, holes: Bools) -> Floats:
    """Straight lines cross what is missing, since a step would ring like a beat. Some of it must be known."""
    unknown = holes | ~np.isfinite(ecg)
    if not unknown.any():
        return ecg
    whole, known = ecg.copy(), np.flatnonzero(~unknown)
    whole[unknown] = np.interp(np.flatnonzero(unknown), known, ecg[known])
    return whole


@lru_cache(maxsize=8)
def _filter(rate_hz: float) -> Floats:
    """Steeper above than below, to be rid of mains hum."""
    low, high = _BAND_HZ
    parts = (
        signal.butter(2, low, "highpass", fs=rate_hz, output="sos"),
        signal.butter(4, high, fs=rate_hz, output="sos"),
    )
    return np.vstack(parts)


def filtered(ecg: Floats, rate_hz: float) -> Floats:
    """The band of the QRS complex, with no delay."""
    return np.ascontiguousarray(signal.sosfiltfilt(_filter(rate_hz), ecg - ecg[0]))


def levelled(band: Floats, holes: Bools, rate_hz: float) -> Floats:
    """Over its running peak height, upright and clipped. A transient or a change of gain then moves no threshold."""
    starts = np.arange(0, band.size, round(_BLOCK_S * rate_hz))
    has_signal = np.logical_or.reduceat(~holes, starts)
    tops, depths = (np.maximum.reduceat(side, starts)[has_signal] for side in (band, -band))
    heights = np.maximum(tops, depths)
    heights[:-1] = np.maximum(heights[:-1], heights[1:])  # two blocks hold a beat of the slowest heart
    running = ndimage.median_filter(heights, _BLOCKS, mode="mirror")
    running = np.maximum(running, 1e-9 * heights.max() + 1e-300)
    scale = np.interp(np.arange(band.size), starts[has_signal] + _BLOCK_S * rate_hz, running)
    sign = 1 if np.median(tops - depths) >= 0 else -1
    return np.clip(sign * band / scale, -_CLIPPED_AT, _CLIPPED_AT)
