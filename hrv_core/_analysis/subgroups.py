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
        raise InputError(f"This cohort has no column “{name}”. Remove it from the subgroup and the covariates.")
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


def covariate_terms(cohort: Cohort, names: tuple[str, ...]) -> dict[str, Floats]:
    """One term for a column of numbers, and one for each category but the first. Unknown values are NaN."""
    terms = {}
    for name in names:
        if (values := numbers(cohort, name)) is not None:
            terms[name] = values
            continue
        levels, texts = categories(cohort, name), np.array(cohort.column(name), dtype=object)
        if not 1 < len(levels) <= MOST_CATEGORIES:
            raise InputError(f"“{name}” cannot be a covariate: it needs numbers, or 2 to {MOST_CATEGORIES} categories.")
        for level in levels[1:]:
            terms[f"{name}: {level} against {levels[0]}"] = np.where(texts == "", np.nan, texts == level)
    return terms
