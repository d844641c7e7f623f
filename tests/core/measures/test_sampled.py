"""Distances counted in whole steps, against the definition and against the bins."""

import numpy as np
import pytest
from support import definitions
from support.series import series

import hrv_core as hrv
from hrv_core._measures import fuzzy, sampled, window


@pytest.mark.parametrize("rate_hz", [128, 250, 360, 1000])
@pytest.mark.parametrize(("m", "scale"), [(1, 1), (2, 1), (2, 2), (3, 1), (6, 1)])
def test_sampled_intervals_need_no_bins(rate_hz, m, scale, monkeypatch):
    monkeypatch.setattr(sampled, "MOST_STEPS", 10**5)
    beats_s = np.cumsum(series(np.random.default_rng(m), 300, 1000 / rate_hz)) / 1000
    x, given = np.diff(beats_s) * 1000, dict(m=m, scale=scale, n=1.5, n_f=3)  # with the rounding of beat times
    with monkeypatch.context() as patch:
        patch.setattr(fuzzy, "_binned", None)
        counted = hrv.entropy(x, "fuzzymen", **given)
    assert counted == pytest.approx(definitions.entropy(x, "fuzzymen", **given), abs=1e-9, rel=0)
    monkeypatch.setattr(window, "step_of", lambda x, noise: None)
    assert counted == pytest.approx(hrv.entropy(x, "fuzzymen", **given), abs=1e-8, rel=0)


@pytest.mark.parametrize("change", [1e-13, 1e-10, 1e-8, 1e-5, 0.3, 1.5, 4e4, 1e12])
def test_one_interval_off_the_samples_or_far_away_is_measured_as_it_is(change):
    x = series(np.random.default_rng(0), 150, 4)
    x[70] += change
    for given in (dict(), dict(r=1, r_unit="ms", n=1, n_f=0.7), dict(r=1e-3, r_unit="ms")):
        expected = definitions.entropy(x, "fuzzymen", **given)
        assert hrv.entropy(x, "fuzzymen", **given) == pytest.approx(expected, abs=1e-7, rel=0)


@pytest.mark.parametrize("size", [1, 2, 64, 65, 66, 2049, 2050])
def test_counts_at_the_ends_of_tiles(size):
    rng = np.random.default_rng(size)
    templates, copies = rng.integers(0, 50, (4, size)), rng.integers(1, 4, size)
    steps, highest, moved = sampled.in_steps(templates * 0.5, 0.5)
    i, j = np.triu_indices(size, 1)
    distances = np.max([np.abs(row[i] - row[j]) for row in templates], axis=0)
    expected = np.bincount(distances, copies[i] * copies[j], int(highest) + 1)
    assert moved == 0
    assert sampled.count_distances(steps, copies, int(highest), 0, size).tolist() == expected.tolist()
