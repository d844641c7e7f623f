"""Whether a measure predicts the outcome, by Cox regression: over a grid, and at one setting."""

from typing import Any

import numpy as np
import pandas as pd

from hrv_core._analysis import ALPHA, Analysis, Answers, Effect, Readable, covariate_terms, fixed_text, notes
from hrv_core._base import Floats, InputError, LackError, digest, listed, number, p_text
from hrv_core._measures import MEASURES
from hrv_core._stats import (
    NO_EVENTS,
    CoxFits,
    CoxModel,
    Transformed,
    box_cox,
    concordance,
    family_wise_p,
    few_events_warning,
    hazard_ratios,
    log_rank_scores,
    score_statistic,
)

UNIT_TOO_WIDE = "No ratio per unit is given where one unit lies far beyond the range of the values."


def ratios_per_unit(beta: Floats, se: Floats, sd: Floats) -> Floats:
    """From coefficients per SD. Beyond a millionfold, a ratio says nothing about any two real subjects."""
    with np.errstate(all="ignore"):
        return np.where(np.abs(beta / sd) < np.log(1e6), hazard_ratios(beta / sd, se / sd), np.nan)


class Prognosis:
    def __init__(self, analysis: Analysis) -> None:
        cohort = analysis.cohort
        known = np.isfinite(cohort.time)
        if not known.any():
            raise LackError("outcomes", "These recordings have no outcomes.", "Add a subject table on the Data page.")
        if (negative := cohort.time < 0).any():
            raise InputError(
                f"The follow-up time is negative for {notes.recordings_named(cohort, negative)}, so no hazard ratio "
                "is given. Correct the subject table, or swap its two dates."
            )
        self.analysis = analysis.only(known)
        self.time, self.event = cohort.time[known], cohort.event[known]
        if not self.event.any():
            raise LackError("events", NO_EVENTS, "Check which values mean an event on the Data page.")
        self.notes: list[str] = []
        if not known.all():
            self.notes.append(f"Left out for want of an outcome: {notes.recordings_named(cohort, ~known)}.")
        if warning := few_events_warning(int(self.event.sum())):
            self.notes.append(warning)

    @property
    def key(self) -> tuple[Any, ...]:
        return digest(self.time, self.event), self.analysis.settings.box_cox, self.analysis.settings.seed

    def claim(self, label: str | None) -> str:
        return f"{label or 'Entropy'} predicts the outcome"

    def transformed(self, markers: Floats) -> Transformed:
        if self.analysis.settings.box_cox:
            return box_cox(markers)
        return Transformed(markers, np.ones(len(markers)), np.full(len(markers), np.nan))

    def fit_all(self, markers: Floats) -> tuple[Transformed, CoxFits, Floats]:
        """A univariate model for each row of (cell, subject), and its family-wise p."""
        transformed = self.transformed(markers)
        fits = CoxModel(transformed.values, self.time, self.event).fit()
        scores = log_rank_scores(self.time, self.event)
        statistic = score_statistic(transformed.values, scores)
        return transformed, fits, family_wise_p(statistic, scores, fits.p[:, 0], self.analysis.settings.seed)

    def answer(self, values: Floats) -> Answers:
        _, fits, corrected = self.fit_all(values.T)
        directions = "higher values carry more risk", "lower values carry more risk"
        effect = Effect("Hazard ratio per SD", hazard_ratios(fits.beta, fits.se)[0, :, 0], 1, *directions, ratio=True)
        name = "univariate Cox regression"
        if self.analysis.settings.box_cox:
            name += " after Box-Cox"
        return Answers("cox", name, fits.p[:, 0], corrected, {"effect": effect})


def _proportional_hazards(model: CoxModel, fit: CoxFits) -> str:
    p, fades = model.drift(fit.beta[0])
    if np.isnan(p):
        return "There are too few event times to check that the effect stays the same over time."
    if p >= ALPHA:
        return f"There is no sign that the effect changes over time (proportional hazards: p = {p_text(p)})."
    return (
        f"The effect {'fades' if fades else 'grows'} over time (proportional hazards: p = {p_text(p)}), so read the "
        "hazard ratio as an average over the follow-up."
    )


