"""The false-alarm benchmark's rows for data that break a test's assumptions, each with its power.

A trial takes a generator and the size of a true effect. It gives the share of its single tests that are below 0.05,
and whether anything survives the correction.
"""

import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.cohorts import (
    FEWER_PERMUTATIONS,
    LENGTHS,
    Study,
    confounded,
    drawn,
    independent,
    is_chosen,
    moved,
    outcomes,
    real_grid,
    repeated,
)
from benchmarks.common import print_table
from hrv_core._base import Floats
from hrv_core._data import Recording
from hrv_core._datasets import uploaded_dataset
from hrv_core._stats import (
    adjusted_cox_search,
    arrange,
    compare_groups,
    cutoffs,
    moments,
    ranks,
    searched_cutoff,
    trend,
    unequal_spreads,
)
from hrv_core._subjects import Columns, join, read_subject_table

COHORTS, COHORTS_FOR_POWER = 1000, 200

Found = tuple[float, bool]
Maker = Callable[[np.random.Generator], Study]


class Row(NamedTuple):
    trial: Callable[[np.random.Generator, float], Found]
    effect: float  # on the last group, in the others' SD; for survival, the hazard ratio per SD


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


def _found(p: Floats, corrected: Floats) -> Found:
    """A cohort that gets no answer raises no alarm, and so lowers the power."""
    return (p < 0.05).sum() / max(np.isfinite(p).sum(), 1), bool((corrected <= 0.05).any())


def groups_found(rng: np.random.Generator, effect: float, study: Maker, test: str, how: str = "") -> Found:
    """`how` is "trend", or "ranks" for the values' ranks."""
    values, layout = study(rng)
    last = layout.groups == layout.groups.max()
    values = values + effect * last[:, None] * np.sqrt(moments(values[~last])[2])
    ask = trend if how == "trend" else compare_groups
    tested = ask(ranks(values) if how == "ranks" else values, layout, test, _seed(rng), FEWER_PERMUTATIONS)
    return _found(tested.p, tested.p_corrected)


