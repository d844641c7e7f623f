"""The settings that suit a cohort, and the changes that bring in recordings that are left out."""

from typing import Any

import numpy as np

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.lengths import available, range_up_to, stop_for, usual_length
from hrv_core._analysis.result import Caution
from hrv_core._base import Bools, counted
from hrv_core._data import Cohort
from hrv_core._settings import WINDOWS, Settings
from hrv_core._subjects import natural_order


def suited_lengths(analysis: Analysis) -> tuple[dict[str, Any], str]:
    """The changes that keep N and its axes within the recordings, and a sentence that says so."""
    settings, usual, lengths = analysis.settings, usual_length(analysis), available(analysis)
    if usual is None:
        return {}, ""
    changes: dict[str, Any] = {}
    sentences = []
    if settings.N and lengths.size == 1 and lengths[0] < settings.N:
        changes["N"] = None
        sentences.append(f"The whole recording is analysed, as it has only {counted(lengths[0], 'interval')}.")
    elif settings.N and usual < settings.N and (lengths < settings.N).any():
        changes["N"] = usual
        span = " to ".join(dict.fromkeys([f"{lengths.min():,}", f"{lengths.max():,}"]))
        sentences.append(f"These recordings have {span} intervals, so the number analysed, N, is set to {usual:,}.")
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
    cautions = []

    def share(which: Bools) -> str:
        if lengths.size == 1:
            return "The recording is"
        verb = "is" if which.sum() == 1 else "are"
        return f"{which.sum():,} of {lengths.size:,} recordings {verb}"

    unplaced = np.zeros(lengths.size, bool)
    if settings.window not in ("centre", "start"):
        unplaced = lengths == 0
    if unplaced.any():
        text = f"{share(unplaced)} left out, for want of a window “{WINDOWS[settings.window].lower()}”."
        cautions.append(Caution(text, "Take the window from the centre", window="centre"))
    short = ~unplaced & (lengths < (settings.N or 0))
    if short.any():
        text = f"{share(short)} left out, with fewer intervals than the {settings.N:,} that are analysed (N)."
        stops = [stop for stop in map(stop_for, lengths[short].tolist()) if stop]
        cautions.append(Caution(text, f"Set N to {min(stops):,}", N=min(stops)) if stops else Caution(text))
    return cautions
