"""The fuzzy measures' direct sums, against the definition and against the distribution of distances."""

import math

import numpy as np
import pytest
from support import definitions
from support.series import series

import hrv_core as hrv
from hrv_core._base import Cache
from hrv_core._measures import Grid, Stretch, fuzzy, pairs


def always_direct(patch):
    patch.setattr(fuzzy, "_FEWEST", 0)
    patch.setattr(fuzzy, "collecting_cost", lambda *sizes: math.inf)
    patch.setattr(fuzzy, "_collect", None)


@pytest.mark.parametrize("step", [None, 1000 / 360])
def test_both_methods_agree_with_the_definition(step, monkeypatch):
    rng = np.random.default_rng(int(step or 0))
    monkeypatch.setattr(pairs, "_PAIRS_PER_TASK", 50_000)
    for _ in range(24):
        x = series(rng, rng.choice([30, 200, 650]), step)
        r, r_f = 0.2 * 10 ** rng.uniform(-2, 1, 2)
        n, n_f = rng.choice([1, 2, 3, 4, 5, *10 ** rng.uniform(-1, 1.6, 4)], 2)
        given = dict(r=r, r_f=r_f, n=n, n_f=n_f, m=rng.integers(1, 8), c=rng.choice([1, 0.01, 50]))
        given["scale"] = rng.choice([1, 1, 3])
        binned = hrv.entropy(x, "fuzzymen", **given)
        with monkeypatch.context() as patch:
            always_direct(patch)
            direct = hrv.entropy(x, "fuzzymen", **given)
        assert direct == pytest.approx(definitions.entropy(x, "fuzzymen", **given), abs=3e-8, rel=0, nan_ok=True)
        assert direct == pytest.approx(binned, abs=1e-7, rel=0, nan_ok=True)


@pytest.mark.parametrize("u", [5, 25, 31, 33, 200, 700, 760])
def test_far_pairs_count_where_no_others_are_near(u, monkeypatch):
    """In a ramp the nearest pairs have a membership of e^-u, and those across two tiles are as near as any."""
    always_direct(monkeypatch)
    x = np.arange(520.0) + np.random.default_rng(u).uniform(0, 1e-3, 520)
    given = dict(m=1, r=1, r_f=u**-0.5, r_unit="ms")
    expected = definitions.entropy(x, "fuzzymen", **given)
    assert hrv.entropy(x, "fuzzymen", **given) == pytest.approx(expected, abs=1e-9, rel=0, nan_ok=True)


@pytest.mark.parametrize("factor", [1e-5, 1e60])
@pytest.mark.parametrize("n", [0.01, 2, 4, 1e5])
def test_the_unit_changes_nothing(n, factor, monkeypatch):
    always_direct(monkeypatch)
    x = series(np.random.default_rng(0), 200)
    expected = definitions.entropy(x, "fuzzymen", n=n, n_f=n)
    assert hrv.entropy(x * factor, "fuzzymen", n=n, n_f=n) == pytest.approx(expected, abs=1e-8, rel=0)


@pytest.mark.parametrize(("m", "r", "c"), [(1, 3, 1), (2, 3, 1), (2, 1, 0.05), (1, 1e4, 1)])
def test_crowded_values_on_a_line_are_condensed_without_loss(m, r, c, monkeypatch):
    always_direct(monkeypatch)
    rng = np.random.default_rng(m)
    x = np.where(rng.random(1200) < 0.01, 1500, series(rng, 1200, 20) + rng.uniform(0, 0.5, 1200))
    line = pairs.Pairs(x, x.size - m, m, centred=m == 2)
    assert line._weighted(2, c, r * x.std())[1].size < x.size / 2
    expected = definitions.entropy(x, "fuzzymen", m=m, r=r, c=c)
    assert hrv.entropy(x, "fuzzymen", m=m, r=r, c=c) == pytest.approx(expected, abs=1e-9, rel=0)


def test_the_cheaper_method_is_taken_and_gives_the_same_value(monkeypatch):
    collected, collect = [], fuzzy._collect
    monkeypatch.setattr(fuzzy, "_collect", lambda *given: collected.append(given) or collect(*given))
    x, r = series(np.random.default_rng(1), 3000), np.linspace(0.2, 0.5, 20)
    alone = hrv.entropy(x, "fuzzymen")
    assert not collected
    assert hrv.sweep([x], "fuzzymen", r=r).values[0, 0] == pytest.approx(alone, abs=1e-8, rel=0)
    assert len(collected) == 4

    # Sliders will ask a cache for more cells.
    cell = dict(measure="fuzzymen", r_unit="sd", m=2, r=0.2, n=2, r_f=None, n_f=2, c=1, N=None, scale=1)
    values, _ = Grid(cell).measure([lambda length: Stretch(x)], Cache(10**7))
    assert values[0] == pytest.approx(alone, abs=1e-8, rel=0)
    assert len(collected) == 8
