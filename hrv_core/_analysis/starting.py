"""The settings that suit a cohort, and the changes that bring in recordings that are left out."""

from collections.abc import Collection
from typing import Any

import numpy as np

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.ectopy import abnormal_s, handling, too_few_normal
from hrv_core._analysis.lengths import available, range_up_to, stop_for, usual_length
from hrv_core._analysis.notes import on_too_few_normal
from hrv_core._analysis.result import Caution, ParameterCaution
from hrv_core._base import Bools, Ints, counted, run_all
from hrv_core._data import Cohort, Entry
from hrv_core._settings import WINDOWS, Settings
from hrv_core._subjects import natural_order

_MUCH_CORRECTED = 0.05  # of a recording


def standard_settings(follow_rule: Collection[bool]) -> dict[str, str]:
    """The field's standard for recordings that follow the beat rule or not, and the test that suits any spreads."""
    standard = dict(test="auto")
    if any(follow_rule):
        standard["beats"] = "nn"
    if not all(follow_rule):
        standard["correction"] = "interpolate"
    return standard


def _share_text(part: int, whole: int) -> str:
    share = 100 * part / whole
    return "under 0.1%" if share < 0.1 else f"{share:.1f}%"


def _kind(entry: Entry) -> str:
    if entry.labelled:
        return "labelled"
    return "detected" if entry.detection else "unlabelled"


def _handled(analysis: Analysis, kind: str) -> Ints:
    """For each recording of this kind, its size and the intervals that were removed or corrected."""

    def count(entry: Entry) -> list[int]:
        is_corrected = handling(analysis.settings, entry) == "corrected"
        changed = analysis.windows(entry).series().corrected if is_corrected else abnormal_s(analysis, entry).size
        return [entry.size, changed]

    def compute() -> Ints:
        entries = [member.recording for member in analysis.cohort.members]
        entries = [entry for entry in entries if _kind(entry) == kind and handling(analysis.settings, entry)]
        return np.array(run_all(count, entries, analysis.progress), np.int64).reshape(-1, 2)

    return analysis.cache.get(("handled", analysis.key, kind), compute)


def what_the_standard_did(analysis: Analysis) -> str:
    """Over the whole recordings, and not only their windows."""
    analysis = analysis.changed(average=False)
    kinds = {
        "labelled": ("Normal beats only", "removed", "labelled recordings"),
        "detected": ("Normal beats only", "removed by the artefact detector", "beats found in an ECG"),
        "unlabelled": ("Artefact correction", "corrected", "recordings without labels"),
    }
    sentences = []
    for kind, (rule, done, who) in kinds.items():
        sizes, counts = _handled(analysis, kind).T
        if not sizes.size:
            continue
        if sizes.size < len(analysis.cohort.members):
            rule += f", for {who}"
        text = f"{rule}: {counts.sum():,} of {counted(sizes.sum(), 'interval')} {done}"
        if counts.any():
            share, most = _share_text(counts.sum(), sizes.sum()), (counts / sizes).max()
            is_uneven = kind != "labelled" and sizes.size > 1 and most > _MUCH_CORRECTED
            text += f" ({share}, and up to {most:.0%} of a recording)" if is_uneven else f" ({share})"
        sentences.append(f"{text}.")
    return " ".join(sentences)


def suited_lengths(analysis: Analysis) -> tuple[dict[str, Any], str]:
    """The changes that keep N and its axes within the recordings, and a sentence that says so."""
    settings, usual, lengths = analysis.settings, usual_length(analysis), available(analysis)
    if usual is None:
        return {}, ""
    changes: dict[str, Any] = {}
    sentences = []
    is_thinned = any(handling(settings, member.recording) == "removed" for member in analysis.cohort.members)
    noun = "normal interval" if is_thinned else "interval"
    if settings.N and lengths.size == 1 and lengths[0] < settings.N:
        changes["N"] = None
        sentences.append(f"The whole recording is analysed, as it has only {counted(lengths[0], noun)}.")
    elif settings.N and usual < settings.N and (lengths < settings.N).any():
        changes["N"] = usual
        span = " to ".join(dict.fromkeys([f"{lengths.min():,}", f"{lengths.max():,}"]))
        sentences.append(f"These recordings have {span} {noun}s, so the number analysed, N, is set to {usual:,}.")
    if usual < settings.span_of("N")[1]:
        changes |= range_up_to(usual)
        if lengths.size > 1:
            sentences.append(f"A search over N goes up to {usual:,}.")
    return changes, " ".join(sentences)


def suited_groups(cohort: Cohort, settings: Settings) -> dict[str, Any]:
    """The groups in the order that their names show, and all compared at once, unless the user has chosen."""
    if not cohort.groups:  # a link's order waits for them
        return {}
    order = [group for group in settings.order if group in cohort.groups]
    if len(order) < len(cohort.groups):
        natural = natural_order(cohort.groups) or cohort.groups
        order = [] if natural == cohort.groups else natural
    changes: dict[str, Any] = dict(order=order)
    if len(cohort.groups) > 2 and settings.compare == "auto" and not (settings.first or settings.second):
        changes["compare"] = "all"
    return changes


def left_out_of_windows(analysis: Analysis) -> list[Caution]:
    """For each cause that leaves recordings without a window, their count and the change that brings them in."""
    analysis = analysis.changed(average=False)
    settings, lengths = analysis.settings, available(analysis)
    if (lengths >= (settings.N or 1)).all():
        return []
    others, group_of = ~too_few_normal(analysis), analysis.cohort.group_of
    cautions = []
    # A result counts those of its own recordings. With most of a group gone, there may be no result to do so.
    if any(others[group_of == group].mean() < 0.5 for group in set(group_of)):
        cautions += on_too_few_normal(analysis)

    def share(which: Bools) -> str:
        if lengths.size == 1:
            return "The recording is"
        verb = "is" if which.sum() == 1 else "are"
        return f"{which.sum():,} of {lengths.size:,} recordings {verb}"

    unplaced = np.zeros(lengths.size, bool)
    if settings.window not in ("centre", "start"):
        unplaced = others & (lengths == 0)
    if unplaced.any():
        text = f"{share(unplaced)} left out, for want of a window “{WINDOWS[settings.window].lower()}”."
        cautions.append(Caution(text, "Take the window from the centre", window="centre"))
    short = others & ~unplaced & (lengths < (settings.N or 0))
    if short.any():
        text = f"{share(short)} left out, with fewer intervals than the {settings.N:,} that are analysed (N)."
        usual = short & (lengths >= np.median(lengths[short]) / 2)  # a stray one should not shorten everyone
        stops = [stop for stop in map(stop_for, lengths[usual].tolist()) if stop]
        if stops:
            cautions.append(ParameterCaution(text, f"Set N to {min(stops):,}", N=min(stops)))
        else:
            cautions.append(ParameterCaution(text))
    return cautions
