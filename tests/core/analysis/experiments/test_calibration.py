"""The measures on noise, beside short recordings."""

import pytest
from support import definitions
from support.short import cohort_of, steady

from hrv_core._analysis.experiments import beta_curve


def test_all_of_five_minutes_is_a_length_that_everyone_has(analyse):
    series = [steady(280), steady(390, 1)]
    result = beta_curve(analyse(cohort_of(*series), N=None, window="start"))
    own = result.rows[result.rows["recording"] != ""]
    assert own["value"].tolist() == pytest.approx([definitions.entropy(x[:250], "apen") for x in series])
    assert own["beta"].notna().all()
    assert "N = 250" in result.detail


def test_a_length_that_no_recording_has_comes_with_a_button(analyse):
    assert beta_curve(analyse(cohort_of(steady(280)))).notes[0].changes == dict(N=250)
