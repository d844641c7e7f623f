"""A column of time stamps, thinned as it is read to those that show its pace and its breaks. A day has too many."""

import numpy as np

from hrv_core._base import Floats, InputError, Ints

_EVERY = 128  # rows, for a stamp that is kept though nothing happens there
_BASELINE = 512  # rows, over which jitter and rounding average out
_MOST_KEPT = 3_000_000


def rough_period(rows: Ints, times: Floats) -> float:
    """From one row to the next, in the stamps' unit. It is zero or less for what does not rise."""
    if rows.size < 2:
        return 0.0
    steps = np.diff(times)
    steps[steps < -np.ptp(times) / 2] = 0  # a counter that has run full
    elapsed = np.r_[0, np.cumsum(steps)]
    stride = max(1, min(rows.size // 8, int(_BASELINE * rows.size / (rows[-1] - rows[0]))))
    starts = np.arange(0, rows.size - stride, 1 + rows.size // 5000)
    return float(np.median((elapsed[starts + stride] - elapsed[starts]) / (rows[starts + stride] - rows[starts])))


def changes(rows: Ints, times: Floats) -> tuple[Ints, Floats]:
    """Where a new stamp begins. The samples of one packet may share theirs."""
    known = np.abs(times) < 1e20
    rows, times = rows[known], times[known]
    is_new = np.diff(times, prepend=np.inf) != 0
    return rows[is_new], times[is_new]


def _odd_steps(rows: Ints, excess: Floats) -> Ints:
    """Those that are too long or too short. `excess` is in samples."""
    odd = np.flatnonzero(np.abs(excess) > 0.55)
    slight = odd[np.abs(excess[odd]) < 1]
    if slight.size > 10:
        apart = np.diff(rows[slight])
        if np.mean(np.abs(apart - np.median(apart)) <= 1) > 0.9:  # rounding recurs evenly, and losses do not
            odd = np.setdiff1d(odd, slight, assume_unique=True)
    most = 8 + int(rows[-1] - rows[0]) // _EVERY
    if odd.size > most and np.mean(excess[odd] < 0) > 0.1:  # jitter goes both ways, and losses do not
        return odd[np.argsort(-np.abs(excess[odd]))[:most]]
    return odd


def _thinned(rows: Ints, times: Floats) -> tuple[Ints, Floats]:
    """The first and the last stay."""
    period = rough_period(rows, times)
    if period > 0:
        paces = np.diff(times) / np.diff(rows)
        if np.median(paces) < period / 2:  # stamped on arrival, a packet in one burst
            opens = np.r_[True, (paces < 0) | (paces > period / 2)]
            rows, times = rows[opens], times[opens]
    kept = np.diff(rows // _EVERY, prepend=-1) > 0
    kept[-1] = True
    if period > 0:
        odd = _odd_steps(rows, np.diff(times) / period - np.diff(rows))
        kept[odd] = kept[odd + 1] = True
    return rows[kept], times[kept]


class Stamps:
    """`modulus` is where a counter is known to start again."""

    def __init__(self, name: str, modulus: float | None = None) -> None:
        self._name, self._modulus = name, modulus
        self._rows: list[Ints] = []
        self._times: list[Floats] = []
        self._last: tuple[Ints, Floats] = np.zeros(0, np.intp), np.zeros(0)
        self._count = 0

    def add(self, rows: Ints, times: Floats) -> None:
        """These rows follow those before. A row without a stamp has NaN."""
        known = self._last[0].size
        rows, times = changes(np.r_[self._last[0], rows], np.r_[self._last[1], times])
        if rows.size == known:
            return
        if self._modulus:
            times = times[0] + np.r_[0, np.cumsum(np.diff(times) % self._modulus)]
        self._last = rows[-1:], times[-1:]
        rows, times = _thinned(rows, times)
        self._rows.append(rows[known:])
        self._times.append(times[known:])
        self._count += rows.size
        if self._count > _MOST_KEPT:
            raise InputError(f"{self._name} has too many breaks in its time stamps. Split it into shorter recordings.")

    def kept(self) -> tuple[Ints, Floats]:
        return np.concatenate([np.zeros(0, np.intp), *self._rows]), np.concatenate([np.zeros(0), *self._times])
