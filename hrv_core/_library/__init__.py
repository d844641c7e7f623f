"""The pages for a notebook: `load_cohort`, `load_physionet`, `analyse`, and what they return."""

from hrv_core._library.analysing import analyse
from hrv_core._library.loading import load_cohort, load_physionet

__all__ = ["analyse", "load_cohort", "load_physionet"]
