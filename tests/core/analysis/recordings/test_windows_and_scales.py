"""The views say what they show under several windows, dither and a scale."""

import math

import numpy as np
import pytest
from support import definitions
from support.short import cohort_of, parts, steady

from hrv_core._analysis.experiments import beta_curve
from hrv_core._analysis.groups import Comparison, sleep_and_wake
from hrv_core._analysis.recordings import (
    OneRecording,
    all_measures,
    by_recording,
    inventory,
    matches,
    membership,
    overlay,
    poincare,
    tachogram,
    through_the_day,
)
from hrv_core._base import InputError, number
from hrv_core._data import Recording, spectral_exponent
from hrv_core._datasets import uploaded_dataset
from hrv_core._export import result_table
from hrv_core._figures import matches_figure, poincare_figure, tachogram_figure

X = np.random.default_rng(3).normal(800, np.linspace(10, 30, 3000)).round()
WINDOWS = parts(X, 5, 200)


@pytest.fixture
def five(analyse):
    return OneRecording(analyse(cohort_of(X), N=200, windows=5, r=0.4))


def test_the_tachogram_shades_every_window(five):
    minutes = [(hours[0], hours[-1]) for hours in parts(np.cumsum(X) / 60_000, 5, 200)]
    result = tachogram(five)
    np.testing.assert_allclose(
        [(shape.x0, shape.x1) for shape in tachogram_figure(result).figure().layout.shapes], minutes
    )
    assert "The 5 windows" in result.record


def test_the_values_are_called_means_and_have_their_range(five):
    result, sds = all_measures(five), [x.std(ddof=1) for x in WINDOWS]
    assert f"over 5 windows, a window's intervals vary by {number(np.mean(sds))} ms" in result.sentence
    assert result.summary().set_index("Measure")["Across the windows"]["SDNN"] == f"{min(sds):.3g} to {max(sds):.3g}"
    assert f"here {number(0.4 * min(sds))} to {number(0.4 * max(sds))} ms" in result.record
    assert "overlap" not in " ".join(result.notes)


@pytest.mark.parametrize(("length", "where"), [(200, "Within the window"), (None, "Over the whole recording")])
def test_sdnn_is_the_recordings_only_if_the_window_is(length, where, analyse):
    assert all_measures(OneRecording(analyse(cohort_of(X), N=length))).sentence.startswith(where)


def test_overlap_and_undefined_windows_are_noted(analyse):
    x = np.r_[np.full(210, 800.0), X[:190]]
    notes = " ".join(all_measures(OneRecording(analyse(cohort_of(x), N=200, windows=3, r=0.5))).notes)
    assert "The 3 windows overlap, and hold 400 different intervals" in notes
    assert "Defined in only 2 of the 3 windows, which give the value: ApEn" in notes


def test_suspects_are_counted_once_over_all_windows(analyse):
    x, normal = steady(3000), np.ones(3000, bool)
    normal[[250, 1000, 2750]] = False  # the second lies between two windows
    x[2750] *= 2
    analysis = analyse(uploaded_dataset([Recording("a", x, normal=normal)]).cohort, N=200, windows=5)
    rmssd = np.mean([np.mean(np.diff(window) ** 2) ** 0.5 for window in parts(x, 5, 200)])
    caution = tachogram(OneRecording(analysis)).notes[0]
    assert "2 suspect intervals, 0.2%" in caution
    assert f"into {number(rmssd)} ms" in caution
    assert f"would be {number(rmssd)} ms" in tachogram(OneRecording(analysis.changed(**caution.changes))).record
    assert "3 suspect intervals, 0.1%" in tachogram(OneRecording(analysis.changed(N=2900))).notes[0]


def test_the_poincare_plot_has_an_ellipse_for_each_window(five):
    result = poincare(five)
    sd1 = [np.diff(x).std(ddof=1) / 2**0.5 for x in WINDOWS]
    assert result.rows.query("window == 4")["interval_ms"].tolist() == WINDOWS[3][:-1].tolist()
    assert [math.dist(*ellipse.sd1) for ellipse in result.ellipses] == pytest.approx(sd1)
    assert f"{number(np.mean(sd1))} ms across" in result.sentence

    x = WINDOWS[1]
    lines = {
        trace.name: trace
        for trace in poincare_figure(poincare(OneRecording(five.analysis.changed(part=2)))).figure().data
    }
    assert (lines["SD2"].x[0], lines["SD2"].y[0]) == pytest.approx((x[:-1].mean(), x[1:].mean()))
    assert [*np.diff(lines["SD2"].x), *np.diff(lines["SD2"].y)] == pytest.approx(
        [np.std(x[1:] + x[:-1], ddof=1) / 2] * 2
    )
    assert [*np.diff(lines["SD1"].x), *np.diff(lines["SD1"].y)] == pytest.approx(np.array([-1, 1]) * sd1[1] / 2**0.5)


