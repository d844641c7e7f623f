"""Corrections for having searched a grid."""

from collections.abc import Callable

import numpy as np

from hrv_core._base import Floats, checkpoint
from hrv_core._stats.draws import shuffles

PERMUTATIONS = 2000

_BATCH = 250  # keeps the (permutation, cell) arrays within the processor's cache

# Draws so many resamples, and gives their statistics as (resample, cell).
Resampler = Callable[[np.random.Generator, int], Floats]


def max_statistic_p(observed: Floats, resampler: Resampler, raw_p: Floats, seed: int, permutations: int) -> Floats:
    """Westfall and Young's single-step correction: how often a resample beats a cell anywhere on the grid.

    The result is never below the raw p, and NaN where that is. Without permutations it is the raw p.
    """
    tested = np.isfinite(raw_p)
    if not permutations or not tested.any():
        return raw_p.copy()

    def size(statistics: Floats) -> Floats:
        return np.where(tested, np.abs(statistics), np.nan)

    rng = np.random.default_rng(seed)
    maxima = []
    for done in range(0, permutations, _BATCH):
        checkpoint()
        resampled = resampler(rng, min(_BATCH, permutations - done))
        maxima.append(np.fmax.reduce(size(resampled), axis=1, initial=0.0))
    to_beat = size(observed) * (1 - 1e-9)  # so that rounding cannot break a tie
    beaten = permutations - np.searchsorted(np.sort(np.concatenate(maxima)), to_beat)
    return np.maximum((beaten + 1) / (permutations + 1), raw_p)


def family_wise_p(
    statistic: Callable[[Floats], Floats], labels: Floats, raw_p: Floats, seed: int, permutations: int = PERMUTATIONS
) -> Floats:
    """`max_statistic_p` under shuffled labels. `statistic` maps rows of labels to (row, cell)."""

    def shuffled(rng: np.random.Generator, count: int) -> Floats:
        return statistic(labels.take(shuffles(rng, count, labels.size)))

    return max_statistic_p(statistic(labels[None])[0], shuffled, raw_p, seed, permutations)


def chi_square_scale(f: Floats, terms: int, freedom: Floats) -> Floats:
    """Bartlett's transform of an F to about χ², so that cells with few records do not supply every maximum."""
    return (freedom + terms / 2 - 1) * np.log1p(terms * f / freedom)


def holm(raw_p: Floats) -> Floats:
    """Holm's adjusted p, over the tests that have a p."""
    order = np.argsort(raw_p)[: np.isfinite(raw_p).sum()]
    adjusted = raw_p.copy()
    adjusted[order] = np.minimum(np.maximum.accumulate(raw_p[order] * np.arange(order.size, 0, -1)), 1)
    return adjusted


def false_discovery_rate(raw_p: Floats) -> Floats:
    """Benjamini and Hochberg's adjusted p, over the cells that have a p."""
    order = np.argsort(raw_p)[: np.isfinite(raw_p).sum()]
    scaled = raw_p[order] * (order.size / np.arange(1, order.size + 1))
    adjusted = raw_p.copy()
    adjusted[order] = np.minimum(np.minimum.accumulate(scaled[::-1])[::-1], 1)
    return adjusted
