"""Group tests, corrections and crossings, against SciPy, statsmodels and the reference."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import lilliefors
from statsmodels.stats.meta_analysis import effectsize_smd
from statsmodels.stats.multitest import multipletests

from hrv_core._analysis.comparison import Comparison
from hrv_core._analysis.flip_flop import flip_flop
from hrv_core._analysis.search import search
from hrv_core._analysis.subgroups import subgroup_sentence
from hrv_core._settings.kinds import Condition
from hrv_core._simulate import simulate_cohort
from hrv_core._stats import crossings
from hrv_core._stats.groups import GroupStatistic, effect_sizes, mayers_rule
from hrv_core._stats.multiplicity import false_discovery_rate, family_wise_p

FIRST = np.arange(45) < 27
PEERS = {
    "student": stats.ttest_ind,
    "welch": lambda a, b: stats.ttest_ind(a, b, equal_var=False),
    "ranksum": lambda a, b: stats.mannwhitneyu(a, b, method="asymptotic"),
}


def grid(seed, missing=0.1, cells=12):
    rng = np.random.default_rng(seed)
    values = (rng.normal(size=(45, cells)) * (1 + FIRST[:, None]) + FIRST[:, None]).round(1)
    return np.where(rng.random(values.shape) < missing, np.nan, values)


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
        chosen.append(mayers_rule(values, FIRST))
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


def test_the_heatmap_reproduces_the_reference(data, mayer, analyse):
    for row in pd.read_csv(data / "reference" / "groups.csv").fillna({"n": 2}).itertuples():
        second = {"chf2": "Heart failure", "mit": "Arrhythmia"}[row.group]
        parameters = dict(measure=row.measure, r_unit=row.r_unit, n=row.n, N=row.N, beats=row.beats, second=second)
        for test, expected, tolerance in (("student", row.p_student, 1e-6), ("ranksum", row.p_ranksum, 0.02)):
            comparison = Comparison(analyse(mayer, x="r", y="m", m_range=(2, 2), test=test, **parameters))
            cell = search(comparison).table().set_index("r").loc[row.r]
            assert cell.p_raw == pytest.approx(expected, rel=tolerance)
            assert cell.recordings == row.n_np + row.n_group
        values = comparison.analysis.measure().values
        assert values[comparison.in_first].mean() == pytest.approx(row.mean_np, abs=1e-7)
        assert values[~comparison.in_first].mean() == pytest.approx(row.mean_group, abs=1e-7)


def test_the_sentence_gives_the_corrected_p_and_shrunken_cells_are_marked(simulated, analyse):
    result = search(Comparison(analyse(simulated, measure="sampen")))
    assert "corrected p" in result.sentence
    assert "covers the grid shown" in result.sentence
    assert result.shrunk[0]
    assert not result.shrunk[-1]
    assert any("no two templates" in note for note in result.notes)


def test_crossings_are_interpolated_and_touching_is_none():
    r, zero = np.arange(7.0), np.zeros(7)
    found = crossings.find_crossings(r, np.array([-1, 3, 0, 2, np.nan, -2, -1.0]), zero)
    assert [(crossing.r, crossing.rising) for crossing in found] == [(0.25, True), (4, False)]


@pytest.mark.parametrize("centre", ["mean", "median"])
def test_resamples_and_bands_equal_numpy(centre):
    values = grid(4)
    draws = np.random.default_rng(0).integers(45, size=(crossings.RESAMPLES, 45))
    plain = getattr(np, f"nan{centre}")
    np.testing.assert_allclose(
        crossings.resample(values, centre, np.random.default_rng(0)), plain(values[draws], axis=1), atol=1e-12
    )
    limits = [stats.ttest_1samp(c[~np.isnan(c)], 0).confidence_interval() for c in values.T]
    limits = np.transpose(limits) if centre == "mean" else np.nanquantile(values, [0.25, 0.75], axis=0)
    np.testing.assert_allclose(crossings.band(values, centre), [plain(values, axis=0), *limits], atol=1e-12)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_simulated_apen_curves_cross_for_any_seed(seed, analyse):
    result = flip_flop(analyse(simulate_cohort(seed)))
    clear = [crossing for crossing in result.pairs[0].crossings if crossing.clear]
    assert len(clear) == 1
    assert 0.05 < clear[0].low < clear[0].r < clear[0].high < 0.2
    assert result.simulated


def test_real_flip_flops(mayer, analyse):
    result = flip_flop(analyse(mayer, beats="nn", N=1126, r_range=(0.1, 0.25)))
    assert [0.10 < pair.crossings[0].r < 0.11 for pair in result.pairs if pair.first == "Healthy"] == [True, True]
    result = flip_flop(analyse(mayer, N=1126, r_range=(0.1, 0.25)))
    assert result.pairs[0].crossings == []
    assert any("share a person" in note for note in result.notes)


def test_a_best_cell_that_is_an_artefact_is_flagged(mayer, analyse):
    result = search(Comparison(analyse(mayer)))
    assert "The direction reverses: higher in Healthy at 90 and higher in Heart failure at 16" in result.sentence
    assert any(note.startswith("In the best cell, r is below the time resolution of 119") for note in result.notes)


def test_a_subgroup_counts_those_whose_value_is_unknown(mayer):
    sentence = subgroup_sentence(mayer, (Condition("Sex", "is", ("F",)),))
    assert "2 Heart failure" in sentence
    assert "unknown for 19" in sentence
