"""The Box-Cox transform of Mayer et al. 2016, for every cell of a grid at once. Values come as (cell, subject)."""

from dataclasses import dataclass

import numpy as np

from hrv_core._base import Floats, Ints, one_at_a_time

_OFFSET = 0.001


@dataclass(frozen=True)
class Transformed:
    """(x^λ - 1)/λ is `values · scale` plus a constant. Kept apart, because a large λ would round the values away."""

    values: Floats
    scale: Floats
    lambdas: Floats

    @property
    def nbytes(self) -> int:
        return self.values.nbytes + 2 * self.lambdas.nbytes

    def cell(self, index: int) -> "Transformed":
        return Transformed(self.values[[index]], self.scale[[index]], self.lambdas[[index]])


def _power(logs: Floats, lambdas: Floats) -> Floats:
    lambdas = np.where(lambdas == 0, 1e-100, lambdas)[:, None]
    return np.expm1(lambdas * logs) / lambdas


def box_cox(values: Floats) -> Transformed:
    """Negative values become 0, 0.001 is added, and λ is fitted by maximum likelihood."""
    with one_at_a_time:
        from scipy.optimize import elementwise

    defined = np.isfinite(values)
    count = np.maximum(defined.sum(axis=1), 1)
    logs = np.log(np.maximum(values, 0) + _OFFSET)
    log_mean = np.nansum(logs, axis=1) / count
    logs = np.nan_to_num(logs - log_mean[:, None])  # 0 transforms to 0, so it adds nothing to a sum
    reach = np.abs(logs).max(axis=1, initial=0.0)
    cells = np.flatnonzero(reach > 1e-12)

    # For values over their geometric mean, the likelihood is largest where the variance is least.
    def log_variance(step: Floats, cell: Ints) -> Floats:
        cell = cell.astype(int).ravel()
        y = _power(logs[cell], step.ravel() / reach[cell])
        return np.log(np.einsum("ij,ij->i", y, y) / count[cell] - (y.sum(axis=1) / count[cell]) ** 2).reshape(
            step.shape
        )

    lambdas = np.ones(len(values))
    if cells.size:
        # λ is searched in steps of 1/reach, which keeps every power finite.
        start = elementwise.bracket_minimum(log_variance, 0.0, xl0=-1.0, xr0=1.0, xmin=-300, xmax=300, args=(cells,))
        best = elementwise.find_minimum(log_variance, start.bracket, args=(cells,), tolerances={"xatol": 1e-7})
        lambdas[cells] = np.where(start.success, best.x, start.bracket[1]) / reach[cells]
    with np.errstate(over="ignore"):
        scale = np.exp(lambdas * log_mean)
    return Transformed(np.where(defined, _power(logs, lambdas), np.nan), scale, lambdas)
