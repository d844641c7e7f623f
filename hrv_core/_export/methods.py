"""The settings in words: one line for an export, and a paragraph for a manuscript."""

from collections import Counter
from collections.abc import Mapping
from importlib import metadata

import numpy as np

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.result import Result, fixed_text, measures_shown
from hrv_core._analysis.search import Search
from hrv_core._analysis.subgroups import describe
from hrv_core._errors import InputError
from hrv_core._measures.registry import MEASURES
from hrv_core._measures.undefined import Reason
from hrv_core._settings.settings import Settings
from hrv_core._stats.crossings import RESAMPLES
from hrv_core._stats.multiplicity import PERMUTATIONS
from hrv_core._words import counted, listed

_CORRECTIONS = {
    "remove": "removed",
    "interpolate": "replaced by linear interpolation",
    "random": "replaced by random values with the local mean and SD",
}
_UNITS = {
    "sd": "σ is the window's sample SD",
    "chon": "r_Chon is Chon's estimate, multiplied by the window's sample SD",
    "chon_s": "r_Chon is Chon's estimate, taken as seconds",
    "ms": "the tolerance is the same for all recordings",
}
_TESTS = {
    "mayer": (
        "Student's t-test if both passed Lilliefors' test at 0.05 in every cell, and otherwise by the Wilcoxon "
        "rank-sum test"
    ),
    "student": "Student's t-test",
    "welch": "Welch's t-test",
    "ranksum": "the Wilcoxon rank-sum test",
}
_SPLITS = {"median": "the median", "tertiles": "the tertiles", "best": "the cut-off with the largest log-rank χ²"}


def version(package: str = "hrv-entropy-explorer") -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "(from source)"


def _window(settings: Settings) -> str:
    length = f"{settings.N:,} intervals" if settings.N else "all intervals"
    minutes = round(settings.clock_h * 60)
    return (
        length
        + {
            "centre": " from the centre" * bool(settings.N),
            "start": " from the start",
            "offset": f" after the first {settings.offset:,}",
            "clock": f" from {minutes // 60:02}:{minutes % 60:02}",
            "sleep": f"{' from the centre' * bool(settings.N)} of the 6 hours with the longest mean interval",
            "wake": f"{' from the centre' * bool(settings.N)} of the 6 hours with the shortest mean interval",
        }[settings.window]
    )


def conventions(analysis: Analysis) -> str:
    """How these recordings became their windows."""
    settings = analysis.settings
    without = sum(not member.recording.labelled for member in analysis.cohort.members)
    labelled = without < len(analysis.cohort.members)
    kept = "between two normal beats" if settings.beats == "nn" and labelled else "between all beats"
    kept += f" (between all beats in {counted(without, 'recording')} without labels)" * (
        settings.beats == "nn" and labelled and without > 0
    )
    limits = f"from {settings.shortest_ms:,} to {settings.longest_ms:,} ms"
    steps = [f"We took the intervals {kept}, {limits}, and joined them end to end."]
    sources = ["by their beat labels"] * (labelled and settings.beats == "all")
    sources += ["in unlabelled recordings by the detector of Lipponen and Tarvainen, with bounded thresholds"] * (
        without > 0
    )
    if settings.correction != "none" and sources:
        steps.append(f"Artefacts were {_CORRECTIONS[settings.correction]}. They were identified {listed(sources)}.")
    detrending = f", detrended by smoothness priors (λ = {settings.detrend:g})" * bool(settings.detrend)
    return " ".join([*steps, f"The window was {_window(settings)}{detrending}."])


def _measure(settings: Settings) -> str:
    names = measures_shown(settings)
    families = {MEASURES[name].family for name in names}
    text = f"We computed {listed([f'{MEASURES[name].label} ({MEASURES[name].title})' for name in names], 5)}"
    if families & {"counting", "fuzzy"}:
        text += (
            f" with {fixed_text(settings, names, ['N'])}, except where a figure varies them; {_UNITS[settings.r_unit]}"
        )
    matching = " Templates matched at a Chebyshev distance d ≤ r." * ("counting" in families)
    weights = f" Fuzzy membership was exp(−{settings.c:g}·(d/r)ⁿ) of the Chebyshev distance d." * ("fuzzy" in families)
    return f"{text}.{matching}{weights}"


