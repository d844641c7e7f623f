"""Files of sampled signals, as channels that are read a piece at a time."""

from hrv_core._signals.edf import edf_marks, read_edf
from hrv_core._signals.edf_header import is_edf
from hrv_core._signals.ishne import is_ishne, is_ishne_annotations, ishne_marks, read_ishne
from hrv_core._signals.marks import Marks
from hrv_core._signals.tabular import (
    FEWEST_SAMPLES,
    Bundle,
    Channel,
    beat_spacing,
    channel_of,
    distinct,
    held_rows,
    is_json,
    json_bundles,
    private_values,
    rows_of_beats,
    shown_name,
    signal_of,
    states_ecg,
    stretches_of,
    text_bundles,
)
from hrv_core._signals.wfdb_header import Header, clock_seconds, rate_from, read_header
from hrv_core._signals.wfdb_layout import Layout, read_layout
from hrv_core._signals.wfdb_signal import read_wfdb_signal

__all__ = [
    "FEWEST_SAMPLES",
    "Bundle",
    "Channel",
    "Header",
    "Layout",
    "Marks",
    "beat_spacing",
    "channel_of",
    "clock_seconds",
    "distinct",
    "edf_marks",
    "held_rows",
    "is_edf",
    "is_ishne",
    "is_ishne_annotations",
    "is_json",
    "ishne_marks",
    "json_bundles",
    "private_values",
    "rate_from",
    "read_edf",
    "read_header",
    "read_ishne",
    "read_layout",
    "read_wfdb_signal",
    "rows_of_beats",
    "shown_name",
    "signal_of",
    "states_ecg",
    "stretches_of",
    "text_bundles",
]
