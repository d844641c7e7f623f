"""Each design, from files to the page's numbers, against SciPy and statsmodels."""

import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from support.designs import before_and_after, heart, load, three_classes
from support.mirror import write_record

import hrv_core as hrv

RMSSD = dict(measure="rmssd", N="all")


def rmssd(x):
    return np.sqrt(np.mean(np.diff(x) ** 2))


def first_p(cohort, **settings):
    return hrv.analyse(cohort, "groups", result="estimates", **RMSSD | settings).table()["p"][0]


@pytest.fixture(scope="module")
def pairs(tmp_path_factory):
    files = before_and_after()
    values = np.array([rmssd(x) for x in files.values()])
    return load(tmp_path_factory.mktemp("pairs"), files, from_names=True), values[1::2], values[::2]


@pytest.fixture(scope="module")
def classes(tmp_path_factory):
    files, table = three_classes()
    frame = pd.read_csv(io.StringIO(table))
    frame = frame.assign(
        y=[rmssd(x) for x in files.values()], rate=[60_000 / x.mean() for x in files.values()], grade=frame.index % 3
    )
    return load(tmp_path_factory.mktemp("classes"), files, table, event_values="dead"), frame


def test_pairs_get_the_paired_test_and_its_interval(pairs):
    cohort, pre, post = pairs
    row = hrv.analyse(cohort, "groups", result="estimates", test="student", **RMSSD).table().iloc[0]
    expected = stats.ttest_rel(post, pre)
    assert row["Comparison"] == "post minus pre"
    assert row[["Estimate", "95% from", "95% to", "p"]].tolist() == pytest.approx(
        [np.mean(post - pre), *expected.confidence_interval(), expected.pvalue]
    )
    assert first_p(cohort, test="ranksum") == pytest.approx(stats.wilcoxon(pre, post).pvalue)
    assert "higher in pre than in post" in hrv.analyse(cohort, "groups", **RMSSD).sentence


def test_unpaired_misses_it_and_says_that_the_persons_are_the_same(pairs):
    cohort, pre, post = pairs
    assert first_p(cohort, test="student", paired=False) == pytest.approx(stats.ttest_ind(pre, post).pvalue)
    result = hrv.analyse(cohort, "groups", paired=False, **RMSSD)
    assert result.sentence.startswith("There is no clear difference")
    assert any("same persons" in note for note in result.notes)


def test_every_page_takes_the_paired_form(pairs):
    cohort, _, _ = pairs
    files = before_and_after()
    values = hrv.sweep(files, "fuzzyen", N=250, r=0.2).values
    expected = stats.wilcoxon(values[::2], values[1::2]).pvalue
    settings = dict(measure="fuzzyen", N=250, test="ranksum")
    grid = hrv.analyse(cohort, "heatmap", **settings).table()
    assert grid.query("r == 0.2 and n == 2")["p_raw"].item() == pytest.approx(expected)
    assert (
        grid["p_family_wise"].min()
        < 0.05
        < hrv.analyse(cohort, "heatmap", paired=False, **settings).table()["p_raw"].min()
    )
    ranking = hrv.analyse(cohort, "compare_measures", **settings).table().set_index("Measure")
    assert ranking.loc["FuzzyEn", "Wilcoxon p"] == pytest.approx(expected)
    assert ranking.loc["FuzzyEn", "AUC"] == pytest.approx(np.mean(values[1::2] > values[::2]))
    widths = [
        hrv.analyse(cohort, "flip_flop", paired=paired, **settings).table().eval("high - low").mean()
        for paired in (True, False)
    ]
    assert widths[0] < widths[1] / 2


def test_half_pairs_are_named_and_repeats_can_be_averaged(tmp_path):
    files = before_and_after(8)
    del files["A03_post.txt"]
    files["A05_pre_again.txt"] = heart(np.random.default_rng(0), 30, 300)
    cohort = load(tmp_path, files, from_names=True)
    pre, post = (
        np.array([rmssd(files[f"A0{k}_{when}.txt"]) for k in (1, 2, 4, 5, 6, 7, 8)]) for when in ("pre", "post")
    )

    notes = " ".join(hrv.analyse(cohort, "groups", **RMSSD).notes)
    assert "1 person with half a pair left out: A03" in notes
    assert "only a person's first in each group is paired: A05" in notes
    assert first_p(cohort, test="student") == pytest.approx(stats.ttest_rel(pre, post).pvalue)
    pre[3] = (pre[3] + rmssd(files["A05_pre_again.txt"])) / 2
    assert first_p(cohort, test="student", average=True) == pytest.approx(stats.ttest_rel(pre, post).pvalue)


def test_the_same_persons_three_times(tmp_path):
    rng = np.random.default_rng(1)
    files = {
        f"{when}/S{k}.txt": heart(rng, 8 + k + j, 300) for j, when in enumerate(("T0", "T1", "T2")) for k in range(7)
    }
    values = np.reshape([rmssd(x) for x in files.values()], (3, 7))
    cohort = load(tmp_path, files, from_names=True)
    assert first_p(cohort, test="ranksum") == pytest.approx(stats.friedmanchisquare(*values).pvalue)


