"""The five papers."""

import pytest

from hrv_core._studies import STUDIES, run_study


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
    rows = run_study(study, analyse(cohort, **study.settings)).verdicts
    assert all(("other data" in row.verdict) == study.private and "tested" not in row.verdict for row in rows)
    for position, (words, verdict) in expected.items():
        assert words in rows[position].recomputed
        assert rows[position].verdict == verdict
