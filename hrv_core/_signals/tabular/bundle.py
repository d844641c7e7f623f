"""Columns of numbers that share their rows, and what a few stretches of each say that it is."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hrv_core._base import Floats, Ints
from hrv_core._ecg import is_ecg_name
from hrv_core._intervals import MS_PER_UNIT, is_human
from hrv_core._signals.tabular.shape import FEWEST_SAMPLES, beat_spacing, is_curve, stretches_of
from hrv_core._signals.tabular.stamps import changes, rough_period
from hrv_core._tables import headings

StampTaker = Callable[[Ints, Floats], None]  # of some rows, and their stamps

_BLOCK = 100_000
_GUESSED_UNITS_S = (1, 1e-3, 1e-6, 1e-9, 60, 86_400, 1 / 32_768, 1e-7)
_SLOWEST_HZ, _FASTEST_HZ = 45, 10_500


@dataclass(frozen=True, eq=False)
class Channel:
    name: str  # which may be shown
    stretches: Sequence[Floats]
    unit: str = ""
    aliases: tuple[str, ...] = ()  # what else the user may call it
    is_clock: bool = False  # it holds times of day, in seconds

    @cached_property
    def known(self) -> Floats:
        """The numbers of its fullest stretch."""
        return max((each[np.abs(each) < 1e20] for each in self.stretches), key=len)

    @cached_property
    def names_time(self) -> bool:
        return self.is_clock or headings.names_time(self.name) or headings.unit_named(self.name, True) in MS_PER_UNIT

    @cached_property
    def counts(self) -> bool:
        """Whether it numbers the rows."""
        return self.known.size > 2 and bool(np.mean(np.diff(self.known) == 1) > 0.7)

    @cached_property
    def pace(self) -> tuple[float, float]:
        """As time stamps: the step from row to row, and how far the single steps are from that."""
        rows, times = max((changes(np.arange(each.size), each) for each in self.stretches), key=lambda it: it[0].size)
        steps = np.diff(times)
        is_dated = self.names_time or bool((times > 1e9).all())
        if steps.size < (2 if is_dated else 8) or np.mean(steps < 0) > (0.45 if is_dated else 0.02):
            return 0.0, np.inf
        if (period := rough_period(rows, times)) < 1e-12:
            return 0.0, np.inf
        return period, float(np.abs(steps / period - 1).clip(max=3).mean())

    @cached_property
    def holds_beats(self) -> bool:
        """By its name, or by intervals that stand only in the rows of the beats."""
        filled = np.count_nonzero(self.known)
        if headings.names_rr(self.name):
            return bool(filled)
        is_sparse = 2 < filled < self.stretches[0].size / 20 and np.unique(self.known).size > 3
        return bool(is_sparse) and is_human(self.known) and not headings.names_other(self.name)

    @cached_property
    def stamps_packets(self) -> bool:
        """Whether it has a number in every so many rows, and so follows no heart."""
        apart = np.diff(np.flatnonzero(np.isfinite(self.stretches[0])))
        return apart.size > 2 and bool(np.mean(apart == np.median(apart)) > 0.9)

    @cached_property
    def is_sampled(self) -> bool:
        is_full = self.known.size > self.stretches[0].size / 10
        return is_full and not (self.names_time or self.holds_beats or self.counts or self.pace[0])

    @cached_property
    def spacing(self) -> float | None:
        """From beat to beat, in samples, if it has the shape of an ECG."""
        return next(filter(None, map(beat_spacing, self.stretches)), None)

    def answers_to(self, asked: str) -> bool:
        return asked.strip().casefold() in {name.strip().casefold() for name in (self.name, *self.aliases)}


class Rows(NamedTuple):
    size: int
    read: Callable[[int, int, int], Floats]  # a channel's position, a start and a stop


class Clock(NamedTuple):
    channel: Channel
    unit_s: float
    is_guessed: bool

    @property
    def period_s(self) -> float:
        return self.channel.pace[0] * self.unit_s


@dataclass(frozen=True, eq=False)
class Bundle:
    format: str
    channels: Sequence[Channel]
    size: int  # about
    # Goes through all the rows, and hands over the values of the channel at that position as stamps.
    load: Callable[[int | None, StampTaker], Rows]
    rate_hz: float | None = None  # as the file states it
    clock_s: float | None = None
    is_known: bool = False  # the format holds nothing but signals
    may_wrap: bool = True  # its clock may run full and start again
    lists_beats: bool = False  # the file does, apart from these rows
    doubts: tuple[str, ...] = ()

    @cached_property
    def leads(self) -> list[Channel]:
        return [channel for channel in self.channels if channel.is_sampled]

    @cached_property
    def has_beats(self) -> bool:
        return self.lists_beats or any(channel.holds_beats for channel in self.channels)

    def _clock_from(self, channel: Channel) -> Clock | None:
        period, stated = channel.pace[0], (text.replace("mSec", "msec") for text in (channel.unit, channel.name))
        named = next(filter(None, map(headings.unit_named, stated)), None)
        if channel.is_clock or named in MS_PER_UNIT:
            return Clock(channel, 1 if channel.is_clock else MS_PER_UNIT[named or "s"] / 1000, False)
        is_dated = 1e12 < channel.known[0] < 1e13
        if channel.counts and not is_dated and (self.rate_hz or not channel.names_time or named == "samples"):
            return None
        spacing = next((lead.spacing for lead in self.leads if lead.spacing), None)
        shortest_s, longest_s = (0.45, 1.6) if channel.counts and not is_dated else (0.07, 3)
        for unit_s in _GUESSED_UNITS_S:
            suits_the_heart = shortest_s < spacing * period * unit_s < longest_s if spacing else not channel.counts
            if _SLOWEST_HZ < 1 / (period * unit_s) < _FASTEST_HZ and (suits_the_heart or is_dated):
                return Clock(channel, unit_s, unit_s != 1 and channel.known[0] < 1e12)
        return None

    @cached_property
    def clock(self) -> Clock | None:
        """The steadiest, since a sensor's own stamps are better than a phone's."""
        clocks = [self._clock_from(channel) for channel in self.channels if channel.pace[0]]
        return min(filter(None, clocks), key=lambda clock: (clock.is_guessed, clock.channel.pace[1]), default=None)

    @cached_property
    def is_fast(self) -> bool:
        """Whether its clock says that the rows come faster than any heart's beats."""
        if self.clock is None or self.clock.is_guessed:
            return False
        channel = self.clock.channel
        return self.clock.period_s < 1 / _SLOWEST_HZ and (channel.names_time or channel.pace[1] < 0.3)

    def is_ecg(self, lead: Channel, beyond_doubt: bool = False) -> bool:
        """Its name is not enough: intervals may bear that of the ECG that they came from, and state its rate."""
        if is_ecg_name(lead.name) and (self.is_known or self.is_fast):
            return True
        return any(beat_spacing(each, True) for each in lead.stretches) if beyond_doubt else bool(lead.spacing)

    def may_be_signal(self, lead: Channel, has_rate: bool) -> bool:
        """Enough for a file that holds no beats."""
        if self.is_known or self.is_fast or lead.spacing:
            return True
        swings = np.mean(lead.known < 0) > 0.05
        if is_ecg_name(lead.name) or re.search("sig|lead", lead.name.lower()):
            return lead.known.size >= FEWEST_SAMPLES and bool(swings or is_curve(lead.known) or self.rate_hz)
        return lead.known.size >= FEWEST_SAMPLES and bool(swings and (has_rate or self.rate_hz))


def in_floats(values: NDArray[Any]) -> Floats:
    return values.astype(np.float64)


def channel_of(name: str, values: NDArray[Any], **more: Any) -> Channel:
    return Channel(name, [in_floats(stretch) for stretch in stretches_of(values)], **more)


def held_rows(columns: Sequence[NDArray[Any]], timed_by: int | None, take: StampTaker) -> Rows:
    """A bundle's `load`, for columns that are in memory."""
    size = columns[0].size
    if timed_by is not None:
        for start in range(0, size, _BLOCK):
            times = in_floats(columns[timed_by][start : start + _BLOCK])
            take(start + np.arange(times.size), times)
    return Rows(size, lambda position, start, stop: in_floats(columns[position][start:stop]))
