"""The five papers: their data, their settings, and what they reported."""

from typing import Any

from hrv_core._settings import PRESETS
from hrv_core._studies import checks
from hrv_core._studies.study import Finding, Study

_CHF, _MIT = dict(first="Healthy", second="Heart failure"), dict(first="Healthy", second="Arrhythmia")
_CHON = dict(r_unit="chon_s", r=1)
_DAYS = dict(cohort="physionet", records=["nsr2db/1.0.0:ecg", "chf2db/1.0.0:ecg"])
_DAYS_TEXT = "nsr2db (54 healthy) and chf2db (29 heart failure)"

_TEST_1 = dict(N=1126, n=3, n_f=2, r_range=(0.1, 0.25))
_TEST_2 = dict(x="N", y="none", N_range=(100, 1100), test="ranksum")
_TEST_3 = dict(measure="fuzzyen", x="n", y="none")
_TEST_4 = dict(measure="fuzzymen", x="n", y="n_f")
_TEST_5 = dict(measure="fuzzymen", x="r", y="r_f")
_TEST_5_SD = _TEST_5 | dict(n=1, n_f=3, r_range=(0.1, 0.25))
_TEST_5_CHON = _TEST_5 | _CHON | dict(n=2, n_f=1, r_range=(0.25, 6))


def _flip(group: str, r: float) -> Finding:
    settings = _TEST_1 | dict(groups=["Healthy", group])
    criterion = "A crossing beyond chance lies within 0.02 σ of it."
    return Finding(
        f"Test 1, {group.lower()}", f"ApEn flips at {r} σ", criterion, "flip_flop", settings, checks.flips_near(r)
    )


def _length(topic: str, settings: dict[str, Any], published: int, low: int, high: int) -> Finding:
    criterion = f"For ApEn, p stays below 0.05 from an N between {low:,} and {high:,}."
    return Finding(
        f"Test 2, {topic}",
        f"Significant from N = {published:,}",
        criterion,
        "heatmap",
        _TEST_2 | settings,
        checks.significant_from(low, high),
    )


def _exponent(topic: str, settings: dict[str, Any], most: int) -> Finding:
    criterion, check = "At least 90% of the settings agree.", checks.significant_exactly_at(f"n <= {most}")
    return Finding(
        f"Test 3, {topic}", f"Significant for n up to {most}", criterion, "heatmap", _TEST_3 | settings, check
    )


def _best(topic: str, settings: dict[str, Any], published: str, where: str) -> Finding:
    return Finding(
        topic,
        f"Best with {published}",
        "The smallest p lies there, below 0.05.",
        "heatmap",
        settings,
        checks.best_at(where),
    )


def _hazard(number: int, measure: str, published: str, harmful: bool | None) -> Finding:
    criterion = "Not significant either." if harmful is None else "Significant, in the same direction."
    settings = PRESETS[f"2016-{number}"].values | dict(measure=measure.lower())
    return Finding(
        f"{measure}, set {number}",
        published,
        criterion,
        "survival",
        settings,
        checks.hazard(number, measure, harmful),
        "sets",
    )


def _singh(topic: str, published: str, criterion: str, check: checks.Check) -> Finding:
    return Finding(topic, published, criterion, "robustness", {}, check)


def _munoz(topic: str, published: str, criterion: str, tab: str, check: checks.Check) -> Finding:
    return Finding(topic, published, criterion, "calibration", {}, check, tab)


