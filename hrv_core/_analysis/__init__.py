"""A cohort and settings to a result. This is what all questions share; each kind has its sub-folder."""

from hrv_core._analysis import lengths, notes
from hrv_core._analysis.analysis import Analysis, Measured
from hrv_core._analysis.cost import grid_seconds
from hrv_core._analysis.grid_search import ALPHA, Answers, Effect, Question, Search, axis_choices, chosen_axes, search
from hrv_core._analysis.result import (
    Caution,
    Readable,
    Result,
    Tabular,
    axis_title,
    fixed_text,
    measures_shown,
    value_text,
)
from hrv_core._analysis.subgroups import MOST_CATEGORIES, categories, covariate_terms, describe, meets, numbers

__all__ = [
    "ALPHA",
    "MOST_CATEGORIES",
    "Analysis",
    "Answers",
    "Caution",
    "Effect",
    "Measured",
    "Question",
    "Readable",
    "Result",
    "Search",
    "Tabular",
    "axis_choices",
    "axis_title",
    "categories",
    "chosen_axes",
    "covariate_terms",
    "describe",
    "fixed_text",
    "grid_seconds",
    "lengths",
    "measures_shown",
    "meets",
    "notes",
    "numbers",
    "search",
    "value_text",
]
