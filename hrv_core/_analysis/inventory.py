"""The recordings of a cohort: what they are, and whether they are any good."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hrv_core._analysis import notes
from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.result import Result
from hrv_core._cohort import GROUP, Cohort, Member
from hrv_core._measures.registry import MEASURES
from hrv_core._measures.undefined import Reason
from hrv_core._recording import Recording
from hrv_core._words import listed

_FROM_HEADERS = ("Age", "Sex", "NYHA class")


@dataclass(frozen=True, kw_only=True, eq=False)
class Inventory(Result):
    rows: pd.DataFrame

    def table(self) -> pd.DataFrame:
        return self.rows


def _duration(recording: Recording) -> str:
    minutes, seconds = divmod(round(recording._duration_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def reading_table(recordings: Sequence[Recording]) -> pd.DataFrame:
    """How each file was understood."""
    return pd.DataFrame(
        {
            "Recording": recording.name,
            "Format": read_as.format,
            "Column": read_as.column,
            "Read as": f"{'beat times' if read_as.from_times else 'intervals'} in {read_as.unit}",
            "Intervals": recording.rr_ms.size,
            "Duration": _duration(recording),
            "Heart rate (bpm)": recording._heart_rate,
            "Zeros dropped": read_as.zeros,
            "Unreadable rows": len(read_as.unreadable),
        }
        for recording in recordings
        for read_as in [recording._read_as]
    )


def subject_template(cohort: Cohort) -> pd.DataFrame:
    return pd.DataFrame({"subject": cohort.names, "group": cohort.group_of, "follow_up_days": "", "event": ""})


def _quality(analysis: Analysis, member: Member) -> dict[str, Any]:
    recording = member.recording
    series, total = analysis.series(recording), recording.rr_ms.size
    return {
        "Intervals": total,
        "Duration": _duration(recording),
        "Heart rate (bpm)": round(recording._heart_rate, 1),
        "Removed (%)": round(100 * (1 - series.size / total), 2),
        "Resolution (ms)": round(recording._resolution_ms, 2),
    }


def inventory(analysis: Analysis) -> Inventory:
    cohort, measured = analysis.cohort, analysis.measure()
    label = MEASURES[analysis.settings.measure].label
    about = {name: cohort.column(name) for name in _FROM_HEADERS if name in cohort.column_names}
    if cohort.has_outcomes:
        about |= {
            "Follow-up": cohort.time.tolist(),
            "Event": np.where(np.isnan(cohort.time), None, cohort.event).tolist(),
        }
    rows = pd.concat(
        [
            pd.DataFrame({"Recording": cohort.names, GROUP: cohort.column(GROUP), label: measured.values, **about}),
            pd.DataFrame(_quality(analysis, member) for member in cohort.members),
        ],
        axis=1,
    )
    if measured.reasons.any():
        rows.insert(3, "Left out, as", [Reason(code).text for code in measured.reasons])
    sizes = [
        f"{count:,} {f'in {group}' if group else 'in no group'}" for group, count in Counter(cohort.group_of).items()
    ]
    return Inventory(
        title=f"The recordings: {cohort.title}",
        sentence=f"There are {listed(sizes, 8)}.",
        notes=(*notes.left_out(cohort, measured), *notes.on_cohort(analysis)),
        simulated=cohort.simulated,
        rows=rows,
    )
