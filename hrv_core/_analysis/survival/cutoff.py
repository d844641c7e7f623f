"""The search for a cut-off, and the one correction that every figure and sentence about it shares."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from hrv_core._analysis import ALPHA, Result, fixed_text, notes, on_gaps
from hrv_core._analysis.survival.prognosis import Prognosis
from hrv_core._base import Floats, InputError, counted, digest, p_text
from hrv_core._measures import MEASURES
from hrv_core._stats import CONSTANT, NO_EVENTS, CutoffResult, cutoffs, searched_cutoff, tidy


@dataclass(frozen=True, kw_only=True, eq=False)
class CutoffProfile(Result):
    label: str
    cutoffs: Floats
    chi2: Floats
    best: CutoffResult
    chosen: list[float]
    thresholds: dict[str, float]  # the χ² that each kind of p needs to reach 0.05

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"cutoff": self.cutoffs, "chi2": self.chi2})


class CutoffSearch:
    """Among the subjects whose value is defined."""

    def __init__(self, question: Prognosis) -> None:
        self.analysis, measured = question.analysis, question.analysis.measure()
        known = np.isfinite(measured.values)
        if known.sum() < 2:
            raise InputError(notes.nothing_defined(self.analysis.cohort, measured))
        if not question.event[known].any():
            raise InputError(" ".join([NO_EVENTS, *notes.left_out(self.analysis.cohort, measured)]))
        self.values, self.time, self.event = tidy(measured.values[known]), question.time[known], question.event[known]
        if np.ptp(self.values) == 0:
            raise InputError(CONSTANT)

    @cached_property
    def correction(self) -> cutoffs.Correction:
        seed = self.analysis.settings.seed
        ties = np.diff(np.sort(self.values)) == 0  # all that the shuffles see of the values
        key = ("cut-off shuffles", digest(ties, self.time, self.event), seed)
        return self.analysis.cache.get(key, lambda: cutoffs.correction(self.values, self.time, self.event, seed))

    @property
    def profile(self) -> tuple[Floats, Floats]:
        return self.analysis.once("cut-offs", lambda: cutoffs.profile(self.values, self.time, self.event))

    @cached_property
    def best(self) -> CutoffResult:
        best = searched_cutoff(self.values, self.time, self.event, self.profile, lambda *_: self.correction)
        if best.reason:
            raise InputError(best.reason)
        return best

    def chosen(self) -> list[float]:
        """The cut-offs of the settings' split."""
        settings = self.analysis.settings
        if settings.split == "best":
            return [self.best.cutoff]
        if settings.split == "group":
            return []
        if settings.split == "value" and settings.cutoff is not None:
            return [settings.cutoff]
        levels = {"tertiles": [1 / 3, 2 / 3], "percentile": [settings.percentile / 100]}.get(settings.split, [0.5])
        return sorted(set(np.quantile(self.values, levels).tolist()))

    def p_text(self, corrected: float) -> str:
        """Shuffles cannot resolve the smallest p."""
        return "under 0.001" if self.correction.shuffles and corrected < 0.001 else p_text(corrected)

    @property
    def methods(self) -> str:
        how = "after Lausen and Schumacher 1992"
        if self.correction.shuffles:
            how = (
                f"by repeating the search in {self.correction.shuffles:,} shuffles of the outcomes, with seed "
                f"{self.analysis.settings.seed}"
            )
        return f"The p-value of a searched cut-off was corrected {how}."


def cutoff_profile(question: Prognosis) -> CutoffProfile:
    settings, search = question.analysis.settings, CutoffSearch(question)
    best = search.best
    tried, chi2 = search.profile
    return CutoffProfile(
        title="Log-rank χ² against the cut-off",
        detail=fixed_text(settings, [settings.measure]),
        sentence=(
            f"The best cut-off is {best.cutoff:.4g}, with χ² = {best.chi2:.1f}. Its naive p of {p_text(best.p_naive)} "
            f"becomes {search.p_text(best.p_corrected)} once corrected for having tried "
            f"{counted(tried.size, 'cut-off')}."
        ),
        methods=search.methods,
        notes=tuple(on_gaps(question.analysis)),
        simulated=question.analysis.cohort.simulated,
        label=MEASURES[settings.measure].label,
        cutoffs=tried,
        chi2=chi2,
        best=best,
        chosen=search.chosen(),
        thresholds={
            "naive p = 0.05": special.chdtri(1, ALPHA),
            "corrected p = 0.05": search.correction.threshold(ALPHA),
        },
    )
