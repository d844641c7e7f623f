"""Results to Plotly figures. Nothing here computes a statistic."""

from hrv_core._figures.all_measures import correlation_figure, ranking_figure, roc_figure, tree_figure
from hrv_core._figures.among_healthy import among_healthy_figure
from hrv_core._figures.drawing import Drawing
from hrv_core._figures.ecg import ecg_figure
from hrv_core._figures.experiments import (
    beta_figure,
    length_figure,
    robustness_figure,
    segments_figure,
    signals_figure,
    sleep_figure,
)
from hrv_core._figures.extents import extents
from hrv_core._figures.finishing import FIGURE_SCRIPT, without_screen_marks
from hrv_core._figures.flip_flop import flip_flop_figure
from hrv_core._figures.groups import distributions_figure, estimates_figure
from hrv_core._figures.recording import (
    clickable_tachogram,
    day_figure,
    matches_figure,
    membership_figure,
    overlay_figure,
    poincare_figure,
    tachogram_figure,
)
from hrv_core._figures.search import search_figure
from hrv_core._figures.stress import one_at_a_time_figure, repeats_figure, specifications_figure
from hrv_core._figures.survival import curves_figure, cutoff_figure, forest_figure

__all__ = [
    "FIGURE_SCRIPT",
    "Drawing",
    "among_healthy_figure",
    "beta_figure",
    "clickable_tachogram",
    "correlation_figure",
    "curves_figure",
    "cutoff_figure",
    "day_figure",
    "distributions_figure",
    "ecg_figure",
    "estimates_figure",
    "extents",
    "flip_flop_figure",
    "forest_figure",
    "length_figure",
    "matches_figure",
    "membership_figure",
    "one_at_a_time_figure",
    "overlay_figure",
    "poincare_figure",
    "ranking_figure",
    "repeats_figure",
    "robustness_figure",
    "roc_figure",
    "search_figure",
    "segments_figure",
    "signals_figure",
    "sleep_figure",
    "specifications_figure",
    "tachogram_figure",
    "tree_figure",
    "without_screen_marks",
]
