"""The difference between each two groups in one cell, with the interval that belongs to its test."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from hrv_core._base import Floats
from hrv_core._stats import special
from hrv_core._stats.cox_model import Z_95
from hrv_core._stats.designs import adjusted_g, changes, group_method, hedges_g, scores
from hrv_core._stats.groups import ranks, tidy
from hrv_core._stats.layout import Layout, Sample, arrange
from hrv_core._stats.linear import LinearModel
from hrv_core._stats.multiplicity import holm
from hrv_core._stats.paired import rank_sum_p, signed_ranks

Interval = tuple[float, float, float]  # the estimate, low and high

_UNKNOWN = (math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Difference:
    """The first group less the second. The 95% limits are NaN where the test is too small ever to reach 0.05."""

    first: int
    second: int
    estimate: float
    low: float
    high: float
    estimate_name: str
    effect: float  # Hedges' g
    p: float
    p_corrected: float  # Holm's, over the pairs


def differences(values: Floats, layout: Layout, test: str) -> list[Difference]:
    """For one value a record, and a test that is student, welch or ranksum."""
    sample = arrange(values[:, None], layout)
    if sample.paired and test == "welch":
        test = "student"
    compare = _adjusted if sample.adjusted else _plain
    found = [compare(sample, first, second, test) for first, second in combinations(range(sample.k), 2)]
    corrected = holm(np.array([each.p for each in found]))
    return [replace(each, p_corrected=float(p)) for each, p in zip(found, corrected, strict=True)]


def _adjusted(sample: Sample, first: int, second: int, test: str) -> Difference:
    """From the model of all groups, so that every pair is adjusted alike."""
    name = "adjusted difference in mean rank" if test == "ranksum" else "adjusted difference"
    if sample.counts[[first, second]].min() < 2:
        return Difference(first, second, *_UNKNOWN, name, *_UNKNOWN)
    tested = sample.members[[first]]
    others = np.vstack([sample.covariates, np.delete(sample.members, [first, second], axis=0)])
    model = LinearModel(scores(sample, test), tested, others, sample.block)
    robust = test == "welch"
    interval = _t_interval(model.coefficient[0], model.standard_error(robust)[0], model.freedom[0])
    effect = float(adjusted_g(LinearModel(sample.values, tested, others, sample.block))[0])
    p = float(model.p(robust)[0])
    return Difference(first, second, *interval, name, effect, p, p)


def _plain(sample: Sample, first: int, second: int, test: str) -> Difference:
    """From the two groups alone."""
    name = "Hodges-Lehmann difference" if test == "ranksum" else "mean difference"
    rows = np.isin(sample.groups, (first, second))
    groups = (sample.groups[rows] == second).astype(np.intp)
    pair = Sample(sample.values[rows], groups, 2, sample.paired, sample.covariates[:, rows])
    if pair.counts.min() < 2:
        return Difference(first, second, *_UNKNOWN, name, *_UNKNOWN)
    p = float(group_method(pair, test).p[0])
    return Difference(first, second, *_interval(pair, test), name, float(hedges_g(pair)[0]), p, p)


def _interval(pair: Sample, test: str) -> Interval:
    if pair.paired:
        change = changes(pair)[:, 0]
        change = tidy(change[np.isfinite(change)])
        if test == "ranksum":
            return _walsh_interval(change)
        return _t_interval(change.mean(), change.std(ddof=1) / math.sqrt(change.size), change.size - 1)

    values = tidy(pair.values[:, 0])
    a, b = (values[np.isfinite(values) & (pair.groups == group)] for group in (0, 1))
    if test == "ranksum":
        return _shift_interval(a, b)
    sizes, variances = np.array([a.size, b.size]), np.array([a.var(ddof=1), b.var(ddof=1)])
    freedom = sizes.sum() - 2
    errors = (sizes - 1) @ variances / freedom / sizes
    if test == "welch" and variances.any():
        errors = variances / sizes
        freedom = errors.sum() ** 2 / (errors**2 / (sizes - 1)).sum()
    return _t_interval(a.mean() - b.mean(), math.sqrt(errors.sum()), freedom)


def _t_interval(estimate: float, error: float, freedom: float) -> Interval:
    margin = special.stdtrit(freedom, 0.975) * error
    return float(estimate), float(estimate - margin), float(estimate + margin)


def _trimmed(candidates: Floats, rejected: int) -> Interval:
    """The median, and the range without the `rejected` - 1 outermost on each side."""
    ordered = np.sort(candidates, axis=None)
    if rejected < 1:
        return float(np.median(ordered)), math.nan, math.nan
    return float(np.median(ordered)), float(ordered[rejected - 1]), float(ordered[-rejected])


def _shift_interval(a: Floats, b: Floats) -> Interval:
    """The shifts that the rank-sum test, with its corrections for ties and continuity, does not reject."""
    spread = math.sqrt(a.size * b.size * ranks(np.concatenate([a, b])).var(ddof=1) / (a.size + b.size))
    return _trimmed(a[:, None] - b, math.ceil(a.size * b.size / 2 - 0.5 - Z_95 * spread))


def _walsh_interval(change: Floats) -> Interval:
    """The shifts that the signed-rank test does not reject. Like the test, it leaves out changes of zero."""
    moved = change[change != 0]
    if not moved.size:
        return 0.0, math.nan, math.nan
    i, j = np.triu_indices(moved.size)
    p = rank_sum_p(np.arange(i.size // 2 + 1.0), signed_ranks(change), change.size)
    return _trimmed((moved[i] + moved[j]) / 2, int((p < 0.05).sum()))
