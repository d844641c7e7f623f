"""The chosen recording, as the results about one recording need it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from hrv_core._analysis import Analysis
from hrv_core._base import Bools, Floats, InputError, counted, number
from hrv_core._data import Cohort
from hrv_core._measures import MEASURES, Reason
from hrv_core._prepare import clean
from hrv_core._settings import Settings

_FAMILIAR = ("mean_nn", "sdnn", "rmssd", "pnn50", "lf", "hf", "lf_hf", "sampen")


def chosen_recording(cohort: Cohort, settings: Settings) -> str:
    return settings.recording if settings.recording in cohort.names else cohort.names[0]


def familiar_measures(settings: Settings) -> list[str]:
    """Those that a clinician looks for first, and the chosen one."""
    return list(dict.fromkeys([*_FAMILIAR, settings.measure]))


def familiar_first(settings: Settings) -> list[str]:
    return list(dict.fromkeys([*familiar_measures(settings), *MEASURES]))


def amount(measure: str, value: float) -> str:
    """A value with its unit."""
    unit = MEASURES[measure].unit
    if not unit or np.isnan(value):
        return number(value)
    return number(value) + {"%": "%", "1/s": "/s"}.get(unit, f" {unit}")


class OneRecording:
    def __init__(self, analysis: Analysis) -> None:
        analysis = analysis.changed(average=False)
        self.name = chosen_recording(analysis.cohort, analysis.settings)
        self.analysis = analysis.only(np.arange(len(analysis.cohort.names)) == analysis.cohort.names.index(self.name))
        self.settings, self.simulated = analysis.settings, analysis.cohort.simulated
        self.entry = self.analysis.cohort.members[0].recording
        self.recording = self.entry.load()
        self.cleaned = clean(self.recording, analysis.preparation)

    @cached_property
    def place(self) -> slice | Reason:
        """Of the window among the intervals that are kept."""
        return self.analysis.windows(self.entry).series().place(self.settings.N)

    @cached_property
    def suspect(self) -> Bools:
        """For each interval that is kept, whether it is an artefact that was left in."""
        positions = self.cleaned.positions
        if self.settings.correction != "none":
            return np.zeros(positions.size, bool)

        def find() -> Bools:
            sound = clean(self.recording, replace(self.analysis.preparation, correction="remove"))
            return ~np.isin(positions, sound.positions)

        return self.analysis.cache.get(("suspect", self.analysis.key), find)

    @cached_property
    def why_no_window(self) -> str:
        """Empty if there is a window to measure."""
        span = self.analysis.windows(self.entry).series().span
        if isinstance(span, Reason):
            return f"Nothing is measured in {self.name}, as {span.text}. Choose another place for the window."
        room, length, fewest = span[1] - span[0], self.settings.N, self.settings.m + 2
        has = f"{self.name} has {counted(room, 'interval')} to analyse at these settings"
        if room < fewest:
            return f"{has}, and a window needs at least {fewest}."
        if length and length > room:
            return f"{has}, fewer than the N = {length:,} asked for. Lower N, or set it to All."
        if length and length < fewest:
            return f"A window of {length} intervals is too short for runs of {self.settings.m}. Raise N to {fewest}."
        return ""

    def window(self) -> Floats:
        stretch = self.analysis.windows(self.entry)(self.settings.N)
        if isinstance(stretch, Reason) or self.why_no_window:
            raise InputError(self.why_no_window)
        return stretch.rr_ms
