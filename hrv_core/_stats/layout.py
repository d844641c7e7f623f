"""A study's design, the records that each cell can use under it, and what a test of it gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hrv_core._base import Bools, Floats, Ints
from hrv_core._stats.multiplicity import Resampler, max_statistic_p

LABELS = "shuffles of the group labels"

_ENOUGH = 10  # records of a group with which a cell is tested, however many the group has lost


@dataclass(frozen=True)
class Layout:
    """Per record. With `persons`, each has exactly one record in every group, in any row order."""

    groups: Ints  # 0 to k - 1, in the user's order
    persons: Ints | None = None
    covariates: Floats | None = None  # (record, term), finite


@dataclass(frozen=True)
class Tested:
    """The arrays are per cell."""

    test: str  # student, welch or ranksum
    name: str
    resampling: str
    p: Floats
    p_corrected: Floats
    effect: Floats
    effect_name: str
    used: Ints

    @property
    def shuffles_labels(self) -> bool:
        return self.resampling == LABELS


@dataclass(frozen=True)
class Method:
    """A test applied to every cell, and the way to resample it."""

    name: str
    resampling: str
    p: Floats
    observed: Callable[[], Floats]  # the statistic, which only a correction needs
    resampler: Resampler

    def tested(self, test: str, effect: Floats, effect_name: str, used: Ints, seed: int, permutations: int) -> Tested:
        corrected = self.p
        if permutations:
            corrected = max_statistic_p(self.observed(), self.resampler, self.p, seed, permutations)
        return Tested(test, self.name, self.resampling, self.p, corrected, effect, effect_name, used)


@dataclass(frozen=True)
class Sample:
    """Values under a layout. Paired records run person by person, each in the order of the groups."""

    values: Floats  # (record, cell), NaN wherever a cell does not use a record
    groups: Ints
    k: int
    paired: bool
    covariates: Floats  # (term, record)

    @property
    def adjusted(self) -> bool:
        return len(self.covariates) > 0

    @property
    def block(self) -> int:
        """The records of one person, or 0 for independent records."""
        return self.k if self.paired else 0

    @property
    def members(self) -> Floats:
        """As (group, record), of 0 and 1."""
        return (self.groups == np.arange(self.k)[:, None]).astype(np.float64)

    @property
    def counts(self) -> Floats:
        """As (group, cell)."""
        return self.members @ np.isfinite(self.values)

    @property
    def needed(self) -> Floats:
        """Per group, the records that a cell must keep of it to be tested.

        The few that remain of a group are no fair sample of it, and their spread is a poor guess. Persons are lost
        from every group at once, which does no such harm.
        """
        if self.paired:
            return np.full(self.k, 2.0)
        return np.clip(np.ceil(self.members.sum(axis=1) / 2), 2, _ENOUGH)

    @property
    def too_few(self) -> Bools:
        """As (group, cell)."""
        return self.counts < self.needed[:, None]

    @property
    def used(self) -> Ints:
        return np.isfinite(self.values).sum(axis=0)

    @property
    def by_person(self) -> Floats:
        """As (person, group, cell)."""
        return self.values.reshape(len(self.values) // self.k, self.k, self.values.shape[1])


def arrange(values: Floats, layout: Layout) -> Sample:
    values = np.where(np.isfinite(values), values, np.nan)
    groups = np.asarray(layout.groups, dtype=np.intp)
    k = int(groups.max()) + 1
    covariates = np.empty((groups.size, 0)) if layout.covariates is None else layout.covariates
    if layout.persons is None:
        return Sample(values, groups, k, False, covariates[:, np.ptp(covariates, axis=0) > 0].T)

    order = np.lexsort((groups, layout.persons)).reshape(-1, k)
    complete = np.isfinite(values[order]).all(axis=1, keepdims=True)
    values = np.where(complete, values[order], np.nan).reshape(values.shape)
    # What is constant within every person cancels. The margin is for rounding in a mean of equal numbers.
    varies = np.ptp(covariates[order], axis=1).max(axis=0) > 1e-12 * np.abs(covariates).max(axis=0)
    return Sample(values, groups[order.ravel()], k, True, covariates[order.ravel()][:, varies].T)


def lost_groups(sample: Sample, groups: Sequence[str]) -> list[str]:
    """Why cells that still hold some values were not tested."""
    if sample.paired:
        return []
    remarks, cells, sizes = [], sample.values.shape[1], sample.members.sum(axis=1)
    for k, lost in enumerate(sample.too_few & (sample.used > 0)):
        if not lost.any():
            continue
        where = "Not tested" if lost.all() else f"{lost.sum():,} of {cells:,} tests are left out"
        most = sample.counts[k, lost].max()
        remain = f"{most:.0f}" if cells == 1 or not most else f"at most {most:.0f}"
        remarks.append(
            f"{where}, as too little of {groups[k]} remains: a value for {remain} of its {sizes[k]:,.0f} recordings, "
            f"where a fair test needs {sample.needed[k]:.0f}."
        )
    return remarks
