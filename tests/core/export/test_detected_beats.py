"""Pages and exports say where beats were detected by a program, and only there."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from hrv_core._analysis import Caution, notes
from hrv_core._analysis.recordings import OneRecording, all_measures, inventory, reading_table, tachogram
from hrv_core._data import Detection, Recording, Understanding
from hrv_core._datasets import uploaded_dataset
from hrv_core._export import report_html, result_csv, values_workbook


def recording(seed, lead=None, unusable_s=0.0, size=400, group=""):
    rr_ms = np.random.default_rng(seed).normal(800, 20, size)
    if lead is None:
        return Recording(f"r{seed}.txt", rr_ms.round(), group)
    read_as = Understanding("EDF", lead, detection=Detection("1 on SleepECG 9.9", lead, 200.0, False, 400, unusable_s))
    return Recording(f"r{seed}.edf", rr_ms.round(3), group, read_as)


def test_every_export_names_the_detector_the_lead_and_the_rate(analyse):
    dataset = uploaded_dataset([recording(0, "V5", 100)])
    analysis = analyse(dataset.cohort, N=None)
    report = report_html(analysis, "recording", dataset).decode()
    book = openpyxl.load_workbook(io.BytesIO(values_workbook(analysis)))
    result = inventory(analysis)
    tables = [result_csv(each, analysis).decode() for each in (result, replace(result, preparation="Its own."))]
    for text in (report, str(list(book["Settings"].values)), *tables):
        for words in ("SleepECG 9.9", "Pan and Tompkins 1985", "lead V5 at 200 Hz", "nobody reviewed"):
            assert words in text
    assert "Pan J, Tompkins WJ" in report
    assert "Brunner C, Hofer F" in report
    assert "a median 25.0% (at most 25.0%) was unusable" in report
    assert "time resolution was" not in report


def test_intervals_from_a_file_say_nothing_of_an_ecg(analyse):
    analysis = analyse(uploaded_dataset([recording(0)]).cohort, N=None)
    assert "ECG" not in result_csv(inventory(analysis), analysis).decode()


def test_the_tables_tell_detected_recordings_from_others(analyse):
    recordings = [recording(0), recording(1, "II", 10)]
    rows = inventory(analyse(uploaded_dataset(recordings).cohort, N=None)).table()
    assert rows["Beats"].tolist() == ["from the file", "detected, not reviewed"]
    assert rows.loc[1, ["Lead", "ECG rate (Hz)", "Unusable ECG (%)"]].tolist() == ["II", 200, 2.5]
    assert rows["Resolution (ms)"].tolist() == pytest.approx([1, np.nan], nan_ok=True)
    assert reading_table(recordings)["Read as"].tolist() == ["intervals in ms", "ECG, beats detected"]


def test_a_pause_is_not_called_a_gap_and_the_resolution_is_not_a_sample(analyse):
    whole = recording(0, "II")
    whole.rr_ms[50], skipped_ms = 3000, np.where(np.arange(400) == 200, 12_000.0, 0)
    one = OneRecording(analyse(uploaded_dataset([replace(whole, skipped_ms=skipped_ms)]).cohort, N=None))
    assert "Unusable signal leaves 1 gap, of 12 seconds" in tachogram(one).record
    assert "over 2.5 s in 1 place" in tachogram(one).record
    assert "between the ECG's samples, which are 5 ms apart" in all_measures(one).record


def test_an_irregular_rhythm_is_not_passed_off_as_normal_beats(analyse):
    def cautions(recording):
        one = OneRecording(analyse(uploaded_dataset([recording]).cohort, N=None, beats="nn"))
        return " ".join(note for note in tachogram(one).notes if isinstance(note, Caution))

    steady = recording(0, "II")
    assert not cautions(steady)
    assert "need not be sinus rhythm" in cautions(replace(steady, rr_ms=np.random.default_rng(0).gamma(12, 70, 400)))


def test_groups_are_cautioned_on_their_sources_and_not_on_their_lengths(analyse):
    def said(*others):
        detected = [recording(seed, "II", 100 * (seed == 0), group="A") for seed in range(6)]
        return notes.on_cohort(analyse(uploaded_dataset([*detected, *others]).cohort, N=300))

    alike = said(*(recording(seed, "II", size=20_000, group="B") for seed in range(6, 12)))
    assert not [note for note in alike if isinstance(note, Caution)]
    assert "Over 20% of the ECG was unusable in 1 recording (r0.edf)" in " ".join(alike)
    unlike = said(*(recording(seed, group="B") for seed in range(6, 12)))
    assert "detected in the ECG for 100% of A, and for 0% of B" in " ".join(unlike)
