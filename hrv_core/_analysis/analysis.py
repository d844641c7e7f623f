"""A cohort under one set of settings, with the cache that makes a slider move cheap."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hrv_core._analysis.cost import grid_seconds
from hrv_core._analysis.subgroups import meets, subgroup_problem
from hrv_core._cache import Cache
from hrv_core._cohort import Cohort
from hrv_core._entry import Entry
from hrv_core._errors import InputError, TooHeavyError
from hrv_core._measures.grid import Grid, WindowSource
from hrv_core._measures.registry import MEASURES
from hrv_core._measures.tolerance import UNITS, unit_in_ms
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Window
from hrv_core._parallel import run_all
from hrv_core._prepare.series import PHASE_S, Preparation
from hrv_core._prepare.windows import Windows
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
    limit_s: float = math.inf  # work estimated to take longer is refused
    scheduler: str | None = None

    @cached_property
    def cohort(self) -> Cohort:
        """The subgroup that the settings choose."""
        if not self.settings.subgroup:
            return self.whole
        if problem := subgroup_problem(self.whole, self.settings.subgroup):
            raise InputError(problem)
        return self.whole.subset(meets(self.whole, self.settings.subgroup))

    def changed(self, **changes: Any) -> "Analysis":
        return replace(self, settings=self.settings.changed(**changes))

    def only(self, keep: Bools) -> "Analysis":
        """The same for some members of the subgroup."""
        return self if keep.all() else replace(self, whole=self.cohort.subset(keep))

    @cached_property
    def preparation(self) -> Preparation:
        return Preparation.of(self.settings)

    @cached_property
    def key(self) -> tuple[Any, ...]:
        """Identifies the windows, but for N."""
        return self.cohort.digest, self.preparation, self.settings.detrend

    def windows(self, entry: Entry) -> Windows:
        return Windows(entry, self.preparation, self.settings.detrend, self.cache)

    def afford(self, seconds: float) -> None:
        if seconds > self.limit_s:
            raise TooHeavyError(seconds, self.limit_s)

    def grid(self, **axes: Any) -> Grid:
        """The settings' parameters, with each of `axes` in place of its own."""
        parameters = self.settings.parameters | axes
        used = {
            name for measure in axes.get("measure", [self.settings.measure]) for name in MEASURES[measure].parameters
        }
        unused = parameters.keys() - used - axes.keys() - {"measure", *["r_unit"] * ("r" in used)}
        return Grid(parameters | {name: getattr(Settings, name) for name in unused})  # so they miss no cache entry

    def measure_series(self, sources: Sequence[WindowSource], grid: Grid) -> Measured:
        """For series that are not the cohort's own windows. Their intermediate results are not worth keeping."""
        return Measured(*grid.measure(sources, None, self.progress, self.scheduler))

    def measure(self, **axes: Any) -> Measured:
        """The cohort's values with each of `axes` running over a list, in the order given."""
        grid, entries = self.grid(**axes), [member.recording for member in self.cohort.members]

        def compute() -> Measured:
            phase = self.settings.window in ("sleep", "wake")
            sizes = [min(e.size, int(PHASE_S * e.heart_rate / 60)) if phase else e.size for e in entries]
            exact = self.settings.detrend > 0
            self.afford(grid_seconds(grid, sizes, [0 if exact else entry.resolution_ms for entry in entries]))
            return Measured(*grid.measure(list(map(self.windows, entries)), self.cache, self.progress, self.scheduler))

        found = self.cache.get(("grid", self.key, grid.key), compute)
        order = (0, *(1 + grid.dims.index(name) for name in axes))
        return Measured(found.values.transpose(order), found.reasons.transpose(order))

    def unit_ms(self, r_unit: str) -> Floats:
        """Per record, the tolerance in ms that r = 1 means in `r_unit`, or NaN."""
        length, m = self.settings.N, self.settings.m

        def of(entry: Entry) -> list[float]:
            stretch = self.windows(entry)(length)
            window = None if isinstance(stretch, Reason) else Window(stretch)
            units = (unit_in_ms(window, m, name) if window else np.nan for name in UNITS)
            return [np.nan if isinstance(unit, Reason) else unit for unit in units]

        def compute() -> Floats:
            return np.array(run_all(of, [member.recording for member in self.cohort.members], self.progress))

        return self.cache.get(("units", self.key, length, m), compute)[:, list(UNITS).index(r_unit)]
