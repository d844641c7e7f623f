"""The beats of one lead, what is doubtful about them, and the best of several leads."""

from collections.abc import Sequence

import numpy as np

from hrv_core._base import InputError, Progress
from hrv_core._ecg.judging import Beats, judge
from hrv_core._ecg.lead import Lead
from hrv_core._ecg.pieces import scan
from hrv_core._ecg.refusals import why_no_beats

_LOWEST_HZ, _HIGHEST_HZ = 64, 50_000
_SHORTEST_S = 3
_TRIALS, _TRIAL_S = 8, 60
_CLEARLY_BETTER = 0.002
_ENOUGH_S, _ENOUGH_SHARE = 60, 0.15  # either will do. Less may be chance.
_NO_ECG_BELOW, _BLUNT_BELOW = 0.17, 0.3  # sharpness. Narrow beats have 0.5, and arterial pressure 0.24.
_EDGE_S, _MUCH_UNUSABLE, _COARSE_HZ, _USUAL_PER_MINUTE = 2, 0.1, 100, (30, 200)


def _obstacle(lead: Lead) -> str:
    """Why it cannot be searched at all: the rest of a sentence about it."""
    if not _LOWEST_HZ <= lead.rate_hz <= _HIGHEST_HZ:
        return f"has {lead.rate_hz:g} samples a second, and finding beats takes {_LOWEST_HZ} to {_HIGHEST_HZ:,}"
    if lead.size < _SHORTEST_S * lead.rate_hz:
        return f"lasts {lead.size / lead.rate_hz:.2g} s, and finding beats takes at least {_SHORTEST_S} s"
    return ""


def beats_of(subject: str, lead: Lead, progress: Progress | None = None) -> Beats:
    """`subject` opens the sentence of a refusal."""
    if cause := _obstacle(lead):
        raise InputError(f"{subject} {cause}.")
    found = scan(lead, progress=progress)
    beats = judge(found)
    present_s = float(np.diff(found.present_s).sum())
    if np.count_nonzero(beats.follows) < 2 or beats.usable_s < min(_ENOUGH_S, _ENOUGH_SHARE * present_s):
        raise InputError(f"{subject} {why_no_beats(lead, found.present_s)}")
    if beats.sharpness < _NO_ECG_BELOW:
        raise InputError(f"{subject} is a smooth wave, like a pulse or breathing, and no ECG. It has no QRS complexes.")
    return beats


def unusable_s(lead: Lead, beats: Beats) -> float:
    """The wait for the first beat, and the time after the last, are no fault of the signal."""
    edges_s = np.minimum([beats.times_s[0], lead.duration_s - beats.times_s[-1]], _EDGE_S).sum()
    return max(0.0, round(lead.duration_s - beats.usable_s - float(edges_s), 3))


def doubts_on(lead: Lead, beats: Beats) -> list[str]:
    doubts = []
    if (share := unusable_s(lead, beats) / lead.duration_s) > _MUCH_UNUSABLE:
        doubts.append(f"{share:.0%} of the ECG is missing, flat or too noisy, and was left as gaps.")
    if beats.sharpness < _BLUNT_BELOW:
        doubts.append("Its beats are very wide for an ECG. Check that this is no pulse wave, and the sampling rate.")
    if lead.rate_hz < _COARSE_HZ:
        doubts.append(f"At {lead.rate_hz:g} samples a second, beats are timed less well. Record at 250 or more.")
    per_minute = 60 / float(np.median(np.diff(beats.times_s)[beats.follows[1:]]))
    if not _USUAL_PER_MINUTE[0] <= per_minute <= _USUAL_PER_MINUTE[1]:
        doubts.append(
            f"The heart beats {per_minute:.0f} times a minute, if the ECG has {lead.rate_hz:g} samples a second. "
            "Check that rate. The detector is made for human hearts."
        )
    return doubts


def _trial(lead: Lead) -> float:
    if _obstacle(lead):
        return -1.0
    size = round(_TRIAL_S * lead.rate_hz)
    starts = np.linspace(0, lead.end - size, _TRIALS).astype(int).tolist()
    pieces = [(start, start + size) for start in starts] if lead.end > _TRIALS * size else None
    beats = judge(scan(lead, pieces))
    score = beats.clarity * beats.usable_s / min(lead.duration_s, _TRIALS * _TRIAL_S)
    return score / 2 if beats.sharpness < _BLUNT_BELOW else score  # a pulse wave is often the clearest


def best_lead(leads: Sequence[Lead]) -> Lead:
    """By a few minutes from all over each. An earlier lead stays unless a later one is clearly better."""
    if len(leads) == 1:
        return leads[0]
    scores = np.array([_trial(lead) for lead in leads])
    return leads[int(np.argmax(scores >= scores.max() - _CLEARLY_BETTER))]
