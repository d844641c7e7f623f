"""Corrections for having searched a grid."""

from collections.abc import Callable

import numpy as np

from hrv_core._base import Floats, one_at_a_time

PERMUTATIONS = 2000

_BATCH = 250  # keeps the (permutation, cell) arrays within the processor's cache


def family_wise_p(
    statistic: Callable[[Floats], Floats], labels: Floats, raw_p: Floats, seed: int, permutations: int = PERMUTATIONS
) -> Floats:
    """Westfall and Young's single-step correction: how often shuffled labels beat a cell anywhere on the grid.

    `statistic` maps rows of labels to (row, cell). The result is never below the raw p, and NaN where that is.
    """
    tested = np.isfinite(raw_p)

    def size(rows: Floats) -> Floats:
        return np.where(tested, np.abs(statistic(rows)), np.nan)

    rng = np.random.default_rng(seed)
    maxima = []
    for done in range(0, permutations, _BATCH):
        shuffled = rng.permuted(np.tile(labels, (min(_BATCH, permutations - done), 1)), axis=1)
        maxima.append(np.fmax.reduce(size(shuffled), axis=1, initial=0.0))
    observed = size(labels[None])[0] * (1 - 1e-9)  # so that rounding cannot break a tie
    beaten = permutations - np.searchsorted(np.sort(np.concatenate(maxima)), observed)
    return np.maximum((beaten + 1) / (permutations + 1), raw_p)


def false_discovery_rate(raw_p: Floats) -> Floats:
    """Benjamini and Hochberg's adjusted p, over the cells that have a p."""
    with one_at_a_time:
        from scipy import stats

    adjusted, tested = raw_p.copy(), np.isfinite(raw_p)
    if tested.any():
        adjusted[tested] = stats.false_discovery_control(raw_p[tested])
    return adjusted
