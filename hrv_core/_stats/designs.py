"""The test that a design calls for, in every cell of a grid. Values come as (record, cell)."""

from dataclasses import replace

import numpy as np

from hrv_core._base import Floats, Ints
from hrv_core._stats.correlation import relate
from hrv_core._stats.draws import shuffles
from hrv_core._stats.groups import (
    TESTS,
    GroupStatistic,
    effect_sizes,
    hedges_factor,
    moments,
    ranks,
    tidy,
)
from hrv_core._stats.layout import LABELS, Layout, Method, Sample, Tested, arrange
from hrv_core._stats.linear import LinearModel
from hrv_core._stats.linear_tests import f_test, robust_test, score_test
from hrv_core._stats.multiplicity import PERMUTATIONS
from hrv_core._stats.normality import looks_normal
from hrv_core._stats.paired import one_sample_t, signed_rank_test
from hrv_core._stats.welch import welch_test

_WITHIN = "shuffles within each person"
_DIFFERENCES = "random signs on each person's difference"

_FEW = 15  # records left of a group


def compare_groups(values: Floats, layout: Layout, test: str, seed: int, permutations: int = PERMUTATIONS) -> Tested:
    """Whether the groups differ at all. `test` is student, welch, ranksum, mayer or auto."""
    whole = arrange(values, layout)
    sample = _testable(whole)
    resolved = _resolve(sample, test)
    method = group_method(sample, resolved, keep_spreads=resolved == "welch" and (test == "auto" or _thinned(sample)))
    if sample.k == 2:
        effect, effect_name = hedges_g(sample), "adjusted Hedges' g" if sample.adjusted else "Hedges' g"
    else:
        effect = _model(sample, resolved, sample.members[1:]).eta_squared
        effect_name = "partial η²" if sample.paired or sample.adjusted else "η²"
        if resolved == "ranksum":
            effect_name += " of the ranks"
    return method.tested(resolved, effect, effect_name, whole.used, seed, permutations)


def trend(values: Floats, layout: Layout, test: str, seed: int, permutations: int = PERMUTATIONS) -> Tested:
    """Whether the values rise or fall along the groups, taken as equal steps."""
    whole = arrange(values, layout)
    sample = _testable(whole)
    resolved = _resolve(sample, test)
    steps = sample.groups.astype(np.float64)
    plain = not sample.paired and not sample.adjusted
    if plain and resolved == "ranksum":
        related = relate(sample.values, steps, None, seed, permutations)
        return replace(related, name="Spearman's test for trend", resampling=LABELS, used=whole.used)

    model = _model(sample, resolved, steps[None])
    pooled_by = sample.groups if test == "auto" else None
    if sample.adjusted:
        method = _adjusted(model, resolved, pooled_by)
    elif sample.paired and resolved == "ranksum":
        method = score_test(model, "Page's test for trend", _WITHIN)
    elif sample.paired:  # persons' slopes differ, which the model's pooled error would overlook
        slopes = np.einsum("g,pgc->pc", np.arange(sample.k) - (sample.k - 1) / 2, sample.by_person)
        method = one_sample_t(slopes, "t-test of the persons' slopes", "random signs on each person's slope")
    elif resolved == "welch":
        method = robust_test(
            model, "test for linear trend with HC3 errors", "random signs on the centred values", pooled_by
        )
    else:
        method = f_test(model, "test for linear trend", LABELS)
    effect_name = "r" if plain else "partial r"
    if resolved == "ranksum":
        effect_name += " of the ranks"
    return method.tested(resolved, model.correlation, effect_name, whole.used, seed, permutations)


def _testable(sample: Sample) -> Sample:
    """Without the cells that have too few records of some group."""
    return replace(sample, values=np.where(sample.too_few.any(axis=0), np.nan, sample.values))


def _thinned(sample: Sample) -> bool:
    """Whether a cell rests on the few that are left of a group.

    Welch's t then has a long tail. Shuffles would miss it, as they share the undefined values out among the groups.
    """
    counts = sample.counts[:, sample.used > 0]
    return bool((counts < np.minimum(sample.members.sum(axis=1), _FEW)[:, None]).any())


def _resolve(sample: Sample, test: str) -> str:
    if test == "mayer":
        return "student" if _normal(sample) else "ranksum"
    if test in ("auto", "welch"):
        # A person's difference has one spread whatever the groups' are, and HC3 would double its variance.
        return "student" if sample.paired else "welch"
    if test not in TESTS:
        raise ValueError(f"There is no test {test!r}.")
    return test