def test_the_teaching_view_names_its_window(five):
    sampen = [definitions.entropy(x, "sampen", r=0.4) for x in WINDOWS]
    assert matches(five).table()["interval_ms"].tolist() == WINDOWS[2].tolist()
    assert f"= {sampen[2]:.3f} in window 3 of 5" in overlay(five).sentence
    assert f"the mean over its windows, is {number(np.mean(sampen))}" in overlay(five).record
    first = matches(OneRecording(five.analysis.changed(part=1)))
    assert first.title.endswith("window 1 of 5")
    assert first.table()["interval_ms"].tolist() == WINDOWS[0].tolist()


@pytest.mark.parametrize("view", [matches, overlay, membership, through_the_day])
def test_a_view_without_the_mean_does_not_claim_it(view, five):
    one = OneRecording(five.analysis.changed(dither=True))
    preparation = result_table(view(one), one.analysis)["preparation"][0]
    assert "dithered" in preparation
    assert "mean" not in preparation


def test_the_teaching_view_counts_the_coarse_series_with_the_windows_tolerance(analyse):
    one = OneRecording(analyse(cohort_of(X[:1003]), N=None, scale=5, template=7))
    coarse, tolerance = X[:1000].reshape(-1, 5).mean(axis=1), 0.2 * X[:1003].std(ddof=1)
    result = matches(one)
    assert result.x.tolist() == pytest.approx(coarse)
    assert result.tolerance == membership(one).tolerance == pytest.approx(tolerance)
    assert result.table()["matches"].sum() == (definitions.distances(coarse, 2, 198)[6] <= tolerance).sum() - 1
    assert matches_figure(result).figure().layout.yaxis.title.text == "Mean of 5 intervals (ms)"
    sampen = definitions.entropy(coarse, "sampen", r=tolerance, r_unit="ms")
    assert f"= {sampen:.3f}" in overlay(one).sentence
    assert all_measures(one).summary().set_index("Measure")["Value"]["SampEn at scale 5"] == number(sampen)
    with pytest.raises(InputError, match="Lower the scale"):
        matches(OneRecording(one.analysis.changed(N=19)))


@pytest.mark.parametrize(("changes", "said"), [({}, True), (dict(dither=True), False), (dict(scale=4), False)])
def test_the_resolution_limits_r_only_where_values_are_tied(changes, said, analyse):
    one = OneRecording(analyse(cohort_of(8 * (X / 8).round()), r=0.2, **changes))
    assert ("below the time resolution" in " ".join(all_measures(one).notes)) == said


def test_a_sliding_curve_that_jumps_with_the_resolution_says_so(analyse):
    analysis = analyse(cohort_of(8 * (X / 8).round()), N=300, r=0.4)
    assert "jumps where r passes it" in " ".join(through_the_day(OneRecording(analysis)).notes)
    for changes in (dict(r=1), dict(dither=True), dict(measure="fuzzyen")):
        assert not through_the_day(OneRecording(analysis.changed(**changes))).notes


def test_the_data_tables_say_that_they_hold_means(five):
    assert "ApEn is the mean over 5 windows of 200 intervals." in inventory(five.analysis).sentence
    assert "mean over 5 windows" in by_recording(five.analysis).sentence
    assert "mean" not in inventory(five.analysis.changed(N=None)).sentence
    assert "ApEn at scale 3" in inventory(five.analysis.changed(scale=3)).rows


def test_calibration_takes_beta_from_the_same_windows_as_the_value(five):
    result = beta_curve(five.analysis)
    assert result.rows["beta"].iloc[-1] == pytest.approx(np.mean([spectral_exponent(x) for x in WINDOWS]))
    assert "means over its 5 windows" in result.record
    whole = beta_curve(five.analysis.changed(N=None))
    assert "windows" not in whole.record
    assert whole.preparation.endswith("windows of 3,000 intervals.")


def test_calibrations_theory_follows_the_scale(analyse):
    result = beta_curve(analyse(cohort_of(X), N=3000, measure="sampen", scale=4))
    assert result.closed_form == pytest.approx(result.rows["value"][0], rel=0.05)


def test_sleep_and_wake_take_each_phase_whole(analyse):
    days = [Recording(str(k), steady(23_000, k, mean=1000), group="ab"[k % 2]) for k in range(4)]
    analysis = analyse(uploaded_dataset(days).cohort, measure="sdnn", correction="remove")
    plain, several = (sleep_and_wake(Comparison(analysis.changed(windows=count))) for count in (1, 4))
    assert several.phases == plain.phases
    assert several.preparation.endswith("artefacts removed; all intervals of each phase.")
    assert "number of windows does not apply" in " ".join(several.notes)
