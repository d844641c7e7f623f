"""Channels that take turns in a file. A *frame* is one turn of each, and is what EDF calls a record."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from hrv_core._base import Floats, InputError, Ints, Source
from hrv_core._signals.codings import Coding

_AT_ONCE = 500_000  # samples of all channels
_WIDE = 16_000  # of a frame with more samples, only the channel's own are read


class Frames(NamedTuple):
    total: int
    width: int  # the samples in one
    read: Callable[[int, int], Ints]  # of all channels, as they are stored, from a start to a stop

    def channel(self, at: int, count: int, start: int, stop: int) -> Ints:
        """From a start to a stop within the channel that has `count` samples of each frame, from position `at`."""
        if stop <= start:
            return np.zeros(0, np.int16)
        first, last = start // count, -(-stop // count)
        parts = []
        if self.width > _WIDE:
            for frame in range(first, last):
                shift = frame * (self.width - count) + at
                parts.append(self.read(shift + max(start, frame * count), shift + min(stop, (frame + 1) * count)))
            return np.concatenate(parts)
        step = _AT_ONCE // self.width
        for frame in range(first, last, step):
            block = self.read(frame * self.width, min(frame + step, last) * self.width)
            parts.append(block.reshape(-1, self.width)[:, at : at + count].flatten())
        return np.concatenate(parts)[start - first * count : stop - first * count]


def frames_in(name: str, source: Source, coding: Coding, offset: int, width: int) -> Frames:
    """The whole frames that follow `offset`."""

    def read(start: int, stop: int) -> Ints:
        first, last = start // coding.samples, -(-stop // coding.samples)
        skipped, size = start - first * coding.samples, (last - first) * coding.nbytes
        content = source.read(offset + first * coding.nbytes, size)
        if len(content) < coding.bytes_of(skipped + stop - start):
            raise InputError(f"{name} ended while it was read. Get a fresh copy.")
        return coding.decode(content.ljust(size, b"\0"))[skipped : skipped + stop - start]

    return Frames(max(source.size - offset, 0) * coding.samples // coding.nbytes // width, width, read)


def calibrated(digits: Ints, zero: float, step: float, invalid: int | None = None) -> Floats:
    """In the channel's unit, of which one digit is `step`."""
    values = digits.astype(np.float64)
    values -= zero
    values *= step
    if invalid is not None:
        values[digits == invalid] = np.nan
    return values


def distinct_names(names: Iterable[str]) -> list[str]:
    """A channel is chosen by its name, and many files call two of them ECG."""
    seen = Counter[str]()
    distinct = []
    for position, written in enumerate(names, 1):
        name = "".join(filter(str.isprintable, written)).strip()[:80] or f"Signal {position}"
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct


def cut_short(held_s: float, stated_s: float) -> str:
    """The doubt about a file that holds less than its header says."""
    size, unit = (3600, "h") if held_s >= 7200 else (60, "min") if held_s >= 120 else (1, "s")
    return f"The signal ends after {held_s / size:.5g} {unit}, though its header says {stated_s / size:.5g} {unit}."
