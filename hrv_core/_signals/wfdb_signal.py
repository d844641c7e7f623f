"""A WFDB record's signals, from its header and whichever of its other files are at hand."""

import threading
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hrv_core._base import Floats, InputError, Ints, Source, counted, limits, listed
from hrv_core._ecg import Lead, Signal, is_ecg_name
from hrv_core._signals.codings import CODINGS
from hrv_core._signals.flac import flac_frames
from hrv_core._signals.frames import calibrated, cut_short, frames_in
from hrv_core._signals.wfdb_layout import FLAC, NOTHING, Channel, Layout, read_layout

Find = Callable[[str], Source | None]  # a file by the name that the header gives it, or None if it is not at hand

# The lowest number of so many bits marks a sample as invalid.
_BITS = {80: 8, 508: 8, 310: 10, 311: 10, 212: 12, 16: 16, 61: 16, 160: 16, 516: 16, 24: 24, 524: 24, 32: 32}
_SUMMED = 500_000
_OPEN_SEGMENTS = 2


class _Read(NamedTuple):
    leads: list[Lead]
    doubts: list[str]
    missing: list[str]  # files
    nbytes: int


def _summed(steps: Callable[[int, int], Ints], first: int) -> Callable[[int, int], Ints]:
    """Format 8 stores steps, so a sample depends on all before it. The level is kept at every so many."""
    levels, lock = [first], threading.Lock()

    def read(start: int, stop: int) -> Ints:
        block = start // _SUMMED
        with lock:
            for known in range(len(levels), block + 1):
                levels.append(levels[-1] + int(steps((known - 1) * _SUMMED, known * _SUMMED).sum()))
        return float(levels[block] + int(steps(block * _SUMMED, start).sum())) + steps(start, stop).cumsum()

    return read


def _lead(channel: Channel, rate_hz: float, digits: Callable[[int, int], Ints], size: int) -> Lead:
    """Skew leaves its last samples beyond the file's end."""
    late = channel.skew * channel.per_frame
    invalid = -(1 << (_BITS[channel.format] - 1)) if channel.format in _BITS else None
    if channel.format == 8:
        digits = _summed(digits, channel.first)

    def read(start: int, stop: int) -> Floats:
        found = digits(min(start + late, size), min(stop + late, size))
        values = calibrated(found, channel.baseline, 1 / channel.gain, invalid)
        return values if values.size == stop - start else np.r_[values, np.full(stop - start - values.size, np.nan)]

    return Lead(channel.name, rate_hz * channel.per_frame, size, read, channel.unit)


def _leads_in(file: str, source: Source, layout: Layout, stated: int) -> tuple[list[Lead], int]:
    """With the number of frames that the file holds. `stated` is how many it should, or 0."""
    channels = layout.channels_in(file)
    first = channels[0]
    if first.format in FLAC:
        frames, counts = flac_frames(file, source, first.offset, len(channels)), [1] * len(channels)
        held = frames.total // first.per_frame
    else:
        counts = [channel.per_frame for channel in channels]
        frames = frames_in(file, source, CODINGS[first.format], first.offset, sum(counts))
        held = frames.total
    leads, used = [], min(held, stated or held)
    for channel, count, at in zip(channels, counts, accumulate(counts, initial=0), strict=False):
        size = used * channel.per_frame
        leads.append(_lead(channel, layout.about.rate_hz, partial(frames.channel, at, count), size))
    return leads, held


def _check_alike(name: str, channels: list[Channel]) -> None:
    kinds = {(each.format, each.per_frame if each.format in FLAC else 0) for each in channels}
    if len(kinds) > 1:
        raise InputError(f"The header of {name} is damaged: it gives one file several formats. Get a fresh copy.")


def _read_one(name: str, layout: Layout, find: Find, stated: int) -> _Read:
    """A record that has no segments."""
    leads, doubts, missing, nbytes = dict[str, Lead](), [], [], 0
    for file in layout.files:
        _check_alike(name, layout.channels_in(file))
        if (source := find(file)) is None:
            missing.append(file)
            continue
        limits.check_signal_size(name, nbytes := nbytes + source.size)
        found, held = _leads_in(file, source, layout, stated)
        leads |= {lead.name: lead for lead in found}
        if held < stated:
            doubts.append(cut_short(held / layout.about.rate_hz, stated / layout.about.rate_hz))
        elif held > 1.01 * stated > 0:
            doubts.append(f"The signal file is {held / stated - 1:.0%} longer than its header says. That is left out.")
    return _Read([leads[each.name] for each in layout.channels if each.name in leads], doubts, missing, nbytes)


class _Run(NamedTuple):
    """A lead's samples in one segment."""

    segment: int
    start_s: float
    size: int


