"""Two groups compared in every cell of a grid. Values come as (record, cell)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from hrv_core._base import Bools, Floats, one_at_a_time

TESTS = {"student": "Student's t-test", "welch": "Welch's t-test", "ranksum": "Wilcoxon rank-sum test"}

_LILLIEFORS_FROM = 4  # the smallest group that its table covers


def tidy(values: Floats) -> Floats:
    """Round off floating-point noise, which would break ties and pass for variance."""
    return values.round(12)


def moments(values: Floats) -> tuple[Floats, Floats, Floats]:
    """Count, mean and sample variance over the first axis; NaN where too few values are defined."""
    count = np.isfinite(values).sum(axis=0).astype(np.float64)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.nansum(values, axis=0) / count
        variance = np.nansum((values - mean) ** 2, axis=0) / np.where(count > 1, count - 1, np.nan)
    return count, mean, variance


def looks_normal(values: Floats) -> bool:
    """Whether one group passes Lilliefors' test at 0.05 in every cell."""
    with one_at_a_time:
        from statsmodels.stats.diagnostic import lilliefors

    count, mean, variance = moments(values)
    if count.size == 0 or count.min() < _LILLIEFORS_FROM or variance.min() < 1e-24:
        return False
    cdf = special.ndtr((np.sort(values, axis=0) - mean) / np.sqrt(variance))
    rank = np.arange(len(values))[:, None]
    distance = np.nanmax(np.maximum((rank + 1) / count - cdf, cdf - rank / count), axis=0)
    # At one group size p falls as the distance grows, so only the worst cell of each size needs the test.
    for size in np.unique(count):
        worst = values[:, np.argmax(np.where(count == size, distance, -1))]
        if lilliefors(worst[np.isfinite(worst)])[1] < 0.05:
            return False
    return True


def ranks(values: Floats) -> Floats:
    with one_at_a_time:
        from scipy import stats

    return np.where(np.isnan(values), np.nan, stats.rankdata(np.nan_to_num(values, nan=np.inf), axis=0))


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
