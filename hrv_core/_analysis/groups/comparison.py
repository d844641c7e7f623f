"""Whether two groups differ: over a grid, and at one setting."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from hrv_core._analysis import Analysis, Answers, Effect, Result, fixed_text, notes, search
from hrv_core._base import Floats, InputError, LackError, number, p_text
from hrv_core._data import Cohort
from hrv_core._measures import MEASURES
from hrv_core._settings import Settings
from hrv_core._stats import TESTS, GroupStatistic, effect_sizes, family_wise_p, mayers_rule, moments


def chosen_two(cohort: Cohort, settings: Settings) -> tuple[str, str]:
    if len(cohort.groups) < 2:
        raise LackError(
            "groups", "A comparison needs two groups.", "Give the recordings their groups on the Data page."
        )
    first = settings.first if settings.first in cohort.groups else cohort.groups[0]
    others = [group for group in cohort.groups if group != first]
    return first, settings.second if settings.second in others else others[0]


class Comparison:
    def __init__(self, analysis: Analysis) -> None:
        self.first, self.second = chosen_two(analysis.cohort, analysis.settings)
        groups = analysis.cohort.group_of
        self.analysis = analysis.only((groups == self.first) | (groups == self.second))
        self.in_first = self.analysis.cohort.group_of == self.first
        if min(self.in_first.sum(), (~self.in_first).sum()) < 2:
            raise InputError(f"A test needs at least two recordings in each of {self.first} and {self.second}.")
        self.notes: list[str] = []

    @property
    def key(self) -> tuple[Any, ...]:
        settings = self.analysis.settings
        return self.first, self.second, self.in_first.tobytes(), settings.test, settings.seed

    def claim(self, label: str | None) -> str:
        return f"{self.first} and {self.second} differ in {label or 'entropy'}"

    def answer(self, values: Floats) -> Answers:
        settings = self.analysis.settings
        test = mayers_rule(values, self.in_first) if settings.test == "mayer" else settings.test
        statistic = GroupStatistic(values, test)
        p = statistic.p(self.in_first)
        corrected = family_wise_p(lambda rows: statistic(rows)[0], self.in_first.astype(float), p, settings.seed)
        sizes = effect_sizes(values, self.in_first)
        directions = f"higher in {self.first}", f"higher in {self.second}"
        auc, g = (
            Effect("AUC", sizes.auc, 0.5, *directions, mirrored=True),
            Effect("Hedges' g", sizes.hedges_g, 0, *directions),
        )
        name = f"{TESTS[test]}, chosen by Mayer's rule" if settings.test == "mayer" else TESTS[test]
        return Answers(test, name, p, corrected, {"effect": auc, "g": g})


@dataclass(frozen=True, kw_only=True, eq=False)
class Distributions(Result):
    label: str
    cohort: Cohort
    groups: tuple[str, ...]
    values: Floats

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"recording": self.cohort.names, "group": self.cohort.group_of, self.label: self.values})


def distributions(comparison: Comparison, test: str, cell: dict[str, Any]) -> Distributions:
    """The two groups at the sliders' settings, changed by those of `cell`."""
    analysis, first = comparison.analysis.changed(**cell), comparison.in_first
    settings, measured = analysis.settings, analysis.measure()
    values, label = measured.values[:, None], MEASURES[settings.measure].label
    means = []
    for name, group in ((comparison.first, values[first]), (comparison.second, values[~first])):
        count, mean, variance = (float(part[0]) for part in moments(group))
        spread = f" ± {number(variance**0.5)}" if count > 1 else ""
        means.append(f"{number(mean)}{spread} in {name} (n = {count:.0f})")
    p, auc = GroupStatistic(values, test).p(first)[0], effect_sizes(values, first).auc[0]
    remarks = notes.left_out(analysis.cohort, measured)
    if cell:
        remarks += notes.on_tolerance(analysis, [settings.measure], "In this cell")
    return Distributions(
        title=f"{label} of each recording",
        detail=fixed_text(settings, [settings.measure]),
        sentence=f"Mean ± SD is {' and '.join(means)}. AUC {number(auc)}; raw p {p_text(p)} ({TESTS[test]}).",
        notes=tuple(remarks),
        simulated=analysis.cohort.simulated,
        label=MEASURES[settings.measure].with_unit,
        cohort=analysis.cohort,
        groups=(comparison.first, comparison.second),
        values=measured.values,
    )


def distributions_at_sliders(comparison: Comparison) -> Distributions:
    """By the test that the heatmap takes."""
    return distributions(comparison, search(comparison).answers.test, {})
