"""Tolerances, kernels, the measures and the sweep."""

from hrv_core._measures.api import entropy, sweep
from hrv_core._measures.cluster import run_on_cluster
from hrv_core._measures.compression import HIGHEST_MS, LOWEST_MS
from hrv_core._measures.counting import match_sums, pair_counts
from hrv_core._measures.grid import Grid, WindowSource
from hrv_core._measures.neighbours import nearest_distances
from hrv_core._measures.precision import restored
from hrv_core._measures.registry import MEASURES, WITH_TOLERANCE, parameters_of
from hrv_core._measures.tolerance import TIE_MS, UNITS, unit_in_ms
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Stretch, Window

__all__ = [
    "HIGHEST_MS",
    "LOWEST_MS",
    "MEASURES",
    "TIE_MS",
    "UNITS",
    "WITH_TOLERANCE",
    "Grid",
    "Reason",
    "Stretch",
    "Window",
    "WindowSource",
    "entropy",
    "match_sums",
    "nearest_distances",
    "pair_counts",
    "parameters_of",
    "restored",
    "run_on_cluster",
    "sweep",
    "unit_in_ms",
]
