"""A piece of an ECG, made fit for a detector: no holes, no drift or hum, and beats of about one height."""

from functools import lru_cache

import numpy as np
from scipy import ndimage, signal

from hrv_core._base import Bools, Floats, Ints

MAINS_HZ = 50, 60
_BAND_HZ = 5, 30
_BRIDGED_S = 0.025  # a longer run of missing samples could hide a beat
_STILL_S, _FLAT_S = 0.25, 2.5  # of equal samples
_SWINGING_S = 2.0  # so little between two such runs is an amplifier that swings from limit to limit
_RESTLESS_BELOW = 0.4  # the share of samples that repeat the one before
_BLOCK_S, _BLOCKS = 1.0, 9  # for the running height
_CLIPPED_AT = 1.5


def runs(flags: Bools) -> Ints:
    """The start and the stop of each run of True, as (run, 2)."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _lasting(spans: Ints, samples: float) -> Ints:
    return spans[spans[:, 1] - spans[:, 0] > samples]


def converter_step(ecg: Floats) -> float:
    """The smallest difference between two values, among a few thousand."""
    steps = np.diff(np.sort(ecg[:: ecg.size // 5000 + 1]))
    return float(steps.min(where=steps > 0, initial=np.inf))


def _dead_runs(ecg: Floats, known: Bools, rate_hz: float) -> Ints:
    """Of equal samples, as where a recorder fills a dropout. A coarse or simulated ECG lies still anyway."""
    repeats = ecg[1:] == ecg[:-1]
    still = _lasting(runs(repeats), _STILL_S * rate_hz)
    if not still.size:
        return still
    lengths, values = np.diff(still).ravel(), ecg[still[:, 0]]
    others = np.count_nonzero(known) - lengths.sum()
    is_restless = np.count_nonzero(repeats) - lengths.sum() < _RESTLESS_BELOW * others
    if is_restless and len(still) * _FLAT_S * rate_hz < others:
        return still
    low, middle, high = np.quantile(ecg[known], [0, 0.5, 1])
    is_at_a_limit = np.isin(values, (low, high)) & (values != middle)
    return still[is_at_a_limit | (lengths > _FLAT_S * rate_hz)]


def holes_in(ecg: Floats, rate_hz: float) -> Bools:
    """Where samples are missing, or the signal is flat, or it rests at the amplifier's limit."""
    holes, known = np.zeros(ecg.size, bool), np.isfinite(ecg)
    if not known.any():
        return ~holes
    for start, stop in _lasting(runs(~known), _BRIDGED_S * rate_hz):
        holes[start:stop] = True
    dead = _dead_runs(ecg, known, rate_hz)
    for start, stop in dead:
        holes[start : stop + 1] = True
    for start, stop in zip(dead[:-1, 1], dead[1:, 0], strict=True):
        holes[start:stop] |= stop - start < _SWINGING_S * rate_hz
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
def _filters(rate_hz: float) -> tuple[Floats, Floats]:
    low, high = _BAND_HZ
    notches = [np.concatenate(signal.iirnotch(hz, 5, rate_hz)) for hz in MAINS_HZ if hz < 0.45 * rate_hz]
    against_hum = np.vstack([signal.butter(4, high, fs=rate_hz, output="sos"), *notches])
    return against_hum, signal.butter(2, low, "highpass", fs=rate_hz, output="sos")


def filtered(ecg: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    """Without hum, and then with only the band of the QRS complex. Neither is delayed."""
    against_hum, against_drift = _filters(rate_hz)
    smooth = signal.sosfiltfilt(against_hum, ecg - ecg[0], padtype="even")
    return smooth, np.ascontiguousarray(signal.sosfiltfilt(against_drift, smooth))


def levelled(band: Floats, holes: Bools, rate_hz: float) -> tuple[Floats, Floats, int]:
    """Over its running peak height, upright and clipped, so that a transient or a change of gain moves no threshold.

    Also that height, and 1 if the signal was turned over.
    """
    starts = np.arange(0, band.size, round(_BLOCK_S * rate_hz))
    has_signal = np.logical_or.reduceat(~holes, starts)
    tops, depths = (np.maximum.reduceat(side, starts)[has_signal] for side in (band, -band))
    heights = np.maximum(tops, depths)
    heights[:-1] = np.maximum(heights[:-1], heights[1:])  # two blocks hold a beat of the slowest heart
    running = ndimage.median_filter(heights, _BLOCKS, mode="mirror")
    running = np.maximum(running, 1e-9 * heights.max() + 1e-300)
    scale = np.interp(np.arange(band.size), starts[has_signal] + _BLOCK_S * rate_hz, running)
    is_inverted = bool(np.median(tops - depths) < 0)
    return np.clip((-band if is_inverted else band) / scale, -_CLIPPED_AT, _CLIPPED_AT), scale, int(is_inverted)
