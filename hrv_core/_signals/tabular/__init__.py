"""Samples as text or as arrays, which have no header that is sure to say what they are.

A reader (`text`, `packets`) gives `Bundle`s, from a few stretches of the file. Those tell the leads from the clocks,
and an ECG by its `shape`. Only then does `assembly` go through all the rows, for the rate and the gaps (`stamps`,
`timing`).
"""

from hrv_core._signals.tabular.assembly import signal_of
from hrv_core._signals.tabular.bundle import Bundle, Channel, channel_of, held_rows
from hrv_core._signals.tabular.names import distinct, shown_name
from hrv_core._signals.tabular.packets import is_json, json_bundles
from hrv_core._signals.tabular.preambles import private_values
from hrv_core._signals.tabular.shape import FEWEST_SAMPLES, beat_spacing, stretches_of
from hrv_core._signals.tabular.text import rows_of_beats, states_ecg, text_bundles

__all__ = [
    "FEWEST_SAMPLES",
    "Bundle",
    "Channel",
    "beat_spacing",
    "channel_of",
    "distinct",
    "held_rows",
    "is_json",
    "json_bundles",
    "private_values",
    "rows_of_beats",
    "shown_name",
    "signal_of",
    "states_ecg",
    "stretches_of",
    "text_bundles",
]
