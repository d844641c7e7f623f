"""How far a fault moves each measure (Singh and Singh)."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy import special

from hrv_core._analysis import Analysis, Measured, Readable, fixed_text, grid_seconds, notes
from hrv_core._base import Floats, InputError, Ints, counted, listed
from hrv_core._data import Entry
from hrv_core._measures import MEASURES, Stretch
from hrv_core._prepare import FAULT_KINDS, detect
from hrv_core._settings import FAULTS, Settings
from hrv_core._stats import moments

SOME_WINDOWS = 100

_DRAWS = 2  # random places for each window and level, as in the paper
_LENGTHS = (200, 5000)


@dataclass(frozen=True, kw_only=True, eq=False)
class Robustness(Readable):
    """A row for each measure and level of the fault."""

    axis: str
    windows: int


def _clean_starts(entry: Entry, length: int, longest_ms: int) -> Ints:
    """Where the recording's successive blocks of `length` intervals start, for those that are all normal."""
    recording = entry.load()
    rr_ms = recording.rr_ms
    good = detect(rr_ms, entry.resolution_ms) == 0 if recording.normal is None else recording.normal.copy()
    good &= (rr_ms > 0) & (rr_ms <= longest_ms)
    if recording.skipped_ms is not None:
        good &= recording.skipped_ms == 0
    blocks = good[: good.size - good.size % length].reshape(-1, length)
    return length * np.flatnonzero(blocks.all(axis=1))


def _windows(analysis: Analysis, length: int) -> tuple[list[Floats], int]:
    """The windows to use, evenly spread, and how many there are in all."""
    longest = analysis.settings.longest_ms
    entries = [member.recording for member in analysis.cohort.members]
    starts = [
        analysis.cache.get(("clean", e.digest, length, longest), partial(_clean_starts, e, length, longest))
        for e in entries
    ]
    owner = np.repeat(np.arange(len(entries)), [found.size for found in starts])
    count = owner.size if analysis.settings.all_windows else min(owner.size, SOME_WINDOWS)
    picked, flat = np.linspace(0, owner.size - 1, count).round().astype(int), np.concatenate(starts)
    windows = []
    for index in np.unique(owner[picked]):
        rr_ms = entries[index].load().rr_ms
        windows += [rr_ms[start : start + length].copy() for start in flat[picked[owner[picked] == index]]]
    return windows, owner.size


def _faulty(x: Floats, fault: str, level: int, seed: tuple[int, ...], length: int | None) -> Stretch:
    return FAULT_KINDS[fault].apply(x, level, np.random.default_rng(seed)) if level else Stretch(x)


def _summary(label: str, levels: tuple[int, ...], values: Floats) -> pd.DataFrame:
    """For values as (window, level, draw)."""
    original = np.where(np.isnan(values), np.nan, values[:, :1, :1])  # so that both means cover the same windows
    values = np.where(np.isnan(original), np.nan, values)

    def by_level(array: Floats) -> tuple[Floats, Floats, Floats]:
        return moments(array.transpose(0, 2, 1).reshape(-1, len(levels)))

    (count, mean, variance), (_, before, variance_before) = by_level(values), by_level(original)
    with np.errstate(divide="ignore", invalid="ignore"):
        size = np.where(original == 0, np.nan, np.abs(original))
        _, error, _ = by_level(100 * np.abs(values - original) / size)
        windows = count / _DRAWS  # a second draw is no second window
        t = (mean - before) / np.sqrt((variance + variance_before) / windows)
        columns = {
            "Mean": mean,
            "SD": np.sqrt(variance),
            "Error per window (%)": error,
            "Shift of the mean (%)": 100 * (mean / np.where(before == 0, np.nan, before) - 1),
            "t-test p": 2 * special.stdtr(np.where(windows > 1, 2 * windows - 2, np.nan), -np.abs(t)),
            "Correlation of error with level": np.corrcoef(levels, error)[0, 1],
        }
    return pd.DataFrame({"Measure": label, "Level": levels, "Windows": np.ceil(windows).astype(int), **columns})


def robustness(analysis: Analysis) -> Robustness:
    length = analysis.settings.N or Settings.N or 0
    if not _LENGTHS[0] <= length <= _LENGTHS[1]:
        raise InputError(f"This experiment needs N from {_LENGTHS[0]} to {_LENGTHS[1]:,}.")
    analysis = analysis.changed(N=length)
    settings, fault = analysis.settings, FAULT_KINDS[analysis.settings.fault]
    measures = list(dict.fromkeys([settings.measure, *settings.beside]))
    windows, available = _windows(analysis, length)
    if not windows:
        raise InputError(f"No recording has {length:,} normal intervals in a row. Lower N, or load nsrdb.")
    grid = analysis.grid(measure=measures)

    def compute() -> Measured:
        count = len(windows) * len(fault.levels) * _DRAWS
        analysis.afford(2 * count * grid_seconds(grid, [length], [float(np.median(analysis.cohort.resolution_ms))]))
        sources = [
            partial(_faulty, x, settings.fault, level, (settings.seed, k, level, draw))
            for k, x in enumerate(windows)
            for level in fault.levels
            for draw in range(_DRAWS)
        ]
        return analysis.measure_series(sources, grid)

    key = (
        "robustness",
        analysis.cohort.digest,
        settings.longest_ms,
        len(windows),
        settings.fault,
        settings.seed,
        grid.key,
    )
    values, reasons = analysis.cache.get(key, compute)
    values = values.reshape(len(windows), len(fault.levels), _DRAWS, -1)
    tables = [_summary(MEASURES[name].label, fault.levels, values[..., k]) for k, name in enumerate(measures)]
    remarks = [f"Undefined and left out: {count}." for count in notes.undefined_counts(reasons, "value")]
    last_rows = [table.iloc[-1] for table in tables]
    worst = [row for row in last_rows if np.isfinite(row["Error per window (%)"])]
    if not worst:
        raise InputError(" ".join(["No relative error is defined.", *remarks]))
    errors = listed([f"{row['Measure']} by {row['Error per window (%)']:.1f}%" for row in worst], 8)
    shifts = listed([f"{row['Shift of the mean (%)']:+z.1f}%" for row in worst], 8)
    return Robustness(
        title=f"The effect of {FAULTS[settings.fault].lower()}",
        detail=fixed_text(settings, measures),
        sentence=(
            f"At the worst level, {fault.levels[-1]}, one window's value moves on average: {errors}. The mean over all "
            f"windows shifts by {shifts}."
        ),
        notes=(
            f"{len(windows):,} of {counted(available, 'window')} of consecutive normal beats, each damaged at {_DRAWS} "
            f"random places with seed {settings.seed}. The sidebar's beat and window choices do not apply here.",
            "The t-test is the paper's, for independent samples. It takes one person's windows as independent too.",
            *remarks,
        ),
        simulated=analysis.cohort.simulated,
        rows=pd.concat(tables, ignore_index=True),
        preparation=f"Successive blocks of {length:,} intervals that are all normal.",
        axis=fault.axis,
        windows=len(windows),
    )
