"""Where two curves cross."""

import numpy as np
import pytest
from scipy import stats
from support.grids import grid

from hrv_core._stats import crossings


def test_crossings_are_interpolated_and_touching_is_none():
    r, zero = np.arange(7.0), np.zeros(7)
    found = crossings.find_crossings(r, np.array([-1, 3, 0, 2, np.nan, -2, -1.0]), zero)
    assert [(crossing.r, crossing.rising) for crossing in found] == [(0.25, True), (4, False)]


@pytest.mark.parametrize("centre", ["mean", "median"])
def test_resamples_and_bands_equal_numpy(centre):
    values = grid(4)
    draws = np.random.default_rng(0).integers(45, size=(crossings.RESAMPLES, 45))
    plain = getattr(np, f"nan{centre}")
    np.testing.assert_allclose(
        crossings.resample(values, centre, np.random.default_rng(0)), plain(values[draws], axis=1), atol=1e-12
    )
    limits = [stats.ttest_1samp(c[~np.isnan(c)], 0).confidence_interval() for c in values.T]
    limits = np.transpose(limits) if centre == "mean" else np.nanquantile(values, [0.25, 0.75], axis=0)
    np.testing.assert_allclose(crossings.band(values, centre), [plain(values, axis=0), *limits], atol=1e-12)
