"""Tests of two groups and their corrections, against SciPy and statsmodels."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import lilliefors
from statsmodels.stats.meta_analysis import effectsize_smd
from statsmodels.stats.multitest import multipletests
from support.grids import FIRST, grid

from hrv_core._stats import Layout, compare_groups, effect_sizes, false_discovery_rate, family_wise_p
from hrv_core._stats.groups import GroupStatistic

PEERS = {
    "student": stats.ttest_ind,
    "welch": lambda a, b: stats.ttest_ind(a, b, equal_var=False),
    "ranksum": lambda a, b: stats.mannwhitneyu(a, b, method="asymptotic"),
}


def samples(values):
    return [(column[FIRST & ~np.isnan(column)], column[~FIRST & ~np.isnan(column)]) for column in values.T]


@pytest.mark.parametrize("missing", [0, 0.2])
@pytest.mark.parametrize("test", PEERS)
def test_p_equals_scipy(test, missing):
    values = grid(0, missing)
    np.testing.assert_allclose(GroupStatistic(values, test).p(FIRST), [PEERS[test](*s).pvalue for s in samples(values)])


@pytest.mark.parametrize("test", PEERS)
def test_cells_that_cannot_be_tested_have_no_p(test):
    values = grid(1, cells=4)
    values[:, 0], values[:, 1], values[1:27, 2] = 0.3, np.nan, np.nan
    statistic = GroupStatistic(values, test)
    p = statistic.p(FIRST)
    corrected = family_wise_p(lambda rows: statistic(rows)[0], FIRST.astype(float), p, 1)
    assert np.isnan(p).tolist() == np.isnan(corrected).tolist() == [True, True, True, False]


def test_effect_sizes():
    values = grid(2)
    effects = effect_sizes(values, FIRST)
    for k, (a, b) in enumerate(samples(values)):
        assert effects.auc[k] == pytest.approx(stats.mannwhitneyu(a, b).statistic / a.size / b.size)
        assert effects.hedges_g[k] == pytest.approx(
            effectsize_smd(a.mean(), a.std(ddof=1), a.size, b.mean(), b.std(ddof=1), b.size)[0]
        )


def test_mayers_rule_equals_lilliefors_in_every_cell():
    chosen = []
    for seed in range(30):
        values = grid(seed, cells=5)
        normal = all(lilliefors(group)[1] >= 0.05 for pair in samples(values) for group in pair)
        chosen.append(compare_groups(values, Layout(np.where(FIRST, 0, 1)), "mayer", 1, permutations=0).test)
        assert chosen[-1] == ("student" if normal else "ranksum")
    assert len(set(chosen)) == 2


def test_family_wise_p_equals_scipys_permutation_test_of_the_maximum():
    values = grid(3, missing=0, cells=6)
    statistic = GroupStatistic(values, "student")
    ours = family_wise_p(lambda rows: statistic(rows)[0], FIRST.astype(float), statistic.p(FIRST), 1, 20_000)

    def largest(a, b, axis):
        return np.abs(stats.ttest_ind(values[a.astype(int)], values[b.astype(int)], axis=-2).statistic).max(axis=-1)

    indices = np.flatnonzero(FIRST), np.flatnonzero(~FIRST)
    null = stats.permutation_test(indices, largest, n_resamples=20_000, vectorized=True, rng=0).null_distribution
    observed = np.abs(stats.ttest_ind(values[FIRST], values[~FIRST]).statistic)
    np.testing.assert_allclose(ours, (null[:, None] >= observed).mean(axis=0), atol=0.015)


def test_false_discovery_rate_passes_over_untested_cells():
    p = np.array([0.01, np.nan, 0.04, 0.03, 0.5])
    np.testing.assert_allclose(
        np.delete(false_discovery_rate(p), 1), multipletests(np.delete(p, 1), method="fdr_bh")[1]
    )
