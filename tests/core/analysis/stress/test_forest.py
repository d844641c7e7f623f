"""One change at a time: its rows, and what it says that a finding rests on."""

from dataclasses import replace
from urllib.parse import parse_qs

import numpy as np
import pytest

from benchmarks.planted import planted_cohort
from hrv_core._analysis import Analysis, notes
from hrv_core._analysis.groups import plain_question
from hrv_core._analysis.stress import Trial, Verdict, one_at_a_time, verdicts
from hrv_core._analysis.stress.age import age_column
from hrv_core._analysis.stress.verdicts import Outcome, Row, verdict_on
from hrv_core._analysis.survival import Prognosis, cox_summary
from hrv_core._base import Cache, InputError
from hrv_core._data import Entry
from hrv_core._settings import Settings
from hrv_core._views import from_link, link_values

SAYS = {
    "real": "holds under all",
    "ectopy": "rests on ectopic beats: ",
    "heart rate": "on heart rate: ",
    "nothing": "brings one out beyond chance",
}


@pytest.fixture
def forest(analyse):
    def ask(cohort, **settings):
        return one_at_a_time(Trial(analyse(cohort, **dict(measure="sampen", N=600, test="auto") | settings)))

    return ask


def changed(cohort, change):
    return replace(cohort, members=tuple(change(k, member) for k, member in enumerate(cohort.members)))


@pytest.mark.parametrize("cause", SAYS)
@pytest.mark.parametrize(
    ("measure", "labelled", "test"),
    [("sampen", True, "auto"), ("sampen", False, "mayer"), ("fuzzyen", True, "ranksum")],
)
def test_it_tells_the_four_causes_apart(forest, cause, measure, labelled, test):
    sentence = forest(planted_cohort(cause, 1, 40, labelled), measure=measure, test=test).sentence
    assert [name for name, words in SAYS.items() if words in sentence] == [cause], sentence


def test_starting_from_clean_beats_it_says_that_a_finding_would_be_ectopy(forest):
    sentence = forest(planted_cohort("ectopy", 1), beats="nn").sentence
    assert "no clear difference" in sentence
    assert "with all beats" in sentence


def test_ectopic_beats_that_only_hide_a_finding_are_not_its_cause(forest):
    sentence = forest(planted_cohort("real", 1), measure="rmssd", beats="nn").sentence
    assert "holds under" in sentence
    assert "ectopic beats hide it" in sentence


def test_on_mayers_groups_one_finding_falls_and_one_stands(forest, mayer):
    falls = forest(mayer, measure="fuzzymen", N=1000, compare="two")
    assert "FuzzyMEn is higher in Healthy than in Heart failure rests on ectopic beats" in falls.sentence
    stands = forest(mayer, scale=5, N=20_000, r=0.15, beats="nn", compare="two")
    assert "SampEn at scale 5 is higher in Healthy than in Heart failure holds under all" in stands.sentence


def _some_ages_unknown(k, member):
    return replace(member, columns={"Age": "" if k % 7 == 0 else member.columns["Age"], "Sex": "FM"[k % 2]})


def _three_groups(k, member):
    return replace(member, group=f"class {1 + (k >= 8) + (k >= 16)}")


def _three_visits(k, member):
    return replace(member, group=f"visit {k // 8}", subject=f"P{k % 8}")


def _two_each(k, member):
    return replace(member, subject=f"P{k // 2}")


DESIGNS = [
    (_some_ages_unknown, {}),
    (_some_ages_unknown, dict(test="mayer", adjust=["Sex", "Age", "Heart rate"], beats="nn", detrend=300)),
    (_some_ages_unknown, dict(against="Age", windows=3, dither=True, measure="rmssd")),
    (_some_ages_unknown, dict(against="Heart rate", r_unit="chon", scale=2)),
    (_some_ages_unknown, dict(stress="survival", covariates=["Sex"], measure="fuzzymen", N=200)),
    (_some_ages_unknown, dict(stress="survival", covariates=["Age"], box_cox=False, N=None)),
    (_three_groups, dict(test="ranksum", window="start")),
    (_three_groups, dict(compare="trend", correction="random")),
    (_three_visits, dict(test="ranksum", windows=4, part=2)),
    (_three_visits, dict(compare="two", adjust=["Heart rate"])),
    (_two_each, dict(average=True, N=2000)),
]


