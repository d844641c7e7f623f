"""Each page, declared once. Navigation, the sidebar, links, the report, `run` and `analyse` all read it from here."""

from collections.abc import Iterable
from functools import partial

from hrv_core._analysis import cell_at_sliders, measures_shown, search
from hrv_core._analysis.experiments import beta_curve, length_curves, robustness, signals
from hrv_core._analysis.groups import (
    Comparison,
    correlations,
    decision_tree,
    distributions,
    distributions_by_the_grids_test,
    estimates,
    flip_flop,
    plain_question,
    question_of,
    ranking,
    roc_curves,
    segments,
    sleep_and_wake,
    unpaired,
)
from hrv_core._analysis.recordings import (
    OneRecording,
    all_measures,
    among_healthy,
    by_person,
    by_recording,
    inventory,
    matches,
    membership,
    overlay,
    poincare,
    tachogram,
    through_the_day,
)
from hrv_core._analysis.stress import Trial, one_at_a_time, repeatability, specification_curve, taken_over
from hrv_core._analysis.survival import (
    Prognosis,
    cox_summary,
    cutoff_profile,
    grid_question,
    parameter_sets,
    survival_curves,
)
from hrv_core._data import Cohort
from hrv_core._figures import (
    among_healthy_figure,
    beta_figure,
    correlation_figure,
    curves_figure,
    cutoff_figure,
    day_figure,
    distributions_figure,
    estimates_figure,
    flip_flop_figure,
    forest_figure,
    length_figure,
    matches_figure,
    membership_figure,
    one_at_a_time_figure,
    overlay_figure,
    poincare_figure,
    ranking_figure,
    repeats_figure,
    robustness_figure,
    roc_figure,
    search_figure,
    segments_figure,
    signals_figure,
    sleep_figure,
    specifications_figure,
    tachogram_figure,
    tree_figure,
)
from hrv_core._measures import MEASURES
from hrv_core._settings import Settings
from hrv_core._studies import STUDIES, run_study
from hrv_core._views.view import Part, Report, Results, Tabs, View


def _every_measure(settings: Settings) -> Iterable[str]:
    return MEASURES


_FLIP_FLOP = Part("flip-flop", flip_flop, flip_flop_figure, folded="The crossings, with their bootstrap intervals")
_UNCORRECTED = "These p-values hold for a value chosen beforehand. One found by dragging needs {}'s corrected p."
_COX = Part("cox", cox_summary)
_of_one_recording = partial(Results, question=OneRecording, measures=_every_measure)
_of_every_measure = partial(Results, question=Comparison, measures=_every_measure)

