"""A cohort's columns as filters."""

from dataclasses import dataclass, field, replace

import numpy as np

from hrv_core._analysis.persons import averaged
from hrv_core._base import Bools, Floats, InputError, listed
from hrv_core._data import Cohort
from hrv_core._settings import Condition
from hrv_core._sheets import to_number

MOST_CATEGORIES = 12


def _column(cohort: Cohort, name: str) -> list[str]:
    if name not in cohort.column_names:
        raise InputError(f"This cohort has no column “{name}” to take a subgroup by.")
    return cohort.column(name)


def categories(cohort: Cohort, name: str) -> list[str]:
    return sorted(set(_column(cohort, name)) - {""})


def numbers(cohort: Cohort, name: str) -> Floats | None:
    """The column as numbers, or None if it is mostly words. A stray entry such as >89 becomes NaN."""
    texts = _column(cohort, name)
    values = np.array([to_number(text) for text in texts])
    return values if np.isfinite(values).sum() > 0.8 * sum(map(bool, texts)) else None


def meets(cohort: Cohort, conditions: tuple[Condition, ...]) -> Bools:
    keep = np.ones(len(cohort.members), bool)
    for name, relation, values in conditions:
        texts = _column(cohort, name)
        if relation == "is":
            keep &= np.array([text in values for text in texts], bool)
        else:
            keep &= np.array([values[0] <= to_number(text) <= values[1] for text in texts], bool)
    return keep


def describe(condition: Condition) -> str:
    name, relation, values = condition
    return f"{name}: {listed(values)}" if relation == "is" else f"{name}: {values[0]:g} to {values[1]:g}"


@dataclass(frozen=True, eq=False)
class Subgroup:
    """The members of `whole` who meet the conditions, or why there are none."""

    whole: Cohort
    conditions: tuple[Condition, ...]
    cohort: Cohort
    problem: str = ""
    # A cohort finds its names and its digest once, so the copies of an analysis share these.
    _arranged: dict[tuple[tuple[str, ...], bool, str], Cohort] = field(default_factory=dict, init=False)
    _parts: dict[tuple[Cohort, bytes], "Subgroup"] = field(default_factory=dict, init=False)

    def arranged(self, order: tuple[str, ...], average: bool, endpoint: str) -> Cohort:
        key = order, average, endpoint
        if key not in self._arranged:
            cohort = self.cohort if order == self.cohort.order else replace(self.cohort, order=order)
            cohort = cohort.with_endpoint(endpoint)
            self._arranged[key] = averaged(cohort) if average else cohort
        return self._arranged[key]

    def part(self, arranged: Cohort, keep: Bools) -> "Subgroup":
        key = arranged, np.packbits(keep).tobytes()
        if key not in self._parts:
            some = arranged.subset(keep)
            self._parts[key] = Subgroup(some, self.conditions, some)
        return self._parts[key]

    @property
    def sentence(self) -> str:
        """Who is kept, and who falls out only because a value is unknown."""
        who = f"{len(self.cohort.members):,} of {len(self.whole.members):,} recordings"
        sizes = [f"{(self.cohort.group_of == group).sum():,} {group}" for group in self.whole.groups]
        if sizes:
            who += f" ({listed(sizes, 8)})"
        sentences = [f"Subgroup with {'; '.join(map(describe, self.conditions))}: {who}."]
        for name, relation, _ in self.conditions:
            texts = self.whole.column(name)
            unknown = [text for text in texts if not text or (relation == "between" and np.isnan(to_number(text)))]
            if unknown:
                sentences.append(f"“{name}” is unknown for {len(unknown):,}, who are left out.")
        return " ".join(dict.fromkeys(sentences))


def subgroup_of(whole: Cohort, conditions: tuple[Condition, ...]) -> Subgroup:
    if not conditions:
        return Subgroup(whole, conditions, whole)
    try:
        keep = meets(whole, conditions)
        problem = "" if keep.any() else "No recording meets the subgroup's conditions."
    except InputError as error:
        keep, problem = np.zeros(len(whole.members), bool), str(error)
    return Subgroup(whole, conditions, whole.subset(keep), problem)
