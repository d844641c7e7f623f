"""The detector against the beats that MIT-BIH's cardiologists reviewed."""

import numpy as np
import pytest
from scipy.signal import resample_poly
from support.scoring import reviewed_record, score, total

import hrv_core as hrv


@pytest.fixture(scope="module")
def records(data):
    paths = sorted((data / "physionet/mitdb/1.0.0").glob("*.dat"))
    assert len(paths) >= 12
    return {path.stem: reviewed_record(path.with_suffix("")) for path in paths}


def test_f1_on_the_first_lead(records):
    scores = {name: score(hrv.detect_beats(x[:, 0], rate), true_s) for name, (x, rate, true_s) in records.items()}
    assert total(scores.values()).f1 >= 0.985
    # 207's ventricular flutter is left as a gap, and the reference counts its waves.
    assert total(each for name, each in scores.items() if name != "207").f1 >= 0.996


def test_a_lead_that_is_mostly_noise_is_passed_over(records):
    for name in ("101", "105"):
        leads, rate, true_s = records[name]
        assert score(hrv.detect_beats(leads[:, ::-1], rate), true_s).f1 > 0.995


def test_sampen_does_not_depend_on_the_sampling_rate(records):
    differences = []
    for leads, rate, _ in records.values():
        ecg = leads[: 600 * rate, 0]
        both = hrv.detect_beats(ecg, rate), hrv.detect_beats(resample_poly(ecg, 128, rate), 128)
        differences.append(np.ptp([hrv.entropy(1000 * np.diff(times_s), "sampen") for times_s in both]))
    assert np.median(differences) < 0.01
