"""The questions that a grid can be asked about groups: whether they differ, or whether a measure follows a column."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hrv_core._analysis import ALPHA, Analysis, Answers, Caution, Effect, column_values, design_of, notes
from hrv_core._analysis.groups.spreads import on_spreads
from hrv_core._analysis.groups.standing import standing
from hrv_core._base import Floats, InputError, LackError, counted, digest, listed, with_article
from hrv_core._data import Cohort
from hrv_core._settings import Settings
from hrv_core._stats import (
    PERMUTATIONS,
    Tested,
    arrange,
    compare_groups,
    crossings,
    effect_sizes,
    lost_groups,
    moments,
    relate,
    tidy,
    trend,
)
from hrv_core._subjects import natural_order

MOST_GROUPS = 6


def require_groups(cohort: Cohort) -> None:
    if len(cohort.groups) < 2:
        raise LackError(
            "groups", "A comparison needs two groups.", "Give the recordings their groups on the Data page."
        )


def chosen_two(cohort: Cohort, settings: Settings) -> tuple[str, str]:
    require_groups(cohort)
    first = settings.first if settings.first in cohort.groups else cohort.groups[0]
    others = [group for group in cohort.groups if group != first]
    return first, settings.second if settings.second in others else others[0]


def chosen_groups(cohort: Cohort, settings: Settings, most: int | None = MOST_GROUPS) -> list[str]:
    return ([group for group in cohort.groups if group in settings.groups] or cohort.groups)[:most]


def _directions(effect: Floats, above: str, below: str) -> list[str]:
    return [above if value > 0 else below for value in effect]


class Comparison:
    """Whether groups differ, or with `trend`, whether the measure rises or falls along them. By default, two."""

    def __init__(self, analysis: Analysis, groups: Sequence[str] = (), trend: bool = False) -> None:
        groups = groups or chosen_two(analysis.cohort, analysis.settings)
        self.design = design_of(analysis, groups, analysis.settings.adjust)
        self.analysis, self.notes, self.groups = self.design.analysis, self.design.notes, self.design.groups
        self.trend = trend and len(groups) > 2
        self.first, self.second = groups[:2]
        self.in_first = self.analysis.cohort.group_of == self.first
        small = [group for group in groups if (self.analysis.cohort.group_of == group).sum() < 2]
        if small:
            raise InputError(f"A test needs at least two recordings in each group, and {listed(small)} has fewer.")

    @property
    def key(self) -> tuple[Any, ...]:
        return self.design.key, self.trend, self.analysis.settings.test, self.analysis.settings.seed

    @property
    def along(self) -> str:
        return f"from {self.groups[0]} to {self.groups[-1]}"

    def claim(self, label: str) -> str:
        if self.trend:
            return f"trend in {label} {self.along}"
        return f"difference in {label} between {listed(self.groups, MOST_GROUPS)}"

    def auc(self, values: Floats) -> Floats:
        """The chance that the first group has the higher value. Paired, that is within a person."""
        if not self.design.paired:
            return effect_sizes(values, self.in_first).auc
        first, second = self.design.by_group(tidy(values))
        _, share, _ = moments((np.sign(first - second) + 1) / 2)
        return share

    def _standing(self, values: Floats, tested: Tested) -> list[str]:
        if self.design.adjusted_for:  # the highest as measured need not be the highest once adjusted
            return ["differs between the groups" for _ in range(values.shape[1])]
        centre = "median" if tested.test == "ranksum" else "mean"
        centres = np.array([crossings.centre_of(rows, centre) for rows in self.design.by_group(values)])
        return standing(centres, self.groups, tested.p_corrected < ALPHA)

    def _suitability(self, values: Floats, tested: Tested, searched: bool) -> tuple[str, ...]:
        sample = arrange(values, self.design.layout)
        remarks = lost_groups(sample, self.groups)
        if self.analysis.brief and not searched:  # a search's answers are kept, for the page too
            return tuple(remarks)
        # Welch's own p allows for unequal spreads. The shuffles that correct it for a search do not.
        if tested.test != "welch" or (searched and tested.shuffles_labels):
            remarks += on_spreads(sample, self.groups, tested, self.trend)
        return tuple(remarks)

    def tested(self, values: Floats, test: str, permutations: int) -> Tested:
        """`test` stands in for the settings' own, but `auto` stays the way to compare means once it is chosen."""
        settings = self.analysis.settings
        if not test or (test == "student" and settings.test == "auto"):
            test = settings.test
        ask = trend if self.trend else compare_groups
        tested = ask(values, self.design.layout, test, settings.seed, permutations)
        rule = ", chosen by Mayer's rule" if test == "mayer" else ""
        return replace(tested, name=tested.name + self.design.adjustment + rule)

    def answer(self, values: Floats, test: str = "", permutations: int = PERMUTATIONS) -> Answers:
        tested = self.tested(values, test, permutations)
        if self.trend:
            effects = {"effect": Effect(tested.effect_name, tested.effect, 0, "rises", "falls")}
            directions = _directions(tested.effect, f"rises {self.along}", f"falls {self.along}")
        elif len(self.groups) > 2:
            effects = {"effect": Effect(tested.effect_name, tested.effect, 0, "", "")}
            directions = self._standing(values, tested)
        else:
            words = f"higher in {self.first}", f"higher in {self.second}"
            effects, sign = {"effect": Effect(tested.effect_name, tested.effect, 0, *words)}, tested.effect
            if not self.design.adjusted_for:
                auc = self.auc(values)
                effects = {"effect": Effect("AUC", auc, 0.5, *words, mirrored=True), "g": effects["effect"]}
                if tested.test == "ranksum":  # an outlier can turn the means against the ranks
                    sign = np.where(auc == 0.5, sign, auc - 0.5)
            directions = _directions(
                sign, f"is {words[0]} than in {self.second}", f"is {words[1]} than in {self.first}"
            )
        remarks = self._suitability(values, tested, searched=permutations > 0)
        p = tested.p, tested.p_corrected
        return Answers(tested.test, tested.name, *p, effects, directions, tested.resampling, notes=remarks)

    def methods(self, test_name: str) -> str:
        asked = f"A trend along {listed(self.groups, 12)} was tested" if self.trend else "They were compared"
        text = f"{self.design.methods} {asked} by {with_article(test_name)}"
        if "Mayer's rule" in test_name:
            text += " (Mayer 2014: ranks, unless Lilliefors' test at 0.05 finds the values normal in every cell)"
        return f"{text}."


