"""Survival by group, adjusted grids, and what may be a covariate."""

import io

import numpy as np
import pandas as pd
import pytest
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.duration.survfunc import survdiff
from support.designs import load, three_classes

import hrv_core as hrv
from hrv_core._analysis import covariate_choices


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    files, table = three_classes()
    frame = pd.read_csv(io.StringIO(table))
    dead = frame["status"] == "dead"
    frame = frame.assign(
        years=frame["days"] / 365.25, cause=np.where(dead, np.where(frame.index % 2, "pump", "sudden"), "-")
    )
    cohort = load(tmp_path_factory.mktemp("s"), files, frame.to_csv(index=False), time="days", event_values="dead")
    return cohort, frame.assign(dead=dead, y=hrv.sweep(files, "sampen", N=1000).values)


def test_curves_by_group(study):
    cohort, frame = study
    result = hrv.analyse(cohort, "survival", split="group")
    chi2, _ = survdiff(frame["days"], frame["dead"], frame.index % 3)
    assert result.sentence.startswith("Those in class III fare worst (")
    assert f"χ² = {chi2:.1f}" in result.notes[0]


def test_the_arm_that_fares_worse_is_named(study):
    cohort, frame = study
    assert hrv.cox(frame["y"], frame["days"], frame["dead"]).hr < 1
    assert hrv.analyse(cohort, "survival", measure="sampen").sentence.startswith("Those with SampEn ≤ ")


def test_a_grid_is_adjusted_only_when_asked(study):
    cohort, frame = study
    settings = dict(view="search", measure="sampen", box_cox=False, covariates=["age"], N_range=(900, 1000))
    for adjust_grid, columns in ((False, ["y"]), (True, ["y", "age"])):
        grid = hrv.analyse(cohort, "survival", adjust_grid=adjust_grid, **settings).table()
        expected = PHReg(frame["days"], frame[columns], frame["dead"], ties="efron").fit().pvalues[0]
        assert grid.query("N == 1000 and r == 0.2")["p_raw"].item() == pytest.approx(expected, rel=1e-5)


def test_the_outcome_is_no_covariate_under_any_heading(study):
    cohort, _ = study
    assert covariate_choices(cohort._dataset.cohort) == ["Group", "age", "sex", "Heart rate"]
    result = hrv.analyse(cohort, "survival", result="cox", covariates=["years"])
    assert set(result.table()["Model"]) == {"Univariate"}
    assert any("the outcome itself" in note for note in result.notes)
