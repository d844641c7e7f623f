"""From the persons that a caller names to a `Layout` in which nobody counts twice."""

import numpy as np

from hrv_core._base import Floats, InputError, Ints, counted, listed
from hrv_core._stats.layout import Layout


def _means(rows: Floats, into: Ints) -> Floats:
    """Of the defined entries."""
    sums, counts = np.zeros((2, into.max() + 1, rows.shape[1]))
    np.add.at(sums, into, np.nan_to_num(rows))
    np.add.at(counts, into, np.isfinite(rows))
    return sums / np.where(counts > 0, counts, np.nan)


def by_person(
    values: Floats, groups: Ints, persons: Ints, names: list[str], covariates: Floats
) -> tuple[Floats, Layout, list[str]]:
    """Values with a row for each person in each group, their layout, and what the caller should be told.

    `persons` are positions in `names`. The design is paired as soon as someone is in two groups.
    """

    def named(codes: Ints) -> str:
        return f"{counted(codes.size, 'person')} ({listed([names[code] for code in codes])})"

    notes, k = [], groups.max() + 1
    keys, into, repeats = np.unique(persons * k + groups, return_inverse=True, return_counts=True)
    if repeats.max() > 1:
        notes.append(f"Several recordings in one group are averaged for {named(np.unique(keys[repeats > 1] // k))}.")
        values, covariates = _means(values, into), _means(covariates, into)
        persons, groups = np.divmod(keys, k)

    groups_of = np.bincount(persons)
    if groups_of.max() == 1:
        return values, Layout(groups, None, covariates), notes
    if (groups_of == k).sum() < 2:
        raise InputError(
            "Some persons are in several groups, but fewer than two are in every group, as a paired test needs. "
            "Check person, or keep only groups that share their persons."
        )
    kept = groups_of[persons] == k
    if not kept.all():
        notes.append(f"Left out for lack of a recording in every group: {named(np.unique(persons[~kept]))}.")
    return values[kept], Layout(groups[kept], persons[kept], covariates[kept]), notes
