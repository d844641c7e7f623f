"""Spearman's correlation of every cell with a column of numbers, plain or partial. Values come as (record, cell)."""

import math
from dataclasses import replace

import numpy as np

from hrv_core._base import Floats
from hrv_core._stats.cox_model import Z_95
from hrv_core._stats.groups import ranks, tidy
from hrv_core._stats.layout import Tested
from hrv_core._stats.linear import LinearModel
from hrv_core._stats.linear_tests import f_test
from hrv_core._stats.multiplicity import PERMUTATIONS


def relate(values: Floats, x: Floats, covariates: Floats | None, seed: int, permutations: int = PERMUTATIONS) -> Tested:
    """With covariates, as (record, term), it is the partial correlation of the ranks of all three."""
    known = np.isfinite(x)
    columns = (x[:, None] if covariates is None else np.column_stack([x, covariates]))[known]
    scores = ranks(tidy(np.where(np.isfinite(values), values, np.nan)[known]))
    defined = np.isfinite(scores)

    # A shuffle needs the same terms in every cell. Rho and its p rank them anew among each cell's own records.
    terms = ranks(columns).T
    shared = own = LinearModel(scores, terms[:1], terms[1:])
    if not defined.all():
        terms = np.array([ranks(np.where(defined, column[:, None], np.nan)).T for column in columns.T])
        own = LinearModel(scores, terms[:1], terms[1:])

    if len(terms) > 1:
        effect_name = "partial ρ"
        method = f_test(shared, "partial Spearman correlation", "shuffles of the covariates' residuals (Freedman-Lane)")
    else:
        effect_name = "ρ"
        method = f_test(shared, "Spearman's correlation", "shuffles of the column")
    return replace(method, p=own.p()).tested("ranksum", own.correlation, effect_name, own.count, seed, permutations)


def rho_interval(rho: float, used: int, terms: int) -> tuple[float, float]:
    """The 95% interval, by Fisher's z with Bonett and Wright's variance. `terms` counts the covariates' terms."""
    freedom = used - 3 - terms
    if freedom < 1 or not abs(rho) < 1 - 1e-12:
        return math.nan, math.nan
    margin = Z_95 * math.sqrt((1 + rho * rho / 2) / freedom)
    return math.tanh(math.atanh(rho) - margin), math.tanh(math.atanh(rho) + margin)
