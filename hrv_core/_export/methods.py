"""The settings in words: one line for an export, and a paragraph for a manuscript."""

from collections import Counter
from collections.abc import Mapping

from hrv_core._analysis import Analysis, Result, Search, describe, fixed_text, measures_shown, notes
from hrv_core._base import InputError, counted, listed, version
from hrv_core._measures import MEASURES
from hrv_core._settings import Settings
from hrv_core._stats import PERMUTATIONS, RESAMPLES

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


def _window(settings: Settings) -> str:
    length = f"{settings.N:,} intervals" if settings.N else "all intervals"
    centred = f"{length} from the centre" if settings.N else length
    minutes = round(settings.clock_h * 60)
    return {
        "centre": centred,
        "start": f"{length} from the start",
        "offset": f"{length} after the first {settings.offset:,}",
        "clock": f"{length} from {minutes // 60:02}:{minutes % 60:02}",
        "sleep": f"{centred} of the 6 hours with the longest mean interval",
        "wake": f"{centred} of the 6 hours with the shortest mean interval",
    }[settings.window]


def conventions(analysis: Analysis) -> str:
    """How these recordings became their windows."""
    settings = analysis.settings
    unlabelled = sum(not member.recording.labelled for member in analysis.cohort.members)
    any_labelled = unlabelled < len(analysis.cohort.members)
    kept = "between all beats"
    if settings.beats == "nn" and any_labelled:
        kept = "between two normal beats"
        if unlabelled:
            kept += f" (between all beats in {counted(unlabelled, 'recording')} without labels)"
    span = f"from {settings.shortest_ms:,} to {settings.longest_ms:,} ms"
    steps = [f"We took the intervals {kept}, {span}, and joined them end to end."]

    sources = []
    if any_labelled and settings.beats == "all":
        sources.append("by their beat labels")
    if unlabelled:
        sources.append("in unlabelled recordings by the detector of Lipponen and Tarvainen, with bounded thresholds")
    if settings.correction != "none" and sources:
        steps.append(f"Artefacts were {_CORRECTIONS[settings.correction]}. They were identified {listed(sources)}.")

    window = _window(settings)
    if settings.detrend:
        window += f", detrended by smoothness priors (λ = {settings.detrend:g})"
    steps.append(f"The window was {window}.")
    return " ".join(steps)


def _who(analysis: Analysis) -> str:
    cohort, conditions = analysis.cohort, analysis.settings.subgroup
    who = counted(len(cohort.members), "simulated recording" if cohort.simulated else "recording")
    if cohort.citations:
        who += " from PhysioNet"
    sizes = [f"{count:,} {group}" for group, count in Counter(cohort.group_of).items() if group]
    if sizes:
        who += f" ({listed(sizes, 12)})"
    if conditions:
        who += f", restricted to {'; '.join(map(describe, conditions))}"
    return f"The cohort was {who}."


def _measure(settings: Settings) -> str:
    names = measures_shown(settings)
    measures = [MEASURES[name] for name in names]
    families = {measure.family for measure in measures}
    titles = [f"{measure.label} ({measure.title})" for measure in measures]
    text = f"We computed {listed(titles, 5)}"
    if families & {"counting", "fuzzy"}:
        fixed = fixed_text(settings, names, ["N"])
        text += f" with {fixed}, except where a figure varies them; {_UNITS[settings.r_unit]}"
    text += "."
    if "counting" in families:
        text += " Templates matched at a Chebyshev distance d ≤ r."
    if "fuzzy" in families:
        text += f" Fuzzy membership was exp(−{settings.c:g}·(d/r)ⁿ) of the Chebyshev distance d."
    return text


def _left_out(analysis: Analysis) -> str:
    try:
        counts = notes.undefined_counts(analysis.measure().reasons, "recording")
    except InputError:
        return "Undefined values were left out."
    if not counts:
        return ""
    label = MEASURES[analysis.settings.measure].label
    return f"At these settings {label} was undefined and left out for {'; and for '.join(counts)}."


def _group_test(settings: Settings, heatmap: Result | None) -> str:
    test = _TESTS[settings.test]
    if settings.test == "mayer" and isinstance(heatmap, Search):
        test += f"; here that was {_TESTS[heatmap.answers.test]}"
    return test


def _adjustment(cox: Result | None) -> str:
    if cox is None or cox.table().empty:
        return ""
    # The measure itself has the first two rows.
    terms = cox.table().query("Model == 'Adjusted'")["Term"].tolist()[2:]
    return f", alone and adjusted for {listed(terms, 20)}" if terms else ""


def _statistics(settings: Settings, shown: Mapping[str, Result]) -> list[str]:
    cox = "Cox regression with Efron's ties"
    if settings.box_cox:
        cox += " after a Box-Cox transform"
    split = _SPLITS.get(settings.split, "a chosen cut-off")
    by_result = {
        "flip-flop": f"Crossings of the curves along r were given intervals from {RESAMPLES:,} bootstrap resamples.",
        "heatmap": f"Groups were compared by {_group_test(settings, shown.get('heatmap'))}.",
        "kaplan-meier": f"Kaplan-Meier curves were split at {split} and compared by the log-rank test.",
        "cut-offs": "The p-value of a searched cut-off was corrected after Lausen and Schumacher.",
        "cox": f"Hazard ratios came from {cox}{_adjustment(shown.get('cox'))}.",
        "parameter-sets": f"The parameter sets of Mayer et al. 2016 were each tested by {cox}.",
        "ranking": "All measures were ranked by AUC and tested by the Wilcoxon rank-sum test.",
        "tree-with-entropy": "CART trees were pruned by ten-fold cross-validation inside a leave-one-out loop.",
        "robustness": "Faults were put at random places into windows of normal or corrected beats.",
        "among-healthy": "Values were placed as percentiles among the healthy group of Mayer et al. 2014.",
        "against-beta": "Noise with a 1/f^β spectrum was made by Fourier filtering.",
        "sleep-and-wake": "Sleep and wake were the 6 hours with the longest and the shortest mean interval.",
    }
    if settings.curves == "recordings":  # two recordings have nothing to resample
        del by_result["flip-flop"]
    sentences = [text for name, text in by_result.items() if name in shown]
    if {"heatmap", "cox-search", "parameter-sets", "ranking"} & set(shown):
        sentences.append(
            f"Each grid's p-values were corrected for that grid by {PERMUTATIONS:,} max-statistic permutations "
            "(Westfall and Young)."
        )
    return sentences


def methods_paragraph(analysis: Analysis, shown: Mapping[str, Result]) -> str:
    """`shown` holds the results that were computed, by name."""
    settings = analysis.settings
    tool = f"All was computed with HRV Entropy Explorer {version()} and random seed {settings.seed}."
    parts = [_who(analysis), conventions(analysis), _measure(settings), _left_out(analysis)]
    parts += [*_statistics(settings, shown), tool]
    return " ".join(filter(None, parts))
