"""The public `detect_beats`."""

import numpy as np
from numpy.typing import ArrayLike

from hrv_core._base import Floats, one_at_a_time
from hrv_core._ecg.lead import Lead


def detect_beats(signal: ArrayLike, rate_hz: float) -> Floats:
    """Find the heartbeats in an ECG."""
    with one_at_a_time:
        from hrv_core._ecg import detector

    return detector.beats_of("The signal", Lead.of("ECG", rate_hz, np.asarray(signal))).times_s
