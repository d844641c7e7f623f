import numpy as np

from hrv_core._data import is_never_a_gap, long_gaps


def test_the_quick_test_clears_no_recording_that_has_a_gap():
    rng, cleared, with_gaps = np.random.default_rng(0), 0, 0
    for _ in range(600):
        rr_ms = rng.uniform(150, 700) + rng.normal(0, 30, rng.integers(3, 30))
        rr_ms[0] = rng.choice([1100, 1200, 1201, 2400, 2500, 2501])
        is_cleared, has_gaps = is_never_a_gap(rr_ms.max(), rr_ms), long_gaps(rr_ms).at.size > 0
        assert not (is_cleared and has_gaps)
        cleared, with_gaps = cleared + is_cleared, with_gaps + has_gaps
    assert min(cleared, with_gaps) > 100