@pytest.mark.parametrize(("design", "settings"), DESIGNS, ids=lambda each: getattr(each, "__name__", str(each)))
def test_each_row_is_what_the_other_pages_give_once_it_is_adopted(analyse, design, settings):
    cohort = changed(planted_cohort("real", 2, 12), design)
    analysis = analyse(cohort, **dict(measure="sampen", N=600, test="auto") | settings)
    result = one_at_a_time(Trial(analysis))
    assert len(result.rows) > 9
    for changes, (_, row) in zip(result.changes, result.rows.iterrows(), strict=True):
        adopted = analysis.changed(**changes)
        assert (adopted.settings != analysis.settings) == (row["Change"] != "Your settings")
        linked = link_values(from_link(parse_qs(row["Settings"], keep_blank_values=True))[0])
        assert all(linked[name] == getattr(adopted.settings, name) for name in changes)
        if "stress" in settings:
            on_page = cox_summary(Prognosis(adopted)).table().query("Term.str.endswith('per SD')").iloc[-1]
            assert (row["Effect"], row["p"]) == pytest.approx((on_page["Hazard ratio"], on_page["p"]))
        else:
            question = plain_question(adopted)
            values = question.analysis.measure().values
            assert row["p"] == pytest.approx(question.answer(values[:, None], permutations=0).p[0]), row["Change"]
            assert row["Recordings"] == np.isfinite(values).sum()
        assert row["95% from"] <= row["Effect"] <= row["95% to"]


def test_the_rows_are_the_choices_that_the_cohort_allows_and_the_rest_is_explained(forest):
    cohort = planted_cohort("real", 2, 6)
    assert forest(cohort).names[1:] == [
        *("Normal beats only", "Ectopic beats interpolated", "Adjusted for heart rate", "Adjusted for age"),
        *("Dithered within one sample", "Detrended", *(f"Window {k} of 4" for k in range(1, 5)), "Mean of 4 windows"),
        *("r = 0.15 σ", "r = 0.25 σ", "m = 1", "m = 3", "N = 480", "N = 720"),
    ]
    short = forest(planted_cohort("real", 2, 6, paired=True), N=2500, measure="mean_nn")
    assert short.names[1:] == [
        "Normal beats only",
        "Ectopic beats interpolated",
        "Dithered within one sample",
        "N = 2,000",
    ]
    untried = " ".join(short.notes)
    assert all(
        words in untried for words in ("hold only one of 2,500", "with themselves", "is about it", "slow changes")
    )
    assert "mediator" in " ".join(forest(cohort).notes)
    assert "mediator" in forest(planted_cohort("real", 1)).record


def test_no_row_pretends_to_a_choice_that_cannot_be_made(forest):
    result = forest(planted_cohort("real", 2, 6), measure="fuzzyen", N=2000, windows=3, scale=100, m=1)
    assert not {"Window 1 of 1", "scale = 101", "m = 0"} & set(result.names)
    assert {"One window, as usual", "scale = 99", "m = 2"} < set(result.names)


def test_a_tables_own_heart_rate_does_not_stand_in_for_the_measured_one(forest):
    cohort = planted_cohort("heart rate", 1)
    with_column = changed(cohort, lambda k, member: replace(member, columns={"Heart rate": str(60 + k % 7)}))
    assert "rests on heart rate" in forest(with_column).sentence
    assert dict(adjust=("Heart rate (measured)",)) in forest(with_column).changes


def test_a_column_that_only_begins_like_the_heart_rate_keeps_its_name(analyse):
    name = "Heart rate at ECG"
    cohort = changed(planted_cohort("real", 2, 6), lambda k, member: replace(member, columns={name: str(60 + k % 7)}))
    assert plain_question(analyse(cohort, adjust=[name])).design.adjustment == f" adjusted for {name}"


def test_groups_whose_covariate_barely_overlaps_are_warned_of(forest):
    cohort = planted_cohort("heart rate", 1, 40)
    apart = cohort.subset(np.array([abs(member.recording.heart_rate - 74) > 5 for member in cohort.members]))
    assert any("barely overlap in heart rate" in note for note in forest(apart).notes)
    assert not any("barely overlap" in note for note in forest(planted_cohort("ectopy", 1)).notes)


@pytest.mark.parametrize("measure", ["bzip2", "apen"])
def test_a_difference_in_length_alone_is_named(forest, analyse, measure):
    def cut(k, member):
        recording = member.recording.load()
        kept = slice(0, 400 if member.group == "Patients" else None)
        shorter = replace(recording, rr_ms=recording.rr_ms[kept], normal=recording.normal[kept])
        return replace(member, recording=Entry.of(shorter))

    cohort = changed(planted_cohort("nothing", 1, 15), cut)
    assert "on the recordings' lengths: with N = 400 it is lost" in forest(cohort, measure=measure, N=None).sentence
    assert "length (2,600 intervals in Controls against 400 in" in notes.on_cohort(analyse(cohort, N=None))[0]
    assert not notes.on_cohort(analyse(cohort, N=300))


def test_among_three_groups_an_interval_reaches_zero_just_where_p_is_not_small(forest, mayer):
    rows = forest(mayer, measure="apen", N=1000, beats="nn").rows
    assert 0 < (rows["p"] < 0.05).sum() < len(rows)
    assert list(rows["95% from"] * rows["95% to"] > 0) == list(rows["p"] < 0.05)


