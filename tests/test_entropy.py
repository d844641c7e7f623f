"""The kernels against the plain definitions."""

import math
import pickle
import tracemalloc

import definitions
import numpy as np
import pandas as pd
import pytest

import hrv_core as hrv
from hrv_core._measures import count_kernels, counting, fuzzy

COUNTING, FUZZY = ["apen", "capen", "sampen"], ["fuzzyen", "fuzzymen"]
MEASURES = COUNTING + FUZZY


def series(rng, size, step=None):
    x = 800 + rng.normal(0, 15, size) + np.cumsum(rng.normal(0, rng.choice([0, 3, 10]), size))
    x[rng.random(size) < rng.choice([0, 0.02])] *= 1.6
    return np.round(x / step) * step if step else x


def agrees(x, measure, **parameters):
    got, expected = hrv.entropy(x, measure, **parameters), definitions.entropy(x, measure, **parameters)
    assert got == pytest.approx(expected, abs=1e-7, rel=0, nan_ok=True), (measure, len(x), parameters)


@pytest.mark.parametrize("step", [None, 1, 7.8125, 1000 / 360])
@pytest.mark.parametrize("measure", MEASURES)
def test_random_parameters_agree_with_the_definition(measure, step):
    rng = np.random.default_rng([MEASURES.index(measure), int(step or 0)])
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


@pytest.mark.parametrize("measure", MEASURES)
def test_work_split_into_tasks_adds_up(measure, monkeypatch):
    monkeypatch.setattr(counting, "_TEMPLATES_PER_TASK", 97)
    monkeypatch.setattr(counting, "_COUNTS_PER_TASK", 1500)
    monkeypatch.setattr(fuzzy, "_PAIRS_PER_TASK", 5000)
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


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("step", [None, 7.8125])
def test_rescaling_and_shifting_change_nothing(measure, step):
    x = series(np.random.default_rng(4), 400, step)
    for other in (x * 1000, x / 7, x + 1e5, -x):
        assert hrv.entropy(other, measure) == pytest.approx(hrv.entropy(x, measure), abs=1e-7)


def test_apen_can_be_negative():
    x = np.random.default_rng(5).normal(800, 40, 50)
    assert hrv.entropy(x, "apen", r=1e-4) == pytest.approx(math.log(48 / 49))


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize(
    ("x", "parameters", "words"),
    [
        ([812.3] * 100, {}, "constant"),
        ([812.3] * 100, dict(r_unit="ms", r=10), "constant"),
        ([800, 810, 790], {}, "too short"),
        ([], {}, "too short"),
        (range(800, 850), dict(N=51), "shorter than"),
        (range(800, 850), dict(r_unit="chon"), "not positive"),
        ([800, 830, 790] * 9, dict(r_unit="chon_s", m=1), "only for m"),
    ],
)
def test_undefined_values_give_their_reason(measure, x, parameters, words):
    value = hrv.entropy(x, measure, **parameters)
    assert math.isnan(value)
    assert words in value.reason == pickle.loads(pickle.dumps(value)).reason
    assert hrv.sweep([x], measure, **parameters).reason.item() == value.reason


def test_matchless_series_are_undefined():
    assert "length m match" in hrv.entropy([1, 20, 50, 90, 140, 200], "sampen", r=1, r_unit="ms").reason
    assert "length m + 1" in hrv.entropy([1, 20, 50, 1, 20, 200], "sampen", r=1, r_unit="ms").reason
    assert "membership" in hrv.entropy([1, 20, 50, 90, 140, 200], "fuzzyen", r=0.01, r_unit="ms").reason


@pytest.mark.parametrize(
    "x",
    [[800, np.nan] * 9, [800, np.inf] * 9, [[800, 810]] * 9, "800", None, [800, None], [1j, 2j], 800, [[1], [1, 2]]],
)
def test_what_is_not_a_finite_series_is_refused(x):
    with pytest.raises(hrv.InputError):
        hrv.entropy(x, "sampen")


@pytest.mark.parametrize(
    "bad", [dict(m=0), dict(m=2.5), dict(r=0), dict(r=np.nan), dict(n=-1), dict(N=0), dict(r_unit="s"), dict(r=[0.1])]
)
def test_bad_parameters_are_named(bad):
    with pytest.raises(hrv.InputError, match=f"^{next(iter(bad))} must"):
        hrv.entropy(range(100), "fuzzyen", **bad)


def test_any_kind_of_series_will_do():
    x = series(np.random.default_rng(6), 200, 1)
    frozen = x.copy()
    frozen.flags.writeable = False
    for same in (list(x), x.astype(int), x.astype("f4"), x.astype(">f8"), pd.Series(x), frozen, np.repeat(x, 2)[::2]):
        assert hrv.entropy(same, "fuzzymen") == hrv.entropy(x, "fuzzymen")


def test_sweep_labels_every_cell_right():
    rng = np.random.default_rng(7)
    records = {"a": series(rng, 151), "b": series(rng, 90, 4)}
    axes = dict(m=[3, 1], r=[0.3, 0.1], n=[1, 3], r_f=[0.2, 0.4], n_f=[2, 1.5], N=[60, 100])
    result = hrv.sweep(records, "fuzzymen", **axes)
    assert result.dims == ("record", *axes)
    for (name, *cell), value in result.to_series().items():
        *parameters, length = cell
        x = records[name]
        window = x[(x.size - length) // 2 :][:length]
        expected = (
            definitions.entropy(window, "fuzzymen", **dict(zip(axes, parameters, strict=False)))
            if x.size >= length
            else np.nan
        )
        assert value == pytest.approx(expected, abs=1e-7, nan_ok=True)


def test_in_a_sweep_r_f_follows_r_and_unused_lists_are_dimensions():
    x = series(np.random.default_rng(8), 200)
    result = hrv.sweep([x], ["sampen", "fuzzymen"], r=[0.15, 0.3], n=[2])
    assert dict(result.sizes) == {"record": 1, "measure": 2, "r": 2, "n": 1}
    assert result.sel(measure="fuzzymen", r=0.3).item() == pytest.approx(
        definitions.entropy(x, "fuzzymen", r=0.3, r_f=0.3)
    )


def test_sweep_explains_a_bare_series():
    with pytest.raises(hrv.InputError, match=r"pass \[x\]"):
        hrv.sweep(np.arange(100.0), "sampen")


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
