"""What the recordings are, and what one of them does."""

from hrv_core._analysis.recordings.all_values import by_person, by_recording
from hrv_core._analysis.recordings.beats import Tachogram, tachogram
from hrv_core._analysis.recordings.ecg_strip import EcgStrip, Spot, ecg_strip
from hrv_core._analysis.recordings.healthy import HEALTHY_MB, healthy_group
from hrv_core._analysis.recordings.one_recording import OneRecording
from hrv_core._analysis.recordings.placing import USUAL, AmongHealthy, among_healthy, place_among
from hrv_core._analysis.recordings.poincare_plot import Poincare, poincare
from hrv_core._analysis.recordings.quality import inventory, reading_table, subject_template
from hrv_core._analysis.recordings.sliding import ThroughTheDay, through_the_day
from hrv_core._analysis.recordings.teaching import (
    Matches,
    Membership,
    Overlay,
    matches,
    membership,
    overlay,
    template_choice,
)
from hrv_core._analysis.recordings.times import TimeUnit, unit_for
from hrv_core._analysis.recordings.values import all_measures

__all__ = [
    "HEALTHY_MB",
    "USUAL",
    "AmongHealthy",
    "EcgStrip",
    "Matches",
    "Membership",
    "OneRecording",
    "Overlay",
    "Poincare",
    "Spot",
    "Tachogram",
    "ThroughTheDay",
    "TimeUnit",
    "all_measures",
    "among_healthy",
    "by_person",
    "by_recording",
    "ecg_strip",
    "healthy_group",
    "inventory",
    "matches",
    "membership",
    "overlay",
    "place_among",
    "poincare",
    "reading_table",
    "subject_template",
    "tachogram",
    "template_choice",
    "through_the_day",
    "unit_for",
]
