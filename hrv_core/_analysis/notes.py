"""Sentences on what a view left out, and on what could mislead."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from hrv_core._analysis.analysis import Analysis, Measured
from hrv_core._cohort import Cohort
from hrv_core._measures.registry import MEASURES
from hrv_core._measures.tolerance import TIE_MS
from hrv_core._measures.undefined import Reason
from hrv_core._types import Bools, Ints
from hrv_core._words import counted, listed


def recordings_named(cohort: Cohort, which: Bools) -> str:
    names = [cohort.names[index] for index in np.flatnonzero(which)]
    return f"{counted(len(names), 'recording')} ({listed(names)})"


def left_out(cohort: Cohort, measured: Measured) -> list[str]:
    """One sentence for each reason that a value is undefined."""
    reasons = measured.reasons.reshape(len(cohort.members), -1)
    notes = []
    for code in np.unique(reasons[reasons > 0]):
        affected = reasons == code
        records = affected.any(axis=1)
        where = "" if affected[records].all() else " at some settings"
        notes.append(f"Undefined and left out{where}: {recordings_named(cohort, records)}, as {Reason(code).text}.")
    return notes


def nothing_defined(cohort: Cohort, measured: Measured) -> str:
    return " ".join(["Too few values are defined to show this.", *left_out(cohort, measured)])


def on_tolerance(analysis: Analysis, measures: Collection[str], sampen_reasons: Ints | None = None) -> list[str]:
    """What the sliders' r does to the counting measures without making them undefined."""
    settings, cohort = analysis.settings, analysis.cohort
    if not any(MEASURES[measure].counts_matches for measure in measures):
        return []
    notes = []
    below = settings.r * analysis.unit_ms(settings.r_unit) + TIE_MS < cohort.resolution_ms
    if below.any():
        notes.append(
            f"The sliders' r is below the time resolution of {recordings_named(cohort, below)}, "
            "where only identical intervals match."
        )
    if {"apen", "capen"} & set(measures):
        if sampen_reasons is None:
            sampen_reasons = analysis.changed(measure="sampen").measure().reasons
        matchless = np.isin(sampen_reasons, (Reason.NO_MATCH, Reason.NO_LONGER_MATCH))
        if matchless.any():
            notes.append(
                f"At the sliders' r no two templates match in {recordings_named(cohort, matchless)}. ApEn and CApEn "
                "then count only each template's match with itself, and say nothing about the heart."
            )
    return notes


def on_cohort(analysis: Analysis) -> list[str]:
    """What weakens any test on these recordings."""
    members, notes = analysis.cohort.members, []
    counts = Counter(member.subject for member in members if member.subject)
    repeated = np.array([counts[member.subject] > 1 for member in members])
    if repeated.any():
        notes.append(
            f"{recordings_named(analysis.cohort, repeated)} share a person with another. Tests and intervals assume "
            "independent recordings, so keep one a person."
        )
    unlabelled = np.array([member.recording._normal is None for member in members])
    if analysis.settings.beats == "nn" and unlabelled.any():
        notes.append(f"All beats are kept in {recordings_named(analysis.cohort, unlabelled)}, for want of beat labels.")
    return notes