def test_a_finding_in_normal_beats_is_never_put_down_to_ectopic_ones(forest, mayer):
    assert "on ectopic beats" not in forest(mayer, measure="apen", N=1000, beats="nn").sentence
    sentence = forest(mayer, measure="apen", N=1000, beats="nn", compare="two").sentence
    assert "ApEn is higher in Healthy" in sentence
    assert sentence.endswith("That with all beats would rest on ectopic beats.")


def test_a_rank_test_that_cannot_reach_significance_says_so(forest):
    def warns(size):
        result = forest(planted_cohort("real", 1, size), measure="rmssd", test="ranksum")
        return any("cannot reach p < 0.05" in note for note in result.notes)

    assert warns(3)
    assert not warns(4)


def test_an_explanation_that_takes_the_p_and_part_of_the_effect_leads_the_sentence():
    asked = Trial(Analysis(planted_cohort("real", 1, 6), Settings(N=600, measure="rmssd"), Cache(10**7)))
    own = Outcome(0.8, 0.01, 0.05)

    def said(normal_only):
        outcomes = {"Normal beats only": normal_only}
        levels = [(topic, level, outcomes.get(level.label, own)) for topic in asked.topics for level in topic.others]
        return verdicts.sentence(asked.asked, own, [Row(*each, verdict_on(each[2], own)) for each in levels])

    assert "may rest on ectopic beats: with normal beats only it is no longer clear" in said(Outcome(0.5, 0.1, 0.4))
    assert "holds under 12 of 13 changes: it is not clear with normal beats only" in said(Outcome(0.75, 0.06, 0.3))


def test_a_row_that_leaves_too_few_says_so_and_is_not_counted(forest):
    result = forest(planted_cohort("ectopy", 1, 10), N=2550)
    assert result.rows.set_index("Change").loc["Normal beats only", "Verdict"] == Verdict.UNTESTED
    assert "No test is possible with normal beats only" in result.record
    assert "holds under all" not in result.sentence


def test_a_finding_that_nothing_explains_can_still_rest_on_a_parameter(forest):
    sentence = forest(planted_cohort("real", 1), measure="apen").sentence
    assert "changes, but rests on the choice of m: with m = 3 it reverses" in sentence


def test_a_neighbour_with_little_but_self_matches_is_shown_and_not_counted(forest):
    result = forest(planted_cohort("real", 1), measure="apen", r=0.16)
    own, row = result.rows.iloc[0], result.rows.set_index("Change").loc["m = 3"]
    assert row["95% to"] < 0 < own["95% from"]
    assert row["Verdict"] == Verdict.TOO_FINE
    assert "choice of m" not in result.sentence
    assert "m = 3" in result.record


def test_nothing_to_stress_is_said_with_its_cause(forest):
    with pytest.raises(InputError, match=r"nothing to stress.*shorter than the window"):
        forest(planted_cohort("real", 2, 6), N=5000)
    with pytest.raises(InputError, match=r"nothing to stress.*shorter than the window"):
        forest(planted_cohort("real", 2, 6), N=5000, stress="survival")


@pytest.mark.parametrize(
    ("own", "other", "verdict"),
    [
        ((1, 0.001), (0.6, 0.04), Verdict.HOLDS),
        ((1, 1e-9), (0.4, 0.01), Verdict.SMALLER),
        ((-1, 0.04), (-0.9, 0.06), Verdict.BORDERLINE),
        ((1, 0.04), (0.4, 0.2), Verdict.LOST),
        ((1, 1e-9), (0.8, 0.2), Verdict.LOST),
        ((1, 0.001), (-0.7, 0.01), Verdict.REVERSED),
        ((0.1, 0.7), (0.7, 0.01), Verdict.CHANCE),
        ((0.1, 0.7), (1.2, 0.0001), Verdict.APPEARS),
        ((1, 0.001), (np.nan, np.nan), Verdict.UNTESTED),
    ],
)
def test_verdicts(own, other, verdict):
    assert verdict_on(Outcome(*other, other[1] * 10), Outcome(*own, own[1])) is verdict


@pytest.mark.parametrize(
    ("headings", "found"),
    [
        (["Stage", "Average HR", "age_years"], "age_years"),
        (["Age at death", "PatientAge"], "PatientAge"),
        (["Alter (Jahre)"], "Alter (Jahre)"),
        (["Age at Holter", "AGE"], "AGE"),
        (["Age group", "Dosage"], ""),
    ],
)
def test_the_column_of_ages(headings, found):
    cohort = planted_cohort("real", 2, 3)
    cohort = changed(cohort, lambda k, member: replace(member, columns=dict.fromkeys(headings, str(50 + k))))
    assert age_column(cohort) == found
