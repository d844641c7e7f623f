"""Noise of known structure."""

import numpy as np
import pytest
from scipy import signal

import hrv_core as hrv
from hrv_core._data import power_law_noise, spectral_exponent, white_noise_sampen


@pytest.mark.parametrize("beta", [0, 0.5, 1, 1.5, 2])
def test_beta_is_recovered_from_the_spectrum(beta):
    signals = [power_law_noise(beta, 4096, np.random.default_rng(seed)) for seed in range(10)]
    hz, power = signal.periodogram(signals)
    assert -np.polyfit(np.log(hz[1:-1]), np.log(power.mean(axis=0)[1:-1]), 1)[0] == pytest.approx(beta, abs=0.03)
    assert np.mean([spectral_exponent(x) for x in signals]) == pytest.approx(beta, abs=0.1)


@pytest.mark.parametrize("r", [0.1, 0.2, 0.5])
def test_white_noise_has_sampens_closed_form(r):
    assert hrv.entropy(power_law_noise(0, 30_000, np.random.default_rng(0)), "sampen", r=r) == pytest.approx(
        white_noise_sampen(r), abs=0.01
    )
