"""From a recording to its window."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import hrv_core as hrv
from benchmarks.artefacts import label_counts
from hrv_core._analysis.inventory import inventory
from hrv_core._dataset import uploaded_dataset
from hrv_core._measures.undefined import Reason
from hrv_core._prepare.artefacts import Artefact, detect
from hrv_core._prepare.detrend import detrended
from hrv_core._recording import Recording
from hrv_core.io._wfdb import BEAT_CODES, decode_annotations

CALM = (800 + 25 * np.sin(np.arange(6000) * 1.3) + np.random.default_rng(0).normal(0, 8, 6000)).round()


@pytest.fixture
def window(analyse):
    def window(recording, length=None, **settings):
        cohort = uploaded_dataset([recording]).cohort
        found = analyse(cohort, **settings).windows(cohort.members[0].recording)(length)
        return found if isinstance(found, Reason) else found.rr_ms

    return window


@pytest.mark.parametrize("length", [3, 10, 11, 1999, 2000, 2001, 4000])
@pytest.mark.parametrize("size", [5000, 5001])
def test_windows_equal_plain_slicing(window, size, length):
    normal = np.random.default_rng(1).random(size) < 0.9
    x = np.where(np.arange(size) % 500 == 7, 2501, CALM[:size])
    recording, kept = Recording("a", x, _normal=normal), x[normal & (x <= 2500) & (x >= 770)]
    for where, start in (("centre", (kept.size - length) // 2), ("start", 0), ("offset", 77)):
        found = window(recording, length, beats="nn", shortest_ms=770, window=where, offset=77)
        np.testing.assert_array_equal(found, kept[start : start + length])
    assert window(recording, size) == Reason.SHORTER_THAN_N


def test_a_clock_window_counts_the_time_of_dropped_intervals(window):
    x = np.r_[np.full(600, 1000.0), 1_200_000, CALM]  # 10 minutes, then a gap of 20
    recording = Recording("a", x, _clock_s=23.75 * 3600)
    np.testing.assert_array_equal(window(recording, 50, window="clock", clock_h=0.25), CALM[:50])
    assert window(recording, 50, window="clock", clock_h=12) == Reason.CLOCK_NOT_COVERED
    assert window(replace(recording, _clock_s=None), 50, window="clock") == Reason.NO_CLOCK


def test_sleep_and_wake_are_the_slowest_and_fastest_six_hours(window):
    day = np.concatenate(
        [
            np.full(int(hours * 3_600_000 / ms), ms)
            for hours, ms in ((3, 800.0), (6.1, 1000), (4, 800), (6.1, 600), (2, 800))
        ]
    )
    assert window(Recording("a", day), window="sleep").tolist() == [1000] * 21_600
    assert set(window(Recording("a", day), 100, window="wake")) == {600}
    assert window(Recording("a", CALM), window="sleep") == Reason.UNDER_SIX_HOURS


def test_the_detector_names_each_kind():
    x = np.r_[CALM[:100], 560, 1040, CALM[100:200], 1600, CALM[200:300], 300, 500, CALM[300:400]]
    kinds = detect(x, 1)
    assert (
        kinds[[100, 101, 202, 303, 304]].tolist() == [Artefact.ECTOPIC] * 2 + [Artefact.MISSED] + [Artefact.EXTRA] * 2
    )
    assert np.count_nonzero(kinds) <= 8
    assert not detect(np.where(np.arange(300) % 17, 800, 807.8125), 7.8125).any()


@pytest.mark.parametrize(("record", "sensitivity", "specificity"), [("100", 0.95, 0.99), ("119", 0.9, 0.85)])
def test_the_detector_on_labelled_beats(data, record, sensitivity, specificity):
    samples, codes = decode_annotations(record, (data / f"physionet/mitdb/1.0.0/{record}.atr").read_bytes())
    beats = np.isin(codes, list(BEAT_CODES.values()))
    found, ectopic, spared, on_time = label_counts(samples[beats], codes[beats])
    assert found / ectopic > sensitivity
    assert spared / on_time > specificity


def test_corrections(window):
    normal = np.arange(6000) % 20 != 5
    recording = Recording("a", np.where(normal, CALM, 400), _normal=normal)
    np.testing.assert_array_equal(window(recording, correction="remove"), CALM[normal])
    line, drawn = (window(recording, correction=kind) for kind in ("interpolate", "random"))
    np.testing.assert_array_equal([line[normal], drawn[normal]], [CALM[normal]] * 2)
    assert line[5] == pytest.approx(CALM[4] + (CALM[6] - CALM[4]) * 400 / (400 + CALM[6]))
    assert stats.kstest(drawn[~normal], stats.norm(CALM.mean(), CALM.std()).cdf).pvalue > 0.01
    assert not np.array_equal(drawn, window(recording, correction="random", seed=2))
    assert window(replace(recording, _normal=None), correction="remove").min() > 700
    assert window(replace(recording, _normal=normal & False), correction="interpolate").size == 0


def test_detrending_takes_the_slow_wave_and_leaves_the_fast_one():
    ends_s = np.arange(1, 1001) * 0.8
    fast, slow = (30 * np.sin(2 * np.pi * hz * ends_s) for hz in (0.25, 0.005))
    np.testing.assert_allclose(detrended(800 + fast + slow, ends_s, 500)[50:-50], 800 + fast[50:-50], atol=1)


def test_detrending_brings_us_to_the_figures_that_kubios_printed(data, analyse):
    cohort = uploaded_dataset([hrv.read_recording(data / "uploads/kubios_export/Sample01.txt")]).cohort
    printed = dict(apen=1.2222, sampen=1.3886, mean_nn=792.8006, sdnn=71.4176, rmssd=58.3838, pnn50=28.2303)
    analysis = analyse(cohort, N=None, detrend=256)
    np.testing.assert_allclose(analysis.measure(measure=list(printed)).values[0], list(printed.values()), rtol=2e-3)
    spectral = dict(lf=3377.5443, hf=1536.8612, total_power=4928.9568, lf_hf=2.1977)
    np.testing.assert_allclose(analysis.measure(measure=list(spectral)).values[0], list(spectral.values()), rtol=0.03)


def test_the_quality_table(analyse):
    coarse, skipped = (CALM / 7.8125).round() * 7.8125, np.where(np.arange(6000) == 9, 60_000.0, 0)
    recordings = [Recording("a", coarse.round(), "A", _skipped_ms=skipped), Recording("b", np.r_[CALM[:99], 3000], "B")]
    result = inventory(analyse(uploaded_dataset(recordings).cohort))
    rows = result.table()
    assert rows["Resolution (ms)"].tolist() == pytest.approx([7.8, 1], abs=0.2)
    assert (rows["Gaps"].tolist(), rows["Removed (%)"].tolist()) == ([1, 1], [0, 1])
    assert "shorter than" in rows["Left out, as"][1]
    assert any("differ in time resolution" in note for note in result.notes)
