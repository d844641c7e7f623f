"""The recordings of a cohort: what they are, and whether they are any good."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from hrv_core._analysis import Analysis, Readable, label_of, notes, on_gaps, persons_in_every_group, unusable_share
from hrv_core._analysis.recordings.times import clock_text
from hrv_core._base import counted, listed
from hrv_core._data import GROUP, Cohort, Detection, Entry, Recording
from hrv_core._measures import Reason
from hrv_core._settings import Settings

_FROM_HEADERS = ("Age", "Sex", "NYHA class")
_READING_COLUMNS = (
    *("Recording", "Format", "Column", "Read as", "Lead", "ECG rate (Hz)", "Unusable ECG (%)", "Intervals", "Duration"),
    *("Heart rate (bpm)", "Placeholders dropped", "Unreadable rows"),
)


def _of_the_ecg(detection: Detection | None) -> dict[str, Any]:
    """Columns that only a cohort with detected beats has."""
    if detection is None:
        return {}
    return {
        "Lead": detection.lead,
        "ECG rate (Hz)": detection.rate_hz,
        "Unusable ECG (%)": round(100 * unusable_share(detection), 1),
    }


def _reading_row(recording: Recording) -> dict[str, Any]:
    read_as = recording.read_as
    row: dict[str, Any] = {"Recording": recording.name, "Format": read_as.format}
    if read_as.detection:
        row |= {"Read as": "ECG, beats detected", **_of_the_ecg(read_as.detection)}
    else:
        row["Column"] = read_as.column
        row["Read as"] = f"{'beat times' if read_as.from_times else 'intervals'} in {read_as.unit}"
    row |= {
        "Intervals": recording.rr_ms.size,
        "Duration": clock_text(recording.duration_s),
        "Heart rate (bpm)": recording.heart_rate,
    }
    if not read_as.detection:
        row |= {"Placeholders dropped": read_as.zeros, "Unreadable rows": len(read_as.unreadable)}
    return row


def reading_table(recordings: Sequence[Recording]) -> pd.DataFrame:
    """How each file was understood."""
    rows = pd.DataFrame(map(_reading_row, recordings))
    return rows[[name for name in _READING_COLUMNS if name in rows]]


def subject_template(cohort: Cohort) -> pd.DataFrame:
    return pd.DataFrame({"subject": cohort.names, "group": cohort.group_of, "follow_up_days": "", "event": ""})


def _quality(analysis: Analysis, entry: Entry) -> dict[str, Any]:
    series = analysis.windows(entry).series()
    return {
        "Intervals": entry.size,
        "Duration": clock_text(entry.duration_s),
        "Rate (bpm)": round(entry.heart_rate, 1),
        "Removed (%)": round(100 * (1 - series.kept / entry.size), 2),
        "Corrected (%)": round(100 * series.corrected / entry.size, 2),
        "Gaps": entry.gaps,
        "In gaps": clock_text(entry.gaps_s),
        "Resolution (ms)": np.nan if entry.detection else round(entry.resolution_ms, 2),
    }


def quality_table(analysis: Analysis) -> pd.DataFrame:
    entries = [member.recording for member in analysis.cohort.members]
    rows = pd.DataFrame(_quality(analysis, entry) for entry in entries)
    if not any(entry.detection for entry in entries):
        return rows
    ecgs = pd.DataFrame(_of_the_ecg(entry.detection) for entry in entries).fillna({"Lead": ""})
    ecgs.insert(0, "Beats", ["detected, not reviewed" if entry.detection else "from the file" for entry in entries])
    return pd.concat([ecgs, rows], axis=1)


def _who_is_there(cohort: Cohort) -> str:
    sizes = Counter(cohort.group_of)
    if not cohort.groups:
        return "No groups are set." if len(cohort.members) > 1 else "It can be looked at on its own."
    groups = listed([f"{group} ({sizes[group]:,})" for group in cohort.groups], 8)
    sentence = f"The groups are {groups}" if len(cohort.groups) > 1 else f"The one group is {groups}"
    if complete := persons_in_every_group(cohort):
        sentence += f", with the same {counted(len(complete), 'person')} in each"
    if sizes[""]:
        sentence += f". Without a group: {counted(sizes[''], 'recording')}"
    return f"{sentence}."


def on_values(settings: Settings, subject: str) -> str:
    """A sentence to follow another, where a value is not that of one window."""
    if not settings.averages_windows:
        return ""
    return f" {subject} is the mean over {settings.windows} windows of {settings.N:,} intervals."


def inventory(analysis: Analysis) -> Readable:
    analysis = analysis.changed(average=False)
    cohort, measured = analysis.cohort, analysis.measure()
    label = label_of(analysis.settings.measure, analysis.settings)
    about = {name: cohort.column(name) for name in _FROM_HEADERS if name in cohort.column_names}
    if cohort.has_outcomes:
        events = np.where(cohort.event, "yes", "no")
        about |= {"Follow-up": cohort.time.tolist(), "Event": np.where(np.isnan(cohort.time), "", events).tolist()}
    who = pd.DataFrame({"Recording": cohort.names, GROUP: cohort.column(GROUP), label: measured.values, **about})
    rows = pd.concat([who, quality_table(analysis)], axis=1)
    if measured.reasons.any():
        rows.insert(3, "Left out, as", [Reason(code).text for code in measured.reasons])
    rows.insert(2, "Person", [member.subject for member in cohort.members])
    return Readable(
        title=f"The recordings: {cohort.title}",
        sentence=_who_is_there(cohort) + on_values(analysis.settings, label),
        notes=(*notes.left_out(cohort, measured), *on_gaps(analysis), *notes.on_cohort(analysis)),
        simulated=cohort.simulated,
        rows=rows,
    )
