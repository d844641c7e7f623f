"""Kaplan-Meier curves for the subjects split by their value or their group."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from hrv_core._analysis import ALPHA, Caution, Result, fixed_text, notes, on_gaps
from hrv_core._analysis.survival.cutoff import CutoffSearch
from hrv_core._analysis.survival.prognosis import Prognosis
from hrv_core._base import Bools, Floats, InputError, Ints, LackError, counted, listed, p_text
from hrv_core._data import ENDPOINTS, Cohort
from hrv_core._measures import MEASURES
from hrv_core._settings import round_values
from hrv_core._stats import NO_EVENTS, logrank
from hrv_core._subjects import groups_in_order

_MOST_ARMS = 6
_ALIKE = 1e-3  # a χ² so small has no direction to speak of
_SPLIT_WORDS = {"median": "the median", "tertiles": "the tertiles", "best": "the cut-off with the largest log-rank χ²"}


@dataclass(frozen=True)
class Arm:
    name: str
    size: int
    events: int
    curve: logrank.Curve
    at_risk: Ints
    colour: int | None = None  # a group's own, where the arms are the cohort's groups


@dataclass(frozen=True, kw_only=True, eq=False)
class Curves(Result):
    arms: list[Arm]
    cutoffs: list[float]
    p: float
    ticks: Floats
    time_label: str

    def table(self) -> pd.DataFrame:
        parts = (
            dict(arm=arm.name, time=arm.curve.time, survival=arm.curve.survival, low=arm.curve.low, high=arm.curve.high)
            for arm in self.arms
        )
        return pd.concat(map(pd.DataFrame, parts), ignore_index=True)


def _arm_names(label: str, cutoffs: list[float]) -> list[str]:
    texts = [f"{cutoff:.4g}" for cutoff in cutoffs]
    return [f"{label} ≤ {texts[0]}", *(f"{a} < {label} ≤ {b}" for a, b in pairwise(texts)), f"{label} > {texts[-1]}"]


def _arm(name: str, time: Floats, event: Bools, ticks: Floats, colour: int | None) -> Arm:
    curve, at_risk = logrank.kaplan_meier(time, event), logrank.numbers_at_risk(time, ticks)
    return Arm(name, time.size, int(event.sum()), curve, at_risk, colour)


def _sentence(arms: list[Arm], worst: Arm, chi2: float, p: float, search: CutoffSearch | None) -> str:
    if np.isnan(p):
        return "The arms are never at risk together at an event, so there is no log-rank test."
    evidence = f"log-rank p = {p_text(p)}"
    if search:
        p = search.correction.p(chi2)
        evidence += f", or {search.p_text(p)} corrected for choosing the cut-off"
    who = f"Those with {worst.name}" if worst.colour is None else f"Those in {worst.name}"
    fare = "fare worse" if len(arms) == 2 else "fare worst"
    if p < ALPHA:
        return f"{who} {fare} ({evidence})."
    if chi2 < _ALIKE:
        return f"The arms fare alike ({evidence})."
    return f"{who} {fare} here, but that may be chance ({evidence})."


def _record(arms: list[Arm], worst: Arm, chi2: float) -> str:
    counts = "; ".join(f"{arm.name}: {counted(arm.events, 'event')} in {arm.size:,}" for arm in arms)
    if np.isnan(chi2):
        return f"{counts}."
    text = f"{counts}. Log-rank χ² = {chi2:.1f}"
    if len(arms) == 2:
        (best,) = (arm for arm in arms if arm is not worst)
        sensitivity = worst.events / (worst.events + best.events)
        text += f". As a test for an event, {worst.name} has a sensitivity of {sensitivity:.0%}"
        if spared := worst.size - worst.events + best.size - best.events:
            text += f" and a specificity of {(best.size - best.events) / spared:.0%}"
    return f"{text}."


def _compared(
    time: Floats,
    event: Bools,
    arm_of: Ints,
    names: list[str],
    colours: Sequence[int | None],
    search: CutoffSearch | None,
) -> dict[str, Any]:
    """The fields of `Curves` that do not depend on how the arms were made."""
    finest_tick = 10 ** np.floor(np.log10(time.max() or 1) - 1)
    ticks = np.array(round_values((0, time.max()), finest_tick, 9))
    scores = logrank.log_rank_scores(time, event)  # each subject's events less those expected
    arms, excess = [], []
    for k in np.unique(arm_of):
        inside = arm_of == k
        arms.append(_arm(names[k], time[inside], event[inside], ticks, colours[k]))
        expected = arms[-1].events - scores[inside].sum()
        excess.append(arms[-1].events / expected if expected > 1e-9 else 0)
    chi2, p = logrank.log_rank(time, event, arm_of)
    worst = arms[int(np.argmax(excess))]
    sentence = _sentence(arms, worst, chi2, p, search)
    return dict(arms=arms, p=p, ticks=ticks, sentence=sentence, record=_record(arms, worst, chi2))


def _title(cohort: Cohort, split_by: str) -> str:
    """An exported figure must say which deaths it counts."""
    if cohort.endpoint in ("", "all"):
        return f"Survival by {split_by}"
    return f"Freedom from {ENDPOINTS[cohort.endpoint].label.lower()}, by {split_by}"


def _curves_by_group(question: Prognosis) -> Curves:
    cohort = question.analysis.cohort
    groups = groups_in_order(cohort)
    if len(groups) < 2:
        raise LackError("groups", "Curves by group need two groups.", "Give the recordings groups on the Data page.")
    if len(groups) > _MOST_ARMS:
        raise InputError(f"There are {len(groups):,} groups. Choose up to {_MOST_ARMS} of them as a subgroup.")
    grouped = cohort.group_of != ""
    arm_of = np.array([groups.index(group) for group in cohort.group_of[grouped]])
    if not question.event[grouped].any():
        raise InputError(NO_EVENTS)
    remarks = list(question.notes)
    if not grouped.all():
        remarks.append(Caution(f"{notes.recordings_named(cohort, ~grouped)} left out, for want of a group."))
    colours = [cohort.colour_of(group) for group in groups]
    return Curves(
        title=_title(cohort, "group"),
        methods=f"Curves for {listed(groups, 12)} (Kaplan and Meier 1958) were compared by the log-rank test.",
        notes=tuple(remarks),
        simulated=cohort.simulated,
        cutoffs=[],
        time_label=cohort.time_label,
        **_compared(question.time[grouped], question.event[grouped], arm_of, groups, colours, search=None),
    )


def survival_curves(question: Prognosis) -> Curves:
    analysis = question.analysis
    cohort, settings = analysis.cohort, analysis.settings
    if settings.split == "group":
        return _curves_by_group(question)
    label, search = MEASURES[settings.measure].label, CutoffSearch(question)
    values, cutoffs = search.values, search.chosen()
    arm_of = np.searchsorted(cutoffs, values)
    if np.ptp(arm_of) == 0:
        raise InputError(
            f"All subjects lie on one side of {cutoffs[0]:.4g}: {label} runs from {values.min():.4g} to "
            f"{values.max():.4g}. Choose another split."
        )
    searched = settings.split in ("best", "percentile", "value")
    remarks = [
        *question.notes,
        *notes.left_out_here(analysis),
        *notes.on_measures(analysis, [settings.measure], survival=True),
        *on_gaps(analysis),
        *notes.on_cohort(analysis, survival=True),
        "These p-values hold for parameters chosen beforehand. If you tried several, use the parameter search.",
    ]
    if searched and not 0.1 <= np.mean(arm_of == 0) <= 0.9:
        remarks.append("The corrected p covers only cut-offs that leave 10% on each side, and this one does not.")
    names, split = _arm_names(label, cutoffs), _SPLIT_WORDS.get(settings.split, "a chosen cut-off")
    return Curves(
        title=_title(cohort, label),
        detail=fixed_text(settings, [settings.measure]),
        methods=f"Curves (Kaplan and Meier 1958) were split at {split} and compared by the log-rank test.",
        notes=tuple(remarks),
        simulated=cohort.simulated,
        cutoffs=cutoffs,
        time_label=cohort.time_label,
        **_compared(search.time, search.event, arm_of, names, [None for _ in names], search if searched else None),
    )
