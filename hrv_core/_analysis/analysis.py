"""A cohort under one set of settings, with the cache that makes a slider move cheap."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from hrv_core._analysis.subgroups import meets
from hrv_core._cache import Cache
from hrv_core._cohort import Cohort
from hrv_core._errors import InputError
from hrv_core._measures.grid import Grid
from hrv_core._measures.registry import MEASURES
from hrv_core._measures.tolerance import UNITS, unit_in_ms
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Window
from hrv_core._prepare.series import Preparation, Series, prepare
from hrv_core._recording import Recording
from hrv_core._settings.settings import Settings
from hrv_core._types import Bools, Floats, Ints, Progress


class Measured(NamedTuple):
    """Values and their `Reason` codes, as (record, *axes)."""

    values: Floats
    reasons: Ints

    @property
    def nbytes(self) -> int:
        return self.values.nbytes + self.reasons.nbytes


@dataclass(frozen=True, eq=False)
class Analysis:
    whole: Cohort
    settings: Settings
    cache: Cache
    progress: Progress | None = None

    @cached_property
    def cohort(self) -> Cohort:
        """The subgroup that the settings choose."""
        if not self.settings.subgroup:
            return self.whole
        keep = meets(self.whole, self.settings.subgroup)
        if not keep.any():
            raise InputError("No recording meets the subgroup's conditions. Remove one in the sidebar.")
        return self.whole.subset(keep)

    def changed(self, **changes: Any) -> "Analysis":
        return replace(self, settings=self.settings.changed(**changes))

    def only(self, keep: Bools) -> "Analysis":
        """The same for some members of the subgroup."""
        return self if keep.all() else replace(self, whole=self.cohort.subset(keep))

    @cached_property
    def _preparation(self) -> Preparation:
        return Preparation.of(self.settings)

    def series(self, recording: Recording) -> Series:
        preparation = self._preparation
        return self.cache.get(("series", recording._digest, preparation), lambda: prepare(recording, preparation))

    def window(self, recording: Recording, length: int | None) -> Floats | Reason:
        return self.series(recording).window(recording, length)

    def measure(self, **axes: Any) -> Measured:
        """Entropy with each of `axes` running over a list, in the order given, and all else as in the settings."""
        parameters = self.settings.parameters | axes
        measures = axes.get("measure", [self.settings.measure])
        used = {name for measure in measures for name in MEASURES[measure].parameters}
        unused = parameters.keys() - used - axes.keys() - {"measure", "r_unit"}
        grid = Grid(parameters | {name: getattr(Settings, name) for name in unused})  # so they miss no cache entry

        def compute() -> Measured:
            sources = [partial(self.window, member.recording) for member in self.cohort.members]
            return Measured(*grid.measure(sources, self.cache, self.progress))

        found = self.cache.get(("grid", self.cohort.digest, self._preparation, grid.key), compute)
        order = (0, *(1 + grid.dims.index(name) for name in axes))
        return Measured(found.values.transpose(order), found.reasons.transpose(order))

    def unit_ms(self, r_unit: str) -> Floats:
        """Per record, the tolerance in ms that r = 1 means in `r_unit`, or NaN."""
        length, m = self.settings.N, self.settings.m

        def of(recording: Recording) -> list[float]:
            x = self.window(recording, length)
            window = None if isinstance(x, Reason) else Window(x)
            units = (unit_in_ms(window, m, name) if window else np.nan for name in UNITS)
            return [np.nan if isinstance(unit, Reason) else unit for unit in units]

        key = "units", self.cohort.digest, self._preparation, length, m
        table = self.cache.get(key, lambda: np.array([of(member.recording) for member in self.cohort.members]))
        return table[:, list(UNITS).index(r_unit)]
