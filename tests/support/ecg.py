"""An invented ECG with known beats: five bell curves a beat, in mV."""

import numpy as np

# Each wave's distance from the R peak in s, its width in s, and its height.
NORMAL = ((-0.18, 0.025, 0.12), (-0.03, 0.008, -0.12), (0.0, 0.010, 1.0), (0.03, 0.009, -0.22), (0.26, 0.05, 0.3))
VENTRICULAR = ((0.0, 0.028, -1.5), (0.07, 0.025, 0.4), (0.28, 0.06, 0.6))


def beat_times(seconds, seed=0, mean_s=0.8, sd_s=0.04):
    """Of a heart whose intervals wander, from 0.5 s until half a second before the end."""
    rng = np.random.default_rng(seed)
    wander = np.convolve(rng.normal(size=int(1.5 * seconds / mean_s) + 10), np.ones(4) / 2, "valid")
    times = 0.5 + np.r_[0, np.cumsum(mean_s + sd_s * wander)]
    return times[times < seconds - 0.5]


def ecg_of(times_s, rate_hz, seconds=None, waves=NORMAL, noise=0.01, seed=0):
    size = round((times_s[-1] + 0.5 if seconds is None else seconds) * rate_hz)
    ecg = np.random.default_rng(seed).normal(0, noise, size)
    times_s = np.asarray(times_s)[:, None]
    for offset_s, width_s, height in waves:
        reach = int(5 * width_s * rate_hz) + 1
        places = np.rint((times_s + offset_s) * rate_hz).astype(int) + np.arange(-reach, reach + 1)
        values = height * np.exp(-0.5 * ((places / rate_hz - times_s - offset_s) / width_s) ** 2)
        inside = (places >= 0) & (places < size)
        ecg += np.bincount(places[inside], values[inside], size)
    return ecg
