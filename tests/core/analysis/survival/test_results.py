"""The Survival page's results."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.duration.survfunc import survdiff

import hrv_core as hrv
from hrv_core._analysis import search
from hrv_core._analysis.survival import Prognosis, cox_summary, parameter_sets, survival_curves


@pytest.mark.parametrize(("split", "sizes"), [("median", [60, 60]), ("tertiles", [40] * 3), ("percentile", [30, 90])])
def test_splits(simulated, analyse, split, sizes):
    analysis = analyse(simulated, split=split, percentile=25)
    curves = survival_curves(Prognosis(analysis))
    assert [arm.size for arm in curves.arms] == [arm.at_risk[0] for arm in curves.arms] == sizes
    arm_of = np.searchsorted(curves.cutoffs, analysis.measure().values)
    assert curves.p == pytest.approx(survdiff(simulated.time, simulated.event, arm_of)[1])
    assert ("corrected" in curves.sentence) == (split == "percentile")
    if len(sizes) == 2:
        sensitivity, specificity = (arm_of == 0)[simulated.event].mean(), (arm_of == 1)[~simulated.event].mean()
        assert f"sensitivity of {sensitivity:.0%} and a specificity of {specificity:.0%}" in curves.record


def test_the_models_on_the_page_equal_statsmodels(simulated, analyse):
    analysis = analyse(simulated, covariates=["Group"])
    rows = cox_summary(Prognosis(analysis)).table().set_index(["Model", "Term"])["Hazard ratio"]
    x = stats.boxcox(analysis.measure().values + 0.001)[0]
    alone = PHReg(simulated.time, x[:, None], simulated.event, ties="efron").fit().params[0]
    both = PHReg(simulated.time, np.c_[x, np.arange(120) >= 60], simulated.event, ties="efron").fit().params
    assert rows["Univariate"].tolist() == pytest.approx(np.exp([alone * x.std(ddof=1), alone]), rel=1e-5)
    assert rows["Adjusted"].tolist()[1:] == pytest.approx(np.exp(both), rel=1e-5)


def test_the_search_and_the_table_agree_with_single_models(simulated, analyse):
    grid = search(Prognosis(analyse(simulated, all_measures=True, box_cox=False))).table().set_index(["measure", "r"])
    single = hrv.cox(analyse(simulated, measure="fuzzyen", r=0.3).measure().values, simulated.time, simulated.event)
    assert grid.p_raw["fuzzyen", 0.3] == pytest.approx(single.p)

    ill = np.arange(120) >= 60
    table = parameter_sets(
        analyse(simulated, box_cox=False, subgroup=[["Group", "is", ["Simulated heart failure"]]])
    ).table()
    assert len(table) == 24
    values = analyse(simulated, measure="sampen", r_unit="ms", r=150, beats="nn").measure().values
    single = hrv.cox(values[ill], simulated.time[ill], simulated.event[ill])
    assert table["Raw p"].iloc[21] == pytest.approx(single.p, nan_ok=True)
    assert table["Subjects"].iloc[20:22].tolist() == [120, 60]


@pytest.mark.parametrize(
    ("change", "words"), [(dict(time=-3.0), "negative for 1 recording"), (dict(event=False), "no events")]
)
def test_unusable_outcomes_get_a_sentence(simulated, analyse, change, words):
    members = (replace(simulated.members[0], **change), *(replace(m, event=False) for m in simulated.members[1:5]))
    with pytest.raises(hrv.InputError, match=words):
        Prognosis(analyse(replace(simulated, members=members)))


def test_the_cox_summary_names_what_it_cannot_use(simulated, analyse):
    with pytest.raises(hrv.InputError, match="shorter than"):
        cox_summary(Prognosis(analyse(simulated, N=10_000)))
    result = cox_summary(Prognosis(analyse(simulated, N=6500, measure="mean_nn", covariates=["Gone"])))
    assert all(words in " ".join(result.notes) for words in ("16 recordings", "not adjusted for “Gone”"))
    result = cox_summary(Prognosis(analyse(simulated, measure="mean_nn")))
    assert result.table()["Hazard ratio"].isna().tolist() == [False, True]
    assert "No ratio per unit" in result.notes[-1]