class Association:
    """Whether the measure follows a column of numbers, such as age."""

    def __init__(self, analysis: Analysis) -> None:
        self.column = analysis.settings.against
        x = column_values(analysis, self.column)
        if x is None:
            raise InputError(f"This cohort has no column of numbers called “{self.column}”.")
        known, adjust = np.isfinite(x), [name for name in analysis.settings.adjust if name != self.column]
        self.design = design_of(analysis.only(known), (), adjust)
        self.analysis, self.notes = self.design.analysis, self.design.notes
        if not known.all():
            self.notes.append(Caution(f"{notes.recordings_named(analysis.cohort, ~known)} left out: no {self.column}."))
        taking_part = set(self.analysis.cohort.members)
        self.x = x[[member in taking_part for member in analysis.cohort.members]]
        if self.x.size < 4 or np.ptp(self.x) == 0:
            raise InputError(f"A correlation needs at least four recordings, which differ in “{self.column}”.")

    @property
    def key(self) -> tuple[Any, ...]:
        return self.design.key, self.column, digest(self.x), self.analysis.settings.seed

    def claim(self, label: str) -> str:
        return f"link between {label} and {self.column}"

    def answer(self, values: Floats, test: str = "", permutations: int = PERMUTATIONS) -> Answers:
        tested = relate(values, self.x, self.design.covariates, self.analysis.settings.seed, permutations)
        effects = {"effect": Effect(tested.effect_name, tested.effect, 0, "rises", "falls")}
        directions = _directions(tested.effect, f"rises with {self.column}", f"falls with {self.column}")
        name = tested.name + self.design.adjustment
        return Answers(tested.test, name, tested.p, tested.p_corrected, effects, directions, tested.resampling)

    def methods(self, test_name: str) -> str:
        return f"The measure was related to {self.column} in {counted(self.x.size, 'recording')} by {test_name}."


def question_of(analysis: Analysis) -> Comparison | Association:
    """What the settings ask. Where they do not say, that is whether the first two groups differ."""
    cohort, settings = analysis.cohort, analysis.settings
    if settings.against:
        return Association(analysis)
    if settings.compare in ("auto", "two"):
        return Comparison(analysis)
    require_groups(cohort)
    groups = chosen_groups(cohort, settings, None)
    return Comparison(analysis, groups if len(groups) > 1 else cohort.groups, settings.compare == "trend")


def with_every_group(analysis: Analysis) -> Analysis:
    """Where the settings do not say: all groups at once, in the order that their names show."""
    settings = analysis.settings
    order = settings.order or natural_order(analysis.whole.groups) or ()
    names_two = settings.first or settings.second
    compare = "all" if settings.compare == "auto" and not names_two else settings.compare
    return analysis.changed(order=order, compare=compare)


def plain_question(analysis: Analysis) -> Comparison | Association:
    return question_of(with_every_group(analysis))