def test_three_classes_get_an_overall_test_a_trend_and_corrected_pairs(classes):
    cohort, frame = classes
    samples = [frame.query(f"grade == {k}")["y"] for k in range(3)]
    rows = hrv.analyse(cohort, "groups", result="estimates", test="student", **RMSSD).table().set_index("Comparison")
    assert rows.loc["All groups", "p"] == pytest.approx(stats.f_oneway(*samples).pvalue)
    assert rows.loc["Trend from class I to class III", "p"] == pytest.approx(
        stats.linregress(frame["grade"], frame["y"]).pvalue
    )
    assert rows.loc["class III minus class I", "Estimate"] == pytest.approx(samples[2].mean() - samples[0].mean())
    assert rows["Corrected p"].min() == pytest.approx(3 * rows["p"][2:].min())
    assert first_p(cohort, test="ranksum") == pytest.approx(stats.kruskal(*samples).pvalue)
    assert "falls from class I to class III" in hrv.analyse(cohort, "groups", compare="trend", **RMSSD).sentence
    reversed_order = dict(compare="trend", order=["class III", "class II", "class I"])
    assert "rises from class III to class I" in hrv.analyse(cohort, "groups", **reversed_order, **RMSSD).sentence


def test_a_released_link_still_compares_the_first_two(classes):
    cohort, _ = classes
    assert hrv.analyse(cohort, "heatmap", result="distributions").table()["group"].nunique() == 2
    assert hrv.analyse(cohort, "heatmap", result="distributions", compare="all").table()["group"].nunique() == 3


def test_adjusting_equals_the_linear_model(classes):
    cohort, frame = classes
    full = smf.ols("y ~ C(grade) + age + sex + rate", frame).fit()
    _, expected, _ = full.compare_f_test(smf.ols("y ~ age + sex + rate", frame).fit())
    adjust = dict(adjust=["age", "sex", "Heart rate"], test="student")
    assert first_p(cohort, **adjust) == pytest.approx(expected)
    grid = hrv.analyse(cohort, "heatmap", measure="rmssd", N="all", N_range=(1000, 1100), compare="all", **adjust)
    assert grid.table().set_index("N").loc[1100, "p_raw"] == pytest.approx(expected)


def test_against_a_column(classes):
    cohort, frame = classes
    expected = stats.spearmanr(frame["age"], frame["y"])
    row = hrv.analyse(cohort, "groups", result="estimates", against="age", **RMSSD).table().iloc[0]
    assert (row["Estimate"], row["p"]) == pytest.approx((expected.statistic, expected.pvalue))
    figure = hrv.analyse(cohort, "groups", against="age", **RMSSD).figure()
    assert sorted(x for trace in figure.data for x in trace.x) == sorted(frame["age"])
    grid = hrv.analyse(cohort, "heatmap", measure="rmssd", N_range=(1000, 1100), against="age").table()
    assert grid.set_index("N").loc[1100, "p_raw"] == pytest.approx(expected.pvalue)
    with pytest.raises(hrv.InputError, match="no column of numbers called “sex”"):
        hrv.analyse(cohort, "groups", against="sex")


def test_a_missing_covariate_leaves_its_recording_out_and_says_so(tmp_path):
    files, table = three_classes()
    frame = pd.read_csv(io.StringIO(table))
    frame.loc[4, "age"] = np.nan
    result = hrv.analyse(load(tmp_path, files, frame.to_csv(index=False)), "groups", adjust=["age"])
    assert len(result.table()) == 29
    assert any("P04.txt) left out" in note for note in result.notes)


def test_casts_recordings_pair_by_themselves(serve, tmp_path):
    rng, folder = np.random.default_rng(2), tmp_path / "crisdb/1.0.0"
    names = [f"e00{k}{when}" for k in range(1, 6) for when in "ab"]
    for name in names:
        write_record(folder / "e", name, np.cumsum(heart(rng, 20, 1100) / 4).astype(int))
    (folder / "RECORDS").write_text("\n".join(f"e/{name}" for name in names))
    serve(tmp_path)
    sentence = hrv.analyse(hrv.load_physionet("crisdb"), "groups", test="student").sentence
    assert "Baseline" in sentence
    assert "paired t-test" in sentence


def test_a_trial_with_two_arms_keeps_them_and_claims_no_empty_adjustment(tmp_path):
    files = {f"{('drug', 'placebo')[int(name[1:3]) % 2]}/{name}": x for name, x in before_and_after().items()}
    table = "id,age\n" + "".join(f"A{k:02},{40 + k if k > 1 else ''}\n" for k in range(1, 13))
    cohort = load(tmp_path, files, table, from_names=True)
    assert cohort.problems == []
    result = hrv.analyse(cohort, "groups", adjust=["age"], **RMSSD)
    assert "adjusted" not in result.sentence
    assert len(result.table()) == 24
    assert any(note.startswith("Not adjusted for age") for note in result.notes)
    assert len(hrv.analyse(cohort, "groups", subgroup=[("Folder", "is", ["drug"])], **RMSSD).table()) == 12
