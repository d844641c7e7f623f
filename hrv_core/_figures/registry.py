"""Which figure draws which result."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from hrv_core._analysis.result import Result
from hrv_core._figures import all_measures, distributions, experiments, flip_flop, recording, search, survival

_DRAWERS: tuple[Callable[[Any], go.Figure], ...] = (
    all_measures.correlation_figure,
    all_measures.ranking_figure,
    all_measures.roc_figure,
    all_measures.tree_figure,
    distributions.distributions_figure,
    experiments.beta_figure,
    experiments.length_figure,
    experiments.robustness_figure,
    experiments.segments_figure,
    experiments.signals_figure,
    experiments.sleep_figure,
    flip_flop.flip_flop_figure,
    recording.day_figure,
    recording.matches_figure,
    recording.membership_figure,
    recording.overlay_figure,
    recording.poincare_figure,
    recording.tachogram_figure,
    search.search_figure,
    survival.curves_figure,
    survival.cutoff_figure,
    survival.forest_figure,
)
_FIGURES = {draw.__annotations__["result"]: draw for draw in _DRAWERS}


def figure_of(result: Result) -> go.Figure | None:
    """None for a result that is only a table."""
    draw = _FIGURES.get(type(result))
    return draw(result) if draw else None
