"""Least squares in every cell of a grid at once, each cell on the records defined in it.

Terms are made orthonormal one after another, the covariates first, so every sum of squares is a sum of projections.
Centring stands for the intercept, and centring within each person for the persons' own levels.
"""

import numpy as np

from hrv_core._base import Bools, Floats
from hrv_core._stats import special
from hrv_core._stats.groups import tidy

LEAST_ERROR = 1e-14  # of the total sum of squares; rounding can push an error of zero below it


def _centred(column: Floats, defined: Bools, block: int) -> Floats:
    column = np.where(defined, column, 0.0)
    if block:
        persons = column.reshape(len(column), column.shape[1] // block, block)
        return (persons - persons.mean(axis=2, keepdims=True)).reshape(column.shape)
    return column - defined * (column.sum(axis=1) / np.maximum(defined.sum(axis=1), 1))[:, None]


def _without(column: Floats, basis: Floats) -> Floats:
    if not len(basis):
        return column
    return column - np.einsum("tc,tcr->cr", np.einsum("tcr,cr->tc", basis, column), basis)


def orthonormal(terms: list[Floats], defined: Bools, block: int) -> tuple[Floats, Floats]:
    """A basis as (term, cell, record), and the length that each term adds. Both are 0 for a term that adds nothing."""
    basis, lengths = np.zeros((len(terms), *defined.shape)), np.zeros((len(terms), len(defined)))
    for t, term in enumerate(terms):
        column = _centred(term, defined, block)
        for _ in range(2):  # the second pass removes what rounding left of the earlier terms
            column = _without(column, basis[:t])
        length = np.linalg.norm(column, axis=1)
        adds = length > 1e-10 * np.linalg.norm(np.where(defined, term, 0.0), axis=1)
        lengths[t] = np.where(adds, length, 0.0)
        basis[t] = column / np.where(adds, length, np.inf)[:, None]
    return basis, lengths


def sequential_squares(products: list[list[Floats]], scores: list[Floats]) -> list[Floats]:
    """What each term explains beyond those before it, from the lower triangle of X'X and from X'y.

    This is Cholesky's method on arrays. LAPACK would take each of half a million small matrices by itself.
    """
    lower: list[list[Floats]] = []
    solved: list[Floats] = []
    for a, score in enumerate(scores):
        row: list[Floats] = []
        for b in range(a):
            row.append((products[a][b] - sum(row[c] * lower[b][c] for c in range(b))) / lower[b][b])
        pivot = products[a][a] - sum(entry * entry for entry in row)
        row.append(np.sqrt(np.where(pivot > 1e-10 * products[a][a], pivot, np.inf)))
        solved.append((score - sum(row[b] * solved[b] for b in range(a))) / row[a])
        lower.append(row)
    return [each * each for each in solved]


class LinearModel:
    """Values as (record, cell), against terms as (term, record) or (term, cell, record). Results are per cell.

    With a `block`, each run of so many records is one person, who is defined in a cell wholly or not at all.
    """

    def __init__(self, values: Floats, tested: Floats, covariates: Floats, block: int = 0) -> None:
        self.columns, self.terms, self.block = [*covariates, *tested], len(tested), block
        self.defined = np.ascontiguousarray(np.isfinite(values).T)
        self.basis, self.lengths = orthonormal(self.columns, self.defined, block)
        self.tested_basis = self.basis[len(covariates) :]

        y = np.where(self.defined, tidy(values).T, 0.0)
        self.null_residuals = _without(_centred(y, self.defined, block), self.basis[: len(covariates)])
        self.residuals = _without(self.null_residuals, self.tested_basis)
        self.scores = np.einsum("tcr,cr->tc", self.tested_basis, self.null_residuals)

        self.count = self.defined.sum(axis=1)
        levels = self.count // block if block else 1
        freedom = self.count - levels - (self.lengths > 0).sum(axis=0)
        total = (self.null_residuals**2).sum(axis=1)
        varies = total > 1e-24 * np.maximum((y * y).sum(axis=1), self.count)
        self.testable = varies & (freedom > 0) & (self.lengths[len(covariates) :] > 0).all(axis=0)
        self.freedom = np.where(self.testable, freedom, np.nan)
        self.total = np.where(self.testable, total, np.nan)
        self.explained = (self.scores**2).sum(axis=0)

    def f(self, explained: Floats, total: Floats) -> Floats:
        return explained / self.terms * self.freedom / np.maximum(total - explained, LEAST_ERROR * self.total)

    def chi2(self, explained: Floats) -> Floats:
        """The score statistic. On ranks it is Kruskal and Wallis's, Friedman's or Page's, corrected for ties."""
        return (self.freedom + self.terms) * explained / self.total

    def p(self, robust: bool = False) -> Floats:
        f = self.robust_f() if robust else self.f(self.explained, self.total)
        return special.fdtrc(self.terms, self.freedom, f)

    @property
    def eta_squared(self) -> Floats:
        return np.minimum(self.explained / self.total, 1)

    @property
    def residual_sd(self) -> Floats:
        return np.sqrt(np.maximum(self.total - self.explained, LEAST_ERROR * self.total) / self.freedom)

    @property
    def correlation(self) -> Floats:
        """Of the values with the last term, given the others."""
        return np.clip(self.scores[-1] / np.sqrt(self.total), -1, 1)

    @property
    def coefficient(self) -> Floats:
        """Of the last term."""
        return self.scores[-1] / np.where(self.testable, self.lengths[-1], np.nan)

    def standard_error(self, robust: bool) -> Floats:
        """Of the last term's coefficient."""
        spread = self.residual_sd
        if robust:
            spread = np.sqrt((self.robust_weights()[-1] * self.residuals**2).sum(axis=1))
        return spread / np.where(self.testable, self.lengths[-1], np.nan)

    def robust_weights(self) -> Floats:
        """What turns squared residuals into the lower triangle of the scores' HC3 covariance: (entry, cell, record)."""
        room = 1 - 1 / np.maximum(self.count, 1)[:, None] - (self.basis**2).sum(axis=0)
        inflated = self.tested_basis / np.where(room > 1e-9, room, np.inf)  # a record fitted exactly has no residual
        rows, columns = np.tril_indices(self.terms)
        return inflated[rows] * inflated[columns]

    def wald_f(self, scores: Floats, covariance: Floats) -> Floats:
        """For scores as (term, ..., cell) and the lower triangle of their covariance as (entry, ..., cell)."""
        rows = [list(row) for row in np.split(covariance, np.cumsum(np.arange(1, self.terms)))]
        for row in rows:
            row[-1] = np.maximum(row[-1], LEAST_ERROR * self.total / self.freedom)
        return np.sum(sequential_squares(rows, list(scores)), axis=0) / self.terms

    def robust_f(self) -> Floats:
        return self.wald_f(self.scores, (self.robust_weights() * self.residuals**2).sum(axis=2))
