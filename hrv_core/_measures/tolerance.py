"""The units of r."""

import math
from dataclasses import dataclass

from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Window

# Added to the tolerance, so that exact ties survive a change of unit.
TIE_MS = 1e-6

_CHON = {2: (-0.036, 0.26), 3: (-0.08, 0.46), 4: (-0.12, 0.62), 5: (-0.16, 0.78), 6: (-0.19, 0.91), 7: (-0.2, 1.0)}


@dataclass(frozen=True)
class Unit:
    label: str
    symbol: str


UNITS = {
    "sd": Unit("Standard deviations (σ)", "σ"),
    "chon": Unit("Multiples of r_Chon", "× r_Chon"),
    "chon_s": Unit("Multiples of r_Chon in seconds", "× r_Chon s"),
    "ms": Unit("Milliseconds", "ms"),
}


def unit_in_ms(window: Window, m: int, r_unit: str) -> float | Reason:
    """The tolerance in ms that r = 1 means for this window, or why there is none."""
    if window.x.size < m + 2:
        return Reason.TOO_SHORT
    if window.span <= TIE_MS:
        return Reason.CONSTANT
    if r_unit == "ms":
        return 1.0
    if r_unit == "sd":
        return window.sd
    if m not in _CHON:
        return Reason.CHON_M
    a, b = _CHON[m]
    chon = (a + b * math.sqrt(window.sd_of_differences / window.sd)) / math.pow(window.x.size / 1000, 0.25)
    if chon <= 0:
        return Reason.CHON_NOT_POSITIVE
    return chon * (window.sd if r_unit == "chon" else 1000.0)
