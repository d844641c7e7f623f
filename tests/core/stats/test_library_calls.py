"""`compare`, `correlate` and adjusted `cox`, with what a notebook would pass them."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import hrv_core as hrv


@pytest.fixture
def table():
    rng = np.random.default_rng(0)
    columns = dict(
        y=rng.normal(size=40),
        visit=["pre"] * 20 + ["post"] * 20,
        person=[f"P{k % 20}" for k in range(40)],
        age=rng.integers(30, 80, 40),
        diabetes=rng.choice(["None", "Type 1", "Type 2"], 40),
        time=rng.exponential(size=40),
        event=rng.random(40) < 0.8,
    )
    return pd.DataFrame(columns, index=rng.permutation(40) + 100)


@pytest.mark.parametrize("unit", [1, 1e-15, 1e15])
def test_one_value_a_recording_gives_floats_in_any_unit(table, unit):
    found = hrv.compare(table.y * unit, table.visit)
    peer = stats.ttest_ind(table.y[:20], table.y[20:], equal_var=False)
    assert (found.test, found.p, np.sign(found.effect)) == (
        "Welch's t-test",
        pytest.approx(peer.pvalue),
        np.sign(peer.statistic),
    )
    assert {type(found.p), type(found.p_corrected), type(found.effect)} == {float}
    assert found.p_corrected == found.p


def test_groups_follow_their_categories_or_else_their_first_appearance(table):
    effect = hrv.compare(table.y, table.visit).effect
    for same in (list(table.visit), table.visit == "pre", np.repeat([9, 2], 20), table.visit.to_numpy(str)):
        assert hrv.compare(table.y, same).effect == effect
    assert hrv.compare(table.y, pd.Categorical(table.visit, ["unused", "post", "pre"])).effect == pytest.approx(-effect)


def test_a_sweep_keeps_its_axes():
    rng = np.random.default_rng(1)
    grid = hrv.sweep(list(rng.normal(800, 50, (12, 200))), ["apen", "sampen"], r=[0.2, 0.3, 0.4])
    for ask in (lambda values: hrv.compare(values, ["a", "b"] * 6), lambda values: hrv.correlate(values, range(12))):
        found, plain = ask(grid.transpose("measure", "record", "r")), ask(grid.values)
        assert (found.p.dims, set(found.p.coords), plain.p.shape) == (("measure", "r"), {"measure", "r"}, (2, 3))
        assert found.p.sel(measure="sampen", r=0.3) == pytest.approx(ask(grid.sel(measure="sampen", r=0.3)).p)
        np.testing.assert_array_equal(found.p_corrected.values.ravel(), ask(grid.values.reshape(12, 6)).p_corrected)


def test_persons(table):
    pre, post = table.y.to_numpy(copy=True).reshape(2, 20)
    assert hrv.compare(table.y, table.visit, table.person).p == pytest.approx(stats.ttest_rel(pre, post).pvalue)
    for unpaired in (range(40), [None] * 40, [""] * 40):
        assert hrv.compare(table.y, table.visit, unpaired) == hrv.compare(table.y, table.visit)

    with pytest.warns(UserWarning, match=r"every group: 1 person \(P19\)") as caught:
        found = hrv.compare(table.y[:39], table.visit[:39], table.person[:39])
    assert (found.p, caught[0].filename) == (pytest.approx(stats.ttest_rel(pre[:19], post[:19]).pvalue), __file__)

    with pytest.warns(UserWarning, match=r"averaged for 1 person \(P0\)"):
        found = hrv.compare([*table.y, pre[0] + 2], [*table.visit, "pre"], [*table.person, "P0"])
    pre[0] += 1
    assert found.p == pytest.approx(stats.ttest_rel(pre, post).pvalue)

    with pytest.warns(UserWarning, match="averaged for 20 persons"):
        found = hrv.compare(table.y, table.visit, np.arange(40) // 2)
    means = table.y.to_numpy().reshape(2, 10, 2).mean(axis=2)
    assert found.p == pytest.approx(stats.ttest_ind(*means, equal_var=False).pvalue)


def test_covariates_with_text_and_missing_values(table):
    holed = table.astype({"age": "Int64"})
    holed.iloc[0, 3], holed.iloc[25, 4] = pd.NA, None
    complete, covariates = table[holed.notna().all(axis=1)], holed[["age", "diabetes"]]
    with pytest.warns(UserWarning, match="missing group or covariate: 2 recordings") as caught:
        found = hrv.compare(table.y, table.visit, covariates=covariates, test="student")
    assert found.p == pytest.approx(smf.ols("y ~ visit + age + diabetes", complete).fit().pvalues["visit[T.pre]"])
    assert caught[0].filename == __file__

    fit = hrv.cox(table.y, table.time, table.event, covariates)
    peer = smf.phreg("time ~ diabetes + age + y", complete, status=complete.event.to_numpy(), ties="efron").fit()
    assert (fit.hr, fit.p, fit.n, fit.left_out) == pytest.approx(
        (np.exp(peer.params[-1]), peer.pvalues[-1], 38, 2), 1e-5
    )
    assert "each term" in fit.warning


def test_covariates_in_any_container(table):
    age = table.age
    for ask in (
        lambda given: hrv.compare(table.y, table.visit, covariates=given),
        lambda given: hrv.correlate(table.y, table.time, given),
        lambda given: hrv.cox(table.y, table.time, table.event, given),
    ):
        for given in (age, list(age), age.to_numpy(), age.to_numpy(object)[:, None], dict(age=age), age.to_xarray()):
            assert ask(given) == ask(table[["age"]]) != ask(None)
        assert ask(dict(a=age, d=table.diabetes.reset_index(drop=True))) == ask(table[["age", "diabetes"]])
        assert ask(table[[]]) == ask({}) == ask(None)


def test_correlate_leaves_out_a_missing_x(table):
    with pytest.warns(UserWarning, match="missing x: 1 recording"):
        found = hrv.correlate(table.y, [None, *table.age[1:]])
    assert (found.effect, found.p) == pytest.approx(tuple(stats.spearmanr(table.y[1:], table.age[1:])))


def test_adjusted_cox_without_subjects_gives_its_reason(table):
    assert "no events" in hrv.cox(table.y, table.time, table.event, [np.nan] * 40).reason


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (dict(values=["a"] * 40), "only numbers"),
        (dict(values=[np.inf] * 40), "finite"),
        (dict(values=[]), "a row of"),
        (dict(groups="visit"), "a list or a column"),
        (dict(groups=["a", "b"]), "40 rows of values, not 2"),
        (dict(groups=["a"] * 40), "at least two groups"),
        (dict(groups=["a"] * 39 + ["b"]), "'b' has 1"),
        (dict(person=[0, *range(1, 39), 0]), "fewer than two are in every group"),
        (dict(person=[0] * 20 + [1] * 20), "'pre' has 1"),
        (dict(covariates="age"), "must be a DataFrame"),
        (dict(covariates=["age", "sex"]), "40 rows of values, not 2"),
        (dict(covariates=[1] * 20 + [2] * 20), "nothing to test"),
        (dict(covariates=pd.date_range("2020", periods=40)), "dates"),
        (dict(test="welsh"), "Did you mean 'welch'"),
        (dict(seed=-1), "seed"),
    ],
)
def test_unusable_input_is_named(table, change, message):
    with pytest.raises(hrv.InputError, match=message):
        hrv.compare(**dict(values=table.y, groups=table.visit) | change)


def test_unusable_columns_are_named(table):
    for x, covariates, message in (
        ([1] * 40, None, "the same"),
        ([1], None, "40 rows"),
        (table.age, table.age, "nothing"),
    ):
        with pytest.raises(hrv.InputError, match=message):
            hrv.correlate(table.y, x, covariates)
