"""Each measure, declared once. The library, the pages and the figures all read it from here."""

from collections.abc import Callable
from dataclasses import dataclass

from hrv_core._measures import counting, fuzzy
from hrv_core._measures.cells import Cells, Values
from hrv_core._measures.window import Window


@dataclass(frozen=True)
class Measure:
    label: str
    title: str
    parameters: tuple[str, ...]
    # Takes the window, m, the ms that r = 1 stands for, and the cells.
    compute: Callable[[Window, int, float, Cells], Values]

    @property
    def counts_matches(self) -> bool:
        return "n" not in self.parameters


MEASURES = {
    "apen": Measure("ApEn", "Approximate entropy", ("r", "N", "m"), counting.apen),
    "capen": Measure("CApEn", "Corrected approximate entropy", ("r", "N", "m"), counting.capen),
    "sampen": Measure("SampEn", "Sample entropy", ("r", "N", "m"), counting.sampen),
    "fuzzyen": Measure("FuzzyEn", "Fuzzy entropy", ("r", "n", "N", "m", "c"), fuzzy.fuzzyen),
    "fuzzymen": Measure("FuzzyMEn", "Fuzzy measure entropy", ("r", "n", "r_f", "n_f", "N", "m", "c"), fuzzy.fuzzymen),
}
