"""Entropy of heart rate variability. The names in `__all__` are the whole public interface."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from hrv_core import _base
from hrv_core._base import InputError

__all__ = [
    "InputError",
    "analyse",
    "best_cutoff",
    "compare",
    "correlate",
    "cox",
    "detect_beats",
    "entropy",
    "load_cohort",
    "load_physionet",
    "read_recording",
    "read_recordings",
    "sweep",
]

# A folder is imported when one of its names is first used, so that an entropy does not wait for pandas and Plotly.
_FOLDERS = {
    "analyse": "_library",
    "best_cutoff": "_stats",
    "compare": "_stats",
    "correlate": "_stats",
    "cox": "_stats",
    "detect_beats": "_ecg",
    "entropy": "_measures",
    "load_cohort": "_library",
    "load_physionet": "_library",
    "read_recording": "_files",
    "read_recordings": "_files",
    "sweep": "_measures",
}

if TYPE_CHECKING:
    from hrv_core._ecg import detect_beats
    from hrv_core._files import read_recording, read_recordings
    from hrv_core._library import analyse, load_cohort, load_physionet
    from hrv_core._measures import entropy, sweep
    from hrv_core._stats import best_cutoff, compare, correlate, cox
else:

    def __getattr__(name: str) -> object:
        if name not in _FOLDERS:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        with _base.one_at_a_time:
            globals()[name] = getattr(_import_module(f"{__name__}.{_FOLDERS[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
