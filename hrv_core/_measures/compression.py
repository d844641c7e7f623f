"""The Bzip2 entropies of Lau et al. 2006."""

import bz2

import numpy as np

from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Window

LOWEST_MS, HIGHEST_MS = 400, 1400

_BIN_MS = 7.8125


def bzip2(window: Window, differences: bool, per_mean: bool) -> float | Reason:
    """Compressed bits over the 7 that a symbol takes. The container counts too, so compare only at equal N."""
    symbols = np.clip(np.floor((window.x - LOWEST_MS + 1e-6) / _BIN_MS), 0, 127).astype(np.int16)
    content = (np.diff(symbols) + 128 if differences else symbols).astype(np.uint8).tobytes()
    mean_s = float(window.x.mean()) / 1000 if per_mean else 1.0
    return 8 * len(bz2.compress(content, 9)) / (7 * len(content)) / mean_s if mean_s > 0 else Reason.NOT_INTERVALS
