"""The ECG behind a point of the tachogram, on a signal whose beats are known."""

import json

import numpy as np
import pytest
from support.ecg import beat_times, ecg_of

from hrv_core._analysis.recordings import OneRecording, Spot, ecg_strip, tachogram
from hrv_core._data import Recording
from hrv_core._datasets import uploaded_dataset
from hrv_core._ecg import Lead, Signal, detected_recording
from hrv_core._figures import clickable_tachogram, ecg_figure

RATE = 250


@pytest.fixture(scope="module")
def holter(analyse):
    """Two minutes with a pause at 30 s, and no signal from 60 to 66 s."""
    times = beat_times(120)
    times = np.delete(times, times.searchsorted(30))
    samples = ecg_of(times, RATE, 120)
    samples[60 * RATE : 66 * RATE] = np.nan
    lead = Lead.of("II", RATE, samples, unit="mV")
    recording = detected_recording("a.edf", Signal("EDF", (lead,)))
    return OneRecording(analyse(uploaded_dataset([recording]).cohort, N=None)), lead, times


def test_the_marks_lie_on_the_r_peaks_before_and_after_a_gap(holter):
    one, lead, times = holter
    for interval in (0, 20, 36, 100, one.entry.size - 1):
        strip = ecg_strip(one, lead, Spot(interval))
        planted = times - times[0]
        assert strip.beats_s == pytest.approx(
            planted[(planted > strip.span_s[0]) & (planted < strip.span_s[1])], abs=0.005
        )
        assert np.interp(strip.beats_s, strip.times_s, strip.samples).min() > 0.85
        assert strip.half_s[0] <= strip.picked_s[0] < strip.picked_s[1] <= strip.half_s[1]


def test_the_picked_interval_is_the_tachograms(holter):
    one, lead, _ = holter
    points = tachogram(one).points
    longest = points["interval_ms"].idxmax()
    strip = ecg_strip(one, lead, Spot(longest))
    assert strip.picked_s[1] == pytest.approx(points["hours"][longest] * 3600)
    assert f"{points['interval_ms'][longest]:,.0f} ms ends at 31 seconds (0:00:31). It is suspect" in strip.sentence
    assert ecg_strip(one, lead, Spot(0)).next_odd == Spot(longest)
    assert ecg_strip(one, lead, Spot(longest + 9)).last_odd == Spot(longest)
    assert f"<b>{points['interval_ms'][longest]:.0f}</b>" in json.dumps(ecg_figure(strip).to_dict())


def test_a_gap_is_shaded_and_is_no_interval(holter):
    one, lead, times = holter
    strip = ecg_strip(one, lead, Spot(0, 63 - times[0]))
    ((begin, end),) = strip.unusable_s + times[0]
    assert 58 < begin <= 60
    assert 66 <= end < 68.1
    assert (strip.table()["interval_ms"] < 1100).all()
    assert "No usable signal" in json.dumps(ecg_figure(strip).to_dict())
    assert not ecg_strip(one, lead, Spot(10)).unusable_s.size


def test_steps_go_through_the_whole_signal_and_stop_at_its_ends(holter):
    one, lead, times = holter
    strips = [ecg_strip(one, lead, Spot(0))]
    while strips[-1].later:
        strips.append(ecg_strip(one, lead, strips[-1].later))
    spans = np.array([strip.span_s for strip in strips]) + times[0]
    assert strips[0].earlier is None
    assert (spans[0, 0], spans[-1, 1]) == pytest.approx((0, 120), abs=0.01)
    assert (spans[1:, 0] < spans[:-1, 1]).all()
    assert ecg_strip(one, lead, strips[5].earlier).span_s == pytest.approx(strips[4].span_s)


def test_a_day_long_tachogram_leads_to_its_one_odd_interval(analyse):
    rr_ms = np.random.default_rng(0).normal(800, 10, 108_000)
    rr_ms[77_777] = 1900
    recording = Recording("day.atr", rr_ms, normal=np.ones(rr_ms.size, bool), first_beat_s=0.3)
    one = OneRecording(analyse(uploaded_dataset([recording]).cohort))
    targets = clickable_tachogram(tachogram(one), None).data[-1]
    assert len(targets["x"]) < 3000
    assert targets["customdata"][targets["y"].argmax()] == 77_777

    fast = Lead("I", 10_000, 10_000 * 86_500, lambda start, stop: np.arange(start, stop) / 10_000)  # its own time
    strip = ecg_strip(one, fast, Spot(77_777))
    assert strip.picked_s[1] == pytest.approx(rr_ms[:77_778].sum() / 1000)
    assert strip.samples == pytest.approx(strip.times_s + 0.3)
    assert strip.samples.size <= 12_000
    assert strip.beats_name == "Beat marked in the file"
