"""Beats that were found in an ECG have no labels, so the beat rule goes by the artefact detector."""

from dataclasses import replace

import numpy as np
import pytest

from hrv_core._analysis import notes, standard_settings, what_the_standard_did
from hrv_core._data import Detection, Recording, Understanding
from hrv_core._datasets import uploaded_dataset
from hrv_core._measures import Reason
from hrv_core._settings import PRESETS

SINUS = np.random.default_rng(0).normal(800, 10, 400)
ECTOPIC = [100, 101, 250, 251]
RR_MS = SINUS.copy()
RR_MS[ECTOPIC] = 500, 1100, 500, 1100
FROM_ECG = Understanding("EDF", detection=Detection("1", "II", 250, False, 321, 0))
DETECTED, PLAIN = Recording("ecg", RR_MS, read_as=FROM_ECG), Recording("rr", RR_MS)


def windows(analysis):
    return [analysis.windows(member.recording)(None) for member in analysis.cohort.members]


@pytest.mark.parametrize(
    "settings", [standard_settings([True]), dict(beats="nn", correction="interpolate"), PRESETS["2016-1"].values]
)
def test_normal_beats_only_removes_what_the_artefact_detector_flags(settings, analyse):
    analysis = analyse(uploaded_dataset([DETECTED, PLAIN]).cohort, **settings)
    detected, plain = windows(analysis)
    assert detected.rr_ms.tolist() == np.delete(SINUS, ECTOPIC).tolist()
    assert plain.rr_ms.size == 400
    assert "4 of 400 intervals removed by the artefact detector" in what_the_standard_did(analysis)
    assert "in 1 recording (ecg), normal beats are" in notes.on_beat_rule(analysis)[0]


def test_all_beats_keeps_them(analyse):
    analysis = analyse(uploaded_dataset([DETECTED]).cohort)
    assert windows(analysis)[0].rr_ms.tolist() == RR_MS.tolist()
    assert "is kept, ectopic or not" in notes.on_beat_rule(analysis)[0]


def test_a_clock_time_between_the_first_sample_and_the_first_beat_is_covered(analyse):
    cohort = uploaded_dataset([replace(DETECTED, clock_s=18 * 3600 + 0.7, first_beat_s=0.7)]).cohort
    assert windows(analyse(cohort, window="clock", clock_h=18))[0].rr_ms.size == 400
    assert windows(analyse(cohort, window="clock", clock_h=17.99)) == [Reason.CLOCK_NOT_COVERED]
