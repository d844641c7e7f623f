"""Sentences on what a view left out, and on what could mislead."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from hrv_core._analysis.analysis import Analysis, Measured
from hrv_core._analysis.confounders import on_confounders
from hrv_core._analysis.detected import on_detected, on_unlike_sources
from hrv_core._analysis.ectopy import too_few_normal
from hrv_core._analysis.persons import repeats_in_a_group
from hrv_core._analysis.result import Caution, ParameterCaution
from hrv_core._analysis.small_r import on_tolerance
from hrv_core._base import Bools, Ints, counted, listed
from hrv_core._data import GROUP, Cohort
from hrv_core._measures import HIGHEST_MS, LOWEST_MS, MEASURES, Reason
from hrv_core._settings import Settings, scale_of
from hrv_core._subjects import natural_order

_MINOR_SHARE = 0.1  # of the recordings: under this, a flaw in them is only noted
_NO_WINDOW = (Reason.SHORTER_THAN_N, Reason.NO_CLOCK, Reason.CLOCK_NOT_COVERED, Reason.UNDER_SIX_HOURS)
_NO_MATCHES = (Reason.NO_MATCH, Reason.NO_LONGER_MATCH, Reason.NO_SIMILARITY)


def recordings_named(cohort: Cohort, which: Bools) -> str:
    names = [cohort.names[index] for index in np.flatnonzero(which)]
    return f"{counted(len(names), 'recording')} ({listed(names)})"


def by_reason(reasons: Ints) -> Iterator[tuple[str, Bools]]:
    """Each reason that a value is undefined, in words, and where it holds."""
    for code in np.unique(reasons[reasons > 0]):
        yield Reason(code).text, reasons == code


def undefined_counts(reasons: Ints, noun: str) -> list[str]:
    """Such as "3 windows, as the series is constant"."""
    return [f"{counted(int(affected.sum()), noun)}, as {why}" for why, affected in by_reason(reasons)]


def left_out(cohort: Cohort, measured: Measured) -> list[str]:
    """One sentence for each reason that a value is undefined."""
    reasons, notes = measured.reasons.reshape(len(cohort.members), -1), []
    for why, affected in by_reason(reasons):
        records = np.asarray(affected.any(axis=1))
        everywhere = affected[records].all()
        where = "" if everywhere else " in places"
        text = f"Undefined and left out{where}: {recordings_named(cohort, records)}, as {why}."
        # A page counts those without a window before it shows any result.
        is_news = everywhere and reasons[affected][0] not in _NO_WINDOW
        notes.append(ParameterCaution(text) if is_news else text)
    return notes


def _wider_tolerance(analysis: Analysis, matchless: Bools) -> float | None:
    """The first of some larger r at which these recordings all have a value."""
    settings = analysis.settings
    scale = scale_of("r", settings.r_unit)
    wider = [r for r in scale.grid((settings.r, scale.high), 20) if r > settings.r]
    if not wider:
        return None
    defined = np.isfinite(analysis.only(matchless).measure(r=wider).values).all(axis=0)
    return wider[int(defined.argmax())] if defined.any() else None


def left_out_here(analysis: Analysis) -> list[str]:
    """At the analysis's own parameters. Those whom a larger r would bring in are a caution."""
    measured = analysis.measure()
    matchless = np.isin(measured.reasons, _NO_MATCHES)
    others = left_out(analysis.cohort, Measured(measured.values, np.where(matchless, 0, measured.reasons)))
    if not matchless.any():
        return others
    text = f"{recordings_named(analysis.cohort, matchless)} left out, as no runs of beats match within the tolerance r."
    r = None if analysis.brief else _wider_tolerance(analysis, matchless)
    return [ParameterCaution(text, f"Set r to {r:g}", r=r) if r else ParameterCaution(text), *others]


def nothing_defined(cohort: Cohort, measured: Measured) -> str:
    return " ".join(["Too few values are defined to show this.", *left_out(cohort, measured)])


def why_untested(cohort: Cohort, measured: Measured, of_the_test: Collection[str] = ()) -> str:
    """`of_the_test` holds what the test itself has said."""
    return " ".join([*of_the_test, *left_out(cohort, measured)]) or "The values do not vary, or too few are at hand."


