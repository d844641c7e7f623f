"""Whether groups differ."""

from hrv_core._analysis.groups.comparison import (
    Comparison,
    Distributions,
    chosen_two,
    distributions,
    distributions_at_sliders,
)
from hrv_core._analysis.groups.every_measure import (
    Correlations,
    Ranking,
    RocCurves,
    correlations,
    ranking,
    roc_curves,
    strata_columns,
)
from hrv_core._analysis.groups.reversals import MOST_GROUPS, FlipFlop, chosen_groups, chosen_pair, flip_flop
from hrv_core._analysis.groups.sleep import PHASES, Segments, SleepAndWake, segments, sleep_and_wake
from hrv_core._analysis.groups.trees import Tree, decision_tree

__all__ = [
    "MOST_GROUPS",
    "PHASES",
    "Comparison",
    "Correlations",
    "Distributions",
    "FlipFlop",
    "Ranking",
    "RocCurves",
    "Segments",
    "SleepAndWake",
    "Tree",
    "chosen_groups",
    "chosen_pair",
    "chosen_two",
    "correlations",
    "decision_tree",
    "distributions",
    "distributions_at_sliders",
    "flip_flop",
    "ranking",
    "roc_curves",
    "segments",
    "sleep_and_wake",
    "strata_columns",
]
