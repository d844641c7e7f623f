"""Noise whose power falls as 1/f^β, by the method of Muñoz-Diosdado and Gálvez-Coyt."""

import math

import numpy as np

from hrv_core._base import Floats


def power_law_noise(beta: float, size: int, rng: np.random.Generator) -> Floats:
    """Scaled to a mean of 800 ms and an SD of 50 ms.

    The magnitudes of white noise's transform are shaped and given random phases. One departure: the paper shapes all
    N frequencies, whose upper half then folds back and flattens the spectrum. Here that half mirrors the lower one.
    """
    magnitude = np.abs(np.fft.rfft(rng.normal(size=size)))[1:] * np.fft.rfftfreq(size)[1:] ** (-beta / 2)
    x = np.fft.irfft(np.r_[0, magnitude * np.exp(2j * np.pi * rng.random(magnitude.size))], size)
    return 800 + 50 * (x - x.mean()) / x.std(ddof=1)


def spectral_exponent(x: Floats) -> float:
    """Minus the slope of log power on log frequency, up to 0.1 cycles a beat."""
    frequency = np.fft.rfftfreq(x.size)
    power = np.abs(np.fft.rfft((x - x.mean()) * np.hanning(x.size))) ** 2
    used = (frequency > 0) & (frequency <= 0.1) & (power > 1e-12)
    return -float(np.polyfit(np.log(frequency[used]), np.log(power[used]), 1)[0]) if used.sum() >= 5 else math.nan


def white_noise_sampen(r_sd: float) -> float:
    """For Gaussian white noise and any m: minus the log of the chance that two values lie within r·σ."""
    return -math.log(math.erf(r_sd / 2))
