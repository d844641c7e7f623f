"""The built-in cohort, generated from a seed.

The heart period is a mean plus three fluctuations: a 1/f background, the baroreflex rhythm near 0.1 Hz, and
respiratory sinus arrhythmia. A beat fires each time the integral of the rate passes a whole number. Some beats come
early and leave a compensatory pause, and all are rounded to a sampling grid. One hidden trait, vagal tone, sets the
size of the fast fluctuations and the hazard of death. Entropy itself appears nowhere in the model.
"""

from dataclasses import dataclass

import numpy as np

from hrv_core._base import Floats
from hrv_core._data.cohort import Cohort, Member
from hrv_core._data.entry import Entry
from hrv_core._data.recording import Recording, Understanding

HAZARD_RATIO = 2.0  # per unit less of vagal tone, whose SD within a group is 1

_GROUP_SIZE = 60
_SAMPLING_HZ = 500.0
_STEP_S, _STEPS = 0.25, 24_000  # 100 minutes
_HAZARD_PER_DAY = 1 / 5000
_FOLLOW_UP_DAYS = (900, 1826)


@dataclass(frozen=True)
class _Group:
    name: str
    vagal_tone: float
    period_ms: float
    ectopic_share: float


_GROUPS = (_Group("Simulated healthy", 0.0, 880, 0.0005), _Group("Simulated heart failure", -1.5, 760, 0.002))


def _noise(rng: np.random.Generator, power: Floats) -> Floats:
    """Gaussian noise of SD 1 with the given power spectrum."""
    signal = np.fft.irfft(np.sqrt(power) * (rng.normal(size=power.size) + 1j * rng.normal(size=power.size)))
    return (signal - signal.mean()) / signal.std()


def _recording(rng: np.random.Generator, name: str, group: _Group, vagal_tone: float) -> Recording:
    hz = np.fft.rfftfreq(_STEPS, _STEP_S)
    fast = np.exp(0.4 * vagal_tone)
    mean_ms = group.period_ms * rng.lognormal(0, 0.07)
    background = np.maximum(hz, 0.001) ** -1.0 / (1 + (hz / 0.15) ** 2)
    baroreflex = np.exp(-0.5 * ((hz - rng.normal(0.1, 0.008)) / 0.015) ** 2)
    breathing = np.exp(-0.5 * ((hz - rng.normal(0.26, 0.03)) / 0.04) ** 2)
    period_ms = mean_ms + 38 * rng.lognormal(0, 0.15) * _noise(rng, background)
    period_ms += 16 * fast * _noise(rng, baroreflex) + 20 * fast * _noise(rng, breathing)

    phase = np.cumsum(1000 * _STEP_S / np.maximum(period_ms, 300))
    beats_s = np.interp(np.arange(1, int(phase[-1])), phase, np.arange(_STEPS) * _STEP_S)
    ectopic = rng.random(beats_s.size) < group.ectopic_share * rng.lognormal(0, 0.7)
    ectopic[0] = False
    beats_s[ectopic] -= rng.uniform(0.15, 0.3, ectopic.sum()) * np.diff(beats_s)[ectopic[1:]]
    rr_ms = np.diff(np.round(beats_s * _SAMPLING_HZ)) * 1000 / _SAMPLING_HZ
    normal = ~(ectopic[:-1] | ectopic[1:])
    return Recording(name, rr_ms, read_as=Understanding("simulated"), normal=normal, rate_hz=_SAMPLING_HZ)


def simulate_cohort(seed: int) -> Cohort:
    rng = np.random.default_rng(seed)
    members: list[Member] = []
    for group in _GROUPS:
        for _ in range(_GROUP_SIZE):
            vagal_tone = rng.normal(group.vagal_tone, 1)
            recording = _recording(rng, f"simulated-{len(members) + 1:03}", group, vagal_tone)
            death = rng.exponential(HAZARD_RATIO**vagal_tone / _HAZARD_PER_DAY)
            end = rng.uniform(*_FOLLOW_UP_DAYS)
            columns = {"True vagal tone": f"{vagal_tone:.3f}"}
            days = float(np.ceil(min(death, end)))
            members.append(Member(Entry.of(recording), group.name, days, death <= end, columns))
    about = (
        f"{len(members)} simulated people from seed {seed}; none is real. The true effect: the hazard of death is "
        f"{HAZARD_RATIO:g} times as high for each SD less of vagal tone, which also damps the fast heart rhythms."
    )
    return Cohort("Simulated cohort", tuple(members), about, simulated=True, time_label="Follow-up time (days)")
