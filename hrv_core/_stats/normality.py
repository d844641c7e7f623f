"""Lilliefors' test at 0.05, in every cell of a grid. Values come as (record, cell)."""

import numpy as np

from hrv_core._base import Bools, Floats
from hrv_core._stats import special
from hrv_core._stats.groups import moments

# The distance that is significant at 0.05, by the size of the group. These are statsmodels' simulated figures, and a
# test holds them to it. Importing it would take a second and 50 MB, in the middle of a drag.
_SIZES = (*range(4, 21), 25, 30, 40, 50, 100, 200, 400, 800, 1600)
_LIMITS = (
    *(0.37521968, 0.34309223, 0.32338252, 0.3042307, 0.28804474, 0.27415243, 0.26202351, 0.25142048, 0.24194831),
    *(0.23346007, 0.22585144, 0.21891697, 0.21257643, 0.20683438, 0.20145911, 0.19652196, 0.19190794, 0.17300926),
    *(0.15878307, 0.13850018, 0.12444044, 0.08900091, 0.06336215, 0.04500619, 0.03192094, 0.02262168),
)
_LOG_LIMIT_BEYOND = (-0.00356741, -0.45068579, -0.26969888)  # a polynomial in the logarithm of the size


def _is_significant(distance: Floats, size: Floats) -> Bools:
    listed = np.interp(size, _SIZES, _LIMITS)
    beyond = np.exp(np.polyval(_LOG_LIMIT_BEYOND, np.log(size)))
    return distance > np.where(size <= _SIZES[-1], listed, beyond)


def looks_normal(values: Floats) -> bool:
    """Whether one group passes in every cell."""
    count, mean, variance = moments(values)
    if count.size == 0 or count.min() < _SIZES[0] or variance.min() < 1e-24:
        return False
    cdf = special.ndtr((np.sort(values, axis=0) - mean) / np.sqrt(variance))
    rank = np.arange(len(values))[:, None]
    distance = np.fmax.reduce(np.maximum((rank + 1) / count - cdf, cdf - rank / count), axis=0)
    return not _is_significant(distance, count).any()
