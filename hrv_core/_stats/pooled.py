"""Resampling under equal means that keeps each group's spread, and the skew. Residuals come as (record, cell).

Each record is drawn anew from the residuals of all groups, at its own group's SD. A shuffle would lose the spreads.
Random signs would lose the skew, and a small group's own residuals show too little of it.
"""

import numpy as np

from hrv_core._base import Bools, Floats, Ints
from hrv_core._stats.draws import integers, shuffles
from hrv_core._stats.groups import moments

_SMALL = 8  # a group of fewer draws no residual twice: the ties would pass for a small SD, and cost power


class Pool:
    name = "draws from the pooled residuals, at each group's own SD"

    def __init__(self, residuals: Floats, groups: Ints) -> None:
        self.groups = groups
        self.members = groups == np.arange(groups.max() + 1)[:, None]
        self.small = np.flatnonzero(self.members.sum(axis=1) < _SMALL)
        _, means, variances = np.swapaxes([moments(residuals[inside]) for inside in self.members], 0, 1)
        self.spreads = np.sqrt(np.nan_to_num(variances))  # as (group, cell)
        pool = (residuals - means[groups]) / np.where(self.spreads > 1e-12, self.spreads, np.nan)[groups]
        for cell in np.flatnonzero(np.isnan(pool).any(axis=0)):  # any record can be drawn, so each needs a residual
            missing = np.isnan(pool[:, cell])
            pool[missing, cell] = np.resize(pool[~missing, cell], missing.sum())
        self.residuals = (pool - pool.mean(axis=0)) / np.maximum(pool.std(axis=0), 1e-12)

    def _stretch(self, size: Floats) -> Floats:
        """Gives a mean of so many distinct draws the variance of a mean of independent ones."""
        return np.sqrt(self.groups.size / (self.groups.size - size))

    def draws(self, rng: np.random.Generator, count: int) -> Ints:
        """Whose residual each record gets, as (record, resample)."""
        draws = integers(rng, self.groups.size, (self.groups.size, count))
        for inside in self.members[self.small]:
            draws[inside] = shuffles(rng, count, self.groups.size).T[inside]
        return draws

    def drawn(self, draws: Ints, cell: int, defined: Bools) -> Floats:
        """As (record, resample), for a cell in which these records are defined."""
        values = self.residuals[:, cell].take(draws) * self.spreads[self.groups, cell, None]
        for inside in self.members[self.small] & defined:
            values[inside] += (self._stretch(inside.sum()) - 1) * values[inside].mean(axis=0)
        return values

    def _sums(self, terms: Floats, draws: Ints, defined: Bools) -> Floats:
        records, count = draws.shape
        everywhere = defined.all(axis=1)
        sums = np.zeros((len(self.members), count, terms.shape[1]))
        for group, inside in enumerate(self.members):
            places = draws[inside & everywhere] + records * np.arange(count)
            sums[group] = np.bincount(places.ravel(), minlength=count * records).reshape(count, records) @ terms
            for record in np.flatnonzero(inside & ~everywhere):
                sums[group] += terms[draws[record]] * defined[record]
        return sums

    def sums(self, draws: Ints, defined: Bools) -> tuple[Floats, Floats]:
        """Each group's sum of `drawn` and of its squares, as (group, resample, cell), for `defined` in every cell."""
        both = self._sums(np.hstack([self.residuals, self.residuals**2]), draws, np.tile(defined, 2))
        sums, squares = np.split(both, 2, axis=2)
        for group in self.small:
            size = defined[self.members[group]].sum(axis=0)
            stretched = self._stretch(size) * sums[group]
            squares[group] += (stretched**2 - sums[group] ** 2) / size
            sums[group] = stretched
        return sums * self.spreads[:, None], squares * self.spreads[:, None] ** 2
