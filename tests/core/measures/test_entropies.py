"""The kernels against the plain definitions."""

import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from support import definitions
from support.series import COUNTING, ENTROPIES, series

import hrv_core as hrv
from hrv_core._measures import count_kernels, counting, pairs


def agrees(x, measure, **parameters):
    got, expected = hrv.entropy(x, measure, **parameters), definitions.entropy(x, measure, **parameters)
    assert got == pytest.approx(expected, abs=1e-7, rel=0, nan_ok=True), (measure, len(x), parameters)


@pytest.mark.parametrize("step", [None, 1, 7.8125, 1000 / 360])
@pytest.mark.parametrize("measure", ENTROPIES)
def test_random_parameters_agree_with_the_definition(measure, step):
    rng = np.random.default_rng([ENTROPIES.index(measure), int(step or 0)])
    for _ in range(40):
        r_unit = rng.choice(["sd", "chon", "chon_s", "ms"])
        r, r_f = {"sd": 0.2, "ms": 10}.get(r_unit, 1) * 10 ** rng.uniform(-1.5, 1, 2)
        n, n_f = 10 ** rng.uniform(-1, 1.6, 2)
        others = dict(m=rng.integers(1, 8), c=rng.choice([1, 0.69, 5]), r_unit=r_unit)
        agrees(series(rng, rng.integers(12, 400), step), measure, r=r, r_f=r_f, n=n, n_f=n_f, **others)


@pytest.mark.parametrize("n", [0.01, 0.5, 6, 16, 17, 200, 1e5])
@pytest.mark.parametrize("r", [1e-4, 0.003, 0.2, 50])
def test_extreme_memberships_stay_exact(r, n):
    for step in (None, 1000 / 360):
        agrees(series(np.random.default_rng(1), 500, step), "fuzzymen", r=r, n=n, n_f=n)


@pytest.mark.parametrize("size", [4, 5, 63, 64, 65, 66, 67, 129, *(count_kernels.BLOCK + k for k in range(4))])
def test_word_and_block_boundaries(size):
    for step in (None, 4):
        x = series(np.random.default_rng(size), size, step)
        agrees(x, "apen", r=3 if step else 0.3)
        agrees(x, "sampen", m=1, r=0.5)


@pytest.mark.parametrize("size", [513, 514, 515, 516, 1027])
def test_tile_boundaries(size):
    x = series(np.random.default_rng(size), size)
    agrees(x, "fuzzymen", n=1.5, n_f=30)


@pytest.mark.parametrize("measure", ENTROPIES)
def test_work_split_into_tasks_adds_up(measure, monkeypatch):
    monkeypatch.setattr(counting, "_TEMPLATES_PER_TASK", 97)
    monkeypatch.setattr(counting, "_COUNTS_PER_TASK", 1500)
    monkeypatch.setattr(pairs, "_PAIRS_PER_TASK", 5000)
    x, r = series(np.random.default_rng(2), 700, 2), [0.1, 0.2, 0.3, 0.5, 1]
    expected = [definitions.entropy(x, measure, m=3, r=value, n_f=20) for value in r]
    np.testing.assert_allclose(hrv.sweep([x], measure, m=3, r=r, n_f=20)[0], expected, atol=1e-7, rtol=0)


@pytest.mark.parametrize("measure", COUNTING)
def test_a_distance_equal_to_the_tolerance_matches(measure):
    step = 1000 / 360
    x = series(np.random.default_rng(3), 300, step)
    at, above, below = (hrv.entropy(x, measure, r=2 * step + d, r_unit="ms") for d in (0, 0.01, -0.01))
    assert at == above != below
    assert hrv.entropy(x / 1000 * 1000, measure, r=2 * step, r_unit="ms") == pytest.approx(at, abs=1e-12)


@pytest.mark.parametrize("measure", ENTROPIES)
@pytest.mark.parametrize("step", [None, 7.8125])
def test_rescaling_and_shifting_change_nothing(measure, step):
    x = series(np.random.default_rng(4), 400, step)
    for other in (x * 1000, x / 7, x + 1e5, -x):
        assert hrv.entropy(other, measure) == pytest.approx(hrv.entropy(x, measure), abs=1e-7)


def test_apen_can_be_negative():
    x = np.random.default_rng(5).normal(800, 40, 50)
    assert hrv.entropy(x, "apen", r=1e-4) == pytest.approx(math.log(48 / 49))


@pytest.mark.parametrize("measure", ["sampen", "fuzzymen"])
def test_memory_does_not_grow_with_the_pairs(measure):
    x = series(np.random.default_rng(9), 12_000)
    hrv.entropy(x[:100], measure)
    tracemalloc.start()
    hrv.entropy(x, measure)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert x.nbytes < peak < x.size**2 / 12  # under one bit a pair


def test_reference_values(data, load_real, analyse):
    reference = pd.read_csv(data / "reference" / "entropy.csv", dtype={"record": str})
    assert len(reference) == 231
    for (db, record, beats, intervals), rows in reference.groupby(["db", "record", "beats", "intervals"]):
        cohort = load_real(f"{db}::{record}")
        x = analyse(cohort, beats=beats).windows(cohort.members[0].recording)(None).rr_ms
        assert x.size == intervals
        for _, row in rows.iterrows():
            parameters = row[["N", "m", "r", "r_unit", "n", "c", "n_f", "r_f"]].dropna().to_dict()
            assert hrv.entropy(x, row.measure, **parameters) == pytest.approx(row.value, abs=1e-7, rel=0)
