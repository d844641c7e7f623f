"""How far a fault moves each measure."""

import numpy as np
import pytest
from scipy import stats
from support.short import cohort_of, steady, with_missed_beat

from hrv_core._analysis.experiments import robustness
from hrv_core._analysis.experiments.damage import _summary
from hrv_core._base import InputError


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


def test_recordings_that_all_have_a_suspect_beat_are_corrected_first(analyse):
    series = [steady(280 + 20 * k, k) for k in range(4)]
    for length in (250, 1000, None):
        result = robustness(analyse(cohort_of(*map(with_missed_beat, series)), N=length, measure="rmssd"))
        intact = np.mean([np.sqrt(np.mean(np.diff(x[:250]) ** 2)) for x in series])
        assert (result.windows, result.rows["Mean"][0]) == (4, pytest.approx(intact, rel=0.02))
        assert "100 consecutive intervals missing from a window of 250, RMSSD" in result.sentence
        assert "interpolation" in result.preparation


def test_the_recordings_left_out_are_counted_and_a_button_brings_them_in(analyse):
    cohort = cohort_of(steady(300), *(with_missed_beat(steady(300, k)) for k in (1, 2, 3)))
    result = robustness(analyse(cohort, N=250, measure="sdnn"))
    assert result.rows["Mean"][0] == pytest.approx(steady(300)[:250].std(ddof=1))
    assert "Only 1 of 4 recordings" in result.notes[0]
    assert robustness(analyse(cohort, N=250, **result.notes[0].changes)).windows == 4


@pytest.mark.parametrize(
    ("fault", "most"), [("gap", 25), ("ectopic", 4), ("missed", 4), ("extra", 4), ("sampling", 40)]
)
def test_a_short_window_gets_the_faults_that_it_has_room_for(fault, most, analyse):
    result = robustness(analyse(cohort_of(steady(300)), N=50, fault=fault))
    assert result.rows["Level"].max() == most
    assert all(f"{name} " in result.record.partition("shift")[2] for name in ("ApEn", "SDNN", "RMSSD"))


def test_too_few_beats_give_a_sentence(analyse):
    with pytest.raises(InputError, match="too short"):
        robustness(analyse(cohort_of(steady(15)), N=None))
