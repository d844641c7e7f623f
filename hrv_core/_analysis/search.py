"""A question asked in every cell of a parameter grid, corrected for having asked it so often."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
import pandas as pd

from hrv_core._analysis import notes
from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.result import Result, fixed_text, measures_shown, parameters_text
from hrv_core._cache import digest
from hrv_core._errors import InputError
from hrv_core._measures.registry import MEASURES
from hrv_core._settings.parameters import LABELS, scale_of
from hrv_core._settings.settings import Settings
from hrv_core._stats.multiplicity import PERMUTATIONS, false_discovery_rate
from hrv_core._types import Bools, Floats
from hrv_core._words import capitalised, counted, listed, p_text, permutation_p_text

ALPHA = 0.05

_MOST_POINTS = {"r": 21, "r_f": 21, "n": 11, "n_f": 11, "N": 12, "m": 7}
_LINE_POINTS = {"r": 50, "r_f": 50, "n": 21, "n_f": 21, "N": 24, "m": 7}


@dataclass(frozen=True)
class Effect:
    """An effect size per cell, and what its two directions mean."""

    label: str
    values: Floats
    neutral: float
    above: str
    below: str
    ratio: bool = False

    def direction(self, cell: int) -> str:
        return self.above if self.values.flat[cell] > self.neutral else self.below


@dataclass(frozen=True)
class Answers:
    """Per cell. `effects["effect"]` is the main effect size."""

    test: str
    test_name: str
    p: Floats
    family_wise: Floats
    effects: dict[str, Effect]

    @property
    def nbytes(self) -> int:
        return self.p.nbytes * (2 + len(self.effects))


class Question(Protocol):
    """Whether two groups differ, or whether the measure predicts the outcome."""

    @property
    def analysis(self) -> Analysis:
        """Of the recordings that take part."""

    @property
    def key(self) -> tuple[Any, ...]:
        """Everything but the values that the answers depend on."""

    @property
    def notes(self) -> list[str]: ...

    def claim(self, marker: str) -> str: ...

    def answer(self, values: Floats) -> Answers:
        """For values as (record, cell)."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Search(Result):
    """Arrays run over the cells, row by row. A line plot has a row for each measure."""

    settings: Settings
    x: str
    x_values: list[float]
    y: str  # a parameter, or "measure"
    y_values: list[Any]
    answers: Answers
    fdr: Floats
    survives: Bools
    used: Floats  # recordings with a defined value
    shrunk: Bools

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.y_values), len(self.x_values)

    def cell(self, index: int) -> dict[str, Any]:
        """The settings that make a cell."""
        row, column = divmod(index, len(self.x_values))
        return {self.y: self.y_values[row], self.x: self.x_values[column]}

    def table(self) -> pd.DataFrame:
        cells = pd.DataFrame(map(self.cell, range(self.used.size)))
        effects = {effect.label: effect.values for effect in self.answers.effects.values()}
        p = dict(p_raw=self.answers.p, p_family_wise=self.answers.family_wise, false_discovery_rate=self.fdr)
        return cells.assign(recordings=self.used.astype(int), test=self.answers.test_name, **p, **effects)


def axis_choices(settings: Settings) -> list[str]:
    used = {name for measure in measures_shown(settings) for name in MEASURES[measure].parameters}
    return [name for name in LABELS if name in used]


def chosen_axes(settings: Settings) -> tuple[str, str]:
    """The axes asked for where the measure has them, else its most telling ones. y is "none" for a line plot."""
    choices = axis_choices(settings)
    preferred = [name for name in (("n", "n_f") if settings.measure == "fuzzymen" else ("r", "n")) if name in choices]
    x = settings.x if settings.x in choices else "r" if settings.all_measures else [*preferred, *choices][0]
    if settings.all_measures or settings.y == "none" or len(choices) == 1:
        return x, "none"
    return x, next(name for name in (settings.y, *preferred, *choices) if name in choices and name != x)


def _axis_values(settings: Settings, name: str, most: int) -> list[float]:
    return scale_of(name, settings.r_unit).grid(settings.span_of(name), most)


def _sentence(claim: str, answers: Answers, best_cell: str, best: int) -> str:
    tested, raw, surviving = (
        int(n.sum()) for n in (np.isfinite(answers.p), answers.p < ALPHA, answers.family_wise < ALPHA)
    )
    directions = Counter(map(answers.effects["effect"].direction, np.flatnonzero(answers.family_wise < ALPHA).tolist()))
    split = f" The direction reverses: {listed([f'{words} at {n}' for words, n in directions.most_common()])}."
    return (
        f"{claim} at {surviving:,} of {counted(tested, 'setting')} after correcting for the search, and at {raw:,} "
        f"before.{split * (len(directions) > 1)} The smallest raw p is {p_text(answers.p[best])} (corrected p "
        f"{permutation_p_text(answers.family_wise[best])}), at {best_cell}: "
        f"{answers.effects['effect'].direction(best)}. The correction covers the grid shown, not others you have tried."
    )


def search(question: Question) -> Search:
    analysis = question.analysis
    cohort, settings, measures = analysis.cohort, analysis.settings, measures_shown(analysis.settings)
    x, y = chosen_axes(settings)
    x_values = _axis_values(settings, x, (_LINE_POINTS if y == "none" else _MOST_POINTS)[x])
    y_values: list[Any] = measures if y == "none" else _axis_values(settings, y, _MOST_POINTS[y])
    y = "measure" if y == "none" else y
    measured = analysis.measure(**{y: y_values, x: x_values})
    values = measured.values.reshape(len(cohort.members), -1)
    answers = analysis.cache.get(("answers", digest(values), question.key), lambda: question.answer(values))
    if np.isnan(answers.p).all():
        undefined = " ".join(notes.left_out(cohort, measured)) or "The values do not vary, or too few are at hand."
        raise InputError(f"No cell of this grid can be tested. {undefined}")

    best = int(np.nanargmin(answers.p))
    row, column = divmod(best, len(x_values))
    at_best = settings.changed(**{y: y_values[row], x: x_values[column]})
    best_cell = parameters_text(at_best, (x, y)) + f" for {MEASURES[at_best.measure].label}" * settings.all_measures
    marker = "entropy" if settings.all_measures else MEASURES[settings.measure].label
    used = np.isfinite(values).sum(axis=0)
    return Search(
        title=f"{capitalised(marker)}: {answers.test_name}",
        detail=fixed_text(settings, measures, (x, y)),
        sentence=_sentence(question.claim(marker), answers, best_cell, best),
        notes=(
            *question.notes,
            *notes.left_out(cohort, measured),
            *notes.on_tolerance(replace(analysis, settings=at_best), [at_best.measure], "In the best cell"),
            *notes.on_measures(analysis, measures),
            *notes.on_cohort(analysis),
            f"The family-wise p comes from {PERMUTATIONS:,} permutations with seed {settings.seed}.",
        ),
        simulated=cohort.simulated,
        settings=settings,
        x=x,
        x_values=x_values,
        y=y,
        y_values=y_values,
        answers=answers,
        fdr=false_discovery_rate(answers.p),
        survives=answers.family_wise < ALPHA,
        used=used,
        shrunk=used < len(values),
    )
