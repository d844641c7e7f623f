"""A table of sensors with different rates, in which each has its own column of times beside it."""

from dataclasses import replace
from itertools import pairwise

from hrv_core._signals.tabular.bundle import Bundle, Rows, StampTaker

_SAME_RATE = 0.02


def _part(bundle: Bundle, first: int, stop: int) -> Bundle:
    def load(timed_by: int | None, take: StampTaker) -> Rows:
        rows = bundle.load(None if timed_by is None else first + timed_by, take)
        return Rows(rows.size, lambda position, start, stop: rows.read(first + position, start, stop))

    return replace(bundle, channels=bundle.channels[first:stop], load=load)


def by_own_clocks(bundle: Bundle) -> list[Bundle]:
    """One for each sensor, or itself if one clock suits all. Times stand all before their samples, or all after."""
    if bundle.clock is None:
        return [bundle]
    is_time = {at: not each.is_sampled for at, each in enumerate(bundle.channels) if each.is_sampled or each.pace[0]}
    positions = list(is_time)
    opening = is_time[positions[0]]
    firsts = [at for before, at in pairwise(positions) if is_time[at] == opening != is_time[before]]
    parts = [_part(bundle, first, stop) for first, stop in pairwise([0, *firsts, len(bundle.channels)])]
    periods_s = [part.clock.period_s for part in parts if part.leads and part.clock]
    if all(abs(period_s / bundle.clock.period_s - 1) < _SAME_RATE for period_s in periods_s):
        return [bundle]
    return [part for part in parts if part.leads]
