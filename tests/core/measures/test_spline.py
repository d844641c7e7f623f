import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from hrv_core._measures.spline import cubic_spline


@pytest.mark.parametrize("size", [3, 4, 5, 300])
@pytest.mark.parametrize("decades", [0.2, 2])
def test_against_scipy(size, decades):
    rng = np.random.default_rng(size)
    for _ in range(20):
        times, values = np.cumsum(10 ** rng.uniform(-decades, decades, size)), rng.normal(800, 50, size)
        at = np.r_[times, rng.uniform(times[0], times[-1], 500)]
        expected = CubicSpline(times, values)(at)
        np.testing.assert_allclose(cubic_spline(times, values, at), expected, atol=1e-10 * np.abs(expected).max())
