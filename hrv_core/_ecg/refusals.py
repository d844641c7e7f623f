"""What a lead without beats holds instead."""

import numpy as np
from scipy import signal

from hrv_core._base import Floats
from hrv_core._ecg.conditioning import MAINS_HZ
from hrv_core._ecg.lead import Lead

_LOOKED_AT_S = 120
_DRIFT_HZ, _HUM_WIDTH_HZ, _MOSTLY = 5, 1.5, 0.3
_CHECK = "Check that the electrodes had contact, and that this is the ECG."


def _hum_hz(samples: Floats, rate_hz: float) -> int | None:
    """The mains' frequency, if much of the power lies there. A slow sampling rate folds it down."""
    hz, power = signal.welch(
        np.nan_to_num(samples - np.nanmedian(samples)), rate_hz, nperseg=round(rate_hz), average="median"
    )
    for mains_hz in MAINS_HZ:
        folded_hz = abs(mains_hz - rate_hz * round(mains_hz / rate_hz))
        if power[np.abs(hz - folded_hz) <= _HUM_WIDTH_HZ].sum() > _MOSTLY * power[hz > _DRIFT_HZ].sum():
            return mains_hz
    return None


def why_no_beats(lead: Lead, present_s: Floats) -> str:
    """The rest of a sentence about it, and what to do. `present_s` is what is neither missing nor flat."""
    lengths_s = np.diff(present_s).ravel()
    if lengths_s.max(initial=0) < 2:
        return f"is flat, or its samples are missing. {_CHECK}"
    start_s, end_s = present_s[lengths_s.argmax()]
    samples = lead.between(int(start_s * lead.rate_hz), int(min(end_s, start_s + _LOOKED_AT_S) * lead.rate_hz))
    if mains_hz := _hum_hz(samples, lead.rate_hz):
        return f"holds mains hum at {mains_hz} Hz, and no heartbeat. {_CHECK}"
    return f"shows no heartbeat, only noise or other waves. {_CHECK} It was read at {lead.rate_hz:g} samples a second."
