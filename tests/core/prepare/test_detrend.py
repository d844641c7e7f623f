"""Detrending."""

import numpy as np
from support.beat_files import read_whole

from hrv_core._datasets import uploaded_dataset
from hrv_core._prepare import detrended


def test_detrending_takes_the_slow_wave_and_leaves_the_fast_one():
    ends_s = np.arange(1, 1001) * 0.8
    fast, slow = (30 * np.sin(2 * np.pi * hz * ends_s) for hz in (0.25, 0.005))
    np.testing.assert_allclose(detrended(800 + fast + slow, ends_s, 500)[50:-50], 800 + fast[50:-50], atol=1)


def test_detrending_brings_us_to_the_figures_that_kubios_printed(data, analyse):
    cohort = uploaded_dataset([read_whole(data / "uploads/kubios_export/Sample01.txt")]).cohort
    printed = dict(apen=1.2222, sampen=1.3886, mean_nn=792.8006, sdnn=71.4176, rmssd=58.3838, pnn50=28.2303)
    analysis = analyse(cohort, N=None, detrend=256)
    np.testing.assert_allclose(analysis.measure(measure=list(printed)).values[0], list(printed.values()), rtol=2e-3)
    spectral = dict(lf=3377.5443, hf=1536.8612, total_power=4928.9568, lf_hf=2.1977)
    np.testing.assert_allclose(analysis.measure(measure=list(spectral)).values[0], list(spectral.values()), rtol=0.03)
