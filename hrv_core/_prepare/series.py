"""A recording after the beat rule and artefact handling, and the windows cut from it."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hrv_core._base import Bools, Floats, Ints
from hrv_core._data import Recording
from hrv_core._measures import Reason, Stretch
from hrv_core._prepare import artefacts
from hrv_core._prepare.detrend import detrended
from hrv_core._settings import Settings

PHASE_S = 6 * 3600  # of sleep, and of wake

_DAY_S = 86_400


@dataclass(frozen=True)
class Preparation:
    """The settings that decide which intervals are kept and where a window lies."""

    beats: str
    shortest_ms: int
    longest_ms: int
    correction: str
    seed: int
    window: str
    offset: int
    clock_h: float
    dither: bool
    windows: int
    part: int

    @classmethod
    def of(cls, settings: Settings) -> Self:
        given = cls(**{name: getattr(settings, name) for name in cls.__dataclass_fields__})
        if given.correction != "random" and not given.dither:
            given = replace(given, seed=0)
        if given.windows == 1 or not 0 < given.part <= given.windows:  # their mean has no place of its own
            given = replace(given, windows=1, part=0)
        return given

    @property
    def share(self) -> float | None:
        """How far through its span a window's centre lies, or None for a window at the start of it."""
        if self.part:
            return (self.part - 0.5) / self.windows
        return 0.5 if self.window in ("centre", "sleep", "wake") else None


@dataclass(frozen=True, eq=False)
class Cleaned:
    """The intervals that are kept, joined end to end, with their true times and places in the recording."""

    rr_ms: Floats
    ends_s: Floats
    positions: Ints
    corrected: Bools
    follows: Bools  # whether each begins at the beat that ends the one before

    def stretch(self, place: slice, smoothing: float) -> Stretch:
        return _stretch(self, place, smoothing)


def _stretch(of: "Cleaned | Series", place: slice, smoothing: float) -> Stretch:
    rr_ms, ends_s = of.rr_ms[place], of.ends_s[place]
    return Stretch(detrended(rr_ms, ends_s, smoothing) if smoothing else rr_ms, ends_s, of.follows[place])


# What the detector has found in one recording, by the plausible range.
Detected = dict[tuple[int, int], Bools]


def clean(recording: Recording, preparation: Preparation, detected: Detected | None = None) -> Cleaned:
    """A caller who cleans a recording in several ways keeps `detected`, so that the detector runs once."""
    cleaned = _by_the_rules(recording, preparation, {} if detected is None else detected)
    return dithered(cleaned, recording, preparation.seed) if preparation.dither else cleaned


def dithered(cleaned: Cleaned, recording: Recording, seed: int) -> Cleaned:
    """Each interval moves by up to half a sample either way, which undoes the ties that sampling made."""
    rng = np.random.default_rng([seed, 1, *recording.seed])
    moves = rng.uniform(-0.5, 0.5, recording.rr_ms.size)[cleaned.positions]
    return replace(cleaned, rr_ms=cleaned.rr_ms + moves * np.minimum(recording.resolution_ms, cleaned.rr_ms))


def _by_the_rules(recording: Recording, preparation: Preparation, detected: Detected) -> Cleaned:
    rr_ms, normal, ends_s = recording.rr_ms, recording.normal, recording.ends_s()
    keep = (rr_ms > 0) & (rr_ms >= preparation.shortest_ms - 1e-6) & (rr_ms <= preparation.longest_ms + 1e-6)
    if preparation.beats == "nn" and normal is not None:
        keep &= normal
    bad = np.zeros(rr_ms.size, bool)
    correction = preparation.correction
    if preparation.beats == "nn" and normal is None and recording.read_as.detection:
        correction = "remove"  # beats that were found in an ECG have no labels to go by
    if correction != "none":
        if normal is None:
            plausible = preparation.shortest_ms, preparation.longest_ms
            if plausible not in detected:
                detected[plausible] = artefacts.detect(rr_ms[keep], recording.resolution_ms) > 0
            bad[keep] = detected[plausible]
        else:
            bad = keep & ~normal
        good = keep & ~bad
        if correction == "remove" or good.sum() < 2:
            keep, bad = good, np.zeros_like(bad)
        elif correction == "interpolate":
            rr_ms = rr_ms.copy()
            rr_ms[bad] = artefacts.interpolated(ends_s, rr_ms, good, bad)
        else:  # seeded by the content too, so that recordings do not share their draws
            rr_ms = rr_ms.copy()
            rng = np.random.default_rng([preparation.seed, *recording.seed])
            rr_ms[bad] = artefacts.drawn_at_random(rr_ms, good, bad, rng)
    return Cleaned(rr_ms[keep], ends_s[keep], np.flatnonzero(keep), bad[keep], _follows(recording, keep))


