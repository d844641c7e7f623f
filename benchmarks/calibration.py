"""How often the corrections raise a false alarm, and how often the intervals hold the truth, by seeded simulation.

Cohorts are drawn from real entropy grids, so cells are as correlated and as skewed as in practice. Groups and
outcomes are drawn at random, so any finding is false. Where there is a confounder, it moves both the values and the
groups or outcomes. Words on the command line choose the rows whose names hold one of them.
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import hrv_core as hrv
from benchmarks import pitfalls
from benchmarks.cohorts import (
    FEWER_PERMUTATIONS,
    R,
    Study,
    confounded,
    drawn,
    independent,
    is_chosen,
    moved,
    outcomes,
    real_analysis,
    real_grid,
    repeated,
)
from benchmarks.common import print_table
from hrv_core._base import Floats
from hrv_core._stats import (
    PERMUTATIONS,
    CoxModel,
    Layout,
    adjusted_cox_search,
    box_cox,
    compare_groups,
    crossings,
    family_wise_p,
    log_rank_scores,
    relate,
    score_statistic,
    trend,
)

COHORTS = 2000
COHORTS_A_DESIGN = 1000

Alarms = tuple[bool, bool]
Trial = Callable[[np.random.Generator], Alarms]


def group_alarms(rng: np.random.Generator, grid: Floats, test: str, permutations: int) -> tuple[bool, bool]:
    """Whether 60 against 20 recordings differ anywhere, before and after the correction."""
    values, layout = grid[rng.permutation(len(grid))[:80]], Layout(np.repeat([0, 1], [60, 20]))
    found = compare_groups(values, layout, test, int(rng.integers(2**31)), permutations)
    return bool(np.nanmin(found.p) < 0.05), bool(np.nanmin(found.p_corrected) < 0.05)


def cox_alarms(rng: np.random.Generator, grid: Floats, permutations: int) -> tuple[bool, bool]:
    """`grid` is already transformed, as (cell, record)."""
    time, event = outcomes(rng, np.zeros(grid.shape[1]))
    p, scores = CoxModel(grid, time, event).fit().p[:, 0], log_rank_scores(time, event)
    corrected = family_wise_p(score_statistic(grid, scores), scores, p, int(rng.integers(2**31)), permutations)
    return bool(np.nanmin(p) < 0.05), bool(np.nanmin(corrected) < 0.05)


def _alarms(p: Floats, corrected: Floats) -> Alarms:
    return bool((p < 0.05).any()), bool((corrected <= 0.05).any())  # 199 resamples can give exactly 0.05


def design_alarms(
    rng: np.random.Generator, study: Callable[..., Study], test: str, ordered: bool = False, shift: float = 0
) -> Alarms:
    """With a `shift`, in SD, of the last group, the alarms are true."""
    values, layout = study(rng)
    if shift:
        values = moved(values, np.where(layout.groups == layout.groups.max(), shift, 0))
    question = trend if ordered else compare_groups
    tested = question(values, layout, test, int(rng.integers(2**31)), FEWER_PERMUTATIONS)
    return _alarms(tested.p, tested.p_corrected)


def correlation_alarms(rng: np.random.Generator, grid: Floats, adjusted: bool) -> Alarms:
    values, x, covariates = drawn(rng, grid, 80), rng.normal(size=80), None
    if adjusted:
        confounder = rng.normal(size=80)
        values, x, covariates = moved(values, confounder / 2), x + confounder, confounder[:, None]
    tested = relate(values, x, covariates, int(rng.integers(2**31)), FEWER_PERMUTATIONS)
    return _alarms(tested.p, tested.p_corrected)


def adjusted_cox_alarms(rng: np.random.Generator, grid: Floats, size: int) -> Alarms:
    """Each SD of the confounder doubles the hazard, and moves the marker by one of its own."""
    confounder = rng.normal(size=size)
    markers = moved(drawn(rng, grid, size), confounder).T
    time, event = outcomes(rng, np.log(2) * confounder)
    seed = int(rng.integers(2**31))
    fits, corrected = adjusted_cox_search(markers, time, event, confounder[None], seed, FEWER_PERMUTATIONS)
    return _alarms(fits.p[:, 0], corrected)


def paired_crossing_alarms(rng: np.random.Generator, r: Floats, curves: Floats) -> Alarms:
    values, _ = repeated(rng, curves, 16, 2)
    a, b = values[::2], values[1::2]
    found = crossings.find_crossings(r, a.mean(axis=0), b.mean(axis=0))
    first, second = crossings.resample_paired([a, b], "mean", rng)
    bootstrap = a.mean(axis=0) - b.mean(axis=0), first - second
    found, _ = crossings.with_uncertainty(found, r, *bootstrap, crossings.beyond_chance(*bootstrap, len(b)))
    return bool(found), any(crossing.clear for crossing in found)


def design_trials(grid: Floats) -> dict[str, Trial]:
    """For a grid as (record, cell)."""
    normal, every = ("student", "ranksum"), ("student", "welch", "ranksum", "auto")
    models = ("student", "ranksum", "auto")
    three = partial(independent, grid=grid, sizes=(40, 25, 15))
    visits = partial(repeated, grid=grid, persons=16, k=3)
    designs = {
        "60 against 20": (partial(independent, grid=grid, sizes=(60, 20)), ("auto",)),
        "8 against 8": (partial(independent, grid=grid, sizes=(8, 8)), ("auto",)),
        "111 against 29 with 1.5 times the SD": (partial(independent, grid=grid, sizes=(111, 29), spread=1.5), every),
        "16 pairs": (partial(repeated, grid=grid, persons=16, k=2), normal),
        "Three groups": (three, every),
        "Three groups, the smallest with 1.5 times the SD": (partial(three, spread=1.5), ("student", "auto")),
        "Trend over three groups": (three, models),
        "16 persons three times": (visits, normal),
        "Trend within 16 persons": (visits, normal),
        "Adjusted, 60 against 20": (partial(confounded, grid=grid, sizes=(60, 20)), models),
        "Adjusted, the 20 with 1.5 times the SD": (partial(confounded, grid=grid, sizes=(60, 20), spread=1.5), models),
        "Adjusted, three groups": (partial(confounded, grid=grid, sizes=(40, 25, 15)), models),
        "Adjusted, 16 pairs": (partial(repeated, grid=grid, persons=16, k=2, confounded=True), normal),
    }
    trials: dict[str, Trial] = {}
    for name, (study, tests) in designs.items():
        for test in tests:
            trials[f"{name}, `{test}`"] = partial(design_alarms, study=study, test=test, ordered="Trend" in name)
    trials["Correlation"] = partial(correlation_alarms, grid=grid, adjusted=False)
    trials["Partial correlation"] = partial(correlation_alarms, grid=grid, adjusted=True)
    transformed = box_cox(grid.T).values.T
    for size in (60, len(grid)):
        trials[f"Adjusted Cox, {size} subjects"] = partial(adjusted_cox_alarms, grid=transformed, size=size)
    return trials


def cutoff_alarms(rng: np.random.Generator, size: int) -> tuple[bool, bool]:
    best = hrv.best_cutoff(rng.normal(size=size), *outcomes(rng, np.zeros(size)))
    return best.p_naive < 0.05, best.p_corrected < 0.05


def crossing_alarms(rng: np.random.Generator, r: Floats, curves: Floats) -> tuple[bool, bool]:
    """Whether the mean curves of 60 and 20 recordings cross, and whether that is called beyond chance."""
    a, b = np.split(curves[rng.permutation(len(curves))[:80]], [60])
    found = crossings.find_crossings(r, a.mean(axis=0), b.mean(axis=0))
    resampled = crossings.resample(a, "mean", rng) - crossings.resample(b, "mean", rng)
    bootstrap = a.mean(axis=0) - b.mean(axis=0), resampled
    found, _ = crossings.with_uncertainty(found, r, *bootstrap, crossings.beyond_chance(*bootstrap, len(b)))
    return bool(found), any(crossing.clear for crossing in found)


def interval_covers(rng: np.random.Generator, ratio: float) -> bool:
    x = rng.normal(size=188)
    fit = hrv.cox(x, *outcomes(rng, np.log(ratio) * x))
    return fit.hr_low < ratio < fit.hr_high


def _rows(trials: dict[str, Trial], cohorts: int, words: list[str]) -> Iterator[list[str]]:
    for seed, (name, trial) in enumerate(trials.items()):
        if is_chosen(name, words):
            rng = np.random.default_rng(seed)
            raw, corrected = np.mean([trial(rng) for _ in range(cohorts)], axis=0)
            yield [name, f"{raw:.1%}", f"{corrected:.1%}"]


def main(words: list[str]) -> None:
    grid = real_grid("sampen")
    curves, transformed = real_analysis().changed(measure="apen").measure(r=R).values, box_cox(grid.T).values
    trials: dict[str, Trial] = {
        "Heatmap, Mayer's rule": lambda rng: group_alarms(rng, grid, "mayer", PERMUTATIONS),
        "Heatmap, Student's t": lambda rng: group_alarms(rng, grid, "student", PERMUTATIONS),
        "Heatmap, Welch's t": lambda rng: group_alarms(rng, grid, "welch", PERMUTATIONS),
        "Heatmap, Box-Cox and Cox": lambda rng: cox_alarms(rng, transformed, PERMUTATIONS),
        "Best cut-off, 60 subjects": lambda rng: cutoff_alarms(rng, 60),
        "Best cut-off, 188 subjects": lambda rng: cutoff_alarms(rng, 188),
        "Best cut-off, 760 subjects": lambda rng: cutoff_alarms(rng, 760),
        "Flip-flop of ApEn": lambda rng: crossing_alarms(rng, R, curves),
    }
    trials["Flip-flop of ApEn, 16 pairs"] = lambda rng: paired_crossing_alarms(rng, R, curves)
    print_table([f"false alarms in {COHORTS:,} cohorts", "uncorrected", "corrected"], _rows(trials, COHORTS, words))
    header = [f"false alarms in {COHORTS_A_DESIGN:,} cohorts", "uncorrected", "corrected"]
    print_table(header, _rows(design_trials(grid), COHORTS_A_DESIGN, words))

    study = partial(independent, grid=grid, sizes=(60, 20))
    powers: dict[str, Trial] = {
        f"Power of `{test}`": partial(design_alarms, study=study, test=test, shift=0.7)
        for test in ("student", "welch", "ranksum", "auto")
    }
    print_table(["60 against 20, 0.7 SD apart", "uncorrected", "corrected"], _rows(powers, COHORTS_A_DESIGN, words))

    pitfalls.main(words)

    if is_chosen("true hazard ratio", words):
        rng = np.random.default_rng(100)
        coverage = {ratio: np.mean([interval_covers(rng, ratio) for _ in range(COHORTS)]) for ratio in (1, 1.5, 2)}
        rows = ([ratio, f"{share:.1%}"] for ratio, share in coverage.items())
        print_table(["true hazard ratio", "95% interval holds it"], rows)


if __name__ == "__main__":
    main(sys.argv[1:])
