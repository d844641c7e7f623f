"""A question asked in every cell of a parameter grid, corrected for having asked it so often."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hrv_core._analysis import notes
from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.answers import Answers, Question
from hrv_core._analysis.doubtful import doubts
from hrv_core._analysis.few_points import on_few_points
from hrv_core._analysis.gaps import on_gaps
from hrv_core._analysis.lengths import available, range_up_to, usual_length
from hrv_core._analysis.result import Caution, Result, fixed_text, measures_shown, parameters_text, value_text
from hrv_core._analysis.small_r import SELF_MATCHED, UNRESOLVED, larger_r, on_tolerance
from hrv_core._base import Bools, Floats, InputError, counted, digest, listed, p_text, permutation_p_text, run_all
from hrv_core._measures import MEASURES, parameters_of
from hrv_core._settings import LABELS, SYMBOLS, Settings, scale_of
from hrv_core._stats import PERMUTATIONS, false_discovery_rate

ALPHA = 0.05

_ALL_FIVE = "entropy"
_MOST_POINTS = {"r": 21, "r_f": 21, "n": 11, "n_f": 11, "N": 12, "m": 7, "scale": 20}
_LINE_POINTS = {"r": 50, "r_f": 50, "n": 21, "n_f": 21, "N": 24, "m": 7, "scale": 20}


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
    survives: Bools  # the correction, and is not set aside
    unresolved: Bools  # set aside, as r is below the time resolution
    self_matched: Bools  # set aside, of the rest, as little but self-matches remain
    best: int | None  # the cell with the smallest p, of those that are not set aside
    used: Floats  # recordings with a defined value
    shrunk: Bools

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.y_values), len(self.x_values)

    def cell(self, index: int) -> dict[str, Any]:
        """The settings that make a cell."""
        row, column = divmod(index, len(self.x_values))
        return {self.y: self.y_values[row], self.x: self.x_values[column]}

    @property
    def best_cell(self) -> dict[str, Any]:
        return {} if self.best is None else self.cell(self.best)

    @property
    def set_aside(self) -> list[str]:
        """For each cell, why it does not count towards the answer, or nothing."""
        return np.select([self.unresolved, self.self_matched], [UNRESOLVED, SELF_MATCHED], "").tolist()

    def table(self) -> pd.DataFrame:
        cells = pd.DataFrame(map(self.cell, range(self.used.size)))
        effects = {effect.label: effect.values for effect in self.answers.effects.values()}
        p = dict(p_raw=self.answers.p, p_family_wise=self.answers.family_wise, false_discovery_rate=self.fdr)
        cells = cells.assign(recordings=self.used.astype(int), test=self.answers.test_name, **p, **effects)
        return cells.assign(set_aside=self.set_aside)


def axis_choices(settings: Settings) -> list[str]:
    used = parameters_of(measures_shown(settings))
    return [name for name in LABELS if name in used]


def chosen_axes(settings: Settings) -> tuple[str, str]:
    """The axes asked for where the measure has them, else its most telling ones. y is "none" for a line plot."""
    choices = axis_choices(settings)
    telling = ("n", "n_f") if settings.measure == "fuzzymen" else ("r", "n")
    preferred = [name for name in (*telling, *choices) if name in choices]
    if settings.x in choices:
        x = settings.x
    else:
        x = "r" if settings.all_measures else preferred[0]
    if settings.all_measures or settings.y == "none" or len(choices) == 1:
        return x, "none"
    return x, next(name for name in (settings.y, *preferred) if name in choices and name != x)


def _axis_values(settings: Settings, name: str, most: int) -> list[float]:
    return scale_of(name, settings.r_unit).grid(settings.span_of(name), most)


def _sentence(question: Question, label: str, answers: Answers, counts: Bools) -> str:
    tested = counted(int(counts.sum()), "setting")
    best = f"best corrected p {permutation_p_text(float(np.nanmin(answers.family_wise[counts])))}"
    surviving = Counter(answers.directions[cell] for cell in np.flatnonzero(counts & (answers.family_wise < ALPHA)))
    if not surviving:
        return f"No {question.claim(label)} survives the correction for the search: 0 of {tested} ({best})."
    subject = "Entropy" if label == _ALL_FIVE else label
    if len(surviving) == 1:
        ((direction, count),) = surviving.items()
        return f"{subject} {direction} at {count:,} of {tested}, after correcting for the search ({best})."
    each = listed([f"{direction} at {count:,}" for direction, count in surviving.most_common()])
    return f"The answer depends on the parameters. Of {tested}, corrected for the search, {label} {each}."


def _record(answers: Answers, counts: Bools, best: int, at_best: Settings, axes: tuple[str, str]) -> str:
    return (
        f"Before the correction, p is below 0.05 at {counted(int((answers.p[counts] < ALPHA).sum()), 'setting')}. "
        "The smallest "
        f"raw p is {p_text(answers.p[best])} (corrected p {permutation_p_text(answers.family_wise[best])}), at "
        f"{parameters_text(at_best, axes)}, where {MEASURES[at_best.measure].label} {answers.directions[best]}. "
        "The correction covers the grid shown, not others you have tried."
    )


def _why_set_aside(unresolved: Bools, self_matched: Bools) -> str:
    causes = [(UNRESOLVED, int(unresolved.sum())), (SELF_MATCHED, int(self_matched.sum()))]
    return listed([f"{counted(count, 'setting')} where {cause}" for cause, count in causes if count])


def _methods(question: Question, answers: Answers, axes: dict[str, list[Any]]) -> str:
    r_unit, spans = question.analysis.settings.r_unit, []
    for name, values in axes.items():
        if name in SYMBOLS:
            low, high = value_text(name, values[0], r_unit), value_text(name, values[-1], r_unit)
            spans.append(f"{SYMBOLS[name]} from {low} to {high} in {counted(len(values), 'step')}")
    return (
        f"{question.methods(answers.test_name)} The search covered {listed(spans)}, and its "
        f"{counted(answers.p.size, 'p-value')} were corrected by the largest statistic (Westfall and Young 1993) in "
        f"{PERMUTATIONS:,} resamples, made by {answers.resampling}."
    )


def _beyond_the_recordings(analysis: Analysis, lengths: list[float]) -> list[Caution]:
    """Where an axis of N runs on past the end of some."""
    usual, reach = usual_length(analysis), available(analysis)
    short = (reach > 0) & (reach < max(lengths, default=0))
    if usual is None or not short.any() or usual >= max(lengths):
        return []
    text = f"{short.sum():,} of {reach.size:,} recordings are too short for the largest N of this search."
    return [Caution(text, f"Search N up to {usual:,}", **range_up_to(usual))]


def _as_searched(analysis: Analysis, survival: bool, cell: dict[str, Any]) -> Analysis:
    """Without the settings that a search passes over."""
    settings = analysis.settings
    if survival and not settings.adjust_grid:
        analysis = analysis.changed(covariates=())
    if "N" in cell and (settings.N is None or (available(analysis) < settings.N).any()):
        analysis = analysis.changed(N=cell["N"])  # the slider's would describe other recordings
    return analysis


def search(question: Question) -> Search:
    analysis = question.analysis
    cohort, settings, measures = analysis.cohort, analysis.settings, measures_shown(analysis.settings)
    x, y = chosen_axes(settings)
    x_values = _axis_values(settings, x, (_LINE_POINTS if y == "none" else _MOST_POINTS)[x])
    y_values: list[Any] = measures if y == "none" else _axis_values(settings, y, _MOST_POINTS[y])
    y = "measure" if y == "none" else y
    axes = {y: y_values, x: x_values}
    measured = analysis.measure(**axes)
    values = measured.values.reshape(len(cohort.members), -1)
    key = "answers", digest(values), question.key
    answers = analysis.cache.get(key, lambda: run_all(question.answer, [values], analysis.progress)[0])
    if np.isnan(answers.p).all():
        raise InputError(f"No cell of this grid can be tested. {notes.why_untested(cohort, measured, answers.notes)}")

    survival = answers.test == "cox"
    by_groups = not (survival or settings.against)
    tested, doubted = np.isfinite(answers.p), doubts(analysis, by_groups, **axes)
    unresolved = tested & doubted.unresolved.cells.ravel()
    self_matched = tested & doubted.self_matched.cells.ravel() & ~unresolved
    counts = tested & ~unresolved & ~self_matched
    aside, why = int((tested & ~counts).sum()), _why_set_aside(unresolved, self_matched)
    label = _ALL_FIVE if settings.all_measures else MEASURES[settings.measure].label
    methods = _methods(question, answers, axes)
    if aside:
        methods += f" The correction included {why}, which were not interpreted."
    if counts.any():
        best = int(np.where(counts, answers.p, np.inf).argmin())
        row, column = divmod(best, len(x_values))
        cell = {y: y_values[row], x: x_values[column]}
        at_best = settings.changed(**cell)
        sentence, record = _sentence(question, label, answers, counts), _record(answers, counts, best, at_best, (x, y))
        if aside:
            sentence += f" {aside:,} more {'is' if aside == 1 else 'are'} set aside, as r is too small there."
            record += f" Marked and set aside: {why}."
        on_r = on_tolerance(replace(analysis, settings=at_best), [at_best.measure], "In the best cell", by_groups)
    else:
        best, cell, record = None, {}, ""
        sentence = "This search gives no answer: every setting is set aside, as r is too small."
        on_r = [larger_r(f"The grid has {why}.", analysis, by_groups, axes)]
    used = np.isfinite(values).sum(axis=0)
    return Search(
        title=f"{'Entropy' if settings.all_measures else label}: {answers.test_name}",
        detail=fixed_text(settings, measures, (x, y)),
        sentence=sentence,
        record=record,
        methods=methods,
        notes=(
            *question.notes,
            *answers.notes,
            *(_beyond_the_recordings(analysis, axes["N"]) if "N" in axes else ()),
            *(on_few_points(analysis, axes["scale"]) if "scale" in axes else ()),
            *notes.left_out(cohort, measured),
            *on_r,
            *on_gaps(analysis, [int(length) for length in axes.get("N", ())]),
            *notes.on_measures(analysis, [name for name in measures if "r" not in MEASURES[name].parameters]),
            *notes.on_cohort(_as_searched(analysis, survival, cell), survival, cell),
            f"The corrected, or family-wise, p comes from {PERMUTATIONS:,} permutations with seed {settings.seed}.",
        ),
        simulated=cohort.simulated,
        settings=settings,
        x=x,
        x_values=x_values,
        y=y,
        y_values=y_values,
        answers=answers,
        fdr=false_discovery_rate(answers.p),
        survives=counts & (answers.family_wise < ALPHA),
        unresolved=unresolved,
        self_matched=self_matched,
        best=best,
        used=used,
        shrunk=used < np.isfinite(values).any(axis=1).sum(),  # those missing from every cell are named instead
    )
