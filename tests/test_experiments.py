"""The other three papers' methods, the Recording page's results, and the studies."""

from dataclasses import replace

import definitions
import numpy as np
import pytest
from scipy import signal, stats
from sklearn.metrics import roc_auc_score

import hrv_core as hrv
from hrv_core._analysis import all_measures, calibration, one_recording, teaching
from hrv_core._analysis.comparison import Comparison
from hrv_core._analysis.robustness import _summary, robustness
from hrv_core._dataset import uploaded_dataset
from hrv_core._noise import power_law_noise, spectral_exponent, white_noise_sampen
from hrv_core._prepare.faults import FAULT_KINDS
from hrv_core._recording import Recording
from hrv_core._stats import trees
from hrv_core._studies.papers import STUDIES
from hrv_core._studies.study import run_study


def test_ranking_roc_and_correlation_equal_their_peers(simulated, analyse):
    members = tuple(replace(member, columns={"Sex": "FM"[k % 2]}) for k, member in enumerate(simulated.members))
    comparison = Comparison(analyse(replace(simulated, members=members), by="Sex", measure="bzip2"))
    values, healthy = comparison.analysis.measure(measure=["bzip2", "lf"]).values.T, comparison.in_first
    result = all_measures.ranking(comparison)
    rows = result.rows.set_index(["Measure", "Among"])
    assert rows.xs("All", level=1)["AUC"].is_monotonic_decreasing
    for among, keep in (("All", slice(None)), ("Sex: M", slice(1, None, 2))):
        x, y = values[0, keep], healthy[keep]
        assert rows.loc[("Bzip2", among), "AUC"] == pytest.approx(roc_auc_score(y, x))
        assert rows.loc[("Bzip2", among), "Wilcoxon p"] == pytest.approx(stats.mannwhitneyu(x[y], x[~y]).pvalue)
    assert any("outside 400 to 1,400 ms" in note for note in result.notes)
    curve = all_measures.roc_curves(comparison).rows.query("curve.str.contains('Low Bzip2 (', regex=False)")
    assert np.trapezoid(curve["sensitivity"], 1 - curve["specificity"]) == pytest.approx(
        roc_auc_score(healthy, values[0])
    )
    rho = all_measures.correlations(comparison).rows.set_index(["first", "second"])["rho"]
    assert rho["Bzip2", "LF"] == pytest.approx(stats.spearmanr(*values).statistic)


def test_pruning_finds_the_cheapest_subtree():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(60, 3)).astype("f4")
    y = x[:, 0] + rng.normal(0, 0.8, 60) > 0
    grown = trees._Grown(x, y, y.mean(), rng)

    def subtrees(node):
        """The errors and the leaves of every way to prune."""
        found = {(round(grown.mass[node].min()), 1)}
        if grown.left[node] >= 0:
            found |= {(a + c, b + d) for a, b in subtrees(grown.left[node]) for c, d in subtrees(grown.right[node])}
        return found

    def leaves(node):
        return sum(map(leaves, node.branches)) or 1

    errors = (grown.predict(x) != y[:, None]).sum(axis=0)
    for k, penalty in list(enumerate(trees._PENALTIES))[1:]:
        assert errors[k] + penalty * leaves(grown.pruned(k)) == pytest.approx(
            min(e + penalty * n for e, n in subtrees(0))
        )


def test_trees_find_a_rule_and_score_shuffled_labels_at_chance():
    rng = np.random.default_rng(1)
    x = rng.normal(size=(40, 4))
    y = np.arange(40) < 20
    x[:, 2] += 8 * y
    found = trees.leave_one_out(x, y, 1, lambda share: None)
    assert (found.rate, found.recurred, found.tree.feature, len(found.tree.branches[0].branches)) == (1, 40, 2, 0)
    shuffled = [
        trees.leave_one_out(x, rng.permutation(y), seed, lambda share: None).balanced_accuracy for seed in range(16)
    ]
    assert 0.41 < np.mean(shuffled) < 0.59


@pytest.mark.parametrize(
    ("fault", "change"), [("ectopic", 0), ("missed", -10), ("extra", 10), ("sampling", 0), ("gap", -10)]
)
def test_faults_keep_the_time(fault, change):
    x = np.random.default_rng(2).normal(800, 20, 1000)
    damaged = FAULT_KINDS[fault].apply(x, 10, np.random.default_rng(3))
    assert damaged.rr_ms.size == 1000 + change
    assert (damaged.rr_ms.sum() if damaged.ends_s is None else 1000 * damaged.ends_s[-1]) == pytest.approx(
        x.sum(), abs=10
    )
    assert (
        np.count_nonzero(~np.isin(damaged.rr_ms, x))
        == dict(ectopic=20, missed=10, extra=20, sampling=1000, gap=0)[fault]
    )


