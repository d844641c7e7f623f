"""Each measure, declared once. The library, the pages, the commands and the exports all read it from here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from math import inf

import numpy as np

from hrv_core._measures import counting, fuzzy, standard
from hrv_core._measures.cells import Cells, Values
from hrv_core._measures.compression import bzip2
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Window

# Takes the window, m, the ms that r = 1 stands for, and the cells.
Compute = Callable[[Window, int, float, Cells], Values]


@dataclass(frozen=True)
class Measure:
    label: str
    title: str
    family: str  # counting, fuzzy, compression, time or spectral
    parameters: tuple[str, ...]
    compute: Compute
    unit: str = ""

    @property
    def counts_matches(self) -> bool:
        return self.family == "counting"

    @property
    def is_entropy(self) -> bool:
        return self.family in ("counting", "fuzzy", "compression")

    @property
    def with_unit(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


def _plain(label: str, title: str, family: str, value: Callable[[Window], float | Reason], unit: str = "") -> Measure:
    """A measure that has no parameter but N."""

    def compute(window: Window, m: int, unit_ms: float, cells: Cells) -> Values:
        result = value(window) if window.x.size > 2 else Reason.UNDER_THREE
        undefined = isinstance(result, Reason)
        return np.full(cells.r.size, np.nan if undefined else result), Reason(int(result) if undefined else 0)

    return Measure(label, title, family, ("N",), compute, unit)


def _bzip2(label: str, title: str, differences: bool, per_mean: bool) -> Measure:
    value = partial(bzip2, differences=differences, per_mean=per_mean)
    return _plain(label, title, "compression", value, "1/s" if per_mean else "")


def _steps(label: str, title: str, low: float, high: float) -> Measure:
    return _plain(label, title, "time", partial(standard.share_of_steps, low_ms=low, high_ms=high), "%")


def _periods(label: str, title: str, period_s: float, of_means: bool) -> Measure:
    return _plain(label, title, "time", partial(standard.over_periods, period_s=period_s, of_means=of_means), "ms")


def _power(label: str, title: str, band: str) -> Measure:
    return _plain(label, title, "spectral", partial(standard.power, band=band), "ms²")


def _ratio(label: str, band: str, per: str) -> Measure:
    return _plain(label, "ratio of powers", "spectral", partial(standard.power_ratio, band=band, per=per))


_HARD, _SOFT = ("r", "N", "m"), ("r", "n", "N", "m", "c")

MEASURES = {
    "apen": Measure("ApEn", "approximate entropy", "counting", _HARD, counting.apen),
    "capen": Measure("CApEn", "corrected approximate entropy", "counting", _HARD, counting.capen),
    "sampen": Measure("SampEn", "sample entropy", "counting", _HARD, counting.sampen),
    "fuzzyen": Measure("FuzzyEn", "fuzzy entropy", "fuzzy", _SOFT, fuzzy.fuzzyen),
    "fuzzymen": Measure("FuzzyMEn", "fuzzy measure entropy", "fuzzy", (*_SOFT, "r_f", "n_f"), fuzzy.fuzzymen),
    "bzip2": _bzip2("Bzip2", "compression entropy", False, False),
    "bzip2_diff": _bzip2("Bzip2 diff", "compression entropy of the differences", True, False),
    "bzip2_m": _bzip2("Bzip2/m", "Bzip2 over the mean interval", False, True),
    "bzip2_diff_m": _bzip2("Bzip2 diff/m", "Bzip2 diff over the mean interval", True, True),
    "mean_nn": _plain("meanNN", "mean interval", "time", standard.mean_nn, "ms"),
    "sdnn": _plain("sdNN", "SD of the intervals", "time", standard.sdnn, "ms"),
    "cvnn": _plain("cvNN", "sdNN over meanNN", "time", standard.cvnn),
    "sdann1": _periods("sdaNN1", "SD of the 1-minute means", 60, True),
    "sdann": _periods("SDANN", "SD of the 5-minute means", 300, True),
    "sdnnidx": _periods("SDNNIDX", "mean of the 5-minute SDs", 300, False),
    "rmssd": _plain("rmssd", "root mean square of the differences", "time", standard.rmssd, "ms"),
    "pnn50": _steps("pNN50", "differences of 50 ms or more", 50, inf),
    "pnni10": _steps("pNNi10", "differences up to 10 ms", 0, 10),
    "pnni20": _steps("pNNi20", "differences up to 20 ms", 0, 20),
    "vlf": _power("VLF", "power up to 0.04 Hz", "vlf"),
    "lf": _power("LF", "power from 0.04 to 0.15 Hz", "lf"),
    "hf": _power("HF", "power from 0.15 to 0.4 Hz", "hf"),
    "total_power": _power("P", "power up to 0.4 Hz", "total"),
    "lf_hf": _ratio("LF/HF", "lf", "hf"),
    "lf_p": _ratio("LF/P", "lf", "total"),
    "hf_p": _ratio("HF/P", "hf", "total"),
}

# The five that compare templates, and so have a tolerance.
WITH_TOLERANCE = [name for name, measure in MEASURES.items() if "r" in measure.parameters]


def parameters_of(measures: Iterable[str]) -> set[str]:
    """The parameters that any of these measures has."""
    return {name for measure in measures for name in MEASURES[measure].parameters}
