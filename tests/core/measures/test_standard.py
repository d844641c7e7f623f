"""The standard HRV measures."""

import warnings

import numpy as np
import pytest

import hrv_core as hrv
from hrv_core._data import Recording
from hrv_core._datasets import uploaded_dataset
from hrv_core._measures import MEASURES


def modulated(seconds, *waves):
    """Beats whose interval follows sinusoids in true time."""
    time, rr_ms = 0.0, []
    while time < seconds:
        rr_ms.append(700 + sum(size * np.sin(2 * np.pi * hz * (time + 0.7)) for hz, size in waves))
        time += rr_ms[-1] / 1000
    return np.array(rr_ms)


def test_sinusoids_of_known_power():
    x = modulated(1800, (0.02, 40), (0.1, 30), (0.25, 20))
    expected = dict(vlf=800, lf=450, hf=200, total_power=1450, lf_hf=2.25, lf_p=450 / 1450, hf_p=200 / 1450)
    assert {name: hrv.entropy(x, name) for name in expected} == pytest.approx(expected, rel=0.03)


def test_spectra_use_the_true_beat_times(analyse):
    x = modulated(1800, (0.13, 30))
    normal = np.arange(x.size) % 4 > 0  # joined end to end, the wave would move into the HF band
    cohort = uploaded_dataset([Recording("a", x, normal=normal)]).cohort
    assert analyse(cohort, beats="nn", N=None).measure(measure=["lf"]).values.item() == pytest.approx(450, rel=0.05)
    assert hrv.entropy(x[normal], "lf") < 50


def test_against_neurokit(simulated):
    with warnings.catch_warnings(action="ignore"):
        import neurokit2

        x = simulated.members[0].recording.load().rr_ms + 0.25 * np.sin(np.arange(simulated.members[0].recording.size))
        beats = {"RRI": x, "RRI_Time": np.cumsum(x) / 1000}
        time = neurokit2.hrv_time(beats).iloc[0]
        spectral = neurokit2.hrv_frequency(beats, normalize=False, interpolation_rate=4).iloc[0]
    for tolerance, peer, names in (
        (1e-9, time, dict(mean_nn="MeanNN", sdnn="SDNN", cvnn="CVNN", rmssd="RMSSD")),
        (1e-3, time, dict(pnn50="pNN50")),
        (0.05, time, dict(sdann1="SDANN1", sdann="SDANN5", sdnnidx="SDNNI5")),
        (0.08, spectral, dict(lf="LF", hf="HF", lf_hf="LFHF")),
    ):
        assert [hrv.entropy(x, name) for name in names] == pytest.approx(
            [peer[f"HRV_{n}"] for n in names.values()], rel=tolerance
        )


def test_the_limits_of_the_shares_count():
    x = np.cumsum([800, 10, -20, 50, -49, 21])
    assert [hrv.entropy(x, name) for name in ("pnni10", "pnni20", "pnn50")] == [20, 40, 20]


def test_periods():
    x = np.r_[np.full(60, 1000), np.full(120, 500), np.full(80, 750), np.full(5, 2000)]  # the last minute is not over
    assert hrv.entropy(x, "sdann1") == pytest.approx(250)


@pytest.mark.parametrize(
    ("seconds", "defined"), [(50, ""), (100, "hf"), (200, "hf lf"), (400, "hf lf vlf"), (700, "hf lf vlf sdann")]
)
def test_a_window_too_short_says_so(seconds, defined):
    x = modulated(seconds, (0.1, 30))
    for name in ("hf", "lf", "vlf", "sdann"):
        value = hrv.entropy(x, name)
        assert np.isfinite(value) if name in defined.split() else "too short" in value.reason


@pytest.mark.parametrize("x", [[], [800], [800] * 900, [0] * 900, [-800, 800] * 450, [1e-9, 1e9] * 450])
def test_no_measure_is_infinite_or_undefined_without_a_reason(x):
    result = hrv.sweep([x], list(MEASURES))
    assert not np.isinf(result).any()
    assert (np.isnan(result) == (result.reason != "")).all()
