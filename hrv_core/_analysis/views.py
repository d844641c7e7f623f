"""The results of each page, for the report and for `hrv-explorer run`."""

from collections.abc import Callable, Iterator

from hrv_core._analysis import all_measures, calibration, one_recording, teaching
from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.comparison import Comparison, distributions
from hrv_core._analysis.flip_flop import flip_flop
from hrv_core._analysis.inventory import inventory
from hrv_core._analysis.parameter_sets import parameter_sets
from hrv_core._analysis.prognosis import Prognosis, cox_summary
from hrv_core._analysis.result import Result
from hrv_core._analysis.robustness import robustness
from hrv_core._analysis.search import search
from hrv_core._analysis.splits import cutoff_profile, survival_curves

# Each result by its name, still to be computed, so that one that cannot be costs only itself.
Parts = dict[str, Callable[[], Result]]


def recording_parts(analysis: Analysis) -> Parts:
    one = one_recording.OneRecording(analysis)
    if analysis.settings.recording_view == "counting":
        return {
            "matches": lambda: teaching.matches(one),
            "overlay": lambda: teaching.overlay(one),
            "membership": lambda: teaching.membership(one),
        }
    return {
        "tachogram": lambda: one_recording.tachogram(one),
        "through-the-day": lambda: one_recording.through_the_day(one),
        "poincare": lambda: one_recording.poincare(one),
        "measures": lambda: one_recording.all_measures(one),
    }


def _heatmap_parts(analysis: Analysis) -> Parts:
    comparison = Comparison(analysis)
    return {
        "heatmap": lambda: search(comparison),
        "distributions": lambda: distributions(comparison, search(comparison).answers.test, {}),
    }


def survival_parts(analysis: Analysis) -> Parts:
    if analysis.settings.view == "sets":
        return {"parameter-sets": lambda: parameter_sets(analysis)}
    question = Prognosis(analysis)
    if analysis.settings.view == "search":
        return {"cox-search": lambda: search(question), "cox": lambda: cox_summary(question)}
    return {
        "kaplan-meier": lambda: survival_curves(question),
        "cox": lambda: cox_summary(question),
        "cut-offs": lambda: cutoff_profile(question),
    }


def compare_parts(analysis: Analysis) -> Parts:
    comparison = Comparison(analysis)
    views: dict[str, Parts] = {
        "ranking": {"ranking": lambda: all_measures.ranking(comparison)},
        "roc": {"roc": lambda: all_measures.roc_curves(comparison)},
        "correlation": {"correlation": lambda: all_measures.correlations(comparison)},
        "trees": {
            "tree-standard": lambda: all_measures.decision_tree(comparison, with_entropy=False),
            "tree-with-entropy": lambda: all_measures.decision_tree(comparison, with_entropy=True),
        },
    }
    return views[analysis.settings.compare_view]


def calibration_parts(analysis: Analysis) -> Parts:
    if analysis.settings.calibration_view == "sleep":
        comparison = Comparison(analysis)
        return {
            "sleep-and-wake": lambda: calibration.sleep_and_wake(comparison),
            "segments": lambda: calibration.segments(comparison),
        }
    if analysis.settings.calibration_view == "length":
        return {"against-n": lambda: calibration.length_curves(analysis)}
    return {"against-beta": lambda: calibration.beta_curve(analysis), "signals": lambda: calibration.signals(analysis)}


_PAGES: dict[str, Callable[[Analysis], Parts]] = {
    "Recording": recording_parts,
    "Flip-flop": lambda analysis: {"flip-flop": lambda: flip_flop(analysis)},
    "Heatmap": _heatmap_parts,
    "Survival": survival_parts,
    "Compare measures": compare_parts,
    "Robustness": lambda analysis: {"robustness": lambda: robustness(analysis)},
    "Calibration": calibration_parts,
    "Data": lambda analysis: {"recordings": lambda: inventory(analysis)},
}


def report_pages(analysis: Analysis, page: str) -> Iterator[tuple[str, Callable[[Analysis], Parts]]]:
    """The page that the user was on, then the main ones that the cohort allows."""
    cohort = analysis.cohort
    main = (
        ["Flip-flop"] * bool(cohort.groups)
        + ["Heatmap"] * (len(cohort.groups) > 1)
        + ["Survival"] * cohort.has_outcomes
    )
    for name in dict.fromkeys([*[page] * (page in _PAGES and page != "Data"), *main, "Data"]):
        yield name, _PAGES[name]
