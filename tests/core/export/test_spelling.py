"""Tables keep the release's spelling of the measures. released_spellings.json was written by that release."""

import json
from pathlib import Path

import pandas as pd
import pytest
from support.short import steady
from support.spellings import CASES, run, spellings

import hrv_core as hrv
from hrv_core._export import released_spelling

RELEASED = json.loads(Path(__file__).with_name("released_spellings.json").read_bytes())


@pytest.mark.parametrize("measure", ["rmssd", "sdnn"])
@pytest.mark.parametrize("case", CASES)
def test_run_spells_as_the_release_did(case, measure, tmp_path):
    released = set(RELEASED[measure][case])
    columns = {line.rpartition(" | ")[0] for line in released}
    written = spellings(run(tmp_path, case, measure))
    assert {line for line in written if line.rpartition(" | ")[0] in columns} == released


def test_the_screen_spells_as_the_field_does_and_users_names_stay(tmp_path):
    groups = ["SDNN", "SDNN ≤ 50"]
    for k in range(12):
        folder = tmp_path / "study" / groups[k % 2]
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"SDNN {k}.txt").write_text("\n".join(map(str, steady(300, k))))
    cohort = hrv.load_cohort(tmp_path / "study")

    result = hrv.analyse(cohort, "heatmap", result="distributions", measure="sdnn", N=250)
    table = result.table()
    assert "SDNN of each recording" in result.figure().layout.title.text
    assert "sdNN (ms)" in table
    assert set(table["group"]) == set(groups)
    assert table["recording"].str.contains("SDNN").all()

    ranked = hrv.analyse(cohort, "compare_measures", measure="sdnn", N=250).table()
    assert {"sdNN", "rmssd"} <= set(ranked["Measure"])
    assert set(ranked["Higher in"]) <= {"", *groups}
    assert "sdNN" not in ranked["figure"][0]


def test_a_covariate_named_like_a_measure_stays(simulated, analyse):
    terms = ["SDNN, per SD", "SDNN (ms)", "SDNN", "RMSSD, per unit"]
    table = pd.DataFrame({"Term": terms, "Hazard ratio": 1.0})
    written = released_spelling(table, analyse(simulated, measure="sdnn", covariates=terms[1:]))
    assert written["Term"].tolist() == ["sdNN, per SD", *terms[1:]]


def test_rules_of_trees_and_the_studies_findings():
    table = pd.DataFrame(dict(rule=["RMSSD ≤ 1.2e+03"], verdict=["RMSSD"], recomputed=["p = 0.8; MeanNN leads"]))
    assert released_spelling(table).iloc[0].tolist() == ["rmssd ≤ 1.2e+03", "RMSSD", "p = 0.8; meanNN leads"]
