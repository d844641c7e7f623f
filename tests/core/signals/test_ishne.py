"""ISHNE's ECG and annotations."""

import numpy as np
import pytest
from support.signal_files import ECG, RR, ishne, ishne_annotations, samples_of

from hrv_core._base import in_memory
from hrv_core._files import Reading, read_file, unpack
from hrv_core._signals import read_ishne


def outcome_of(content, **reading):
    return read_file(unpack("a.ecg", content)[0], Reading(**reading))


@pytest.mark.parametrize(("count", "doubts"), [(ECG.size, 0), (3 * ECG.size, 0), (0, 0), (99, 0), (10**7, 1)])
def test_the_samples_whatever_the_header_counts(count, doubts):
    faulty = np.where(np.arange(ECG.size) < 9, -32768, ECG.astype(int))
    signal = read_ishne("a", in_memory(ishne([ECG, -ECG, faulty], (15, 0, 2), count)))
    assert [(lead.name, lead.rate_hz) for lead in signal.leads] == [("V5", 200), ("Lead 2", 200), ("X", 200)]
    np.testing.assert_allclose(samples_of(signal.leads[1]), -ECG / 1000)
    assert np.flatnonzero(np.isnan(samples_of(signal.leads[2]))).tolist() == list(range(9))
    assert (signal.clock_s, signal.details, len(signal.doubts)) == (18.5 * 3600, {"Age": "69", "Sex": "M"}, doubts)


def test_beats_are_found_at_the_rate_that_is_given():
    np.testing.assert_allclose(outcome_of(ishne()).recordings[0].rr_ms, RR, atol=1)
    np.testing.assert_allclose(outcome_of(ishne(), rate_hz=250).recordings[0].rr_ms, 0.8 * RR, atol=1)


def test_labels_and_what_is_no_beat():
    steps = [10, 90, 160, 100, 220, 80, 80, 170, 65535, 465, 150, 140, 130]
    (recording,) = outcome_of(ishne_annotations("CNNVNXNN!NSNB", steps, first=1000)).recordings
    assert recording.rr_ms.tolist() == [800, 500, 1100, 850, 750, 700, 650]
    assert recording.normal.tolist() == [True, False, False, True, False, False, False]
    assert recording.skipped_ms.tolist() == [0, 0, 0, 800, 330_000, 0, 0]
    assert (recording.first_beat_s, recording.clock_s, recording.rate_hz) == (5.5, 18.5 * 3600 + 5.5, 200)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ishne()[:300], "ends within its header"),
        (ishne()[:156] + b"\x0d" + ishne()[157:], "1 to 12 leads"),
        (ishne()[:272] + b"\0" + ishne()[273:], "no sampling rate"),
        (ishne_annotations("XNXNN", [160] * 5), "fewer than two intervals"),
        (ishne_annotations("12345", [160] * 5), "not those of beats"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, cause):
    assert cause in outcome_of(content).error