def _model(question: Prognosis, marker: Transformed, label: str, terms: dict[str, Floats]) -> tuple[list[Any], str]:
    """The table's rows and the sentence for one model."""
    x = np.array([marker.values[0], *terms.values()])
    model = CoxModel(marker.values, question.time, question.event, x[1:])
    fit = model.fit()
    lead = f"Adjusted for {listed(list(terms))}" if terms else "On its own"
    if fit.reason[0]:
        return [], f"{lead}, {label} has no hazard ratio. {fit.reason[0]}"

    used = np.isfinite(x).all(axis=0)
    c_index = concordance((fit.beta / fit.sd)[0] @ x[:, used], question.time[used], question.event[used])
    per_sd = hazard_ratios(fit.beta[0], fit.se[0])
    per_unit = ratios_per_unit(fit.beta[0], fit.se[0], fit.sd[0] * np.r_[marker.scale, np.ones(len(terms))])
    entries = [(f"{label}, per SD", per_sd[:, 0], 0), (f"{label}, per unit", per_unit[:, 0], 0)]
    entries += [(name, per_unit[:, k], k) for k, name in enumerate(terms, 1)]
    shared = {"C-index": c_index, "Subjects": int(used.sum()), "Events": int(question.event[used].sum())}
    rows = [
        {"Model": "Adjusted" if terms else "Univariate", "Term": name}
        | dict(zip(("Hazard ratio", "95% from", "95% to"), ratios, strict=True))
        | {"p": fit.p[0, k], **shared}
        for name, ratios, k in entries
    ]
    ratio, low, high = map(number, per_sd[:, 0])
    return rows, (
        f"{lead}, one SD more of {label} multiplies the hazard by {ratio} (95% interval {low} to {high}, "
        f"p = {p_text(fit.p[0, 0])}, C-index {c_index:.2f}). {_proportional_hazards(model, fit)}"
    )


def cox_summary(question: Prognosis) -> Readable:
    analysis = question.analysis
    cohort, settings, measured = analysis.cohort, analysis.settings, analysis.measure()
    defined = np.isfinite(measured.values)
    if defined.sum() < 2:
        raise InputError(notes.nothing_defined(cohort, measured))
    label, marker = MEASURES[settings.measure].label, question.transformed(measured.values[None])
    rows, sentence = _model(question, marker, label, {})
    remarks = notes.left_out(cohort, measured)
    title = "Cox regression"
    if settings.box_cox and rows:
        title += f" after Box-Cox, λ = {marker.lambdas[0]:.3g}"
        remarks.append(f"SD and unit are those of the Box-Cox scale, with λ = {marker.lambdas[0]:.3g}.")
    terms: dict[str, Floats] = {}
    for name in settings.covariates:
        try:
            terms |= covariate_terms(cohort, name)
        except InputError as error:
            remarks.append(str(error))
    if terms:
        more_rows, more = _model(question, marker, label, terms)
        rows, sentence = rows + more_rows, f"{sentence} {more}"
        incomplete = np.isnan(np.sum(list(terms.values()), axis=0))
        if incomplete.any():
            who = notes.recordings_named(cohort, incomplete)
            remarks.append(f"The adjusted model leaves out {who}: a covariate is missing or not a number.")
        remarks.append(few_events_warning(int(question.event[~incomplete & defined].sum()), 1 + len(terms)))
    if any(np.isnan(row["Hazard ratio"]) for row in rows):
        remarks.append(UNIT_TOO_WIDE)
    return Readable(
        title=title,
        detail=fixed_text(settings, [settings.measure]),
        sentence=sentence,
        notes=tuple(filter(None, remarks)),
        simulated=cohort.simulated,
        rows=pd.DataFrame(rows),
    )
