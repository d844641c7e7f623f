"""The likeliest sequence of beats, by dynamic programming."""

import math
from array import array
from collections.abc import Sequence

import numpy as np

from hrv_core._base import Bools, Floats

REFRACTORY_S = 0.2
# The costs of an interval that is short or long for its time, per unit of its logarithm, beside log odds.
_EARLY, _LATE, _MOST_LATE = 4.0, 6.0, 3.0
_EARLY_BELOW, _LATE_ABOVE = 0.8, 1.3
_FAR = _LATE_ABOVE * math.exp(_MOST_LATE / _LATE)
_T_WAVE_S, _T_WAVE = 0.3, 1.0


def _cost(interval_s: float, usual_s: float) -> float:
    ratio = interval_s / usual_s
    if interval_s < REFRACTORY_S:
        return math.inf
    if ratio < _EARLY_BELOW:
        return _EARLY * math.log(_EARLY_BELOW / ratio) + (_T_WAVE if interval_s < _T_WAVE_S else 0.0)
    if ratio > _LATE_ABOVE:
        return min(_LATE * math.log(ratio / _LATE_ABOVE), _MOST_LATE)
    return 0.0


def _path(times_s: Sequence[float], evidence: Sequence[float], usual_s: Sequence[float]) -> list[int]:
    totals, before = array("d"), array("q")  # of the best sequence that ends at each burst
    near, best_far = 0, -1  # every long interval costs the same, so the best of the far bursts stands for all
    for k, time_s in enumerate(times_s):
        while time_s - times_s[near] > _FAR * usual_s[k]:
            if best_far < 0 or totals[near] > totals[best_far]:
                best_far = near
            near += 1
        total, previous = (totals[best_far] - _MOST_LATE if best_far >= 0 else 0.0), best_far
        for j in range(near, k):
            if (tried := totals[j] - _cost(time_s - times_s[j], usual_s[k])) > total:
                total, previous = tried, j
        totals.append(total + evidence[k])
        before.append(previous)
    path = [int(np.argmax(totals))]
    while before[path[-1]] >= 0:
        path.append(before[path[-1]])
    return path


def likeliest(times_s: Floats, evidence: Floats, usual_s: Floats) -> Bools:
    """The bursts whose evidence, less the costs of their intervals, adds up to the most. Some must have evidence."""
    possible = np.flatnonzero(evidence > -_MOST_LATE)  # no rhythm makes up for less
    path = _path(*(array("d", each[possible].astype(np.float64).tobytes()) for each in (times_s, evidence, usual_s)))
    chosen = np.zeros(times_s.size, bool)
    chosen[possible[path]] = True
    return chosen
