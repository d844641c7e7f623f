"""How often the corrections raise a false alarm, and how often the intervals hold the truth, by seeded simulation.

Cohorts are drawn from real entropy grids, so cells are as correlated and as skewed as in practice. Groups and
outcomes are drawn at random, so any finding is false.
"""

from collections.abc import Iterator

import numpy as np

import hrv_core as hrv
from benchmarks.common import print_table, real_cohort
from hrv_core._analysis import Analysis
from hrv_core._base import Bools, Cache, Floats
from hrv_core._settings import Settings
from hrv_core._stats import PERMUTATIONS, CoxModel, box_cox, crossings, family_wise_p, log_rank_scores, score_statistic
from hrv_core._stats.groups import GroupStatistic, mayers_rule

COHORTS = 2000


def _outcomes(rng: np.random.Generator, risk: Floats) -> tuple[Floats, Bools]:
    death, end = rng.exponential(3000 * np.exp(-risk)), rng.uniform(400, 1800, risk.size)
    return np.ceil(np.minimum(death, end)), death < end


def group_alarms(rng: np.random.Generator, grid: Floats, test: str, permutations: int) -> tuple[bool, bool]:
    """Whether 60 against 20 recordings differ anywhere, before and after the correction."""
    values, first = grid[rng.permutation(len(grid))[:80]], np.arange(80) < 60
    statistic = GroupStatistic(values, mayers_rule(values, first) if test == "mayer" else test)
    p = statistic.p(first)
    corrected = family_wise_p(lambda rows: statistic(rows)[0], first * 1.0, p, int(rng.integers(2**31)), permutations)
    return bool(np.nanmin(p) < 0.05), bool(np.nanmin(corrected) < 0.05)


def cox_alarms(rng: np.random.Generator, grid: Floats, permutations: int) -> tuple[bool, bool]:
    """`grid` is already transformed, as (cell, record)."""
    time, event = _outcomes(rng, np.zeros(grid.shape[1]))
    p, scores = CoxModel(grid, time, event).fit().p[:, 0], log_rank_scores(time, event)
    corrected = family_wise_p(score_statistic(grid, scores), scores, p, int(rng.integers(2**31)), permutations)
    return bool(np.nanmin(p) < 0.05), bool(np.nanmin(corrected) < 0.05)


def cutoff_alarms(rng: np.random.Generator, size: int) -> tuple[bool, bool]:
    best = hrv.best_cutoff(rng.normal(size=size), *_outcomes(rng, np.zeros(size)))
    return best.p_naive < 0.05, best.p_corrected < 0.05


def crossing_alarms(rng: np.random.Generator, r: Floats, curves: Floats) -> tuple[bool, bool]:
    """Whether the mean curves of 60 and 20 recordings cross, and whether that is called beyond chance."""
    a, b = np.split(curves[rng.permutation(len(curves))[:80]], [60])
    found = crossings.find_crossings(r, a.mean(axis=0), b.mean(axis=0))
    resampled = crossings.resample(a, "mean", rng) - crossings.resample(b, "mean", rng)
    found, _ = crossings.with_uncertainty(found, r, a.mean(axis=0) - b.mean(axis=0), resampled, len(b))
    return bool(found), any(crossing.clear for crossing in found)


def interval_covers(rng: np.random.Generator, ratio: float) -> bool:
    x = rng.normal(size=188)
    fit = hrv.cox(x, *_outcomes(rng, np.log(ratio) * x))
    return fit.hr_low < ratio < fit.hr_high


def _rows() -> Iterator[list[str]]:
    r = np.arange(3, 21) / 50
    analysis = Analysis(real_cohort(), Settings(measure="sampen"), Cache(10**8))
    grid = analysis.measure(r=r, N=range(100, 1201, 100)).values.reshape(188, -1)
    curves, transformed = analysis.changed(measure="apen").measure(r=r).values, box_cox(grid.T).values
    trials = {
        "Heatmap, Mayer's rule": lambda rng: group_alarms(rng, grid, "mayer", PERMUTATIONS),
        "Heatmap, Student's t": lambda rng: group_alarms(rng, grid, "student", PERMUTATIONS),
        "Heatmap, Welch's t": lambda rng: group_alarms(rng, grid, "welch", PERMUTATIONS),
        "Heatmap, Box-Cox and Cox": lambda rng: cox_alarms(rng, transformed, PERMUTATIONS),
        "Best cut-off, 60 subjects": lambda rng: cutoff_alarms(rng, 60),
        "Best cut-off, 188 subjects": lambda rng: cutoff_alarms(rng, 188),
        "Best cut-off, 760 subjects": lambda rng: cutoff_alarms(rng, 760),
        "Flip-flop of ApEn": lambda rng: crossing_alarms(rng, r, curves),
    }
    for seed, (name, trial) in enumerate(trials.items()):
        rng = np.random.default_rng(seed)
        raw, corrected = np.mean([trial(rng) for _ in range(COHORTS)], axis=0)
        yield [name, f"{raw:.1%}", f"{corrected:.1%}"]


if __name__ == "__main__":
    print_table([f"false alarms in {COHORTS:,} cohorts", "uncorrected", "corrected"], _rows())
    generator = np.random.default_rng(100)
    coverage = {ratio: np.mean([interval_covers(generator, ratio) for _ in range(COHORTS)]) for ratio in (1, 1.5, 2)}
    print_table(["true hazard ratio", "95% interval holds it"], ([ratio, f"{s:.1%}"] for ratio, s in coverage.items()))