def test_the_robustness_summary():
    before = np.array([1.0, 2, 4, 5])
    values = np.stack([before, before * [1.1, 0.9, 1.1, 0.9], before * 1.5], axis=1)[..., None].repeat(2, axis=2)
    rows = _summary("x", (0, 5, 10), values)
    assert rows["Error per window (%)"].tolist() == pytest.approx([0, 10, 50])
    assert rows["Shift of the mean (%)"].tolist() == pytest.approx([0, -5 / 3, 50])
    assert rows["t-test p"][2] == pytest.approx(stats.ttest_ind(before, before * 1.5).pvalue, rel=0.1)
    assert rows["Correlation of error with level"][0] == pytest.approx(
        stats.pearsonr([0, 5, 10], [0, 10, 50]).statistic
    )


def test_ectopic_beats_move_rmssd_but_not_the_mean(simulated, analyse):
    rows = robustness(analyse(simulated, fault="ectopic", measure="mean_nn", beside=["rmssd"])).rows.query(
        "Level == 20"
    )
    assert rows["Error per window (%)"].iloc[0] < 1e-9
    assert rows["Shift of the mean (%)"].iloc[1] > 50


@pytest.mark.parametrize("beta", [0, 0.5, 1, 1.5, 2])
def test_beta_is_recovered_from_the_spectrum(beta):
    signals = [power_law_noise(beta, 4096, np.random.default_rng(seed)) for seed in range(10)]
    hz, power = signal.periodogram(signals)
    assert -np.polyfit(np.log(hz[1:-1]), np.log(power.mean(axis=0)[1:-1]), 1)[0] == pytest.approx(beta, abs=0.03)
    assert np.mean([spectral_exponent(x) for x in signals]) == pytest.approx(beta, abs=0.1)


@pytest.mark.parametrize("r", [0.1, 0.2, 0.5])
def test_white_noise_has_sampens_closed_form(r):
    assert hrv.entropy(power_law_noise(0, 30_000, np.random.default_rng(0)), "sampen", r=r) == pytest.approx(
        white_noise_sampen(r), abs=0.01
    )


def test_the_teaching_view_counts_as_the_definition_does(simulated, analyse):
    one = one_recording.OneRecording(analyse(simulated, N=300, m=2, r=0.3, template=41))
    x = one.window()
    rows, tolerance = teaching.matches(one).rows, 0.3 * x.std(ddof=1) + 1e-6
    assert rows["matches"].sum() == (definitions.distances(x, 2, 298)[40] <= tolerance).sum() - 1 > 0
    assert rows["survives"].sum() == (definitions.distances(x, 3, 298)[40] <= tolerance).sum() - 1
    assert f"= {definitions.entropy(x, 'sampen', r=0.3):.3f}" in teaching.overlay(one).sentence


def test_a_days_tachogram_is_thinned_but_keeps_its_extremes(analyse):
    x = np.random.default_rng(4).normal(800, 20, 100_000)
    x[[12_345, 54_321]] = 1900, 301
    one = one_recording.OneRecording(analyse(uploaded_dataset([Recording("a", x)]).cohort))
    drawn = one_recording.tachogram(one).rows["interval_ms"]
    assert (drawn.max(), drawn.min()) == (1900, 301)
    assert drawn.size < 3000
    day = one_recording.through_the_day(one)
    assert day.values[[0, -1]] == pytest.approx([definitions.entropy(part, "apen") for part in (x[:1000], x[-1000:])])


def test_sleep_and_wake_on_real_days(load_real, analyse):
    phases = calibration.sleep_and_wake(
        Comparison(analyse(load_real("nsr2db", "chf2db"), measure="sampen", m=3, beats="nn"))
    ).phases
    assert phases["Asleep"] == pytest.approx((0.935, 0.795, 0.016), abs=0.005)
    assert phases["Awake"] == pytest.approx((0.565, 0.631, 0.34), abs=0.005)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mayer2014", {0: ("No crossing", "Does not hold"), 3: ("from N = 200", "Holds")}),
        ("mayer2016", {}),
        ("lau", {}),
        (
            "singh",
            {
                0: ("1,364", "Does not hold"),
                1: ("1.226 ± 0.198", "Does not hold"),
                2: ("1.297 ± 0.383", "Does not hold"),
            },
        ),
        ("munoz", {0: ("2.20, 1.98, 1.59", "Holds"), 2: ("0.795", "Holds"), 3: ("0.631", "Holds")}),
    ],
)
def test_every_study_runs_to_a_verdict(name, expected, load_real, simulated, analyse):
    study = STUDIES[name]
    cohort = simulated if study.settings["cohort"] == "simulated" else load_real(*study.settings.get("records", ()))
    rows = run_study(study, analyse(cohort, **study.settings))
    assert all(("other data" in row.verdict) == study.private and "tested" not in row.verdict for row in rows)
    for position, (words, verdict) in expected.items():
        assert words in rows[position].recomputed
        assert rows[position].verdict == verdict
