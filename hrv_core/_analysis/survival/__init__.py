"""Whether a measure predicts the outcome."""

from hrv_core._analysis.survival.prognosis import Prognosis, cox_summary, grid_question
from hrv_core._analysis.survival.published_sets import ParameterSets, parameter_sets
from hrv_core._analysis.survival.splits import Curves, CutoffProfile, cutoff_profile, survival_curves

__all__ = [
    "Curves",
    "CutoffProfile",
    "ParameterSets",
    "Prognosis",
    "cox_summary",
    "cutoff_profile",
    "grid_question",
    "parameter_sets",
    "survival_curves",
]
