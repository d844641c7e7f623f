"""Whether a measure predicts the outcome, by Cox regression: over a grid, and at one setting."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hrv_core._analysis import (
    ALPHA,
    Analysis,
    Answers,
    Caution,
    Covariates,
    Effect,
    Readable,
    covariates_of,
    fixed_text,
    notes,
)
from hrv_core._base import Floats, InputError, LackError, digest, listed, number, p_text
from hrv_core._measures import MEASURES
from hrv_core._stats import (
    NO_EVENTS,
    CoxFits,
    CoxModel,
    Transformed,
    adjusted_cox_search,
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
        self.notes = notes.on_persons(self.analysis)
        if not known.all():
            self.notes.append(Caution(f"{notes.recordings_named(cohort, ~known)} left out, for want of an outcome."))
        if warning := few_events_warning(int(self.event.sum())):
            self.notes.append(warning)

    @cached_property
    def grid_covariates(self) -> Covariates:
        settings = self.analysis.settings
        return covariates_of(self.analysis, settings.covariates if settings.adjust_grid else ())

    @property
    def key(self) -> tuple[Any, ...]:
        settings, covariates = self.analysis.settings, self.grid_covariates
        return (
            digest(self.time, self.event, covariates.matrix),
            tuple(covariates.names),
            settings.box_cox,
            settings.seed,
        )

    def claim(self, label: str) -> str:
        return f"link between {label} and the outcome"

    def methods(self, test_name: str) -> str:
        return f"The outcome was modelled by {test_name} (Cox 1972), with Efron's ties."

    @property
    def model_name(self) -> str:
        names = self.grid_covariates.names
        name = f"Cox regression adjusted for {listed(names, 8)}" if names else "univariate Cox regression"
        return f"{name} after Box-Cox" if self.analysis.settings.box_cox else name

    def transformed(self, markers: Floats) -> Transformed:
        if self.analysis.settings.box_cox:
            return box_cox(markers)
        return Transformed(markers, np.ones(len(markers)), np.full(len(markers), np.nan))

    def fit_all(self, markers: Floats) -> tuple[Transformed, CoxFits, Floats]:
        """A model for each row of (cell, subject), and its family-wise p."""
        transformed, covariates, seed = self.transformed(markers), self.grid_covariates, self.analysis.settings.seed
        if covariates.terms:
            known = covariates.complete
            outcome = self.time[known], self.event[known]
            return transformed, *adjusted_cox_search(
                transformed.values[:, known], *outcome, covariates.matrix[known].T, seed
            )
        fits = CoxModel(transformed.values, self.time, self.event).fit()
        scores = log_rank_scores(self.time, self.event)
        statistic = score_statistic(transformed.values, scores)
        return transformed, fits, family_wise_p(statistic, scores, fits.p[:, 0], seed)

    def answer(self, values: Floats) -> Answers:
        _, fits, corrected = self.fit_all(values.T)
        ratios = hazard_ratios(fits.beta, fits.se)[0, :, 0]
        words = "higher values carry more risk", "lower values carry more risk"
        effects = {"effect": Effect("Hazard ratio per SD", ratios, 1, *words, ratio=True)}
        directions = [f"goes with more events when it is {'high' if ratio > 1 else 'low'}" for ratio in ratios]
        resampling = "resampling the adjusted scores" if self.grid_covariates.terms else "shuffles of the outcomes"
        return Answers("cox", self.model_name, fits.p[:, 0], corrected, effects, directions, resampling)


def grid_question(analysis: Analysis) -> Prognosis:
    """For a search or a table of models, which says whom its covariates leave out."""
    question = Prognosis(analysis)
    if not question.grid_covariates.complete.any():
        raise InputError("No recording has a value for each covariate. Adjust for fewer.")
    question.notes += _on_covariates(question, question.grid_covariates)
    return question


def _on_covariates(question: Prognosis, covariates: Covariates) -> list[str]:
    remarks: list[str] = [Caution(refusal) for refusal in covariates.refusals]
    if not covariates.complete.all():
        who = notes.recordings_named(question.analysis.cohort, ~covariates.complete)
        text = f"The adjusted model leaves out {who}: a covariate is missing or not a number."
        remarks.append(Caution(text, "Include them, unadjusted", covariates=()))
    return remarks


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


def _model(
    question: Prognosis, marker: Transformed, label: str, terms: dict[str, Floats]
) -> tuple[list[Any], str, str]:
    """The table's rows, the answer, and the figures behind it, for one model."""
    x = np.array([marker.values[0], *terms.values()])
    model = CoxModel(marker.values, question.time, question.event, x[1:])
    fit = model.fit()
    lead = f"Adjusted for {listed(list(terms))}" if terms else "On its own"
    if fit.reason[0]:
        return [], f"{lead}, {label} has no hazard ratio. {fit.reason[0]}", ""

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
    p = fit.p[0, 0]
    verdict = f"{'higher' if fit.beta[0, 0] > 0 else 'lower'} {label} goes with more events"
    if not p < ALPHA:
        verdict = f"{label} does not clearly predict the outcome"
    record = (
        f"{lead}, one SD more multiplies the risk at any moment, the hazard, by {ratio} (95% interval {low} to {high}; "
        f"C-index {c_index:.2f}). {_proportional_hazards(model, fit)}"
    )
    return rows, f"{lead}, {verdict} (p = {p_text(p)}).", record


def cox_summary(question: Prognosis) -> Readable:
    analysis = question.analysis
    cohort, settings, measured = analysis.cohort, analysis.settings, analysis.measure()
    defined = np.isfinite(measured.values)
    if defined.sum() < 2:
        raise InputError(notes.nothing_defined(cohort, measured))
    label, marker = MEASURES[settings.measure].label, question.transformed(measured.values[None])
    rows, sentence, record = _model(question, marker, label, {})
    remarks = notes.left_out_here(analysis)
    title = "Cox regression"
    if settings.box_cox and rows:
        title += f" after Box-Cox, λ = {marker.lambdas[0]:.3g}"
        remarks.append(f"SD and unit are those of the Box-Cox scale, with λ = {marker.lambdas[0]:.3g}.")
    covariates = covariates_of(analysis, settings.covariates)
    remarks += _on_covariates(question, covariates)
    if covariates.terms:
        adjusted_rows, adjusted, adjusted_record = _model(question, marker, label, covariates.terms)
        rows, sentence, record = rows + adjusted_rows, f"{sentence} {adjusted}", f"{record} {adjusted_record}".strip()
        events = int(question.event[covariates.complete & defined].sum())
        remarks.append(few_events_warning(events, 1 + len(covariates.terms)))
    if any(np.isnan(row["Hazard ratio"]) for row in rows):
        remarks.append(UNIT_TOO_WIDE)
    methods = "Hazard ratios came from Cox regression (Cox 1972) with Efron's ties"
    if settings.box_cox:
        methods += " after a Box-Cox transform (Box and Cox 1964)"
    if covariates.terms:
        methods += f", alone and adjusted for {listed(covariates.names, 20)}"
    return Readable(
        title=title,
        detail=fixed_text(settings, [settings.measure]),
        sentence=sentence,
        record=record,
        methods=f"{methods}.",
        notes=tuple(filter(None, remarks)),
        simulated=cohort.simulated,
        rows=pd.DataFrame(rows),
    )