def _normal(sample: Sample) -> bool:
    """Whether what the normal-theory test takes as normal passes Lilliefors' test in every testable cell."""
    if not sample.paired and not sample.adjusted:
        parts = [sample.values[inside] for inside in sample.members > 0]
    elif sample.k == 2 and not sample.adjusted:
        parts = [changes(sample)]
    else:
        model = _model(sample, "student", sample.members[1:])
        residuals = np.where(model.defined, model.residuals, np.nan).T
        parts = [residuals[::2] if sample.block == 2 else residuals]  # a pair's residuals mirror each other
    return all(looks_normal(tidy(part[:, sample.used > 0])) for part in parts)


def changes(sample: Sample) -> Floats:
    """Each person's first value less the second, as (person, cell)."""
    return sample.by_person[:, 0] - sample.by_person[:, 1]


def scores(sample: Sample, test: str) -> Floats:
    """The values, or for a rank test their ranks."""
    if test != "ranksum":
        return sample.values
    if sample.paired and not sample.adjusted:
        return ranks(tidy(sample.by_person).swapaxes(0, 1)).swapaxes(0, 1).reshape(sample.values.shape)
    return ranks(tidy(sample.values))


def _model(sample: Sample, test: str, tested: Floats) -> LinearModel:
    return LinearModel(scores(sample, test), tested, sample.covariates, sample.block)


def group_method(sample: Sample, test: str, keep_spreads: bool = False) -> Method:
    if sample.k == 2 and not sample.adjusted:
        return _two_groups(sample, test, keep_spreads)
    if test == "welch" and not sample.adjusted:
        return welch_test(sample, "Welch's ANOVA", keep_spreads)
    model = _model(sample, test, sample.members[1:])
    if sample.adjusted:
        return _adjusted(model, test, sample.groups if keep_spreads else None)
    resampling = _WITHIN if sample.paired else LABELS
    if test == "ranksum":
        return score_test(model, "Friedman test" if sample.paired else "Kruskal-Wallis test", resampling)
    return f_test(model, "repeated-measures ANOVA" if sample.paired else "ANOVA", resampling)


def _two_groups(sample: Sample, test: str, keep_spreads: bool) -> Method:
    if sample.paired and test == "ranksum":
        return signed_rank_test(changes(sample), "Wilcoxon signed-rank test", _DIFFERENCES)
    if sample.paired:
        return one_sample_t(changes(sample), "paired t-test", _DIFFERENCES)
    if keep_spreads:
        return welch_test(sample, TESTS["welch"], keep_spreads)
    statistic, first = GroupStatistic(sample.values, test), sample.members[0]

    def shuffled(rng: np.random.Generator, count: int) -> Floats:
        return statistic(first.take(shuffles(rng, count, first.size)))[0]

    return Method(TESTS[test], LABELS, statistic.p(first > 0), lambda: statistic(first[None])[0][0], shuffled)


def _adjusted(model: LinearModel, test: str, pooled_by: Ints | None) -> Method:
    residuals = "the covariates' residuals (Freedman-Lane)"
    if test == "welch":
        return robust_test(model, "linear model with HC3 errors", f"random signs on {residuals}", pooled_by)
    name = "linear model on ranks" if test == "ranksum" else "linear model"
    if model.block:
        return f_test(model, f"within-person {name}", f"{_WITHIN} of {residuals}")
    return f_test(model, name, f"shuffles of {residuals}")


def adjusted_g(model: LinearModel) -> Floats:
    """The last term's coefficient over the residual SD; with persons, over that of a difference within one."""
    spread = np.where(model.eta_squared < 1 - 1e-12, model.residual_sd, np.nan)
    if model.block:
        spread = spread * np.sqrt(2)
    return hedges_factor(model.freedom) * (model.coefficient / spread)


def hedges_g(sample: Sample) -> Floats:
    """For two groups, positive where the first is higher."""
    if sample.adjusted:
        return adjusted_g(_model(sample, "student", sample.members[:1]))
    if not sample.paired:
        return effect_sizes(sample.values, sample.groups == 0).hedges_g
    count, mean, variance = moments(tidy(changes(sample)))
    return hedges_factor(count - 1) * (mean / np.sqrt(np.where(variance > 1e-24, variance, np.nan)))
