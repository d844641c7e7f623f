"""Every measure beside every other."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import roc_auc_score

from hrv_core._analysis.groups import Comparison, correlations, ranking, roc_curves


def test_ranking_roc_and_correlation_equal_their_peers(simulated, analyse):
    members = tuple(replace(member, columns={"Sex": "FM"[k % 2]}) for k, member in enumerate(simulated.members))
    comparison = Comparison(analyse(replace(simulated, members=members), by="Sex", measure="bzip2"))
    values, healthy = comparison.analysis.measure(measure=["bzip2", "lf"]).values.T, comparison.in_first
    result = ranking(comparison)
    rows = result.rows.set_index(["Measure", "Among"])
    assert rows.xs("All", level=1)["AUC"].is_monotonic_decreasing
    for among, keep in (("All", slice(None)), ("Sex: M", slice(1, None, 2))):
        x, y = values[0, keep], healthy[keep]
        assert rows.loc[("Bzip2", among), "AUC"] == pytest.approx(roc_auc_score(y, x))
        assert rows.loc[("Bzip2", among), "Wilcoxon p"] == pytest.approx(stats.mannwhitneyu(x[y], x[~y]).pvalue)
    assert any("compare only at equal N" in note for note in result.notes)
    curve = roc_curves(comparison).rows.query("curve.str.contains('Low Bzip2 (', regex=False)")
    assert np.trapezoid(curve["sensitivity"], 1 - curve["specificity"]) == pytest.approx(
        roc_auc_score(healthy, values[0])
    )
    rho = correlations(comparison).rows.set_index(["first", "second"])["rho"]
    assert rho["Bzip2", "LF"] == pytest.approx(stats.spearmanr(*values).statistic)
