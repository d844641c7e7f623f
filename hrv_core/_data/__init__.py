"""A recording, a cohort of them, and the simulated ones."""

from hrv_core._data.cohort import GROUP, Cohort, Member
from hrv_core._data.entry import Entry
from hrv_core._data.noise import power_law_noise, spectral_exponent, white_noise_sampen
from hrv_core._data.recording import Recording, Understanding
from hrv_core._data.simulate import simulate_cohort

__all__ = [
    "GROUP",
    "Cohort",
    "Entry",
    "Member",
    "Recording",
    "Understanding",
    "power_law_noise",
    "simulate_cohort",
    "spectral_exponent",
    "white_noise_sampen",
]