def _on_compression(analysis: Analysis) -> str:
    def count() -> Ints:
        counts = []
        for member in analysis.cohort.members:
            stretch = analysis.windows(member.recording)(analysis.settings.N)
            x = np.array([]) if isinstance(stretch, Reason) else stretch.rr_ms
            counts.append([np.count_nonzero((x < LOWEST_MS) | (x > HIGHEST_MS)), x.size])
        return np.array(counts)

    outside, total = analysis.cache.get(("outside", analysis.key, analysis.settings.N), count).T
    if not outside.any():
        return "Bzip2's values compare only at equal N."
    return (
        f"{outside.sum():,} of {counted(total.sum(), 'interval')} fell outside 400 to 1,400 ms, in "
        f"{recordings_named(analysis.cohort, outside > 0)}. Bzip2 counts them as the nearest limit, and its values "
        "compare only at equal N."
    )


def on_measures(analysis: Analysis, measures: Collection[str], survival: bool = False) -> list[str]:
    """What distorts these measures at the analysis's own parameters, without making them undefined."""
    notes = on_tolerance(analysis, measures, "At these settings", by_groups=not (survival or analysis.settings.against))
    if not analysis.brief and any(MEASURES[measure].family == "compression" for measure in measures):
        notes.append(_on_compression(analysis))
    return notes


def on_persons(analysis: Analysis) -> list[str]:
    """For a result that takes each recording for a person of its own."""
    cohort = analysis.cohort
    counts = Counter(member.subject for member in cohort.members if member.subject)
    repeated = np.array([counts[member.subject] > 1 for member in cohort.members])
    if not repeated.any():
        return []
    text = f"{recordings_named(cohort, repeated)} share a person with another, so some persons count more than once."
    if repeated.mean() < _MINOR_SHARE:
        return [text]
    if repeats_in_a_group(cohort).any():
        return [Caution(text, "Average them", average=True)]
    if len(cohort.groups) < 2:
        return [Caution(text)]
    first = (natural_order(cohort.groups) or cohort.groups)[0]
    return [Caution(text, f"Use only {first}", subgroup=(*analysis.settings.subgroup, (GROUP, "is", (first,))))]


def on_too_few_normal(analysis: Analysis) -> list[Caution]:
    """Such as a paced heart, or one with a bundle-branch block, none of whose beats is labelled normal."""
    analysis = analysis.changed(average=False)
    length, few = analysis.settings.N, too_few_normal(analysis)
    if not few.any():
        return []
    lack = f"fewer than {length:,} normal intervals" if length else "no normal intervals"
    text = f"Left out, with {lack}: {recordings_named(analysis.cohort, few)}."
    return [ParameterCaution(text, "Keep all beats", beats="all", correction="none")]


def on_beat_rule(analysis: Analysis) -> list[str]:
    """The part of `on_cohort` that holds for any window."""
    cohort, settings = analysis.cohort, analysis.settings
    detected = np.array([member.recording.detection is not None for member in cohort.members])
    if settings.beats != "nn":
        if settings.correction != "none" or not detected.any():
            return []
        return [
            f"Every beat that was found in the ECG of {recordings_named(cohort, detected)} is kept, ectopic or not. "
            "The beat rule “normal beats only” (nn) has the artefact detector remove those."
        ]
    if not detected.any():
        return _on_labels(cohort, settings)
    note = (
        f"Beats that are found in an ECG have no labels. So in {recordings_named(cohort, detected)}, normal beats are "
        "those that the artefact detector leaves, which judges by their timing alone."
    )
    return [note] if detected.all() else [note, *_on_labels(cohort.subset(~detected), settings)]


def _on_labels(cohort: Cohort, settings: Settings) -> list[str]:
    unlabelled = np.array([not member.recording.labelled for member in cohort.members])
    if settings.correction == "none" and unlabelled.any():
        return [
            f"All beats are kept in {recordings_named(cohort, unlabelled)}, for want of beat labels. "
            "Choose an artefact handling to have ectopic beats detected."
        ]
    if settings.correction != "none" and not unlabelled.any():
        return [
            "The beat rule removes labelled artefacts before they can be corrected. To correct them, keep all beats."
        ]
    if unlabelled.any() and not unlabelled.all():
        return [
            f"A detector finds the artefacts of {recordings_named(cohort, unlabelled)}, for want of beat labels. "
            "The others keep only the beats that are labelled normal."
        ]
    return []


def on_cohort(analysis: Analysis, survival: bool = False, cell: Mapping[str, Any] | None = None) -> list[str]:
    """What weakens any test on these recordings: of their outcome with `survival`, else of the column or the groups.

    A search gives its best `cell`.
    """
    if analysis.brief:
        return [*on_too_few_normal(analysis)]
    found = [*on_too_few_normal(analysis), *on_beat_rule(analysis), *on_detected(analysis.cohort)]
    if not (survival or analysis.settings.against):
        found += on_unlike_sources(analysis.cohort)
    return [*found, *on_confounders(analysis, survival, cell or {})]
