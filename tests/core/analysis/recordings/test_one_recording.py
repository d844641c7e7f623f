"""The Recording page's results."""

import numpy as np
import pytest
from support import definitions
from support.short import cohort_of, steady, with_missed_beat

import hrv_core as hrv
from hrv_core._analysis.recordings import (
    OneRecording,
    all_measures,
    matches,
    overlay,
    poincare,
    tachogram,
    through_the_day,
)
from hrv_core._data import Recording
from hrv_core._datasets import uploaded_dataset
from hrv_core._figures import tachogram_figure
from hrv_core._measures import MEASURES


def test_the_teaching_view_counts_as_the_definition_does(simulated, analyse):
    one = OneRecording(analyse(simulated, N=300, m=2, r=0.3, template=41))
    x = one.window()
    rows, tolerance = matches(one).table(), 0.3 * x.std(ddof=1) + 1e-6
    assert rows["matches"].sum() == (definitions.distances(x, 2, 298)[40] <= tolerance).sum() - 1 > 0
    assert rows["survives"].sum() == (definitions.distances(x, 3, 298)[40] <= tolerance).sum() - 1
    assert f"= {definitions.entropy(x, 'sampen', r=0.3):.3f}" in overlay(one).sentence


def test_a_days_tachogram_is_thinned_but_keeps_its_extremes(analyse):
    x = np.random.default_rng(4).normal(800, 20, 100_000)
    x[[12_345, 54_321]] = 1900, 301
    one = OneRecording(analyse(uploaded_dataset([Recording("a", x)]).cohort))
    drawn = tachogram(one).rows["interval_ms"]
    assert (drawn.max(), drawn.min()) == (1900, 301)
    assert drawn.size < 3000
    day = through_the_day(one)
    assert day.values[[0, -1]] == pytest.approx([definitions.entropy(part, "apen") for part in (x[:1000], x[-1000:])])


def rmssd(x):
    return np.sqrt(np.mean(np.diff(x) ** 2))


@pytest.mark.parametrize(
    ("count", "lasts", "unit"), [(60, "48 seconds", 1), (375, "5 minutes", 60), (13_500, "3 hours", 3600)]
)
def test_time_is_in_the_unit_that_suits(count, lasts, unit, analyse):
    result = tachogram(OneRecording(analyse(cohort_of(np.full(count, 800.0)), N=None)))
    figure = tachogram_figure(result).figure()
    assert f"lasts {lasts}, at 75 beats" in result.sentence
    assert figure.layout.xaxis.title.text.lower().startswith(lasts.split()[1])
    assert figure.data[0].x[0] == pytest.approx(0.8 / unit)
    assert result.table()["hours"][0] == pytest.approx(0.8 / 3600)


def test_a_missed_beat_is_marked_and_weighed_and_its_button_corrects_it(analyse):
    x = with_missed_beat(steady(300))
    one = OneRecording(analyse(cohort_of(x), N=None))
    result = tachogram(one)
    assert result.suspects["interval_ms"].tolist() == [x[100]]
    assert poincare(one).suspects.index.tolist() == [99, 100]
    ends, mended = np.cumsum(x), x.copy()
    mended[100] = np.interp(ends[100], ends[[99, 101]], x[[99, 101]])
    caution = result.notes[0]
    assert f"RMSSD would be {rmssd(mended):.3g} ms instead of {rmssd(x):.3g}" in caution

    after = OneRecording(one.analysis.changed(**caution.changes))
    assert after.window() == pytest.approx(mended)
    assert "1 is corrected" in tachogram(after).sentence
    assert f"left in, RMSSD would be {rmssd(x):.3g} ms" in tachogram(after).record


@pytest.mark.parametrize("at", [0, 100, 299])
def test_labels_decide_what_is_suspect_and_the_worst_is_named(at, analyse):
    x, normal = steady(300), np.ones(300, bool)
    normal[[at, 200]] = False
    x[at] *= 2
    analysis = analyse(uploaded_dataset([Recording("a", x, normal=normal)]).cohort, N=None)
    result = tachogram(OneRecording(analysis))
    assert np.flatnonzero(result.rows["suspect"]).tolist() == sorted([at, 200])
    assert "one missed beat" in result.notes[0]
    assert f"into {rmssd(x):.3g} ms" in result.notes[0]
    assert tachogram(OneRecording(analysis.changed(beats="nn"))).suspects.empty


def test_one_missed_beat_in_a_chest_straps_file(data):
    cohort = hrv.load_cohort(data / "uploads/polar_sensor_logger/h10_a_RR.txt")
    notes = " ".join(hrv.analyse(cohort, "recording", N="all").notes)
    assert "1 suspect interval," in notes
    assert "RMSSD of 12 into 22.1 ms" in notes


@pytest.mark.parametrize(("length", "used"), [(None, 100), (1000, 100), (300, 100), (250, 250)])
def test_a_window_slides_along_five_minutes(length, used, analyse):
    x = steady(340)
    result = through_the_day(OneRecording(analyse(cohort_of(x), N=length, measure="rmssd")))
    assert result.values[[0, -1]] == pytest.approx([rmssd(x[:used]), rmssd(x[-used:])])
    assert result.curve[0].size >= 10


def test_each_measure_says_what_it_reflects_and_undefined_ones_are_only_noted(analyse):
    result = all_measures(OneRecording(analyse(cohort_of(steady(300)), N=None)))
    assert all(measure.reflects.endswith(".") for measure in MEASURES.values())
    assert result.summary()["Measure"].tolist()[:4] == ["MeanNN", "SDNN", "RMSSD", "pNN50"]
    assert len(result.summary()) == result.table()["Value"].count() < len(result.table())
    assert "No value for SDANN and SDNNIDX" in result.notes[0]


def test_a_recording_shorter_than_the_window_says_so_with_a_button(analyse):
    one = OneRecording(analyse(cohort_of(steady(300))))
    caution = tachogram(one).notes[0]
    assert "has 300 intervals" in caution
    assert all_measures(one).summary().empty
    assert OneRecording(one.analysis.changed(**caution.changes)).window().size == 300