def shortened(rng: np.random.Generator, study: Maker, steps: int) -> Study:
    """The cells run through `steps` lengths again and again. The last group's recordings end anywhere from a third."""
    values, layout = study(rng)
    reach = np.where(layout.groups == layout.groups.max(), rng.integers(steps // 3, steps + 1, len(values)), steps)
    return np.where(np.arange(values.shape[1]) % steps < reach[:, None], values, np.nan), layout


def cutoff_found(rng: np.random.Generator, ratio: float, size: int, events: int) -> Found:
    """Follow-up ends with that many events."""
    x = rng.normal(size=size)
    death, end = rng.exponential((ratio or 1) ** -x), rng.uniform(0.25, 1, size)
    end *= np.sort(death / end)[events - 1] * (1 + 1e-9)
    correction = partial(cutoffs.correction, seed=_seed(rng), permutations=FEWER_PERMUTATIONS)
    subjects = x, np.minimum(death, end), death < end
    best = searched_cutoff(*subjects, cutoffs.profile(*subjects), correction)
    return best.p_naive < 0.05, best.p_corrected <= 0.05


def empty_category_found(rng: np.random.Generator, ratio: float, grid: Floats, size: int) -> Found:
    """Four categories move the marker and the hazard. One, which may be the reference, has no events."""
    level = rng.permutation(size) % 4
    markers = drawn(rng, grid, size)
    own = np.nan_to_num((markers - np.nanmean(markers, axis=0)) / np.nanstd(markers, axis=0))
    time, event = outcomes(rng, level / 3 + np.log(ratio or 1) * own[:, grid.shape[1] // 2])
    event &= level != rng.integers(4)
    terms = (level == np.arange(1, 4)[:, None]).astype(np.float64)
    fits, corrected = adjusted_cox_search(
        moved(markers, level / 2).T, time, event, terms, _seed(rng), FEWER_PERMUTATIONS
    )
    return _found(fits.p[:, 0], corrected)


def by_diabetes(grid: Floats) -> Maker:
    """The groups as a subject table gives them, with "None" last."""
    kinds = np.repeat(["Type 1", "Type 2", "None"], [15, 25, 40])
    text = "id,diabetes\n" + "".join(f"p{k},{kind}\n" for k, kind in enumerate(kinds))
    cohort = uploaded_dataset(Recording(f"p{k}", np.array([800.0, 810 + k])) for k in range(kinds.size)).cohort
    cohort = join(cohort, read_subject_table("table.csv", text.encode()), Columns("id", "diabetes")).cohort
    sizes = tuple(int((cohort.group_of == kind).sum()) for kind in dict.fromkeys(kinds))
    return partial(independent, grid=grid, sizes=sizes)


def _spread_row(
    grid: Floats,
    sizes: tuple[int, ...],
    spread: float,
    test: str = "auto",
    how: str = "",
    study: Callable[..., Study] = independent,
) -> Row:
    """The true effect is four standard errors of the difference between the first group and the last."""
    maker = partial(study, grid=grid, sizes=sizes, spread=spread)
    effect = round(4 * (1 / sizes[0] + spread**2 / sizes[-1]) ** 0.5, 1)
    return Row(partial(groups_found, study=maker, test=test, how=how), effect)


def _spread_rows(grids: dict[str, Floats]) -> Iterator[tuple[str, Row]]:
    for sizes, spread in (((111, 29), 1.5), ((60, 15), 2), ((40, 10), 3), ((20, 6), 2)):
        for values, grid in grids.items():
            name = f"Spread: {sizes[0]} against {sizes[1]}, {spread:g} times the SD, {values}, `auto`"
            yield name, _spread_row(grid, sizes, spread)
    skewed, symmetric, three = grids["ApEn"], grids["symmetric"], (40, 25, 10)
    for test in ("student", "welch", "ranksum"):
        yield f"Spread: 60 against 15, 2 times the SD, ApEn, `{test}`", _spread_row(skewed, (60, 15), 2, test)
    yield from {
        "Spread: 5 against 4, 2 times the SD, symmetric, `auto`": _spread_row(symmetric, (5, 4), 2),
        "Spread: 40, 25 and 10, 3 times the SD, ApEn, `auto`": _spread_row(skewed, three, 3),
        "Spread: the same as a trend, `auto`": _spread_row(skewed, three, 3, how="trend"),
        "Spread: adjusted, 40 against 10, 3 times the SD, ApEn, `auto`": _spread_row(
            skewed, (40, 10), 3, study=confounded
        ),
        "Spread: 60 against 15, 2 times the SD, symmetric, `auto` on ranks": _spread_row(
            symmetric, (60, 15), 2, how="ranks"
        ),
    }.items()
    for sizes in ((20, 20), (8, 8), (20, 6), (5, 4)):
        for test in ("student", "auto"):
            yield (
                f"Equal spreads: {sizes[0]} against {sizes[1]}, SampEn, `{test}`",
                _spread_row(grids["SampEn"], sizes, 1, test),
            )


def _shorter_rows(grid: Floats, steps: int) -> Iterator[tuple[str, Row]]:
    every = ("welch", "auto", "student", "ranksum")
    designs = {
        "60 against 20": (partial(independent, grid=grid, sizes=(60, 20)), every, 0.8),
        "30 against 6": (partial(independent, grid=grid, sizes=(30, 6)), ("welch",), 1.4),
        "40, 25 and 15": (partial(independent, grid=grid, sizes=(40, 25, 15)), ("welch",), 0.9),
        "adjusted, 60 against 20": (partial(confounded, grid=grid, sizes=(60, 20)), ("welch",), 0.8),
        "16 pairs": (partial(repeated, grid=grid, persons=16, k=2), ("welch",), 0.6),
    }
    for name, (study, tests, effect) in designs.items():
        for test in tests:
            trial = partial(groups_found, study=partial(shortened, study=study, steps=steps), test=test)
            yield f"Shorter: {name}, `{test}`", Row(trial, effect)


def rows(sampen: Floats, apen: Floats, fuzzymen: Floats, steps: int) -> dict[str, Row]:
    """SampEn's cells run through `steps` lengths for each r."""
    centred = apen - apen.mean(axis=0)
    grids = {"symmetric": np.vstack([centred, -centred]), "SampEn": sampen, "ApEn": apen, "FuzzyMEn": fuzzymen}
    found = dict([*_spread_rows(grids), *_shorter_rows(sampen, steps)])
    for size, events in ((20, 6), (20, 15), (40, 30), (99, 30), (100, 10), (100, 80), (400, 3)):
        trial = partial(cutoff_found, size=size, events=events)
        found[f"Cut-off: {size} subjects, {events} events"] = Row(trial, 3 if events < 30 else 2)
    trial = partial(empty_category_found, grid=sampen[:, steps // 2 :: 3], size=60)
    found["Category without events: Cox, 60 subjects"] = Row(trial, 2)
    found["Category “None”: 15, 25 and 40, `auto`"] = Row(
        partial(groups_found, study=by_diabetes(sampen), test="auto"), 0.7
    )
    return found


def spreads_warned(rng: np.random.Generator, study: Maker) -> bool:
    """Whether Student's test gets the caution."""
    spreads = unequal_spreads(arrange(*study(rng)), by_ranks=False, ordered=False)
    return bool(spreads.too_bold.any() or spreads.too_timid.any())


def _generator(name: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))


def _measured(name: str, row: Row) -> list[str]:
    rng = _generator(name)
    single, corrected = np.mean([row.trial(rng, 0) for _ in range(COHORTS)], axis=0)
    power = np.mean([row.trial(rng, row.effect)[1] for _ in range(COHORTS_FOR_POWER)])
    return [name, f"{single:.1%}", f"{corrected:.1%}", f"{row.effect:g}", f"{power:.0%}"]


def _warned(name: str, study: Maker) -> list[str]:
    rng = _generator(name)
    return [name, f"{np.mean([spreads_warned(rng, study) for _ in range(COHORTS // 2)]):.0%}"]


def main(words: list[str]) -> None:
    """On every fourth r, and every third cell of FuzzyMEn."""
    sampen, apen = (
        real_grid(name).reshape(188, -1, len(LENGTHS))[:, ::4].reshape(188, -1) for name in ("sampen", "apen")
    )
    chosen = rows(sampen, apen, real_grid("fuzzymen")[:, ::3], len(LENGTHS))
    header = [f"false alarms in {COHORTS:,} cohorts", "one test", "corrected", "true effect", "power"]
    print_table(header, (_measured(name, row) for name, row in chosen.items() if is_chosen(name, words)))

    studies = {
        f"Caution: {sizes[0]} against {sizes[1]}, {spread:g} times the SD": partial(
            independent, grid=apen, sizes=sizes, spread=spread
        )
        for sizes in ((111, 29), (40, 10))
        for spread in (1, 1.5, 2)
    }
    print_table(
        ["ApEn, `student`", "warned"], (_warned(*each) for each in studies.items() if is_chosen(each[0], words))
    )