def _follows(recording: Recording, keep: Bools) -> Bools:
    removed = ~keep & (recording.rr_ms > 0)  # an interval of 0 is one beat marked twice
    breaks = np.cumsum(removed | recording.after_gap())[keep]
    return np.diff(breaks, prepend=-1) == 0


def _phase(cleaned: Cleaned, asleep: bool) -> tuple[int, int] | Reason:
    """The 6 hours with the highest or the lowest mean interval, of those that are at least half filled with beats."""
    ends_s, totals = cleaned.ends_s, np.r_[0, np.cumsum(cleaned.rr_ms)]
    first = np.flatnonzero(ends_s + PHASE_S <= ends_s.max(initial=0))
    stop = ends_s.searchsorted(ends_s[first] + PHASE_S)
    filled = totals[stop] - totals[first] >= PHASE_S * 1000 / 2
    if not filled.any():
        return Reason.UNDER_SIX_HOURS
    first, stop = first[filled], stop[filled]
    mean = (totals[stop] - totals[first]) / (stop - first)
    best = mean.argmax() if asleep else mean.argmin()
    return int(first[best]), int(stop[best])


def _span(recording: Recording, cleaned: Cleaned, preparation: Preparation) -> tuple[int, int] | Reason:
    """The stretch of kept intervals within which windows lie."""
    size = cleaned.rr_ms.size
    if preparation.window in ("sleep", "wake"):
        return _phase(cleaned, asleep=preparation.window == "sleep")
    if preparation.window == "offset":
        return min(preparation.offset, size), size
    if preparation.window != "clock":
        return 0, size
    if recording.clock_s is None:
        return Reason.NO_CLOCK
    elapsed_s = (preparation.clock_h * 3600 - recording.clock_s) % _DAY_S
    begins_s = cleaned.ends_s - recording.rr_ms[cleaned.positions] / 1000
    first = int(begins_s.searchsorted(elapsed_s - 1e-6))
    if first < size:
        return first, size
    lead_in_s = recording.first_beat_s if recording.read_as.detection else None
    if lead_in_s and _DAY_S - elapsed_s <= lead_in_s + 1e-6:  # the ECG had begun, and its first beat was yet to come
        return 0, size
    return Reason.CLOCK_NOT_COVERED


@dataclass(frozen=True, eq=False)
class Series:
    """Where a recording's windows lie, and the intervals around there. It is small enough to keep for every member."""

    kept: int
    corrected: int
    span: tuple[int, int] | Reason
    span_s: tuple[float, float]
    share: float | None
    held_from: int
    rr_ms: Floats
    ends_s: Floats
    follows: Bools

    @property
    def nbytes(self) -> int:
        return self.rr_ms.nbytes * 2 + self.follows.nbytes

    def place(self, length: int | None) -> slice | Reason:
        """Of the window of `length` intervals among those kept. None takes the whole span."""
        if isinstance(self.span, Reason):
            return self.span
        begin, end = self.span
        if length is None:
            return slice(begin, end)
        if length > end - begin:
            return Reason.SHORTER_THAN_N
        start = begin
        if self.share is not None:
            start += min(max(math.floor(self.share * (end - begin) - length / 2), 0), end - begin - length)
        return slice(start, start + length)

    def holds(self, length: int | None) -> bool:
        place = self.place(length)
        return (
            isinstance(place, Reason) or self.held_from <= place.start <= place.stop <= self.held_from + self.rr_ms.size
        )

    def window(self, length: int | None, smoothing: float) -> Stretch | Reason:
        place = self.place(length)
        if isinstance(place, Reason):
            return place
        return _stretch(self, slice(place.start - self.held_from, place.stop - self.held_from), smoothing)

    def trimmed(self, longest: int) -> "Series":
        """A copy that holds only what windows of up to `longest` intervals need."""
        place = slice(0, 0) if isinstance(self.span, Reason) else self.place(min(longest, self.span[1] - self.span[0]))
        assert isinstance(place, slice)
        held = {name: getattr(self, name)[place].copy() for name in ("rr_ms", "ends_s", "follows")}
        return replace(self, held_from=place.start, **held)


def prepare(recording: Recording, preparation: Preparation) -> Series:
    return placed(clean(recording, preparation), recording, preparation)


def placed(cleaned: Cleaned, recording: Recording, preparation: Preparation) -> Series:
    span = _span(recording, cleaned, preparation)
    times = np.array([]) if isinstance(span, Reason) else cleaned.ends_s[slice(*span)]
    return Series(
        kept=cleaned.rr_ms.size,
        corrected=int(cleaned.corrected.sum()),
        span=span,
        span_s=(float(times[0]), float(times[-1])) if times.size else (np.nan, np.nan),
        share=preparation.share,
        held_from=0,
        rr_ms=cleaned.rr_ms,
        ends_s=cleaned.ends_s,
        follows=cleaned.follows,
    )
