"""The public `detect_beats`."""

import math
import warnings
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hrv_core._base import Floats, InputError, ReadingWarning, SeriesWarning, counted, one_at_a_time
from hrv_core._ecg.lead import Lead

_MOST_LEADS = 64


def _as_numbers(signal: ArrayLike) -> NDArray[Any]:
    """Without a copy where that can be, since a day's samples may be on disk."""
    try:
        if isinstance(signal, np.ma.MaskedArray):
            return np.ma.filled(signal.astype(np.float64), np.nan)
        samples = np.asarray(signal)
        if samples.dtype == object:
            samples = samples.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError("The signal must be an array of numbers, with NaN for a missing sample.") from None
    if samples.dtype.kind not in "iuf" or not samples.ndim:
        raise InputError("The signal must be an array of numbers. For a file, use read_recording.")
    return samples


def _leads(signal: ArrayLike, rate_hz: float) -> list[Lead]:
    if isinstance(rate_hz, bool) or not isinstance(rate_hz, Real) or not 0 < rate_hz < math.inf:
        raise InputError(f"rate_hz must be a positive number of samples a second, not {rate_hz!r}.")
    samples = _as_numbers(signal)
    if not samples.size:
        raise InputError("The signal is empty.")
    if samples.ndim > 2 or (samples.ndim == 2 and min(samples.shape) > _MOST_LEADS):
        raise InputError(f"The signal must be one lead, or a column for each lead. Its shape is {samples.shape}.")
    rows = np.atleast_2d(samples)
    return [Lead.of("ECG", float(rate_hz), row) for row in (rows.T if len(rows) > rows.shape[1] else rows)]


def detect_beats(signal: ArrayLike, rate_hz: float) -> Floats:
    """Find the heartbeats in a human ECG, with SleepECG's detector and guards around it.

    Each beat is timed between the samples, at the peak of its filtered QRS complex. Beats get no labels, so ectopic
    ones are among them. A stretch that is missing, flat or too noisy gives no beats, and a warning.

    Args:
        signal: The samples, in any unit and either way up, with NaN where one is missing. Of several columns, the
            clearest lead is taken.
        rate_hz: Samples a second, from 64. Beats are timed well from 128.

    Returns:
        The beat times, in seconds from the first sample.

    Raises:
        InputError: There is no heartbeat, as in hum or a flat line. The message names the cause.

    Example:
        >>> seconds = np.arange(0, 10, 1 / 250)
        >>> ecg = np.exp(-(((seconds % 0.8 - 0.41) / 0.015) ** 2))
        >>> detect_beats(ecg, 250)[:3].round(3)
        array([0.41, 1.21, 2.01])
    """
    leads = _leads(signal, rate_hz)
    with one_at_a_time:
        from hrv_core._ecg import detector

    lead = detector.best_lead(leads)
    beats = detector.beats_of("The signal", lead)
    for doubt in detector.doubts_on(lead, beats):
        warnings.warn(doubt, ReadingWarning, stacklevel=2)
    if starts_s := beats.times_s[:-1][~beats.follows[1:]].tolist():
        warnings.warn(
            f"The signal is missing, flat or noisy in {counted(len(starts_s), 'place')}, first after the beat at "
            f"{starts_s[0]:.1f} s. Beats may be lacking there, so a difference between two times may be no true "
            "interval. read_recording leaves those out.",
            SeriesWarning,
            stacklevel=2,
        )
    return beats.times_s
