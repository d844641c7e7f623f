"""Faults put in on purpose."""

import numpy as np
import pytest

from hrv_core._prepare import FAULT_KINDS


@pytest.mark.parametrize(
    ("fault", "change"), [("ectopic", 0), ("missed", -10), ("extra", 10), ("sampling", 0), ("gap", -10)]
)
def test_faults_keep_the_time(fault, change):
    x = np.random.default_rng(2).normal(800, 20, 1000)
    damaged = FAULT_KINDS[fault].apply(x, 10, np.random.default_rng(3))
    assert damaged.rr_ms.size == 1000 + change
    assert (damaged.rr_ms.sum() if damaged.ends_s is None else 1000 * damaged.ends_s[-1]) == pytest.approx(
        x.sum(), abs=10
    )
    assert (
        np.count_nonzero(~np.isin(damaged.rr_ms, x))
        == dict(ectopic=20, missed=10, extra=20, sampling=1000, gap=0)[fault]
    )
