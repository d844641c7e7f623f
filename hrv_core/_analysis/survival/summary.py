"""The Cox model at one setting, alone and adjusted."""

from typing import Any, NamedTuple

import numpy as np

from hrv_core._analysis import (
    ALPHA,
    Caution,
    Covariates,
    Listed,
    covariates_of,
    fixed_text,
    notes,
    on_gaps,
)
from hrv_core._analysis.survival.prognosis import (
    UNIT_TOO_WIDE,
    Prognosis,
    categories_without_events,
    on_covariates,
    ratios_per_unit,
)
from hrv_core._base import InputError, listed, number, p_text
from hrv_core._measures import MEASURES
from hrv_core._stats import (
    CoxFits,
    CoxModel,
    Transformed,
    concordance,
    few_events_warning,
    hazard_ratios,
)


def _proportional_hazards(model: CoxModel, fit: CoxFits) -> str:
    p, fades = model.drift(fit.reached[0])
    if np.isnan(p):
        return "There are too few event times to check that the effect stays the same over time."
    if p >= ALPHA:
        return f"There is no sign that the effect changes over time (proportional hazards: p = {p_text(p)})."
    return (
        f"The effect {'fades' if fades else 'grows'} over time (proportional hazards: p = {p_text(p)}), so read the "
        "hazard ratio as an average over the follow-up."
    )


class _Model(NamedTuple):
    rows: list[dict[str, Any]]
    sentence: str
    record: str
    notes: list[str]


def _on_terms(fit: CoxFits, names: list[str]) -> list[str]:
    """Why covariates have no ratio of their own."""
    causes = {
        "constant among those at risk, or a repeat of other terms": fit.redundant,
        "no finite estimate, as the events all lie on one side": fit.unbounded,
    }
    sentences = []
    for cause, flags in causes.items():
        if terms := [names[k] for k in np.flatnonzero(flags[0, 1:])]:
            sentences.append(f"The hazard ratio is left blank for {listed(terms, 8)}: {cause}.")
    return sentences


def _model(question: Prognosis, marker: Transformed, label: str, covariates: Covariates) -> _Model:
    terms = covariates.terms
    x = np.array([marker.values[0], *terms.values()])
    model = CoxModel(marker.values, question.time, question.event, x[1:])
    fit = model.fit()
    lead = f"Adjusted for {listed(covariates.names)}" if terms else "On its own"
    if fit.reason[0]:
        return _Model([], f"{lead}, {label} has no hazard ratio. {fit.reason[0]}", "", [])

    used = np.isfinite(x).all(axis=0)
    c_index = concordance(fit.weights[0] @ x[:, used], question.time[used], question.event[used])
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
    return _Model(rows, f"{lead}, {verdict} (p = {p_text(p)}).", record, _on_terms(fit, list(terms)))


def cox_summary(question: Prognosis) -> Listed:
    analysis = question.analysis
    cohort, settings, measured = analysis.cohort, analysis.settings, analysis.measure()
    defined = np.isfinite(measured.values)
    if defined.sum() < 2:
        raise InputError(notes.nothing_defined(cohort, measured))
    label, marker = MEASURES[settings.measure].label, question.marker()
    rows, sentence, record, _ = _model(question, marker, label, covariates_of(analysis, ()))
    remarks = [*notes.left_out_here(analysis), *on_gaps(analysis)]
    title = "Cox regression"
    if settings.box_cox and rows:
        title += f" after Box-Cox, λ = {marker.lambdas[0]:.3g}"
        remarks.append(f"SD and unit are those of the Box-Cox scale, with λ = {marker.lambdas[0]:.3g}.")
    covariates = covariates_of(analysis, settings.covariates, reference_among=defined & question.event)
    remarks += on_covariates(question, covariates)
    if covariates.terms:
        adjusted, used = _model(question, marker, label, covariates), covariates.complete & defined
        rows += adjusted.rows
        sentence, record = f"{sentence} {adjusted.sentence}", f"{record} {adjusted.record}".strip()
        if adjusted.rows and (empty := categories_without_events(question, covariates, used)):
            remarks.append(Caution(empty))
        remarks += adjusted.notes
        remarks.append(few_events_warning(int(question.event[used].sum()), 1 + len(covariates.terms)))
    if any(np.isnan(row["Hazard ratio"]) and not np.isnan(row["p"]) for row in rows):
        remarks.append(UNIT_TOO_WIDE)
    methods = "Hazard ratios came from Cox regression (Cox 1972) with Efron's ties"
    if settings.box_cox:
        methods += " after a Box-Cox transform (Box and Cox 1964)"
    if covariates.terms:
        methods += f", alone and adjusted for {listed(covariates.names, 20)}"
    return Listed(
        title=title,
        detail=fixed_text(settings, [settings.measure]),
        sentence=sentence,
        record=record,
        methods=f"{methods}.",
        notes=tuple(filter(None, remarks)),
        simulated=cohort.simulated,
        records=rows,
    )
