"""From bursts to beats: the point of each that is timed, and the stretches that have no usable signal."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hrv_core._base import Bools, Floats, Ints
from hrv_core._ecg.candidates import Candidates
from hrv_core._ecg.choosing import FEWEST_BEATS, choose, relative, usual
from hrv_core._ecg.noise import in_noise
from hrv_core._ecg.pieces import Scan

_TURNED = 1.5  # the other side of the complex takes over once it is so many times as large
_EDGE_S = 0.04  # a beat so near to missing samples is cut off
_LOUD, _UNUSUAL = 0.4, 3.0  # a burst's steepness over that of the beats, and over what is usual between them
_LONGEST_S = 7.0  # a longer pause cannot be told from a loose electrode


class Beats(NamedTuple):
    times_s: Floats
    follows: Bools  # whether the signal is usable all the way from the beat before
    is_inverted: bool
    clarity: float  # from 0 to 1, to choose between leads
    sharpness: float  # their median

    @property
    def usable_s(self) -> float:
        return float(np.diff(self.times_s)[self.follows[1:]].sum())


NO_BEATS = Beats(np.empty(0), np.empty(0, bool), False, 0.0, 0.0)


def _sides(bursts: Candidates) -> Ints:
    """0 to time a burst by its highest point, and 1 by its deepest. Each change lengthens or shortens an interval."""
    leaning, times_s = np.log(bursts.heights[bursts.proposed]) @ [-1, 1], bursts.times_s.mean(axis=1)
    running = ndimage.median_filter(leaning, min(101, leaning.size), mode="reflect")
    is_decided = np.abs(running) > np.log(_TURNED)
    last_decided = np.maximum.accumulate(np.where(is_decided, np.arange(running.size), -1))
    at_first = running[is_decided.argmax()] if is_decided.any() else np.median(leaning)
    sides = np.where(last_decided < 0, at_first, running[last_decided]) > 0
    return sides[np.minimum(times_s[bursts.proposed].searchsorted(times_s), sides.size - 1)].astype(np.intp)


def _may_hide_a_beat(bursts: Candidates, times_s: Floats, chosen: Bools) -> Bools:
    """For each interval between the chosen: something in it was passed over that was nearly as steep as a beat."""
    others = np.where(chosen, 0, relative(bursts.steepness, times_s, chosen))
    loudest = np.maximum.reduceat(others, np.flatnonzero(chosen))[:-1]
    ends_s, intervals_s = times_s[chosen][1:], np.diff(times_s[chosen])
    is_unusual = loudest > _UNUSUAL * ndimage.median_filter(loudest, min(101, loudest.size), mode="reflect")
    is_unusual |= intervals_s > 1.6 * usual(intervals_s, ends_s, ends_s)
    return (is_unusual & (loudest > _LOUD)) | (intervals_s > _LONGEST_S)


def judge(found: Scan) -> Beats:
    bursts = found.candidates
    if np.count_nonzero(bursts.proposed) < FEWEST_BEATS:
        return NO_BEATS
    sides = _sides(bursts)
    times_s = np.take_along_axis(bursts.times_s, sides[:, None], axis=1)[:, 0]
    stretch = found.present_s[:, 0].searchsorted(times_s - _EDGE_S) - 1
    is_whole = (stretch >= 0) & (times_s + _EDGE_S < found.present_s[stretch, 1])
    order = np.flatnonzero(is_whole)[times_s[is_whole].argsort(kind="stable")]
    bursts, times_s, stretch, sides = bursts.only(order), times_s[order], stretch[order], sides[order]

    chosen = choose(bursts, times_s)
    if np.count_nonzero(chosen) < FEWEST_BEATS:
        return NO_BEATS
    beats = bursts.only(chosen)
    usable = ~in_noise(beats)
    if not usable.any():
        return NO_BEATS
    follows = np.r_[False, usable[:-1] & (np.diff(stretch[chosen]) == 0) & ~_may_hide_a_beat(bursts, times_s, chosen)]
    is_inverted = bool(sides[chosen][usable].mean() > 0.5)
    clarity = float(beats.likeness[usable].mean())
    sharpness = float(np.median(beats.sharpness[usable]))
    return Beats(times_s[chosen][usable], follows[usable], is_inverted, clarity, sharpness)
