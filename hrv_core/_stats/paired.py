"""Tests that one number a person, such as a difference, is centred on zero. They come as (person, cell)."""

from functools import lru_cache

import numpy as np

from hrv_core._base import Floats
from hrv_core._stats import special
from hrv_core._stats.draws import signs
from hrv_core._stats.groups import ranks, tidy
from hrv_core._stats.layout import Method
from hrv_core._stats.linear import LEAST_ERROR
from hrv_core._stats.multiplicity import chi_square_scale

# The most persons for which scipy.stats.wilcoxon is exact, without and with ties or zeros.
_EXACT_UP_TO = 50
_EXACT_WITH_TIES_UP_TO = 13


def one_sample_t(changes: Floats, name: str, resampling: str) -> Method:
    count = np.isfinite(changes).sum(axis=0)
    known = np.nan_to_num(tidy(changes))
    squares = (known**2).sum(axis=0)
    freedom = np.where((count > 1) & (squares > 0), count - 1, np.nan)

    def f(sums: Floats) -> Floats:
        explained = sums**2 / (freedom + 1)
        return freedom * explained / np.maximum(squares - explained, LEAST_ERROR * squares)

    def flipped(rng: np.random.Generator, resamples: int) -> Floats:
        return chi_square_scale(f(signs(rng, resamples, len(known)) @ known), 1, freedom)

    observed = f(known.sum(axis=0))
    return Method(
        name, resampling, special.fdtrc(1, freedom, observed), lambda: chi_square_scale(observed, 1, freedom), flipped
    )


def signed_ranks(changes: Floats) -> Floats:
    """0 for a change that is zero or undefined: Wilcoxon leaves both out."""
    changes = tidy(changes)
    return np.nan_to_num(np.sign(changes) * ranks(np.where(changes == 0, np.nan, np.abs(changes))))


@lru_cache(maxsize=256)
def _exact_cdf(doubled_ranks: tuple[int, ...]) -> Floats:
    chances = np.zeros(sum(doubled_ranks) + 1)
    chances[0] = 1
    for rank in doubled_ranks:
        chances = (chances + np.roll(chances, rank)) / 2
    return np.cumsum(chances)


def rank_sum_p(sums: Floats, signed: Floats, persons: int) -> Floats:
    """The two-sided p of each of these sums of the positive ranks, given one cell's signed ranks."""
    sizes = np.sort(np.abs(signed[signed != 0]))
    smaller = np.minimum(sums, sizes.sum() - sums)
    untied = np.unique(sizes).size == persons
    if persons <= (_EXACT_UP_TO if untied else _EXACT_WITH_TIES_UP_TO):
        cdf = _exact_cdf(tuple((2 * sizes).astype(int).tolist()))  # tied ranks may end in a half
        return np.minimum(2 * cdf[(2 * smaller).astype(int)], 1)
    return 2 * special.ndtr((2 * smaller - sizes.sum()) / np.sqrt(sizes @ sizes))


def signed_rank_test(changes: Floats, name: str, resampling: str) -> Method:
    signed, persons = signed_ranks(changes), np.isfinite(changes).sum(axis=0)
    spread = np.sqrt((signed**2).sum(axis=0))
    positive = np.maximum(signed, 0).sum(axis=0)
    p = np.full(spread.size, np.nan)
    for cell in np.flatnonzero((persons > 1) & (spread > 0)):
        p[cell] = rank_sum_p(positive[cell], signed[:, cell], persons[cell])
    weights = signed / np.where(spread > 0, spread, np.inf)

    def flipped(rng: np.random.Generator, resamples: int) -> Floats:
        return signs(rng, resamples, len(weights)) @ weights

    return Method(name, resampling, p, lambda: signed.sum(axis=0) / np.where(spread > 0, spread, np.inf), flipped)
