"""How the measures behave on damaged windows and on noise."""

from hrv_core._analysis.experiments.blocks import SOME_WINDOWS, chosen_blocks, correction_offered
from hrv_core._analysis.experiments.calibration import (
    BETAS,
    BetaCurve,
    LengthCurves,
    Signals,
    beta_curve,
    length_curves,
    signals,
)
from hrv_core._analysis.experiments.damage import Robustness, robustness

__all__ = [
    "BETAS",
    "SOME_WINDOWS",
    "BetaCurve",
    "LengthCurves",
    "Robustness",
    "Signals",
    "beta_curve",
    "chosen_blocks",
    "correction_offered",
    "length_curves",
    "robustness",
    "signals",
]
