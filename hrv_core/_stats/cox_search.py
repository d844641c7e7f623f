"""An adjusted Cox model in every cell, corrected for the search. Markers come as (cell, subject).

To shuffle the outcomes would also cut their tie to the covariates. So the covariates are first taken out of both
sides: of the outcomes by their own Cox model, and of each marker by least squares. What is left is shuffled.
"""

import numpy as np

from hrv_core._base import Bools, Floats
from hrv_core._stats.cox_model import CoxFits, CoxModel
from hrv_core._stats.logrank import log_rank_scores, score_statistic
from hrv_core._stats.multiplicity import PERMUTATIONS, family_wise_p


def expected_events(time: Floats, event: Bools, covariates: Floats) -> Floats:
    """Each subject's cumulative hazard (Breslow's) under the model of the covariates alone."""
    fit = CoxModel(covariates[:1], time, event, covariates[1:]).fit()
    risk = np.nan_to_num(fit.beta[0] / fit.sd[0]) @ covariates
    weight = np.exp(np.maximum(risk - risk.max(), -600))
    _, moment = np.unique(time, return_inverse=True)
    at_risk = np.cumsum(np.bincount(moment, weight)[::-1])[::-1]
    return weight * np.cumsum(np.bincount(moment, event) / at_risk)[moment]


def _unexplained(markers: Floats, covariates: Floats, weights: Floats) -> Floats:
    """Each marker less its weighted regression on the covariates, and 0 where it is undefined."""
    known = np.isfinite(markers)
    centred = covariates - covariates.mean(axis=1, keepdims=True)
    terms = np.vstack([np.ones(weights.size), centred / centred.std(axis=1, keepdims=True)])
    markers = np.where(known, markers, 0.0)
    weighted = (known * weights)[:, None] * terms
    coefficients = np.linalg.pinv(weighted @ terms.T, hermitian=True) @ (weighted @ markers[..., None])
    return known * (markers - coefficients[..., 0] @ terms)


def adjusted_cox_search(
    markers: Floats, time: Floats, event: Bools, covariates: Floats, seed: int, permutations: int = PERMUTATIONS
) -> tuple[CoxFits, Floats]:
    """The fits and the marker's family-wise p, for finite covariates as (term, subject)."""
    fits = CoxModel(markers, time, event, covariates).fit()
    p = fits.p[:, 0]
    if not permutations or np.isnan(p).all():
        return fits, p
    if not len(covariates):
        scores = log_rank_scores(time, event)
        return fits, family_wise_p(score_statistic(markers, scores), scores, p, seed, permutations)

    # With these weights, an error in the covariates' coefficients does not move the score, to first order.
    expected = expected_events(time, event, covariates)
    rest = _unexplained(markers, covariates, expected).T
    excess, squares = event - expected, rest**2

    def score(rows: Floats) -> Floats:
        """Over its SD in that very arrangement, since a marker may vary most in those at the highest risk."""
        orders = rows.astype(np.intp)
        variance = expected[orders] @ squares
        return excess[orders] @ rest / np.sqrt(np.where(variance > 0, variance, np.inf))

    return fits, family_wise_p(score, np.arange(time.size, dtype=np.float64), p, seed, permutations)
