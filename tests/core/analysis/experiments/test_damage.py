"""How far a fault moves each measure."""

import numpy as np
import pytest
from scipy import stats

from hrv_core._analysis.experiments import robustness
from hrv_core._analysis.experiments.damage import _summary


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
