"""The simulated cohort."""

import pytest

import hrv_core as hrv
from hrv_core._data import simulate


def test_the_simulated_hazard_ratio_is_the_stated_one(monkeypatch):
    monkeypatch.setattr(simulate, "_STEPS", 64)  # short recordings, so that there can be many
    monkeypatch.setattr(simulate, "_GROUP_SIZE", 3000)
    many = simulate.simulate_cohort(1)
    fit = hrv.cox([-float(tone) for tone in many.column("True vagal tone")], many.time, many.event)
    assert fit.hr == pytest.approx(2, abs=0.12)  # three standard errors
