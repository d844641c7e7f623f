"""Entropy of heart rate variability. The names in `__all__` are the whole public interface."""

from hrv_core._errors import InputError
from hrv_core._measures.api import entropy, sweep
from hrv_core._stats.api import best_cutoff, cox
from hrv_core.io._read import read_recording, read_recordings

__all__ = ["InputError", "best_cutoff", "cox", "entropy", "read_recording", "read_recordings", "sweep"]
