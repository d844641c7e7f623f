"""Two groups asleep and awake."""

import pytest

from hrv_core._analysis.groups import Comparison, sleep_and_wake


def test_sleep_and_wake_on_real_days(load_real, analyse):
    phases = sleep_and_wake(
        Comparison(analyse(load_real("nsr2db", "chf2db"), measure="sampen", m=3, beats="nn"))
    ).phases
    assert phases["Asleep"] == pytest.approx((0.935, 0.795, 0.016), abs=0.005)
    assert phases["Awake"] == pytest.approx((0.565, 0.631, 0.34), abs=0.005)
