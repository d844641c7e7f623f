"""The beats in an ECG. The detector itself is slow to import, and is loaded when first used."""

from hrv_core._ecg.api import detect_beats
from hrv_core._ecg.channels import is_ecg_name, named_lead, possible_leads, possible_names
from hrv_core._ecg.conversion import at_rate, detected_recording
from hrv_core._ecg.lead import Lead, Signal
from hrv_core._ecg.version import detector_version

__all__ = [
    "Lead",
    "Signal",
    "at_rate",
    "detect_beats",
    "detected_recording",
    "detector_version",
    "is_ecg_name",
    "named_lead",
    "possible_leads",
    "possible_names",
]
