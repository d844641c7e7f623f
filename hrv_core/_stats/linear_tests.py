"""A linear model's tests, each with its resampling of the covariates' residuals (Freedman and Lane 1983).

Without covariates, to shuffle the residuals is to shuffle the labels.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from hrv_core._base import Floats, Ints
from hrv_core._stats import special
from hrv_core._stats.draws import shuffles, signs
from hrv_core._stats.layout import Method
from hrv_core._stats.linear import LinearModel, orthonormal, sequential_squares
from hrv_core._stats.multiplicity import chi_square_scale
from hrv_core._stats.pooled import Pool


def _refitter(model: LinearModel) -> Callable[[Ints], tuple[Floats, Floats]]:
    """From orders of the records to the explained and total sums of squares, as (order, cell).

    The terms move and the residuals stay. So a record stays undefined where it was, and one order serves every cell.
    """
    records = model.defined.shape[1]
    terms = list(orthonormal(model.columns, np.ones((1, records), bool), model.block)[0][:, 0])
    defined = model.defined.T.astype(np.float64)
    complete = model.defined[model.testable].all()
    if complete:
        defined = np.ones((records, 1))
    elif not model.block:
        terms.insert(0, np.ones(records))

    def refit(orders: Ints) -> tuple[Floats, Floats]:
        moved = [term[orders] for term in terms]
        # X'X changes only where a shuffle changes which rows of X a cell uses.
        rows = terms if complete or model.block else moved
        products = [[(rows[a] * rows[b]) @ defined for b in range(a + 1)] for a in range(len(rows))]
        squares = sequential_squares(products, [term @ model.null_residuals.T for term in moved])
        return np.sum(squares[-model.terms :], axis=0), model.total - sum(squares[: -model.terms])

    return refit


def _shuffled(
    model: LinearModel, name: str, resampling: str, p: Floats, size: Callable[[Floats, Floats], Floats]
) -> Method:
    refitter, records = cache(partial(_refitter, model)), model.defined.shape[1]

    def resampler(rng: np.random.Generator, count: int) -> Floats:
        return size(*refitter()(shuffles(rng, count, records, model.block)))

    return Method(name, resampling, p, lambda: size(*refitter()(np.arange(records)[None]))[0], resampler)


def f_test(model: LinearModel, name: str, resampling: str) -> Method:
    def size(explained: Floats, total: Floats) -> Floats:
        return chi_square_scale(model.f(explained, total), model.terms, model.freedom)

    return _shuffled(model, name, resampling, model.p(), size)


def score_test(model: LinearModel, name: str, resampling: str) -> Method:
    """For ranks without covariates."""
    p = special.chdtrc(model.terms, model.chi2(model.explained))
    return _shuffled(model, name, resampling, p, lambda explained, _: model.chi2(explained))


def robust_test(model: LinearModel, name: str, resampling: str, pooled_by: Ints | None = None) -> Method:
    """HC3 errors for independent records. Random signs leave each record its own spread, which a shuffle would not.

    With the records' groups as `pooled_by`, residuals are drawn from a `Pool` instead.
    """
    pool = None if pooled_by is None else Pool(np.where(model.defined, model.residuals, np.nan).T, pooled_by)
    weights = model.robust_weights()
    intercept = model.defined / np.sqrt(np.maximum(model.count, 1))[:, None]
    basis = np.concatenate([intercept[None], model.basis])

    def size(f: Floats) -> Floats:
        return chi_square_scale(f, model.terms, model.freedom)

    def errors(rng: np.random.Generator, count: int) -> Callable[[int], Floats]:
        """From a cell to its resampled values, as (record, resample)."""
        if pool is None:
            flips = signs(rng, count, model.defined.shape[1]).T.copy()
            return lambda cell: flips * model.null_residuals[cell, :, None]
        draws = pool.draws(rng, count)
        return lambda cell: pool.drawn(draws, cell, model.defined[cell])

    def resampler(rng: np.random.Generator, count: int) -> Floats:
        errors_in = errors(rng, count)
        scores = np.zeros((model.terms, len(model.defined), count))
        covariance = np.zeros((len(weights), *scores.shape[1:]))
        for cell in np.flatnonzero(model.testable):  # one cell's residuals fit the processor's cache
            residuals = errors_in(int(cell))
            projections = basis[:, cell] @ residuals
            residuals -= basis[:, cell].T @ projections
            residuals *= residuals
            scores[:, cell] = projections[-model.terms :]
            covariance[:, cell] = weights[:, cell] @ residuals
        return size(model.wald_f(scores.swapaxes(1, 2), covariance.swapaxes(1, 2)))

    return Method(
        name, pool.name if pool else resampling, model.p(robust=True), lambda: size(model.robust_f()), resampler
    )
