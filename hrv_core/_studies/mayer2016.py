"""Mayer et al. 2016. Its outcomes are private, so its models can be run on other people but not judged."""

from hrv_core._analysis import ALPHA, Analysis
from hrv_core._analysis.survival import Prognosis, cutoff_profile, parameter_sets
from hrv_core._base import InputError, number, p_text
from hrv_core._measures import MEASURES
from hrv_core._settings import PRESETS
from hrv_core._studies.study import Finding, Question, Recomputed, Study

_COX = (
    "The paper's standard is a Cox p below 0.05, uncorrected. A hazard ratio (HR) above 1 means more deaths at higher "
    "entropy."
)
_CHON = Question("Does entropy predict death, with the tolerance r_Chon?", _COX, "survival", "sets")
_SD = Question("Does entropy predict death, with a tolerance of 0.2 standard deviations?", _COX, "survival", "sets")
_CONSTANT = Question("Does entropy predict death, with a constant tolerance?", _COX, "survival", "sets")
_CUTOFF = Question(
    "Does a cut-off separate those who die?",
    "The paper's standard is a log-rank p below 0.05 at the best cut-off, uncorrected.",
    "survival",
)
_BASELINE = Question(
    "Does entropy predict death before treatment?",
    "This needs the trial's own outcomes: no other cohort was recorded before and on its drugs.",
)


def _hazard(set_number: int, measure: str, ratio: float, interval: str, p: float) -> Finding:
    label = MEASURES[measure].label

    def check(analysis: Analysis) -> Recomputed:
        rows = parameter_sets(analysis).rows
        row = rows[rows["Set"].str.startswith(f"Set {set_number}") & (rows["Measure"] == label)].iloc[-1]
        if row.isna()["Raw p"]:
            raise InputError("This model cannot be fitted.")
        kind, (found, low, high) = "HR", map(number, row[["HR per unit", "per unit from", "per unit to"]])
        if low == high:  # after Box-Cox, a unit can be too small or too large to show anything
            kind, (found, low, high) = "HR per SD", map(number, row[["HR per SD", "95% from", "95% to"]])
        text = f"{kind} {found} ({low} to {high}), p = {p_text(row['Raw p'])}"
        if p >= ALPHA:
            return Recomputed(text, [row["Raw p"] >= ALPHA])
        return Recomputed(text, [row["Raw p"] < ALPHA and (row["HR per SD"] > 1) == (ratio > 1)])

    question = {1: _CHON, 2: _SD}.get(set_number, _CONSTANT)
    settings = PRESETS[f"2016-{set_number}"].values | dict(measure=measure)
    return Finding(question, f"{label}, set {set_number}", f"HR {ratio} ({interval}), p = {p:.3f}", check, settings)


def _cutoff_predicts(analysis: Analysis) -> Recomputed:
    best = cutoff_profile(Prognosis(analysis)).best
    text = (
        f"Cut-off {best.cutoff:.3g}: χ² = {best.chi2:.1f}, p = {p_text(best.p_naive)}, or {p_text(best.p_corrected)} "
        "corrected for choosing it"
    )
    return Recomputed(text, [best.p_naive < ALPHA])


MAYER_2016 = Study(
    "Mayer 2016",
    "Mayer C et al. Entropy 2016;18:129.",
    "Does entropy predict death after myocardial infarction? And with which parameters?",
    "740 recordings of the CAST trial on treatment, with 69 deaths: normal beats at 18:00, Box-Cox, then Cox "
    "regression. MUSIC gives the start of its slices, and other cohorts their centre window.",
    dict(cohort="simulated", beats="nn"),
    (
        _hazard(1, "apen", 0.927, "0.875 to 0.981", 0.009),
        _hazard(1, "capen", 0.939, "0.895 to 0.985", 0.010),
        _hazard(1, "sampen", 0.937, "0.892 to 0.985", 0.010),
        _hazard(1, "fuzzyen", 0.962, "0.815 to 1.136", 0.649),
        _hazard(1, "fuzzymen", 0.844, "0.529 to 1.348", 0.478),
        _hazard(2, "apen", 2.252, "0.994 to 5.102", 0.052),
        _hazard(2, "capen", 1.516, "1.100 to 2.089", 0.011),
        _hazard(2, "sampen", 1.713, "1.023 to 2.869", 0.041),
        _hazard(2, "fuzzyen", 3.375, "1.381 to 8.247", 0.008),
        _hazard(2, "fuzzymen", 1.634, "1.054 to 2.535", 0.028),
        _hazard(3, "sampen", 0.953, "0.788 to 1.153", 0.622),
        _hazard(4, "fuzzymen", 1.124, "0.881 to 1.435", 0.347),
        Finding(
            _CUTOFF,
            "ApEn, set 1",
            "ApEn < 0.011: χ² = 7.8, p = 0.005",
            _cutoff_predicts,
            PRESETS["2016-1"].values | dict(split="best"),
        ),
        Finding(_BASELINE, "All measures and sets", "No model is significant"),
    ),
    private="The paper's data are private: the heartbeats are on PhysioNet, but who died and when is not.",
    on_music=(
        "MUSIC is another cohort, and no replication: its patients have chronic heart failure, while the paper's "
        "were treated for arrhythmia after an infarction."
    ),
)
