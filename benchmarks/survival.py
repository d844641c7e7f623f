"""Survival statistics for a cohort of CAST's size, once its entropy values are known."""

from collections.abc import Iterator

import numpy as np
from scipy import stats
from statsmodels.duration.hazard_regression import PHReg

import hrv_core as hrv
from benchmarks.common import duration, print_table, real_cohort, seconds
from hrv_core._base import Floats
from hrv_core._stats import CoxModel, box_cox, family_wise_p, log_rank_scores, score_statistic


def _rows() -> Iterator[list[str]]:
    """760 real windows of 1,200 intervals, with simulated outcomes, since CAST's are private."""
    days = [x[x <= 2500] for m in real_cohort("nsr2db", "chf2db").members for x in [m.recording.load().rr_ms]]
    windows = [x[start : start + 1200] for start in range(5000, 55_000, 5000) for x in days][:760]
    values = hrv.sweep(windows, "fuzzyen", r=np.linspace(0.1, 0.45, 20), n=np.linspace(1, 5, 10)).values
    markers = values.reshape(760, 200).T
    rng = np.random.default_rng(0)
    death, end = rng.exponential(4000 * np.exp(0.3 * stats.zscore(markers[50]))), rng.uniform(30, 730, 760)
    time, event = np.ceil(np.minimum(death, end)), death < end

    def grid() -> Floats:
        return CoxModel(box_cox(markers).values, time, event).fit().p[:, 0]

    def loop() -> list[float]:
        transformed = (stats.boxcox(np.maximum(row, 0) + 0.001)[0] for row in markers)
        return [PHReg(time, row[:, None], event, ties="efron").fit().pvalues[0] for row in transformed]

    p, scores, transformed = grid(), log_rank_scores(time, event), box_cox(markers).values
    np.testing.assert_allclose(p, loop(), rtol=1e-4)
    ours, theirs = seconds(grid), seconds(loop, 3, warm_up=False)
    yield [
        f"Box-Cox and Cox, 200 cells, {event.sum()} events",
        duration(ours),
        duration(theirs),
        f"{theirs / ours:.0f}×",
    ]
    ours = seconds(lambda: family_wise_p(score_statistic(transformed, scores), scores, p, seed=1))
    yield ["2,000 permutations of that grid", duration(ours), "", ""]
    yield ["Best cut-off", duration(seconds(lambda: hrv.best_cutoff(markers[50], time, event), 21)), "", ""]


if __name__ == "__main__":
    print_table(["work", "ours", "SciPy and statsmodels", "ratio"], _rows())
