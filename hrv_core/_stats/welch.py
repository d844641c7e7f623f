"""Welch's test of any number of independent groups, in every cell. For two groups it is his t-test."""

from functools import cache, partial

import numpy as np

from hrv_core._base import Floats
from hrv_core._stats import special
from hrv_core._stats.draws import shuffles
from hrv_core._stats.groups import moments, tidy
from hrv_core._stats.layout import LABELS, Method, Sample
from hrv_core._stats.multiplicity import chi_square_scale
from hrv_core._stats.pooled import Pool


def _welch(counts: Floats, sums: Floats, squares: Floats, least: Floats) -> tuple[Floats, Floats]:
    """F and its denominator's degrees of freedom. The first axis is the group."""
    k = len(sums)
    counts = np.where(counts > 1, counts, np.nan)
    means = sums / counts
    weights = counts * (counts - 1) / np.maximum(squares - sums * means, least)
    shares = weights / weights.sum(axis=0)
    between = (weights * (means - (shares * means).sum(axis=0)) ** 2).sum(axis=0) / (k - 1)
    unevenness = ((1 - shares) ** 2 / (counts - 1)).sum(axis=0) / (k * k - 1)
    return between / (1 + 2 * (k - 2) * unevenness), 1 / (3 * unevenness)


def welch_test(sample: Sample, name: str, keep_spreads: bool) -> Method:
    """A shuffle asks whether the groups are alike in every way, and `keep_spreads` only whether their means are."""
    values, members, counts, terms = tidy(sample.values), sample.members, sample.counts, sample.k - 1
    count, mean, variance = moments(values)
    defined = np.isfinite(values).astype(np.float64)
    centred = np.nan_to_num(values - mean)
    least = 1e-15 * np.where(variance > 1e-24, variance * (count - 1), np.nan)  # rounding can go below zero

    def size(f: Floats, freedom: Floats) -> Floats:
        return chi_square_scale(f, terms, freedom)

    def shuffled(rng: np.random.Generator, resamples: int) -> Floats:
        moved = np.take(members, shuffles(rng, resamples, len(values)), axis=1)
        return size(*_welch(moved @ defined, moved @ centred, moved @ centred**2, least))

    f, freedom = _welch(counts, members @ centred, members @ centred**2, least)
    p = special.fdtrc(terms, freedom, f)
    if not keep_spreads:
        return Method(name, LABELS, p, lambda: size(f, freedom), shuffled)

    pool = cache(partial(Pool, values, sample.groups))
    counted = np.isfinite(values) | np.isnan(p)  # an untested cell need not slow the others

    def drawn(rng: np.random.Generator, resamples: int) -> Floats:
        return size(*_welch(counts[:, None], *pool().sums(pool().draws(rng, resamples), counted), least))

    return Method(name, Pool.name, p, lambda: size(f, freedom), drawn)
