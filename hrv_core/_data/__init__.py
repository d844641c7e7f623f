"""A recording, a cohort of them, and the simulated ones."""

from hrv_core._data.cohort import GROUP, Cohort, Member
from hrv_core._data.endpoints import ENDPOINTS, endpoint_definition
from hrv_core._data.entry import Entry, intervals_sha256
from hrv_core._data.long_gaps import (
    FEWEST_BEATS,
    HUMAN_LIMIT_MS,
    LongGaps,
    common_limit,
    gaps_sentence,
    is_never_a_gap,
    lacking_text,
    long_gaps,
    long_gaps_text,
)
from hrv_core._data.noise import power_law_noise, spectral_exponent, white_noise_sampen
from hrv_core._data.public import Recording as PublicRecording
from hrv_core._data.public import handed_out, timing_of, within_limit
from hrv_core._data.recording import Detection, Recording, Understanding
from hrv_core._data.simulate import simulate_cohort

__all__ = [
    "ENDPOINTS",
    "FEWEST_BEATS",
    "GROUP",
    "HUMAN_LIMIT_MS",
    "Cohort",
    "Detection",
    "Entry",
    "LongGaps",
    "Member",
    "PublicRecording",
    "Recording",
    "Understanding",
    "common_limit",
    "endpoint_definition",
    "gaps_sentence",
    "handed_out",
    "intervals_sha256",
    "is_never_a_gap",
    "lacking_text",
    "long_gaps",
    "long_gaps_text",
    "power_law_noise",
    "simulate_cohort",
    "spectral_exponent",
    "timing_of",
    "white_noise_sampen",
    "within_limit",
]
