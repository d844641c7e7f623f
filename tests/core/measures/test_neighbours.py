import numpy as np
import pytest
from support import definitions
from support.series import series

from hrv_core._measures import nearest_distances


@pytest.mark.parametrize(("length", "probes"), [(1, 500), (3, 100), (6, 7)])
def test_nearest_distances_agree_with_the_definition(length, probes):
    x = series(np.random.default_rng(length), 300)
    count = x.size - length + 1
    distances = definitions.distances(x, length, count) + np.diag(np.full(count, np.inf))
    taken = np.arange(min(probes, count)) * count // min(probes, count)
    assert nearest_distances(x, length, probes).tolist() == sorted(distances[taken].min(axis=1))