def _joined(like: Lead, runs: list[_Run], lead_in: Callable[[int, str], Lead]) -> Lead:
    name, starts = like.name, list(accumulate((run.size for run in runs), initial=0))
    resumes, end = [], 0
    for run, stored in zip(runs, starts, strict=False):
        if (place := round(run.start_s * like.rate_hz)) > end:
            resumes.append((stored, place))
        end = max(place, end) + run.size

    def read(start: int, stop: int) -> Floats:
        parts: list[Floats] = [np.zeros(0)]
        for at in range(bisect_right(starts, start) - 1, bisect_right(starts, stop - 1)):
            first, last = max(start, starts[at]), min(stop, starts[at + 1])
            parts.append(lead_in(runs[at].segment, name).read(first - starts[at], last - starts[at]))
        return np.concatenate(parts)

    return Lead(name, like.rate_hz, starts[-1], read, like.unit, tuple(resumes))


def _read_segments(name: str, layout: Layout, find: Find) -> _Read:
    """Only a few segments are open at a time, since one that is compressed holds memory."""

    @lru_cache(_OPEN_SEGMENTS)
    def opened(position: int) -> _Read:
        record, frames = layout.segments[position]
        if (header := find(f"{record}.hea")) is None:
            return _Read([], [], [f"{record}.hea"], 0)
        limits.check_file_size(f"{record}.hea", header.size)
        own = read_layout(record, header.read(0, header.size))
        return _read_one(record, replace(own, about=layout.about), find, frames)

    def lead_in(position: int, lead_name: str) -> Lead:
        for lead in opened(position).leads:
            if lead.name == lead_name:
                return lead
        raise InputError(f"{name} changed while it was read. Load it again.")

    likes, runs = dict[str, Lead](), dict[str, list[_Run]]()
    missing, frame, nbytes, uneven = [], 0, 0, 0
    for position, segment in enumerate(layout.segments):
        if segment.record != NOTHING and segment.frames:  # one of no length only lists the signals
            part = opened(position)
            limits.check_signal_size(name, nbytes := nbytes + part.nbytes)
            missing += part.missing
            uneven += bool(part.doubts)
            for lead in part.leads:
                like = likes.setdefault(lead.name, Lead.of(lead.name, lead.rate_hz, np.zeros(0), unit=lead.unit))
                if lead.size and lead.rate_hz == like.rate_hz:
                    runs.setdefault(lead.name, []).append(_Run(position, frame / layout.about.rate_hz, lead.size))
        if (frame := frame + segment.frames) > 10**13:
            raise InputError(f"The header of {name} is damaged: its segments last for ages. Get a fresh copy.")
    doubts = [f"Not as long as the header says: {counted(uneven, 'segment')}."] if uneven else []
    return _Read([_joined(likes[each], runs[each], lead_in) for each in runs], doubts, missing, nbytes)


def _between(lead: Lead, start_s: float, stop_s: float) -> Lead:
    start, stop = (min(round(time_s * lead.rate_hz), lead.end) for time_s in (start_s, stop_s))
    return Lead(
        lead.name, lead.rate_hz, max(stop - start, 0), lambda a, b: lead.between(start + a, start + b), lead.unit
    )


def read_wfdb_signal(name: str, header: bytes, find: Find, stretch_s: tuple[float, float] | None = None) -> Signal:
    """No sample is read yet. With `stretch_s`, the signal is only that, and needs only its `Layout.byte_range`."""
    layout = read_layout(name, header)
    about = layout.about
    if not layout.segments and not layout.files:
        raise InputError(f"{name} is only a WFDB header. Load it together with its annotation file, such as .atr.")
    read = _read_segments(name, layout, find) if layout.segments else _read_one(name, layout, find, about.frames)
    leads, doubts, missing = read.leads, list(dict.fromkeys(read.doubts)), listed(list(dict.fromkeys(read.missing)))
    if missing and not leads:
        raise InputError(f"{name} is only a WFDB header. Load it together with {missing}, or its annotation file.")
    if missing and not any(is_ecg_name(lead.name) for lead in leads):
        raise InputError(f"{name} is not a whole WFDB record. Load it together with {missing}.")
    if missing:
        doubts.append(f"Read without {missing}, which the header lists.")
    clock_s = about.clock_s
    if stretch_s:
        start_s, stop_s = (layout.frame_at(time_s) / about.rate_hz for time_s in stretch_s)
        leads = [_between(lead, start_s, stop_s) for lead in leads]
        clock_s = None if clock_s is None else clock_s + start_s
    return Signal("WFDB signal", tuple(leads), clock_s, about.details, tuple(doubts))
