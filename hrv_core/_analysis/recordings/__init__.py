"""What the recordings are, and what one of them does."""

from hrv_core._analysis.recordings.all_values import by_person, by_recording
from hrv_core._analysis.recordings.one_recording import (
    OneRecording,
    Poincare,
    Tachogram,
    ThroughTheDay,
    all_measures,
    chosen_recording,
    poincare,
    tachogram,
    through_the_day,
)
from hrv_core._analysis.recordings.quality import inventory, reading_table, subject_template
from hrv_core._analysis.recordings.teaching import (
    Matches,
    Membership,
    Overlay,
    matches,
    membership,
    overlay,
    template_choice,
)

__all__ = [
    "Matches",
    "Membership",
    "OneRecording",
    "Overlay",
    "Poincare",
    "Tachogram",
    "ThroughTheDay",
    "all_measures",
    "by_person",
    "by_recording",
    "chosen_recording",
    "inventory",
    "matches",
    "membership",
    "overlay",
    "poincare",
    "reading_table",
    "subject_template",
    "tachogram",
    "template_choice",
    "through_the_day",
]
