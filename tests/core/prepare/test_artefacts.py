"""Finding and replacing artefacts."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from support.series import CALM

from benchmarks.artefacts import label_counts
from hrv_core._data import Recording
from hrv_core._files.wfdb import BEAT_CODES, decode_annotations
from hrv_core._prepare import detect
from hrv_core._prepare.artefacts import Artefact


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
    recording = Recording("a", np.where(normal, CALM, 400), normal=normal)
    np.testing.assert_array_equal(window(recording, correction="remove"), CALM[normal])
    line, drawn = (window(recording, correction=kind) for kind in ("interpolate", "random"))
    np.testing.assert_array_equal([line[normal], drawn[normal]], [CALM[normal]] * 2)
    assert line[5] == pytest.approx(CALM[4] + (CALM[6] - CALM[4]) * 400 / (400 + CALM[6]))
    assert stats.kstest(drawn[~normal], stats.norm(CALM.mean(), CALM.std()).cdf).pvalue > 0.01
    assert not np.array_equal(drawn, window(recording, correction="random", seed=2))
    assert window(replace(recording, normal=None), correction="remove").min() > 700
    assert window(replace(recording, normal=normal & False), correction="interpolate").size == 0
