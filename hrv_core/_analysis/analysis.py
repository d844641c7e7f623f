"""A cohort under one set of settings, with the cache that makes a slider move cheap."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from hrv_core._analysis.batch import Job, mean_of_defined, measure_jobs
from hrv_core._analysis.cost import grid_seconds
from hrv_core._analysis.subgroups import Subgroup, subgroup_of
from hrv_core._base import CORES, Bools, Cache, Floats, InputError, Ints, Progress, TooHeavyError, run_all
from hrv_core._data import Cohort, Entry
from hrv_core._measures import UNITS, Grid, Reason, Window, WindowSource, parameters_of, unit_in_ms
from hrv_core._prepare import PHASE_S, Preparation, Windows
from hrv_core._settings import Settings

T = TypeVar("T")

_DETRENDING_S = 7e-7  # an interval
_MOST_SWEPT_CELLS = 1500  # a wider sweep is made in parts, so that the nearest stops come soon


class Measured(NamedTuple):
    """Values and their `Reason` codes, as (record, *axes)."""

    values: Floats
    reasons: Ints

    @property
    def nbytes(self) -> int:
        return self.values.nbytes + self.reasons.nbytes


class Sweep(NamedTuple):
    """The stops of a slider, which are about to be asked for one after another."""

    parameter: str
    stops: tuple[float, ...]


def mean_over_windows(windows: Sequence[Measured]) -> Measured:
    values, reasons = (np.stack(arrays) for arrays in zip(*windows, strict=True))
    means, reasons = mean_of_defined(values, reasons, [len(windows)])
    return Measured(means[0], reasons[0])


@dataclass(frozen=True, eq=False)
class Analysis:
    whole: Cohort
    settings: Settings
    cache: Cache
    progress: Progress | None = None
    limit_s: float = math.inf  # work estimated to take longer is refused
    scheduler: str | None = None
    brief: bool = False  # for a slider's frame, which needs no notes but each `ParameterCaution`, and no buttons
    sweep: Sweep | None = None
    keeps_distributions: bool = True
    _found: Subgroup | None = None  # copies take it along, so that the conditions are tried once
    _done: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        found = self._found
        if found is None or found.whole is not self.whole or found.conditions != self.settings.subgroup:
            object.__setattr__(self, "_found", subgroup_of(self.whole, self.settings.subgroup))

    @property
    def subgroup(self) -> Subgroup:
        assert self._found
        return self._found

    @property
    def cohort(self) -> Cohort:
        """The recordings that the settings choose, with the groups in their order and the chosen deaths as events."""
        if self.subgroup.problem:
            raise InputError(self.subgroup.problem)
        return self.subgroup.arranged(self.settings.order, self.settings.average, self.settings.endpoint)

    def changed(self, **changes: Any) -> "Analysis":
        settings = self.settings.changed(**changes)
        return self if settings == self.settings else replace(self, settings=settings)

    def only(self, keep: Bools) -> "Analysis":
        """The same for some members of the subgroup."""
        if keep.all():
            return self
        some = self.subgroup.part(self.cohort, keep)
        return replace(self, whole=some.whole, _found=some)

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """For what the results of one page share. It is kept with this very analysis, and no copy has it."""
        if key not in self._done:
            self._done[key] = compute()
        return cast(T, self._done[key])

    @cached_property
    def preparation(self) -> Preparation:
        return Preparation.of(self.settings)

    @cached_property
    def key(self) -> tuple[Any, ...]:
        """Identifies the windows, but for N."""
        return self.cohort.digest, self.preparation, self.settings.detrend, self.settings.windows

    def windows(self, entry: Entry) -> Windows:
        return Windows(entry, self.preparation, self.settings.detrend, self.cache)

    def check(self) -> None:
        """Between the steps of a frame. Its `progress` raises if nobody wants it any more."""
        if self.brief and self.progress:
            self.progress(0.0)

    def afford(self, seconds: float) -> None:
        if seconds > self.limit_s:
            raise TooHeavyError(seconds, self.limit_s)

    def grid(self, **axes: Any) -> Grid:
        """The settings' parameters, with each of `axes` in place of its own."""
        parameters = self.settings.parameters | axes
        used = parameters_of(axes.get("measure", [self.settings.measure]))
        if "r" in used:
            used.add("r_unit")
        unused = parameters.keys() - used - axes.keys() - {"measure"}
        return Grid(parameters | {name: getattr(Settings, name) for name in unused})  # so they miss no cache entry

    def measure_series(self, sources: Sequence[WindowSource], grid: Grid) -> Measured:
        """For series that are not the cohort's own windows. Their intermediate results are not worth keeping."""
        return Measured(*grid.measure(sources, None, self.progress, self.scheduler))

    def seconds(self, grid: Grid) -> float:
        """An estimate of what the grid takes on one window of each recording."""
        return self.seconds_for([Job(self.preparation, self.settings.detrend, grid)])

    def seconds_for(self, jobs: Sequence[Job]) -> float:
        entries, total = self.cohort.entries, 0.0
        phase = self.settings.window in ("sleep", "wake")
        sizes = [min(e.size, int(PHASE_S * e.heart_rate / 60)) if phase else e.size for e in entries]
        resolutions_ms = [entry.resolution_ms for entry in entries]
        for preparation, smoothing, grid in jobs:
            has_ties = not (smoothing or preparation.dither)
            total += grid_seconds(grid, sizes, resolutions_ms if has_ties else [0.0] * len(entries))
            if smoothing:
                intervals = sum(np.minimum(sizes, length or math.inf).sum() for length in grid.values["N"])
                total += intervals * _DETRENDING_S / CORES
        return total

    def jobs(self, **axes: Any) -> list[Job]:
        """One for each window that goes into a recording's value."""
        settings, grid = self.settings, self.grid(**axes)
        if settings.windows == 1 or self.preparation.part or grid.values["N"] == [None]:
            return [Job(self.preparation, settings.detrend, grid)]
        parts = range(1, settings.windows + 1)
        return [Job(Preparation.of(replace(settings, part=part)), settings.detrend, grid) for part in parts]

    def _by_member(self, measured: Measured) -> Measured:
        """From a row for each of the cohort's `entries`."""
        sizes = [1 + len(member.others) for member in self.cohort.members]
        return Measured(*mean_of_defined(*measured, sizes)) if max(sizes) > 1 else measured

    def measure_jobs(self, jobs: Sequence[Job]) -> list[Measured]:
        """Each job's values. Those that the cache lacks are found in one pass over the recordings."""
        keys = [("job", self.cohort.digest, job.key) for job in jobs]
        found = {key: self.cache.peek(key) for key in keys}
        missing = {key: job for key, job in zip(keys, jobs, strict=True) if found[key] is None}
        if missing:
            self.afford(self.seconds_for(list(missing.values())))
            measured = measure_jobs(self.cohort.entries, list(missing.values()), self.progress, self.scheduler)
            for key, each in zip(missing, measured, strict=True):
                found[key] = self.cache.get(key, partial(self._by_member, Measured(*each)))
        return [found[key] for key in keys]

    def _covering_sweep(self, grid: Grid) -> Sweep | None:
        sweep = self.sweep
        if sweep is None or sweep.parameter not in parameters_of(grid.values["measure"]):
            return None
        return sweep if set(grid.values[sweep.parameter]) <= set(sweep.stops) else None

    def _if_affordable(self, axes: dict[str, Any]) -> Measured | None:
        """Where a sweep is too heavy, a single stop may still be light."""
        try:
            return replace(self, sweep=None).measure(**axes)
        except TooHeavyError:
            return None

    def at_every_stop(self) -> tuple[Floats, int] | None:
        """During a sweep, the values as (record, stop), and the place of this analysis's own."""
        if not (sweep := self._covering_sweep(self.grid())):
            return None
        found = self._if_affordable({sweep.parameter: sweep.stops})
        return found and (found.values, sweep.stops.index(getattr(self.settings, sweep.parameter)))

    def _from_sweep(self, grid: Grid, axes: dict[str, Any]) -> Measured | None:
        """Cut out of a wider grid, which the neighbouring stops share. Its axes are in the grid's order."""
        if not (sweep := self._covering_sweep(grid)):
            return None
        name, stops = sweep
        wanted = grid.values[name]
        if name not in axes:
            size = max(1, _MOST_SWEPT_CELLS // grid.cells.r.size)
            first = stops.index(wanted[0]) // size * size
            stops = stops[first : first + size]
        wider = {each: grid.values[each] for each in grid.dims} | {name: stops}
        places = [stops.index(value) for value in wanted] if name in axes else stops.index(wanted[0])
        if not (found := self._if_affordable(wider)):
            return None
        axis = 1 + list(wider).index(name)
        return Measured(found.values.take(places, axis), found.reasons.take(places, axis))

    def measure(self, **axes: Any) -> Measured:
        """The cohort's values with each of `axes` running over a list, in the order given."""
        return self._measure(**axes) if axes else self.once("values", self._measure)

    def _measure(self, **axes: Any) -> Measured:
        jobs = self.jobs(**axes)
        grid = jobs[0].grid

        def compute() -> Measured:
            if swept := self._from_sweep(grid, axes):
                return swept
            if len(jobs) > 1:
                return mean_over_windows(self.measure_jobs(jobs))
            self.afford(self.seconds_for(jobs))
            sources = list(map(self.windows, self.cohort.entries))
            cache = self.cache.scratch if self.keeps_distributions else None
            return self._by_member(Measured(*grid.measure(sources, cache, self.progress, self.scheduler)))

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
