"""Two groups compared in every cell of a grid. Values come as (record, cell)."""

import math
from dataclasses import dataclass

import numpy as np

from hrv_core._base import Bools, Floats
from hrv_core._stats import special

TESTS = {"student": "Student's t-test", "welch": "Welch's t-test", "ranksum": "Wilcoxon rank-sum test"}


def tidy(values: Floats) -> Floats:
    """Round off floating-point noise, which would break ties and pass for variance."""
    return values.round(12)


def moments(values: Floats) -> tuple[Floats, Floats, Floats]:
    """Count, mean and sample variance over the first axis; NaN where too few values are defined."""
    if len(values) > 1 and np.isfinite(values).all():  # the usual case, in a third of the time
        mean = values.sum(axis=0) / len(values)
        return np.full_like(mean, len(values)), mean, ((values - mean) ** 2).sum(axis=0) / (len(values) - 1)
    count = np.isfinite(values).sum(axis=0).astype(np.float64)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.nansum(values, axis=0) / count
        variance = np.nansum((values - mean) ** 2, axis=0) / np.where(count > 1, count - 1, np.nan)
    return count, mean, variance


def ranks(values: Floats) -> Floats:
    """Over the first axis, with ties at their mean. SciPy's takes five times as long on one column."""
    columns = values.reshape(len(values), math.prod(values.shape[1:])).T
    cells, order = np.arange(len(columns))[:, None], np.argsort(columns, axis=1)
    ordered = columns[cells, order]
    is_first = np.ones(ordered.shape, bool)  # of a run of ties
    is_first[:, 1:] = ordered[:, 1:] != ordered[:, :-1]
    firsts = np.flatnonzero(is_first)
    sizes = np.diff(firsts, append=is_first.size)
    ranked = np.empty(values.shape)
    means = np.repeat(firsts % max(len(values), 1) + (sizes + 1) / 2, sizes).reshape(ordered.shape)
    ranked.reshape(columns.shape[::-1])[order, cells] = means
    ranked[np.isnan(values)] = np.nan
    return ranked


class GroupStatistic:
    """A test's statistic for any assignment of the records to two groups, by matrix products."""

    def __init__(self, values: Floats, test: str) -> None:
        self.test = test
        scores = ranks(tidy(values)) if test == "ranksum" else tidy(values)
        self.count, mean, variance = moments(scores)
        self.defined = np.isfinite(scores).astype(np.float64)
        self.centred = np.nan_to_num(scores - mean)
        self.squares = np.where(variance > 1e-24, variance * (self.count - 1), np.nan)

    def __call__(self, first: Floats) -> tuple[Floats, Floats]:
        """The signed statistic and its degrees of freedom, as (assignment, cell), for rows of 0 and 1."""
        n = self.count
        if self.defined.all():  # the group sizes are then the same in every cell
            n_a = first.sum(axis=1, keepdims=True)
            n_b = first.shape[1] - n_a
        else:
            n_a = first @ self.defined
            n_b = n - n_a
        n_a = np.where((n_a > 1) & (n_b > 1), n_a, np.nan)
        total = first @ self.centred
        with np.errstate(invalid="ignore", divide="ignore"):
            if self.test == "ranksum":  # the sum of squared ranks carries the correction for ties
                corrected = total - np.clip(total, -0.5, 0.5)
                return corrected / np.sqrt(n_a * n_b * (self.squares / (n * (n - 1)))), np.array(np.inf)
            spread = 1 / n_a + 1 / n_b
            difference = total * spread
            least = 1e-15 * self.squares  # rounding can push a variance of zero below it
            if self.test == "student":
                pooled = np.maximum(self.squares - total * difference, least) / (n - 2)
                return difference / np.sqrt(pooled * spread), n - 2
            squares_a = first @ self.centred**2
            error_a = np.maximum(squares_a - total**2 / n_a, least) / (n_a * (n_a - 1))
            error_b = np.maximum(self.squares - squares_a - total**2 / n_b, least) / (n_b * (n_b - 1))
            freedom = (error_a + error_b) ** 2 / (error_a**2 / (n_a - 1) + error_b**2 / (n_b - 1))
            return difference / np.sqrt(error_a + error_b), freedom

    def p(self, first: Bools) -> Floats:
        statistic, freedom = self(first[None].astype(np.float64))
        return (2 * special.stdtr(freedom, -np.abs(statistic)))[0]


@dataclass(frozen=True)
class Effects:
    """Per cell. Both are above their neutral value where the first group is higher."""

    auc: Floats
    hedges_g: Floats


def hedges_factor(freedom: Floats) -> Floats:
    """Takes out the bias of a standardised difference in small samples."""
    return 1 - 3 / (4 * freedom - 1)


def effect_sizes(values: Floats, first: Bools) -> Effects:
    values = tidy(values)
    (n_a, mean_a, var_a), (n_b, mean_b, var_b) = moments(values[first]), moments(values[~first])
    with np.errstate(invalid="ignore", divide="ignore"):
        auc = (np.nansum(ranks(values)[first], axis=0) - n_a * (n_a + 1) / 2) / (n_a * n_b)
        freedom = n_a + n_b - 2
        pooled = ((n_a - 1) * var_a + (n_b - 1) * var_b) / freedom
        g = hedges_factor(freedom) * (mean_a - mean_b) / np.sqrt(np.where(pooled > 1e-24, pooled, np.nan))
    return Effects(auc, g)
