"""A cohort's columns as filters and as covariates."""

import numpy as np

from hrv_core._cohort import Cohort
from hrv_core._errors import InputError
from hrv_core._settings.kinds import Condition
from hrv_core._types import Bools, Floats
from hrv_core._words import listed
from hrv_core.io._text import to_number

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


def covariate_terms(cohort: Cohort, name: str) -> dict[str, Floats]:
    """One term for a column of numbers, or one for each category but the first. Unknown values are NaN."""
    levels = categories(cohort, name) if name in cohort.column_names else []
    if len(levels) < 2:
        raise InputError(f"The model is not adjusted for “{name}”, which is missing or the same for all.")
    if (values := numbers(cohort, name)) is not None:
        return {name: values}
    if len(levels) > MOST_CATEGORIES:
        raise InputError(f"The model is not adjusted for “{name}”, which has over {MOST_CATEGORIES} categories.")
    texts = np.array(cohort.column(name), dtype=object)
    return {
        f"{name} ({level} against {levels[0]})": np.where(texts == "", np.nan, texts == level) for level in levels[1:]
    }


def subgroup_sentence(cohort: Cohort, conditions: tuple[Condition, ...]) -> str:
    """Who is kept, and who falls out only because a value is unknown."""
    keep, unknown = meets(cohort, conditions), []
    for name, relation, _ in conditions:
        count = sum(not text or (relation == "between" and np.isnan(to_number(text))) for text in cohort.column(name))
        unknown += [f" “{name}” is unknown for {count:,}, who are left out."] * bool(count)
    sizes = listed([f"{(keep & (cohort.group_of == group)).sum():,} {group}" for group in cohort.groups], 8)
    who = f"{keep.sum():,} of {keep.size:,} recordings" + f" ({sizes})" * bool(sizes)
    return f"Subgroup with {'; '.join(map(describe, conditions))}: {who}.{''.join(dict.fromkeys(unknown))}"


def subgroup_problem(cohort: Cohort, conditions: tuple[Condition, ...]) -> str:
    """Why these conditions leave nobody, if they do."""
    try:
        return "" if meets(cohort, conditions).any() else "No recording meets the subgroup's conditions."
    except InputError as error:
        return str(error)
