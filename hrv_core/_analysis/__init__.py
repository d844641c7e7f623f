"""A cohort and settings to a result. This is what all questions share; each kind has its sub-folder."""

from hrv_core._analysis import lengths, notes
from hrv_core._analysis.analysis import Analysis, Measured, Sweep, mean_over_windows
from hrv_core._analysis.answers import Answers, Effect, Question
from hrv_core._analysis.at_sliders import cell_at_sliders
from hrv_core._analysis.batch import Job
from hrv_core._analysis.confounders import same_question
from hrv_core._analysis.cost import grid_seconds
from hrv_core._analysis.covariates import (
    HEART_RATE,
    Covariates,
    column_values,
    covariate_choices,
    covariates_of,
    measured_rate,
    number_columns,
)
from hrv_core._analysis.design import Design, design_of
from hrv_core._analysis.detected import how_detected, lead_text, unusable_share
from hrv_core._analysis.doubtful import Doubts, doubts
from hrv_core._analysis.few_points import on_few_points
from hrv_core._analysis.gaps import (
    GapCaution,
    MeasuredGaps,
    gap_notes,
    measured_gaps,
    on_command_line,
    on_gaps,
    on_gaps_anywhere,
)
from hrv_core._analysis.grid_search import ALPHA, Search, axis_choices, chosen_axes, search
from hrv_core._analysis.lengths import available, usual_length
from hrv_core._analysis.persons import has_pairs, persons_in_every_group, repeats_in_a_group
from hrv_core._analysis.result import (
    Caution,
    Listed,
    ParameterCaution,
    Readable,
    Result,
    Tabular,
    axis_title,
    fixed_text,
    label_of,
    measures_shown,
    scales_text,
    value_text,
)
from hrv_core._analysis.small_r import SELF_MATCHED, UNRESOLVED
from hrv_core._analysis.starting import (
    left_out_of_windows,
    standard_settings,
    suited_groups,
    suited_lengths,
    what_the_standard_did,
)
from hrv_core._analysis.subgroups import MOST_CATEGORIES, categories, describe, meets, numbers

__all__ = [
    "ALPHA",
    "HEART_RATE",
    "MOST_CATEGORIES",
    "SELF_MATCHED",
    "UNRESOLVED",
    "Analysis",
    "Answers",
    "Caution",
    "Covariates",
    "Design",
    "Doubts",
    "Effect",
    "GapCaution",
    "Job",
    "Listed",
    "Measured",
    "MeasuredGaps",
    "ParameterCaution",
    "Question",
    "Readable",
    "Result",
    "Search",
    "Sweep",
    "Tabular",
    "available",
    "axis_choices",
    "axis_title",
    "categories",
    "cell_at_sliders",
    "chosen_axes",
    "column_values",
    "covariate_choices",
    "covariates_of",
    "describe",
    "design_of",
    "doubts",
    "fixed_text",
    "gap_notes",
    "grid_seconds",
    "has_pairs",
    "how_detected",
    "label_of",
    "lead_text",
    "left_out_of_windows",
    "lengths",
    "mean_over_windows",
    "measured_gaps",
    "measured_rate",
    "measures_shown",
    "meets",
    "notes",
    "number_columns",
    "numbers",
    "on_command_line",
    "on_few_points",
    "on_gaps",
    "on_gaps_anywhere",
    "persons_in_every_group",
    "repeats_in_a_group",
    "same_question",
    "scales_text",
    "search",
    "standard_settings",
    "suited_groups",
    "suited_lengths",
    "unusable_share",
    "usual_length",
    "value_text",
    "what_the_standard_did",
]
