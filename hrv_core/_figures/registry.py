"""Which figure draws which result."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from hrv_core._analysis.comparison import Distributions
from hrv_core._analysis.flip_flop import FlipFlop
from hrv_core._analysis.parameter_sets import ParameterSets
from hrv_core._analysis.result import Result
from hrv_core._analysis.search import Search
from hrv_core._analysis.splits import Curves, CutoffProfile
from hrv_core._figures.distributions import distributions_figure
from hrv_core._figures.flip_flop import flip_flop_figure
from hrv_core._figures.search import search_figure
from hrv_core._figures.survival import curves_figure, cutoff_figure, forest_figure

_FIGURES: dict[type[Result], Callable[[Any], go.Figure]] = {
    Curves: curves_figure,
    CutoffProfile: cutoff_figure,
    Distributions: distributions_figure,
    FlipFlop: flip_flop_figure,
    ParameterSets: forest_figure,
    Search: search_figure,
}


def figure_of(result: Result) -> go.Figure | None:
    """None for a result that is only a table."""
    draw = _FIGURES.get(type(result))
    return draw(result) if draw else None
