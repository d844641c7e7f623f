"""Which of the chosen bursts lie in a stretch of noise, where the likeliest beat is still no beat."""

import numpy as np
from scipy import ndimage

from hrv_core._base import Bools
from hrv_core._ecg.candidates import Candidates

# Correlations. The best of 32 bursts of white noise reaches about 0.8, and waves of movement reach more.
_UNLIKE, _ALIKE, _VERY_ALIKE, _SAME = 0.8, 0.92, 0.95, 0.97
# Contrast. A sine has 1.4, and the peaks of noise about 3.5.
_NO_SINE, _STANDS_OUT, _FAR_OUT, _TOWERS = 2.3, 4.5, 6.0, 8.0
_SHARP = 0.2
_STEADY = 0.2  # the logarithm of the ratio of two successive heights
_AMONG, _CLEAR_SHARE, _MURKY_RUN, _ISLAND = 15, 0.35, 3, 5


def _in_spells(flags: Bools, length: int) -> Bools:
    """Those that are part of at least so many in a row."""
    return ndimage.binary_opening(flags, np.ones(length, bool))


def _are_steady(beats: Candidates) -> Bools:
    """A fast heart leaves no quiet between its beats. Unlike the waves of noise, they keep their height."""
    is_level = np.abs(np.diff(np.log(beats.heights.max(axis=1)))) < _STEADY
    return np.r_[True, is_level] & np.r_[is_level, True] & (beats.contrast > _NO_SINE)


def in_noise(beats: Candidates) -> Bools:
    is_sharp, is_steady, stands_out = beats.sharpness > _SHARP, _are_steady(beats), beats.contrast > _STANDS_OUT
    is_clear = ((beats.likeness > _ALIKE) & stands_out & is_sharp) | ((beats.typicality > _SAME) & is_steady)
    has_enough_clear = ndimage.uniform_filter1d(is_clear.astype(float), _AMONG, mode="reflect") >= _CLEAR_SHARE
    has_enough_clear = _in_spells(has_enough_clear, min(_AMONG, is_clear.size // 2))

    is_clear |= (beats.likeness > _SAME) & is_steady  # amid clear beats, it is a run of ectopic ones
    is_murky = ~is_clear & ((beats.contrast < _FAR_OUT) | ~is_sharp)
    noise = ~has_enough_clear | _in_spells(is_murky, _MURKY_RUN)

    # Noise reaches on either side as far as a beat that is beyond doubt.
    is_sure = is_clear & (beats.likeness > _VERY_ALIKE) & ((beats.contrast > _TOWERS) | (beats.typicality > _SAME))
    noise = ndimage.binary_propagation(noise, mask=noise | ~is_sure)
    noise = ~_in_spells(~noise, min(_ISLAND, noise.size // 2))  # a few alike bursts amid noise are chance
    return noise | ((beats.likeness < _UNLIKE) & ~stands_out)
