"""Files with several signals, rates or clocks, in which the ECG could be given another's."""

import json

import numpy as np
import pytest
from support.ecg_texts import BEATS_S, NAME, SECONDS, breath, ecg, lines, times

from hrv_core._ecg import Lead, Signal, possible_leads
from hrv_core._files import Reading, lead_of, read_file, unpack

T, X, BREATH = times(250), ecg(250), breath(250)
SAMPLES = lines("", "{}", X)
ARRIVALS_MS = 1.7e12 + np.repeat(800 * np.arange(20) + np.random.default_rng(0).integers(0, 20, 20), 200)
OPENINGS = ["" if row % 200 else f"{stamp:.0f}" for row, stamp in enumerate(ARRIVALS_MS)]
LEADS = [dict(samples=X.tolist(), name="I"), dict(samples=(-X).tolist(), name="II")]
SENSORS = [dict(name=NAME, fs=125, samples=breath(125).tolist()), dict(name="x", fs=250, samples=X.tolist())]
FILES = {
    "times before each sensor": (lines("X[s],Resp,X[s],EKG\n", "{},{},{},{}", T / 2, BREATH, T, X), "EKG"),
    "times after each sensor": (lines("resp,time 1,ecg,time 2\n", "{},{},{},{}", BREATH, T * 2, X, T), "ecg"),
    "whole seconds": (lines("time,ecg\n", "{},{}", T.astype(int), X), "ecg"),
    "packets as slow as a heart": (lines("time,ecg\n", "{:.0f},{}", ARRIVALS_MS, X), "ecg"),
    "a stamp where a packet opens": (lines("time,ecg\n", "{},{}", OPENINGS, X), "ecg"),
    "a packet in a cell": (lines("time,ecg\n", '{:.0f},"{}"', ARRIVALS_MS[::200], X.reshape(-1, 200)), "ECG"),
    "a countdown": (lines("time left,time,ecg\n", "{},{},{}", SECONDS - T, T, X), "ecg"),
    "a rate on each line": ("Resp sampling rate: 125 Hz\nECG sampling rate: 250 Hz\nECG\n" + SAMPLES, "ECG"),
    "rates on one line": ("ACC fs = 100 Hz, ECG fs = 250 Hz\nECG\n" + SAMPLES, "ECG"),
    "a heart rate": ("Rate: 74 bpm\nSampling rate: 250 Hz\nHeart rate: 74\n" + SAMPLES, "column 1"),
    "a list of leads": (json.dumps(dict(fs=250, leads=LEADS)), "I"),
    "a list of sensors": (json.dumps(SENSORS), "samples (2)"),
    "leads as keys": (json.dumps(dict(fs=250, X=dict(data=X.tolist()), Y=dict(data=X.tolist()))), "data"),
}


def outcome(text, **reading):
    (file,) = unpack("a.csv", text.encode())
    return read_file(file, Reading(**reading))


@pytest.mark.parametrize(("text", "name"), FILES.values(), ids=FILES)
def test_the_ecg_is_read_alone_at_its_own_rate(text, name):
    result = outcome(text)
    (recording,) = result.recordings
    assert (recording.read_as.column, recording.read_as.doubts) == (name, ())
    np.testing.assert_allclose(recording.rr_ms, 1000 * np.diff(BEATS_S), atol=1.5)
    assert lead_of(result.file, result.reading, recording).duration_s == pytest.approx(SECONDS, abs=0.05)
    assert NAME not in repr(vars(recording))


def test_a_filter_gives_no_rate():
    assert outcome("Frequency response: 150 Hz\n" + SAMPLES).asks


def test_samples_in_reverse_are_refused():
    assert "newest sample first" in outcome(lines("time,ecg\n", "{},{}", T[::-1], X[::-1]), rate_hz=250).error


@pytest.mark.parametrize(
    ("heading", "cells", "warns"),
    [
        ("subject", np.repeat(["A", "B"], X.size), True),
        ("ID", np.repeat([1, 2], X.size), True),
        ("lead", np.tile(["I", "II"], X.size), True),
        ("subject", np.repeat("A", 2 * X.size), False),
        ("id", np.arange(2 * X.size), False),
    ],
)
def test_rows_of_several_subjects_or_leads_give_a_warning(heading, cells, warns):
    samples = np.repeat(X, 2) if heading == "lead" else np.tile(X, 2)
    (recording,) = outcome(lines(f"{heading},ecg\n", "{},{}", cells, samples), rate_hz=250).recordings
    assert any("several subjects or leads" in doubt for doubt in recording.read_as.doubts) == warns


@pytest.mark.parametrize(
    ("names", "tried"),
    [
        (["CH1", "CH7", "EMG"], ["CH1", "CH7"]),
        (["D1", "EXG1"], ["D1", "EXG1"]),
        (["D3", "V5", "Aux"], ["D3", "V5"]),
        (["ECG calibrated", "ECG rate", "Aux"], ["ECG calibrated"]),
        (["Chest", "Chest lead"], ["Chest lead"]),
    ],
)
def test_the_channels_that_are_tried(names, tried):
    signal = Signal("", tuple(Lead.of(name, 250, X) for name in names))
    assert [lead.name for lead in possible_leads("a", signal)] == tried
