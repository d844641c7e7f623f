"""Whether a measure predicts the outcome, by Cox regression over a grid."""

from functools import cached_property
from typing import Any

import numpy as np

from hrv_core._analysis import (
    Analysis,
    Answers,
    Caution,
    Covariates,
    Effect,
    covariates_of,
    notes,
)
from hrv_core._base import Bools, Floats, InputError, LackError, digest, listed
from hrv_core._stats import (
    NO_EVENTS,
    CoxFits,
    CoxModel,
    Transformed,
    adjusted_cox_search,
    box_cox,
    family_wise_p,
    few_events_warning,
    hazard_ratios,
    like_dates,
    log_rank_scores,
    score_statistic,
    without_events,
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
            text = f"{notes.recordings_named(cohort, ~known)} left out, for want of an outcome."
            if self.event.all():
                text += " All the others had the event. If these had none, the result is biased: give them their time."
            self.notes.append(Caution(text))
        if cohort.endpoint:
            self.notes.append(f"An event is {cohort.event_definition}.")
        if doubt := like_dates(self.time):
            self.notes.append(Caution(doubt))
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

    def marker(self) -> Transformed:
        """At the analysis's own parameters. All of a slider's stops are transformed in about the time of three."""
        if not (self.analysis.settings.box_cox and (swept := self.analysis.at_every_stop())):
            return self.transformed(self.analysis.measure().values[None])
        markers = np.ascontiguousarray(swept[0].T)  # so that each row is summed as it would be alone
        key = "box-cox", markers.shape, digest(markers)
        return self.analysis.cache.get(key, lambda: box_cox(markers)).cell(swept[1])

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
    question.notes += on_covariates(question, question.grid_covariates)
    if empty := categories_without_events(question, question.grid_covariates, question.grid_covariates.complete):
        question.notes.append(empty)
    return question


def categories_without_events(question: Prognosis, covariates: Covariates, used: Bools) -> str:
    columns = {name: np.array(labels, dtype=object)[used].tolist() for name, labels in covariates.categories.items()}
    return without_events(columns, question.event[used])


def on_covariates(question: Prognosis, covariates: Covariates) -> list[str]:
    remarks: list[str] = [Caution(refusal) for refusal in covariates.refusals]
    if not covariates.complete.all():
        who = notes.recordings_named(question.analysis.cohort, ~covariates.complete)
        text = f"The adjusted model leaves out {who}: a covariate is missing or not a number."
        remarks.append(Caution(text, "Include them, unadjusted", covariates=()))
    return remarks
