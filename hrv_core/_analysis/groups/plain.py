"""A question about groups, or about a column, at one setting of the parameters."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hrv_core._analysis import ALPHA, Analysis, Listed, Result, Search, fixed_text, notes, on_gaps, search
from hrv_core._analysis.groups.comparison import Association, Comparison, question_of
from hrv_core._base import Floats, InputError, Ints, counted, listed, number, p_text, with_article
from hrv_core._data import Cohort
from hrv_core._measures import MEASURES
from hrv_core._stats import Difference, differences, moments, rho_interval
from hrv_core._subjects import natural_order

_BEFOREHAND = "This p holds for parameters that were chosen beforehand. If you tried several, report the Heatmap's."
_OTHER_TEST = {"student": "ranksum", "welch": "ranksum", "ranksum": "student"}


@dataclass(frozen=True, kw_only=True, eq=False)
class Distributions(Result):
    """Each recording's value: by its group, or with `x`, against a column."""

    label: str
    cohort: Cohort
    groups: tuple[str, ...]
    values: Floats
    persons: Ints | None = None
    x: Floats | None = None
    x_label: str = ""

    def table(self) -> pd.DataFrame:
        rows = pd.DataFrame({"recording": self.cohort.names, "group": self.cohort.group_of, self.label: self.values})
        if self.persons is not None:
            rows.insert(2, "person", [member.subject for member in self.cohort.members])
        if self.x is not None:
            rows.insert(2, self.x_label, self.x, allow_duplicates=True)
        return rows


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimates(Listed):
    """A row for each test. Those with an estimate have its interval."""

    axis: str

    def table(self) -> pd.DataFrame:
        rows = super().table()
        return rows[[*rows.columns.drop("Method"), "Method"]]


class _Answered:
    """The question's answer at the analysis's own parameters."""

    def __init__(self, question: Comparison | Association, test: str = "") -> None:
        self.measured = question.analysis.measure()
        self.values = self.measured.values
        self.measure = MEASURES[question.analysis.settings.measure]
        self.answers = question.answer(self.values[:, None], test, permutations=0)
        self.p, self.test_name = float(self.answers.p[0]), self.answers.test_name.partition(", chosen by")[0]
        if np.isnan(self.p):
            why = notes.why_untested(question.analysis.cohort, self.measured, self.answers.notes)
            raise InputError(f"No test is possible at these settings. {why}")


def _answered(question: Comparison | Association, test: str = "") -> _Answered:
    return question.analysis.once(("answered", question.key, test), lambda: _Answered(question, test))


def _differences(question: Comparison, found: _Answered) -> list[Difference]:
    layout, test = question.design.layout, found.answers.test
    return question.analysis.once(("differences", found), lambda: differences(found.values, layout, test))


def _interval(estimate: float, low: float, high: float) -> str:
    if np.isnan(low):
        return number(estimate)
    return f"{number(estimate)} (95% interval {number(low)} to {number(high)})"


def _turned(difference: Difference) -> tuple[float, float, float]:
    """As the later group less the earlier, which is how a change is read."""
    return -difference.estimate, -difference.high, -difference.low


def _two_groups(question: Comparison, found: _Answered) -> list[str]:
    (difference,) = _differences(question, found)
    estimate = _interval(*_turned(difference))
    sentences = [f"The {difference.estimate_name}, {question.second} minus {question.first}, is {estimate}."]
    size = found.answers.effects.get("g", found.answers.effects["effect"])
    sentences.append(f"The effect size, {size.label}, is {abs(size.values[0]):.2f}.")
    if question.design.paired:
        before, after = question.design.by_group(found.values)
        lower, higher = int((after < before).sum()), int((after > before).sum())
        sentences.append(f"In {question.second}, {counted(lower, 'person')} had a lower value and {higher:,} a higher.")
    elif not question.design.adjusted_for:
        auc = float(question.auc(found.values[:, None])[0])
        higher_in = question.first if auc > 0.5 else question.second
        sentences.append(
            f"Of two recordings, one from each group, that of {higher_in} is the higher with a chance (AUC) of "
            f"{max(auc, 1 - auc):.2f}."
        )
    return sentences


def _groups_record(question: Comparison, found: _Answered) -> str:
    means = []
    for group, values in zip(question.groups, question.design.by_group(found.values), strict=True):
        count, mean, variance = (float(part) for part in moments(values))
        spread = f" ± {number(variance**0.5)}" if count > 1 else ""
        means.append(f"{number(mean)}{spread} in {group} (n = {count:.0f})")
    sentences = [f"Mean ± SD is {listed(means, 12)}."]
    if len(question.groups) == 2:
        sentences += _two_groups(question, found)
    else:
        effect = found.answers.effects["effect"]
        sentences.append(f"The effect size, {effect.label}, is {effect.values[0]:.2f}.")
    other = question.tested(found.values[:, None], _OTHER_TEST[found.answers.test], permutations=0)
    sentences.append(f"By {with_article(other.name)}, p = {p_text(other.p[0])}.")
    return " ".join(sentences)


def _rho(question: Association, found: _Answered) -> tuple[float, float, float]:
    rho, covariates = float(found.answers.effects["effect"].values[0]), question.design.covariates
    terms = 0 if covariates is None else covariates.shape[1]
    return rho, *rho_interval(rho, int(np.isfinite(found.values).sum()), terms)


