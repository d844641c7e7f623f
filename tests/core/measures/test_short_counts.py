"""One SampEn of a short series, against the definition and against the counts that a sweep makes."""

import numpy as np
import pytest
from support import definitions
from support.series import series

import hrv_core as hrv


@pytest.mark.parametrize("m", [1, 2, 3, 7, 20])
@pytest.mark.parametrize("step", [None, 7.8125])
def test_it_is_the_sweeps_value_to_the_last_bit(m, step):
    rng, tolerances = np.random.default_rng(m), [1e-9, 0.05, 0.3, 2, 1e300]
    for size in (m + 2, 63, 64, 65, 127 - m, 128 - m, 129 - m, 400):  # a word takes 64 - m templates
        x = series(rng, size, step)
        swept = hrv.sweep([x], "sampen", m=m, r=tolerances)[0]
        alone = [hrv.entropy(x, "sampen", m=m, r=r) for r in tolerances]
        np.testing.assert_array_equal(alone, swept)
        assert [getattr(value, "reason", "") for value in alone] == swept.reason.values.tolist()
        expected = [definitions.entropy(x, "sampen", m=m, r=r) for r in tolerances]
        np.testing.assert_allclose(alone, expected, atol=1e-12)
