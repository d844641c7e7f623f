"""Kaplan-Meier curves for the subjects split by their value, and the search for a cut-off."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import special

from hrv_core._analysis import Result, fixed_text, notes
from hrv_core._analysis.survival.prognosis import Prognosis
from hrv_core._base import Bools, Floats, InputError, Ints, counted, p_text
from hrv_core._measures import MEASURES
from hrv_core._settings import Settings, round_values
from hrv_core._stats import CONSTANT, NO_EVENTS, CutoffResult, best_cutoff, logrank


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


@dataclass(frozen=True, kw_only=True, eq=False)
class CutoffProfile(Result):
    label: str
    cutoffs: Floats
    chi2: Floats
    best: CutoffResult
    chosen: list[float]
    thresholds: dict[str, float]  # the χ² that each kind of p needs to reach 0.05

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"cutoff": self.cutoffs, "chi2": self.chi2})


def _defined(question: Prognosis) -> tuple[Floats, Floats, Bools]:
    measured = question.analysis.measure()
    known = np.isfinite(measured.values)
    if known.sum() < 2:
        raise InputError(notes.nothing_defined(question.analysis.cohort, measured))
    if not question.event[known].any():
        raise InputError(" ".join([NO_EVENTS, *notes.left_out(question.analysis.cohort, measured)]))
    values = measured.values[known].round(12)  # rounding noise must not split equal values
    if np.ptp(values) == 0:
        raise InputError(CONSTANT)
    return values, question.time[known], question.event[known]


def _cutoffs(settings: Settings, values: Floats, time: Floats, event: Bools) -> list[float]:
    if settings.split == "best":
        best = best_cutoff(values, time, event)
        if best.reason:
            raise InputError(best.reason)
        return [best.cutoff]
    if settings.split == "value" and settings.cutoff is not None:
        return [settings.cutoff]
    levels = {"tertiles": [1 / 3, 2 / 3], "percentile": [settings.percentile / 100]}.get(settings.split, [0.5])
    return sorted(set(np.quantile(values, levels).tolist()))


def _arm_names(label: str, cutoffs: list[float]) -> list[str]:
    texts = [f"{cutoff:.4g}" for cutoff in cutoffs]
    return [f"{label} ≤ {texts[0]}", *(f"{a} < {label} ≤ {b}" for a, b in pairwise(texts)), f"{label} > {texts[-1]}"]


def _sentence(arms: list[Arm], chi2: float, p: float, searched: bool, riskier: int) -> str:
    counts = "; ".join(f"{arm.name}: {counted(arm.events, 'event')} in {arm.size:,}" for arm in arms)
    if np.isnan(p):
        return f"{counts}. The arms are never at risk together at an event, so there is no log-rank test."
    text = f"{counts}. Log-rank χ² = {chi2:.1f}, p = {p_text(p)}"
    if searched:
        text += f", or {p_text(logrank.corrected_cutoff_p(chi2))} corrected for choosing the cut-off"
    if len(arms) == 2:
        high, low = arms[riskier], arms[1 - riskier]
        sensitivity = high.events / (high.events + low.events)
        text += f". As a test for an event, {high.name} has a sensitivity of {sensitivity:.0%}"
        if spared := high.size - high.events + low.size - low.events:
            text += f" and a specificity of {(low.size - low.events) / spared:.0%}"
    return f"{text}."


def survival_curves(question: Prognosis) -> Curves:
    analysis = question.analysis
    cohort, settings = analysis.cohort, analysis.settings
    label, (values, time, event) = MEASURES[settings.measure].label, _defined(question)
    cutoffs = _cutoffs(settings, values, time, event)
    arm_of = np.searchsorted(cutoffs, values)
    if np.ptp(arm_of) == 0:
        raise InputError(
            f"All subjects lie on one side of {cutoffs[0]:.4g}: {label} runs from {values.min():.4g} to "
            f"{values.max():.4g}. Choose another split."
        )
    finest_tick = 10 ** np.floor(np.log10(time.max() or 1) - 1)
    ticks = np.array(round_values((0, time.max()), finest_tick, 9))
    arms = []
    for k, name in enumerate(_arm_names(label, cutoffs)):
        times, events = time[arm_of == k], event[arm_of == k]
        if times.size:
            curve, at_risk = logrank.kaplan_meier(times, events), logrank.numbers_at_risk(times, ticks)
            arms.append(Arm(name, times.size, int(events.sum()), curve, at_risk))
    chi2, p = logrank.log_rank(time, event, arm_of)
    riskier = int(logrank.log_rank_scores(time, event)[arm_of == arm_of.min()].sum() < 0)
    searched = settings.split in ("best", "percentile", "value")
    remarks = [
        *question.notes,
        *notes.left_out(cohort, analysis.measure()),
        *notes.on_measures(analysis, [settings.measure]),
        *notes.on_cohort(analysis),
        "These p-values hold for parameters chosen beforehand. If you tried several, use the parameter search.",
    ]
    if searched and not 0.1 <= np.mean(arm_of == 0) <= 0.9:
        remarks.append("The corrected p covers only cut-offs that leave 10% on each side, and this one does not.")
    return Curves(
        title=f"Survival by {label}",
        detail=fixed_text(settings, [settings.measure]),
        sentence=_sentence(arms, chi2, p, searched, riskier),
        notes=tuple(remarks),
        simulated=cohort.simulated,
        arms=arms,
        cutoffs=cutoffs,
        p=p,
        ticks=ticks,
        time_label=cohort.time_label,
    )


def cutoff_profile(question: Prognosis) -> CutoffProfile:
    settings, data = question.analysis.settings, _defined(question)
    best = best_cutoff(*data)
    if best.reason:
        raise InputError(best.reason)
    cutoffs, chi2 = logrank.cutoff_profile(*data)
    return CutoffProfile(
        title="Log-rank χ² against the cut-off",
        detail=fixed_text(settings, [settings.measure]),
        sentence=(
            f"The best cut-off is {best.cutoff:.4g}, with χ² = {best.chi2:.1f}. Its naive p of {p_text(best.p_naive)} "
            f"becomes {p_text(best.p_corrected)} once corrected for having tried {counted(cutoffs.size, 'cut-off')}."
        ),
        simulated=question.analysis.cohort.simulated,
        label=MEASURES[settings.measure].label,
        cutoffs=cutoffs,
        chi2=chi2,
        best=best,
        chosen=[best.cutoff] if settings.split == "best" else _cutoffs(settings, *data),
        thresholds={"naive p = 0.05": special.chdtri(1, 0.05), "corrected p = 0.05": logrank.corrected_chi2(0.05)},
    )
