"""Which of a detector's candidates are beats, and which stretches have no usable signal."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hrv_core._base import Bools, Floats
from hrv_core._ecg.pieces import Scan

_REFRACTORY_S = 0.2


class Beats(NamedTuple):
    times_s: Floats
    follows: Bools  # whether the signal is usable all the way from the beat before
    usable_s: float
    is_inverted: bool
    quality: float  # from 0 to 1, to choose between leads


def _running_median(values: Floats, size: int) -> Floats:
    return ndimage.median_filter(values, size, mode="mirror")


def judge(found: Scan) -> Beats:
    each = found.candidates
    side = int(each.heights.size and np.median(each.heights[:, 1] - each.heights[:, 0]) > 0)
    clear = (each.likeness > 0.85) & (each.contrast > 3)
    keep = ndimage.uniform_filter1d(clear.astype(float), 15, mode="mirror") > 0.4
    keep &= np.diff(each.times_s[:, side], prepend=-1) > _REFRACTORY_S
    times_s = each.times_s[keep, side]
    stretch = found.present_s[:, 0].searchsorted(times_s)
    follows = (np.diff(stretch, prepend=-1) == 0) & (np.diff(times_s, prepend=0) < 3)
    usable_s = float(np.diff(times_s, prepend=0)[follows].sum())
    return Beats(times_s, follows, usable_s, bool(side), float(each.likeness[keep].mean()) if keep.any() else 0.0)
