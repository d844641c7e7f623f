"""The five papers, declared on top of the analyses."""

from hrv_core._studies.papers import STUDIES
from hrv_core._studies.study import Row, Study, run_study

__all__ = ["STUDIES", "Row", "Study", "run_study"]
