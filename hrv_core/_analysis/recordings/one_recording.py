"""The chosen recording, as the results about one recording need it."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from hrv_core._analysis import Analysis, Measured
from hrv_core._base import Bools, Floats, InputError, counted, number
from hrv_core._data import Cohort, Recording
from hrv_core._measures import MEASURES, Reason, Stretch, Window, unit_in_ms
from hrv_core._prepare import Cleaned, Windows, clean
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
        if analysis.settings.N is None:  # the whole has no parts, also where a view goes on to set N
            analysis = analysis.changed(windows=1, part=0)
        self.name = chosen_recording(analysis.cohort, analysis.settings)
        self.analysis = analysis.only(np.arange(len(analysis.cohort.names)) == analysis.cohort.names.index(self.name))
        self.settings, self.simulated = analysis.settings, analysis.cohort.simulated
        self.entry = self.analysis.cohort.members[0].recording

    @cached_property
    def recording(self) -> Recording:
        return self.entry.load()

    @cached_property
    def cleaned(self) -> Cleaned:
        return clean(self.recording, self.analysis.preparation)

    @cached_property
    def places(self) -> list[slice]:
        """Of the windows that give its values, among the intervals that are kept. Empty if it has none."""
        if self.why_no_window:
            return []
        series = self.analysis.windows(self.entry).series()
        places = (replace(series, share=job.preparation.share).place(self.settings.N) for job in self.analysis.jobs())
        return [place for place in places if isinstance(place, slice)]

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

    @cached_property
    def stretches(self) -> list[Stretch]:
        """The windows, as they are measured."""
        if self.why_no_window:
            raise InputError(self.why_no_window)
        return [self.cleaned.stretch(place, self.settings.detrend) for place in self.places]

    @cached_property
    def measured(self) -> Bools:
        """For each interval that is kept, whether a window holds it."""
        inside = np.zeros(self.cleaned.rr_ms.size, bool)
        for place in self.places:
            inside[place] = True
        return inside

    @property
    def averaged(self) -> bool:
        return len(self.places) > 1

    @property
    def overlapping(self) -> bool:
        return any(earlier.stop > later.start for earlier, later in pairwise(self.places))

    @property
    def middle(self) -> int:
        """The window for a view that can show only one."""
        return (len(self.places) - 1) // 2

    def window(self) -> Floats:
        """The intervals of the middle window. The cache spares reading the whole recording for them."""
        if self.why_no_window:
            raise InputError(self.why_no_window)
        preparation, smoothing, _ = self.analysis.jobs()[self.middle]
        stretch = Windows(self.entry, preparation, smoothing, self.analysis.cache)(self.settings.N)
        assert not isinstance(stretch, Reason)
        return stretch.rr_ms

    def units_ms(self) -> Floats:
        """For each window, the tolerance that r = 1 means, or NaN."""
        units = (unit_in_ms(Window(stretch), self.settings.m, self.settings.r_unit) for stretch in self.stretches)
        return np.array([np.nan if isinstance(unit, Reason) else unit for unit in units])

    def each_window(self, measures: list[str]) -> Measured:
        """As (window, measure)."""
        if not self.averaged:
            return self.analysis.measure(measure=measures)
        windows = self.analysis.measure_jobs(self.analysis.jobs(measure=measures))
        return Measured(*map(np.concatenate, zip(*windows, strict=True)))