def _left_out(analysis: Analysis) -> str:
    try:
        reasons = analysis.measure().reasons
    except InputError:
        return "Undefined values were left out."
    counts = [
        f"{counted(int((reasons == code).sum()), 'recording')}, as {Reason(code).text}"
        for code in np.unique(reasons)
        if code
    ]
    label = MEASURES[analysis.settings.measure].label
    return f"At these settings {label} was undefined and left out for {'; and for '.join(counts)}." * bool(counts)


def _statistics(settings: Settings, shown: Mapping[str, Result]) -> list[str]:
    heatmap, models = shown.get("heatmap"), shown["cox"].table() if "cox" in shown else None
    outcome = (
        f"; here that was {_TESTS[heatmap.answers.test]}"
        if isinstance(heatmap, Search) and settings.test == "mayer"
        else ""
    )
    terms = [] if models is None or models.empty else models.query("Model == 'Adjusted'")["Term"].tolist()[2:]
    cox = f"Cox regression with Efron's ties{' after a Box-Cox transform' * settings.box_cox}"
    split = _SPLITS.get(settings.split, "a chosen cut-off")
    sentences = {
        "flip-flop": f"Crossings of the curves along r were given intervals from {RESAMPLES:,} bootstrap resamples."
        * (settings.curves != "recordings"),
        "heatmap": f"Groups were compared by {_TESTS[settings.test]}{outcome}.",
        "kaplan-meier": f"Kaplan-Meier curves were split at {split} and compared by the log-rank test.",
        "cut-offs": "The p-value of a searched cut-off was corrected after Lausen and Schumacher.",
        "cox": f"Hazard ratios came from {cox}" + f", alone and adjusted for {listed(terms, 20)}" * bool(terms) + ".",
        "parameter-sets": f"The parameter sets of Mayer et al. 2016 were each tested by {cox}.",
        "ranking": "All measures were ranked by AUC and tested by the Wilcoxon rank-sum test.",
        "tree-with-entropy": "CART trees were pruned by ten-fold cross-validation inside a leave-one-out loop.",
        "robustness": "Faults were put at random places into windows of consecutive normal beats.",
        "against-beta": "Noise with a 1/f^β spectrum was made by Fourier filtering.",
        "sleep-and-wake": "Sleep and wake were the 6 hours with the longest and the shortest mean interval.",
    }
    searched = {"heatmap", "cox-search", "parameter-sets", "ranking"} & set(shown)
    correction = (
        f"Each grid's p-values were corrected for that grid by {PERMUTATIONS:,} max-statistic permutations "
        "(Westfall and Young)."
    )
    return [text for name, text in sentences.items() if name in shown and text] + [correction] * bool(searched)


def methods_paragraph(analysis: Analysis, shown: Mapping[str, Result]) -> str:
    """`shown` holds the results that were computed, by name."""
    cohort, settings = analysis.cohort, analysis.settings
    sizes = [f"{count:,} {group}" for group, count in Counter(cohort.group_of).items() if group]
    source = " from PhysioNet" * bool(cohort.citations)
    who = (
        "The cohort was "
        f"{counted(len(cohort.members), 'simulated recording' if cohort.simulated else 'recording')}{source}"
    )
    who += f" ({listed(sizes, 12)})" * bool(sizes)
    who += f", restricted to {'; '.join(map(describe, settings.subgroup))}" * bool(settings.subgroup)
    tool = f"All was computed with HRV Entropy Explorer {version()} and random seed {settings.seed}."
    parts = (
        f"{who}.",
        conventions(analysis),
        _measure(settings),
        _left_out(analysis),
        *_statistics(settings, shown),
        tool,
    )
    return " ".join(filter(None, parts))
