"""What `entropy` and `sweep` accept and return."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from support import definitions
from support.series import ENTROPIES, series

import hrv_core as hrv


@pytest.mark.parametrize("measure", ENTROPIES)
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


def test_the_input_is_left_as_it_was():
    x = np.random.default_rng(0).normal(800, 40, 300)
    before = x.copy()
    hrv.sweep([x], ["apen", "fuzzymen"], r=[0.1, 0.2])
    np.testing.assert_array_equal(x, before)


def test_a_remembered_parameter_does_not_vouch_for_an_equal_one():
    x = series(np.random.default_rng(0), 100)
    assert hrv.entropy(x, "sampen", m=1) == hrv.entropy(x, "sampen", m=np.array(1))
    with pytest.raises(hrv.InputError, match=r"^m must"):
        hrv.entropy(x, "sampen", m=True)
