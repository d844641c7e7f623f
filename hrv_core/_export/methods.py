"""The settings in words: one line for an export, and a paragraph for a manuscript."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from hrv_core._analysis import (
    Analysis,
    Result,
    describe,
    fixed_text,
    lead_text,
    measures_shown,
    notes,
    unusable_share,
)
from hrv_core._base import Floats, InputError, counted, listed, number, version
from hrv_core._data import Cohort
from hrv_core._export.references import source_of
from hrv_core._measures import MEASURES, parameters_of
from hrv_core._settings import Settings

_CORRECTIONS = {
    "remove": "removed",
    "interpolate": "replaced by linear interpolation",
    "random": "replaced by random values with the local mean and SD",
}
_UNITS = {
    "sd": "σ is the window's sample SD",
    "chon": "r_Chon is Chon's estimate (Chon 2009), multiplied by the window's sample SD",
    "chon_s": "r_Chon is Chon's estimate (Chon 2009), taken as seconds",
    "ms": "the tolerance is the same for all recordings",
}
_OF_SUCCESSIVE = ("rmssd", "pnn50", "pnni10", "pnni20", "sd1", "sd2")
_BY_RESULT = {
    "robustness": "Faults were put at random places into windows of normal or corrected beats.",
    "among-healthy": "Values were placed as percentiles among the healthy group of Mayer 2014.",
    "against-beta": "Noise with a 1/f^β spectrum was made by Fourier filtering.",
}


def _one_of_several(settings: Settings, minutes: int) -> str:
    span = {
        "offset": f"the recording after its first {settings.offset:,} intervals",
        "clock": f"the recording from {minutes // 60:02}:{minutes % 60:02}",
        "sleep": "the 6 hours with the longest mean interval",
        "wake": "the 6 hours with the shortest mean interval",
    }.get(settings.window, "the recording")
    which = "each" if settings.averages_windows else f"part {settings.part}"
    return f"{settings.N:,} intervals from the centre of {which} of {settings.windows} equal parts of {span}"


def _window(settings: Settings) -> str:
    length = f"{settings.N:,} intervals" if settings.N else "all intervals"
    centred = f"{length} from the centre" if settings.N else length
    minutes = round(settings.clock_h * 60)
    if settings.windows > 1 and settings.N:
        return _one_of_several(settings, minutes)
    return {
        "centre": centred,
        "start": f"{length} from the start",
        "offset": f"{length} after the first {settings.offset:,}",
        "clock": f"{length} from {minutes // 60:02}:{minutes % 60:02}",
        "sleep": f"{centred} of the 6 hours with the longest mean interval",
        "wake": f"{centred} of the 6 hours with the shortest mean interval",
    }[settings.window]


def detection_text(cohort: Cohort) -> str:
    """Empty unless beats were found in an ECG."""
    entries = cohort.entries
    found = [entry.detection for entry in entries if entry.detection]
    if not found:
        return ""
    whose = "Beats" if len(found) == len(entries) else f"In {counted(len(found), 'recording')}, beats"
    versions = listed(sorted({each.detector for each in found}))
    uses = Counter(f"{lead_text(each.lead)} at {each.rate_hz:g} Hz" for each in found)
    where = [f"{use} ({counted(count, 'recording')})" if len(uses) > 1 else use for use, count in uses.most_common()]
    return (
        f"{whose} were detected in the ECG by a program (detector version {versions}; Brunner and Hofer 2023, after "
        f"Pan and Tompkins 1985), on {listed(where, 8)}. They were timed between the samples, and nobody reviewed or "
        "labelled them. Stretches without a usable signal were left out."
    )


def conventions(analysis: Analysis) -> str:
    """How these recordings became their windows."""
    settings, entries = analysis.settings, [member.recording for member in analysis.cohort.members]
    unlabelled = sum(not entry.labelled for entry in entries)
    any_labelled = unlabelled < len(entries)
    detected = sum(entry.detection is not None for entry in entries) if settings.beats == "nn" else 0
    unlabelled -= detected
    kept = "between all beats"
    if settings.beats == "nn" and (any_labelled or detected):
        kept = "between two normal beats"
        if unlabelled:
            kept += f" (between all beats in {counted(unlabelled, 'recording')} without labels)"
    span = f"from {settings.shortest_ms:,} to {settings.longest_ms:,} ms"
    steps = [f"We took the intervals {kept}, {span}, and joined them end to end."]
    if detected:
        steps.append(
            f"In {counted(detected, 'recording')} whose beats were found in the ECG, intervals counted as normal "
            "unless the detector of Lipponen and Tarvainen, with bounded thresholds, flagged them."
        )

    sources = []
    if any_labelled and settings.beats == "all":
        sources.append("by their beat labels")
    if unlabelled:
        sources.append("in unlabelled recordings by the detector of Lipponen and Tarvainen, with bounded thresholds")
    if settings.correction != "none" and sources:
        steps.append(f"Artefacts were {_CORRECTIONS[settings.correction]}. They were identified {listed(sources)}.")

    if settings.dither:
        steps.append("Each interval was dithered by uniform noise one sample wide.")

    window = _window(settings)
    if settings.detrend:
        window += f", detrended by smoothness priors (λ = {settings.detrend:g})"
    steps.append(f"The window was {window}.")
    if settings.averages_windows:
        steps.append("A recording's value was the mean over those windows in which it was defined.")
    return " ".join(filter(None, [detection_text(analysis.cohort), *steps]))


def _who(analysis: Analysis) -> str:
    cohort, conditions = analysis.changed(average=False).cohort, analysis.settings.subgroup
    who = counted(len(cohort.members), "simulated recording" if cohort.simulated else "recording")
    if cohort.citations:
        who += " from PhysioNet"
    sizes = [f"{(cohort.group_of == group).sum():,} {group}" for group in cohort.groups]
    if sizes:
        who += f" ({listed(sizes, 12)})"
    if conditions:
        who += f", restricted to {'; '.join(map(describe, conditions))}"
    if analysis.settings.average:
        return f"The cohort was {who}. The values of a person's recordings within a group were averaged."
    return f"The cohort was {who}."


def _measure(settings: Settings, scale_varies: bool) -> str:
    names = measures_shown(settings)
    measures = [MEASURES[name] for name in names]
    families = {measure.family for measure in measures}
    titles = [f"{MEASURES[name].label} ({MEASURES[name].title}; {source_of(name)})" for name in names]
    text = f"We computed {listed(titles, 5)}"
    if families & {"counting", "fuzzy"}:
        fixed = fixed_text(settings, names, ["N"])
        text += f" with {fixed}, except where a figure varies them; {_UNITS[settings.r_unit]}"
    text += "."
    if "counting" in families:
        text += " Templates matched at a Chebyshev distance d ≤ r."
    if "fuzzy" in families:
        text += f" Fuzzy membership was exp(−{settings.c:g}·(d/r)ⁿ) of the Chebyshev distance d."
    if "scale" in parameters_of(names) and (settings.scale > 1 or scale_varies):
        text += (
            " At each scale the window was replaced by the means of whole runs of that many intervals, and the "
            "tolerance stayed that of the window itself (Costa 2002)."
        )
    if "dfa" in families:
        text += " The summed series was cut into whole boxes of every size in that range, each less a straight line."
    if settings.measure in _OF_SUCCESSIVE and not settings.all_measures:
        text += " Two intervals counted as successive only if they shared a beat."
    return text


def _left_out(analysis: Analysis) -> str:
    try:
        counts = notes.undefined_counts(analysis.measure().reasons, "recording")
    except InputError:
        return "Undefined values were left out."
    if not counts:
        return ""
    label = MEASURES[analysis.settings.measure].label
    return f"At these settings {label} was undefined and left out for {'; and for '.join(counts)}."


def _share(shares: Floats) -> str:
    return f"a median {np.median(shares):.1%} (at most {shares.max():.1%})"


def _quality(analysis: Analysis) -> str:
    entries = [member.recording for member in analysis.changed(average=False).cohort.members]
    series, sizes = [analysis.windows(entry).series() for entry in entries], np.array([e.size for e in entries])
    removed = 1 - np.array([each.kept for each in series]) / sizes
    corrected = np.array([each.corrected for each in series]) / sizes
    sentence = "No intervals were removed or corrected."
    if removed.any() or corrected.any():
        first = f"{_share(removed)} were removed" if removed.any() else "none were removed"
        second = f"{_share(corrected)} corrected" if corrected.any() else "none corrected"
        sentence = f"Of each recording's intervals, {first} and {second}."
    unusable = np.array([unusable_share(entry.detection) for entry in entries if entry.detection])
    if unusable.size:
        sentence += f" Of each ECG, {_share(unusable)} was unusable."
    steps = [entry.resolution_ms for entry in entries if not entry.detection]
    if not steps:
        return sentence
    resolution = " to ".join(dict.fromkeys([f"{min(steps):.2g}", f"{max(steps):.2g}"]))
    whose = " of the other recordings" if unusable.size else ""
    return f"{sentence} The time resolution{whose} was {resolution} ms."


def _outcome(cohort: Cohort) -> str:
    known = np.isfinite(cohort.time)
    meaning = f"An event was {cohort.event_definition}. " if cohort.event_definition else ""
    unit = re.fullmatch(r"Follow-up(?: time)? \((\w+)\)", cohort.time_label)
    return (
        f"{meaning}Among {counted(int(known.sum()), 'recording')} with an outcome, there were "
        f"{counted(int(cohort.event.sum()), 'event')}, and the median follow-up was "
        f"{number(float(np.median(cohort.time[known])))} {unit[1] if unit else f'({cohort.time_label})'}."
    )


def _statistics(shown: Mapping[str, Result]) -> list[str]:
    """Each result's own sentences, and of those that several share, the first."""
    sentences = []
    for name, result in shown.items():
        sentences += re.split(r"(?<=\.) (?=[A-Z])", result.methods or _BY_RESULT.get(name, ""))
    return list(dict.fromkeys(sentences))


def methods_paragraph(analysis: Analysis, shown: Mapping[str, Result]) -> str:
    """`shown` holds the results that were computed, by name."""
    settings = analysis.settings
    measure = _measure(settings, scale_varies="scale" in (settings.x, settings.y))
    parts = [_who(analysis), analysis.whole.methods, conventions(analysis), _quality(analysis)]
    parts += [measure, _left_out(analysis)]
    if analysis.cohort.has_outcomes:
        parts.append(_outcome(analysis.cohort))
    parts += _statistics(shown)
    parts.append(f"All was computed with HRV Entropy Explorer {version()} and random seed {settings.seed}.")
    return " ".join(filter(None, parts))