_IN_ORDER = (
    View(
        "start",
        "Start",
        Results(
            _FLIP_FLOP,
            question=lambda analysis: analysis.changed(all_measures=False, x="auto"),
            measures=lambda settings: [settings.measure, "apen"],  # ApEn stands in for a measure without r
            live=1,
        ),
        Report.NEVER,
    ),
    View(
        "data",
        "Data",
        Results(
            Part("recordings", inventory),
            Part("all-measures", by_recording, in_run=False),
            Part("by-person", by_person, in_run=False),
        ),
        Report.LAST,
    ),
    View(
        "recording",
        "Recording",
        Tabs(
            "recording_view",
            {
                "overview": _of_one_recording(
                    Part("tachogram", tachogram, tachogram_figure),
                    Part("measures", all_measures),
                    Part("poincare", poincare, poincare_figure),
                    Part("through-the-day", through_the_day, day_figure),
                    label="The recording",
                ),
                "healthy": _of_one_recording(
                    Part("among-healthy", among_healthy, among_healthy_figure, folded="The healthy values"),
                    label="Among healthy people",
                ),
                "counting": _of_one_recording(
                    Part("matches", matches, matches_figure),
                    Part("overlay", overlay, overlay_figure),
                    Part("membership", membership, membership_figure),
                    measures=lambda settings: ["sampen", "fuzzyen"],
                    label="What the entropy counts",
                    live=3,
                ),
            },
        ),
    ),
    View(
        "groups",
        "Groups",
        Results(
            Part("comparison", distributions, distributions_figure),
            Part("estimates", estimates, estimates_figure),
            question=plain_question,
            live=2,
            while_dragging=_UNCORRECTED.format("the Heatmap"),
        ),
        Report.MAIN,
        needs=lambda cohort: len(cohort.groups) > 1,
    ),
    View(
        "flip_flop",
        "Flip-flop",
        Results(_FLIP_FLOP, measures=lambda settings: [*measures_shown(settings), "apen"], live=1),
        Report.MAIN,
        needs=lambda cohort: bool(cohort.groups),
    ),
    View(
        "heatmap",
        "Heatmap",
        Results(
            Part("heatmap", search, search_figure, hint=cell_at_sliders),
            Part("distributions", distributions_by_the_grids_test, distributions_figure, in_report=False),
            question=question_of,
            measures=measures_shown,
            live=1,
        ),
        Report.MAIN,
        needs=lambda cohort: len(cohort.groups) > 1,
    ),
    View(
        "survival",
        "Survival",
        Tabs(
            "view",
            {
                "curves": Results(
                    Part("kaplan-meier", survival_curves, curves_figure),
                    _COX,
                    Part("cut-offs", cutoff_profile, cutoff_figure),
                    question=Prognosis,
                    label="Curves",
                    live=3,
                    while_dragging=_UNCORRECTED.format("the parameter search"),
                ),
                "search": Results(
                    Part("cox-search", search, search_figure, hint=cell_at_sliders),
                    _COX,
                    question=grid_question,
                    measures=measures_shown,
                    label="Parameter search",
                    live=2,
                ),
                "sets": Results(
                    Part("parameter-sets", parameter_sets, forest_figure),
                    label="Published parameter sets",
                    own_parameters=True,
                ),
            },
        ),
        Report.MAIN,
        needs=lambda cohort: cohort.has_outcomes,
    ),
    View(
        "stress_test",
        "Stress test",
        Results(
            Part("forest", one_at_a_time, one_at_a_time_figure, folded="The rows as a table, each with its button"),
            Part("specifications", specification_curve, specifications_figure),
            Part("repeatability", repeatability, repeats_figure),
            question=Trial,
        ),
        Report.MAIN,
        needs=lambda cohort: len(cohort.groups) > 1 or cohort.has_outcomes,
        unasked_s=60,
        takes_over=taken_over,
    ),
    View(
        "compare_measures",
        "Compare measures",
        Tabs(
            "compare_view",
            {
                "ranking": _of_every_measure(Part("ranking", ranking, ranking_figure), label="Ranking"),
                "roc": _of_every_measure(Part("roc", roc_curves, roc_figure), question=unpaired, label="ROC curves"),
                "correlation": _of_every_measure(
                    Part("correlation", correlations, correlation_figure), question=unpaired, label="Correlation"
                ),
                "trees": _of_every_measure(
                    Part("tree-standard", partial(decision_tree, with_entropy=False), tree_figure),
                    Part("tree-with-entropy", partial(decision_tree, with_entropy=True), tree_figure),
                    question=unpaired,
                    label="Decision trees",
                ),
            },
        ),
        menu="More",
    ),
    View(
        "robustness",
        "Robustness",
        Results(
            Part("robustness", robustness, robustness_figure, folded="The figures at each level of the fault"),
            measures=lambda settings: [settings.measure, *settings.beside],
        ),
        menu="More",
    ),
    View(
        "calibration",
        "Calibration",
        Tabs(
            "calibration_view",
            {
                "beta": Results(
                    Part("against-beta", beta_curve, beta_figure),
                    Part("signals", signals, signals_figure),
                    label="From random to smooth",
                ),
                "length": Results(
                    Part("against-n", length_curves, length_figure), measures=_every_measure, label="Short and long"
                ),
                "sleep": Results(
                    Part("sleep-and-wake", sleep_and_wake, sleep_figure),
                    Part("segments", segments, segments_figure),
                    question=Comparison,
                    label="Sleep and wake",
                ),
            },
        ),
        menu="More",
    ),
    View(
        "studies",
        "Studies",
        Tabs(
            "study",
            {
                name: Results(Part("findings", partial(run_study, study)), label=study.title, own_parameters=True)
                for name, study in STUDIES.items()
            },
        ),
        Report.NEVER,
        menu="More",
    ),
)
VIEWS = {view.address: view for view in _IN_ORDER}


def report_views(cohort: Cohort, address: str) -> list[View]:
    """The page that the user was on, then the main ones that the cohort allows."""
    views = VIEWS.values()
    first = [view for view in views if view.address == address and view.report in (Report.WHEN_OPEN, Report.MAIN)]
    main = [view for view in views if view.address != address and view.report is Report.MAIN and view.needs(cohort)]
    last = [view for view in views if view.report is Report.LAST]
    return first + main + last
