"""The beats of one lead, the best of several leads, and why there is none."""

from collections.abc import Sequence
from importlib import metadata

import numpy as np

from hrv_core._base import InputError, Progress
from hrv_core._ecg.judging import Beats, judge
from hrv_core._ecg.lead import Lead
from hrv_core._ecg.pieces import scan

_VERSION = 1  # goes up with any change that moves a beat
_LOWEST_HZ, _HIGHEST_HZ = 64, 50_000
_SHORTEST_S = 3
_TRIALS, _TRIAL_S = 8, 60
_CLEARLY_BETTER = 0.002


def detector_version() -> str:
    return f"{_VERSION} on SleepECG {metadata.version('sleepecg')}"


def obstacle(lead: Lead) -> str:
    """Why it cannot be searched at all: the rest of a sentence about it."""
    if not _LOWEST_HZ <= lead.rate_hz <= _HIGHEST_HZ:
        return f"has {lead.rate_hz:g} samples a second, and finding beats takes {_LOWEST_HZ} to {_HIGHEST_HZ:,}"
    if lead.size < _SHORTEST_S * lead.rate_hz:
        return f"lasts {lead.size / lead.rate_hz:.2g} s, and finding beats takes at least {_SHORTEST_S} s"
    return ""


def beats_of(subject: str, lead: Lead, progress: Progress | None = None) -> Beats:
    """`subject` opens the sentence of a refusal."""
    if cause := obstacle(lead):
        raise InputError(f"{subject} {cause}.")
    beats = judge(scan(lead, progress=progress))
    if np.count_nonzero(beats.follows) < 2:
        raise InputError(f"{subject} shows no heartbeat.")
    return beats


def _trial(lead: Lead) -> float:
    if obstacle(lead):
        return -1.0
    size = round(_TRIAL_S * lead.rate_hz)
    starts = np.linspace(0, lead.end - size, _TRIALS).astype(int).tolist()
    pieces = [(start, start + size) for start in starts] if lead.end > _TRIALS * size else None
    beats = judge(scan(lead, pieces))
    return beats.quality * beats.usable_s / min(lead.duration_s, _TRIALS * _TRIAL_S)


def best_lead(leads: Sequence[Lead]) -> Lead:
    """By a few minutes from all over each. An earlier lead stays unless a later one is clearly better."""
    if len(leads) == 1:
        return leads[0]
    scores = np.array([_trial(lead) for lead in leads])
    return leads[int(np.argmax(scores >= scores.max() - _CLEARLY_BETTER))]
