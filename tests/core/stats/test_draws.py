"""What is kept or written by hand for speed, against the library that it stands in for."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import lilliefors

from hrv_core._stats import draws, ranks
from hrv_core._stats.normality import looks_normal


@pytest.mark.parametrize("records", [5, 300])
@pytest.mark.parametrize("seed", [0, 1])
def test_kept_draws_are_the_generators_own(seed, records):
    for _ in range(2):
        kept, plain = np.random.default_rng(seed), np.random.default_rng(seed)
        for _ in range(2):
            orders = draws.shuffles(kept, 7, records)
            assert (orders == plain.permuted(np.tile(np.arange(records), (7, 1)), axis=1)).all()
            orders[:] = 0  # a caller's own copy
            assert (draws.integers(kept, records, (3, 3)) == plain.integers(records, size=(3, 3))).all()
            drawn = plain.integers(records, size=(7, records))
            assert (draws.copies(kept, 7, records) == [np.bincount(row, minlength=records) for row in drawn]).all()
        assert kept.random() == plain.random()


@pytest.mark.parametrize("shape", [(1,), (30,), (30, 7), (3, 8, 5), (4, 0)])
def test_ranks_are_scipys(shape):
    rng = np.random.default_rng(2)
    values = np.where(rng.random(shape) < 0.2, np.nan, rng.normal(size=shape).round(1))
    expected = np.where(np.isnan(values), np.nan, stats.rankdata(np.nan_to_num(values, nan=np.inf), axis=0))
    np.testing.assert_array_equal(ranks(values), expected)
    np.testing.assert_array_equal(ranks(np.asfortranarray(values)), expected)


@pytest.mark.parametrize("size", [*range(4, 27), 30, 40, 50, 72, 100, 188, 200, 400, 600, 800, 1600, 1601, 3000])
def test_normality_ends_where_lilliefors_p_is_5_percent(size):
    normal = stats.norm.ppf((np.arange(size) + 0.5) / size)
    passing, failing = 1e-3, 10.0  # skews
    for _ in range(40):
        skew = (passing + failing) / 2
        sample = np.exp(skew * normal)
        if looks_normal(sample[:, None]):
            passing = skew
        else:
            failing = skew
    assert lilliefors(sample)[1] == pytest.approx(0.05, abs=1e-8)