def distributions(question: Comparison | Association, test: str = "") -> Distributions:
    """`test` stands in for the settings' own."""
    analysis, found = question.analysis, _answered(question, test)
    label, evidence = found.measure.label, f"({found.test_name}, p = {p_text(found.p)})"
    if found.p < ALPHA:
        sentence = f"{label} {found.answers.directions[0]} {evidence}."
    else:
        sentence = f"There is no clear {question.claim(label)} {evidence}."
    shape: dict[str, Any]
    if isinstance(question, Association):
        title = f"{label} against {question.column}"
        record = f"The rank correlation ρ, which runs from −1 to 1, is {_interval(*_rho(question, found))}."
        shape = dict(groups=tuple(analysis.cohort.groups), x=question.x, x_label=question.column)
    else:
        title, record = f"{label} of each recording", _groups_record(question, found)
        shape = dict(groups=question.groups, persons=question.design.persons)
    if question.design.adjusted_for:
        record += " The points are as measured; only the test and the estimates are adjusted."
    return Distributions(
        title=title,
        detail=fixed_text(analysis.settings, [analysis.settings.measure]),
        sentence=sentence,
        record=record,
        methods=question.methods(found.answers.test_name),
        notes=(
            *question.notes,
            *found.answers.notes,
            *notes.left_out_here(analysis),
            *notes.on_measures(analysis, [analysis.settings.measure]),
            *on_gaps(analysis),
            *notes.on_cohort(analysis),
            _BEFOREHAND,
        ),
        simulated=analysis.cohort.simulated,
        label=found.measure.with_unit,
        cohort=analysis.cohort,
        values=found.values,
        **shape,
    )


def distributions_by_the_grids_test(question: Comparison | Association) -> Distributions:
    return distributions(question, search(question).answers.test)


def distributions_in_cell(analysis: Analysis, grid: Search, cell: dict[str, Any]) -> Distributions:
    return distributions(question_of(analysis.changed(**cell)), grid.answers.test)


def _row(asked: str, test: str, effect: float, p: float, estimate: tuple[float, ...] = ()) -> dict[str, Any]:
    interval = dict(zip(("Estimate", "95% from", "95% to"), estimate or (np.nan, np.nan, np.nan), strict=True))
    return {"Comparison": asked, **interval, "Effect size": effect, "p": p, "Method": test}


def _overall(question: Comparison, found: _Answered, as_trend: bool) -> tuple[dict[str, Any], str]:
    asked, answers, test_name = question, found.answers, found.test_name
    if as_trend != question.trend:
        asked = Comparison(question.analysis, question.groups, as_trend)
        answers = asked.answer(found.values[:, None], found.answers.test, permutations=0)
        test_name = answers.test_name
    effect, p = answers.effects["effect"], float(answers.p[0])
    name = f"Trend {asked.along}" if as_trend else "All groups"
    verdict = f"{found.measure.label} {answers.directions[0]}"
    if not p < ALPHA:
        verdict = f"There is no clear {asked.claim(found.measure.label)}"
    row = _row(name, f"{test_name}; {effect.label}", float(effect.values[0]), p)
    return row, f"{verdict} (p = {p_text(p)})."


def _several_groups(question: Comparison, found: _Answered) -> tuple[list[dict[str, Any]], str, str]:
    rows, sentences = [_overall(question, found, as_trend=False)[0]], []
    methods = "Pairs of groups were corrected after Holm 1979."
    if question.trend or natural_order(question.groups):
        row, verdict = _overall(question, found, as_trend=True)
        rows.append(row)
        if not question.trend:  # otherwise the first result has said so
            sentences.append(verdict)
            methods += " A linear trend along their order was tested too."
    apart = []
    for pair in _differences(question, found):
        first, second = question.groups[pair.first], question.groups[pair.second]
        row = _row(
            f"{second} minus {first}", f"{pair.estimate_name}; Holm's correction", -pair.effect, pair.p, _turned(pair)
        )
        rows.append(row | {"Corrected p": pair.p_corrected})
        if pair.p_corrected < ALPHA:
            apart.append(f"{first} than in {second}" if pair.estimate > 0 else f"{second} than in {first}")
    if apart:
        higher = listed([f"in {words}" for words in apart], 6)
        sentences.append(f"Pair by pair, and corrected for that, {found.measure.label} is higher {higher}.")
    else:
        sentences.append("No single pair of groups differs clearly, once corrected for the number of pairs.")
    return rows, " ".join(sentences), methods


def estimates(question: Comparison | Association) -> Estimates:
    analysis, found = question.analysis, _answered(question)
    label, methods = found.measure.label, ""
    axis, changing = f"Difference in {found.measure.with_unit}", label
    if question.design.adjusted_for and found.answers.test == "ranksum":  # that model knows only the ranks
        axis, changing = f"Difference in the mean rank of {label}", f"the mean rank of {label}"
    if isinstance(question, Association):
        rho = _rho(question, found)
        rows, axis = [_row(f"With {question.column}", found.test_name, rho[0], found.p, rho)], "Rank correlation ρ"
        sentence = f"The data allow a correlation from {number(rho[1])} to {number(rho[2])}."
    elif len(question.groups) == 2:
        (pair,) = _differences(question, found)
        turned = _turned(pair)
        rows = [_row(f"{question.second} minus {question.first}", found.test_name, -pair.effect, found.p, turned)]
        sentence = f"From {question.first} to {question.second}, {changing} changes by {_interval(*turned)}."
    else:
        rows, sentence, methods = _several_groups(question, found)
    return Estimates(
        title="The size of the effect, with its 95% interval",
        detail=fixed_text(analysis.settings, [analysis.settings.measure]),
        sentence=sentence,
        methods=methods,
        simulated=analysis.cohort.simulated,
        records=rows,
        axis=axis,
    )