STUDIES = {
    "mayer2014": Study(
        "Mayer 2014",
        "Mayer CC et al. BMC Bioinformatics 2014;15(Suppl 6).",
        "Which r, N and n let entropy tell healthy from diseased hearts? And can the choice reverse the answer?",
        "111 healthy, 29 heart failure and 48 arrhythmia recordings from PhysioNet: all beats, the centre window, "
        "m = 2. r_Chon is taken as seconds, which is an inference.",
        dict(cohort="mayer"),
        (
            _flip("Heart failure", 0.15),
            _flip("Arrhythmia", 0.18),
            Finding(
                "Test 1, other measures",
                "No other measure flips",
                "None crosses the healthy curve.",
                "flip_flop",
                _TEST_1 | dict(all_measures=True),
                checks.only_apen_flips,
            ),
            _length("heart failure, 0.2 σ", _CHF, 200, 100, 300),
            _length("arrhythmia, 0.2 σ", _MIT, 200, 100, 300),
            _length("heart failure, r_Chon", _CHF | _CHON, 1000, 800, 1100),
            _length("arrhythmia, r_Chon", _MIT | _CHON, 1000, 800, 1100),
            _exponent("heart failure, 0.2 σ", _CHF, 6),
            _exponent("arrhythmia, 0.2 σ", _MIT, 1),
            _exponent("heart failure, r_Chon", _CHF | _CHON, 6),
            _exponent("arrhythmia, r_Chon", _MIT | _CHON, 3),
            _best("Test 4, heart failure, 0.2 σ", _TEST_4 | _CHF, "n_F from 2 to 3.5", "2 <= n_f <= 3.5"),
            _best("Test 4, arrhythmia, 0.2 σ", _TEST_4 | _MIT, "n below 1.5", "n < 1.5"),
            _best("Test 4, heart failure, r_Chon", _TEST_4 | _CHF | _CHON, "n up to 2", "n <= 2"),
            _best(
                "Test 4, arrhythmia, r_Chon",
                _TEST_4 | _MIT | _CHON,
                "n from 2 and n_F below 1.5",
                "n >= 2 and n_f < 1.5",
            ),
            _best("Test 5, heart failure, σ", _TEST_5_SD | _CHF, "r below 0.12 or from 0.2", "r < 0.12 or r >= 0.2"),
            _best(
                "Test 5, arrhythmia, σ",
                _TEST_5_SD | _MIT,
                "r from 0.14 to 0.22 and r_F from 0.18",
                "0.14 <= r <= 0.22 and r_f >= 0.18",
            ),
            _best("Test 5, heart failure, r_Chon", _TEST_5_CHON | _CHF, "r or r_F up to 1", "r <= 1 or r_f <= 1"),
            _best("Test 5, arrhythmia, r_Chon", _TEST_5_CHON | _MIT, "r and r_F from 1", "r >= 1 and r_f >= 1"),
        ),
    ),
    "mayer2016": Study(
        "Mayer 2016",
        "Mayer C et al. Entropy 2016;18:129.",
        "Does entropy predict death after myocardial infarction? And with which parameters?",
        "740 CAST recordings on treatment, with 69 deaths: normal beats at 18:00, Box-Cox, then Cox regression. The "
        "outcomes were never published, so the simulated cohort stands in, with its centre window.",
        dict(cohort="simulated"),
        (
            _hazard(1, "ApEn", "HR 0.927 (0.875 to 0.981), p = 0.009", harmful=False),
            _hazard(1, "SampEn", "HR 0.937 (0.892 to 0.985), p = 0.010", harmful=False),
            _hazard(2, "FuzzyEn", "HR 3.375 (1.381 to 8.247), p = 0.008", harmful=True),
            _hazard(2, "FuzzyMEn", "HR 1.634 (1.054 to 2.535), p = 0.028", harmful=True),
            _hazard(3, "SampEn", "HR 0.953 (0.788 to 1.153), p = 0.62", harmful=None),
            _hazard(4, "FuzzyMEn", "HR 1.124 (0.881 to 1.435), p = 0.35", harmful=None),
            Finding(
                "Cut-off for ApEn, set 1",
                "ApEn < 0.011: χ² = 7.8, p = 0.005",
                "The corrected p is below 0.05.",
                "survival",
                PRESETS["2016-1"].values | dict(split="best"),
                checks.cutoff_predicts,
            ),
        ),
        private=True,
    ),
    "lau": Study(
        "Lau 2006",
        "Lau S et al. Biomed Tech 2006;51(4):186-189.",
        "Does compressing the tachogram reveal a myocardial infarction? And better than standard HRV does?",
        f"59 patients and 55 controls, 480 intervals each, artefacts replaced at random. The data are private, so "
        f"{_DAYS_TEXT} stand in. The second tree is offered all nine entropies.",
        _DAYS | dict(N=480, correction="random", measure="bzip2_m"),
        (
            Finding(
                "Single measures",
                "Bzip2/m separates best, p = 0.00004",
                "It leads the standard and Bzip2 measures.",
                "compare_measures",
                {},
                checks.bzip2_leads,
            ),
            Finding(
                "Decision trees",
                "65% right without and 70% with entropy",
                "The rate rises with entropy.",
                "compare_measures",
                {},
                checks.entropy_improves_trees,
                tab="trees",
            ),
        ),
        private=True,
    ),
    "singh": Study(
        "Singh and Singh",
        "Singh M, Singh B. Quantifying the impact of technical artifacts on entropy based HRV.",
        "How far do missing intervals move ApEn and SampEn? And does the error grow with the gap?",
        "nsrdb: every window of 1,000 normal beats, with 0 to 100 consecutive intervals removed; m = 2, r = 0.2 σ.",
        dict(cohort="physionet", records=["nsrdb/1.0.0:atr"], beside=["sampen"], all_windows=True),
        (
            _singh("Windows", "703 windows", "Within 10%.", checks.window_count(703)),
            _singh(
                "ApEn", "1.514 ± 0.086", "The mean is within the published SD.", checks.mean_near("ApEn", 1.514, 0.086)
            ),
            _singh(
                "SampEn",
                "1.553 ± 0.100",
                "The mean is within the published SD.",
                checks.mean_near("SampEn", 1.553, 0.1),
            ),
            _singh(
                "ApEn, 100 missing",
                "Mean relative error under 0.364%",
                "The error per window is.",
                checks.error_below("ApEn", 0.364),
            ),
            _singh(
                "SampEn, 100 missing",
                "Mean relative error under 0.328%",
                "The error per window is.",
                checks.error_below("SampEn", 0.328),
            ),
            _singh("Error against gap", "Correlations of 0.949 and 0.914", "Both are above 0.9.", checks.error_grows),
            _singh("t-test", "No significant change", "No p is below 0.05.", checks.means_unmoved),
        ),
    ),
    "munoz": Study(
        "Muñoz-Diosdado and Gálvez-Coyt",
        "Muñoz-Diosdado A, Gálvez-Coyt G. Interbeat RR interval time series analyzed with the sample entropy "
        "methodology.",
        "What does SampEn give on noise of known structure? And does it tell heart failure from health "
        "asleep or awake?",
        f"1/f^β noise of 10,000 points, and {_DAYS_TEXT}: normal beats, m = 3, r = 0.2 σ. The paper also used chfdb.",
        _DAYS | dict(measure="sampen", m=3, beats="nn", N=10_000),
        (
            _munoz(
                "Against β",
                "Falls about linearly from β = 0.7",
                "The correlation there is below −0.95.",
                "beta",
                checks.falls_with_beta,
            ),
            _munoz(
                "Against N",
                "SampEn does not depend on the length",
                "It moves under 10%, and less than ApEn.",
                "length",
                checks.sampen_ignores_length,
            ),
            _munoz(
                "Asleep",
                "The groups differ",
                "p is below 0.05.",
                "sleep",
                checks.phase("Asleep", lambda a, b, p: p < 0.05),
            ),
            _munoz(
                "Awake",
                "Barely apart, the healthy lower",
                "The healthy are lower, and p is not below 0.05.",
                "sleep",
                checks.phase("Awake", lambda a, b, p: a < b and p >= 0.05),
            ),
        ),
    ),
}
