"""Every design on a grid of 216 cells and 140 recordings, with its 2,000 resamples.

Beside it, SciPy or statsmodels gives the raw p of each cell in a loop, which ours must equal. That is one pass, of the
2,001 that a corrected p would take. Times are the processor's, so other work on the machine hardly moves them.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import stats
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.stats.anova import AnovaRM
from threadpoolctl import threadpool_limits

from benchmarks.common import duration, print_table
from hrv_core._base import Floats
from hrv_core._stats import PERMUTATIONS, Layout, adjusted_cox_search, compare_groups, relate, trend

RECORDS, CELLS = 140, 216


def _model_p(y: Floats, tested: Floats, others: Floats, robust: bool) -> float:
    others = others[:, others.any(axis=0)]
    fit = sm.OLS(y, np.column_stack([tested, others])).fit(cov_type="HC3" if robust else "nonrobust", use_t=True)
    return float(fit.f_test(np.eye(tested.shape[1], fit.params.size)).pvalue)


def _repeated_anova_p(by_group: Floats) -> float:
    group, person = np.indices(by_group.shape).reshape(2, -1)
    table = pd.DataFrame(dict(y=by_group.ravel(), group=group, person=person))
    return float(AnovaRM(table, "y", "person", ["group"]).fit().anova_table["Pr > F"].iloc[0])


def peer_p(y: Floats, layout: Layout, test: str, ordered: bool = False) -> float:
    """One cell's p from SciPy or statsmodels."""
    k, kept = layout.groups.max() + 1, np.isfinite(y)
    robust = test in ("welch", "auto") and layout.persons is None
    if layout.persons is not None:
        kept = ~np.isin(layout.persons, layout.persons[~kept])
    y, groups = y[kept], layout.groups[kept]
    persons = np.zeros(y.size, int) if layout.persons is None else layout.persons[kept]
    if layout.covariates is not None or (ordered and robust):
        others = (persons[:, None] == np.unique(persons)) * 1.0
        if layout.covariates is not None:
            others = np.column_stack([others, layout.covariates[kept]])
        tested = groups[:, None] * 1.0 if ordered else np.eye(k)[groups, 1:]
        return _model_p(stats.rankdata(y) if test == "ranksum" else y, tested, others, robust)

    parts = [y[groups == group][np.argsort(persons[groups == group])] for group in range(k)]
    if layout.persons is not None:
        return _paired_p(np.array(parts), test == "ranksum", ordered)
    if ordered:
        return (stats.spearmanr if test == "ranksum" else stats.pearsonr)(groups, y).pvalue
    if test == "ranksum":
        return (stats.mannwhitneyu(*parts, method="asymptotic") if k == 2 else stats.kruskal(*parts)).pvalue
    if k == 2:
        return stats.ttest_ind(*parts, equal_var=not robust).pvalue
    return sm.stats.anova_oneway(parts).pvalue if robust else stats.f_oneway(*parts).pvalue


def _paired_p(by_group: Floats, on_ranks: bool, ordered: bool) -> float:
    if ordered and on_ranks:
        one_sided = stats.page_trend_test(by_group.T, method="asymptotic").pvalue
        return 2 * min(one_sided, 1 - one_sided)
    if ordered:
        return stats.ttest_1samp(np.polyfit(np.arange(len(by_group)), by_group, 1)[0], 0).pvalue
    if len(by_group) == 2:
        return (stats.wilcoxon if on_ranks else stats.ttest_rel)(*by_group).pvalue
    return stats.friedmanchisquare(*by_group).pvalue if on_ranks else _repeated_anova_p(by_group)


def peer_rho_p(y: Floats, x: Floats, covariates: Floats | None) -> float:
    kept = np.isfinite(y)
    if covariates is None:
        return stats.spearmanr(y[kept], x[kept]).pvalue
    ranks = stats.rankdata(np.column_stack([y, x, covariates])[kept], axis=0)
    return _model_p(ranks[:, 0], ranks[:, 1:2], sm.add_constant(ranks[:, 2:]), robust=False)


Pair = tuple[Callable[[Floats], Floats], Callable[[Floats], float]]  # ours for a grid, theirs for a cell


def _designs(rng: np.random.Generator) -> dict[str, Pair]:
    rows, covariates, x = np.arange(RECORDS), rng.normal(size=(RECORDS, 3)), rng.normal(size=RECORDS)
    follow_up, event = rng.exponential(size=RECORDS), rng.random(RECORDS) < 0.5
    layouts = {
        "Two groups": Layout(rows % 2),
        "Four groups": Layout(rows % 4),
        "Trend": Layout(rows % 4),
        "Pairs": Layout(rows % 2, rows // 2),
        "Four visits": Layout(rows % 4, rows // 4),
        "Trend within persons": Layout(rows % 4, rows // 4),
    }

    def groups(layout: Layout, test: str, ordered: bool) -> Pair:
        question = trend if ordered else compare_groups
        return lambda grid: question(grid, layout, test, 1).p, lambda y: peer_p(y, layout, test, ordered)

    def correlation(others: Floats | None) -> Pair:
        return lambda grid: relate(grid, x, others, 1).p, lambda y: peer_rho_p(y, x, others)

    def cox_p(y: Floats) -> float:
        kept = np.isfinite(y)
        return PHReg(follow_up[kept], np.column_stack([y, covariates])[kept], event[kept]).fit().pvalues[0]

    designs = {}
    for name, layout in layouts.items():
        tests = ["student", "ranksum"] if layout.persons is not None else ["student", "welch", "ranksum", "auto"]
        adjusted = Layout(layout.groups, layout.persons, covariates)
        for test in tests:
            designs[f"{name}, `{test}`"] = groups(layout, test, "Trend" in name)
        for test in tests:
            designs[f"{name}, adjusted, `{test}`"] = groups(adjusted, test, "Trend" in name)
    designs["Correlation"] = correlation(None)
    designs["Partial correlation"] = correlation(covariates)
    designs["Adjusted Cox"] = (
        lambda grid: adjusted_cox_search(grid.T, follow_up, event, covariates.T, 1)[0].p[:, 0],
        cox_p,
    )
    return designs


def _timed(work: Callable[[], object]) -> tuple[float, Floats]:
    started = time.process_time()
    result = np.array(work())
    return time.process_time() - started, result


def _rows() -> Iterator[list[str]]:
    rng = np.random.default_rng(0)
    whole = rng.normal(size=(RECORDS, 1)) + rng.normal(size=(RECORDS, CELLS))
    holed = np.where(rng.random(whole.shape) < np.linspace(0.2, 0.01, CELLS), np.nan, whole)
    for name, (ours, theirs) in _designs(rng).items():
        row = [name]
        for grid in (whole, holed):
            (_, p), *runs = (_timed(partial(ours, grid)) for _ in range(4))
            taken = float(np.median([run[0] for run in runs]))
            row.append(duration(taken))
            np.testing.assert_allclose(p[::20], [theirs(y) for y in grid.T[::20]], rtol=1e-5)
        loop, _ = _timed(partial(np.apply_along_axis, theirs, 0, holed))
        yield [*row, duration(loop), f"{loop / taken:.1f}×", f"{loop * (PERMUTATIONS + 1) / taken:,.0f}×"]


if __name__ == "__main__":
    with threadpool_limits(1):
        header = ["design", "all defined", "with NaN", "loop, raw p only", "ratio", "ratio to 2,001 loops"]
        print_table(header, _rows())
