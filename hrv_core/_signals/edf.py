"""EDF and BDF: the channels, the gaps between the records of EDF+D, and beats among the annotations."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from hrv_core._base import Floats, InputError, Ints, Source, counted, limits
from hrv_core._ecg import Lead, Signal
from hrv_core._signals.codings import BYTES, CODINGS
from hrv_core._signals.edf_header import Channel, Header, read_edf_header
from hrv_core._signals.edf_labels import NORMAL, UNLABELLED, could_be_all, kind_of_beat
from hrv_core._signals.frames import Frames, calibrated, cut_short, frames_in
from hrv_core._signals.marks import Marks

_TEXT_AT_ONCE = 1_000_000
_JITTER_S = 0.005, 0.05  # the least and the most allowed for, of time stamps that are rounded or follow another clock
_ONSET = rb"([-+]\d{1,10}(?:\.\d{0,20})?)"
_STAMP = re.compile(_ONSET + rb"[\x14\x15]")
_ANNOTATION = re.compile(_ONSET + rb"(?:\x15[\d.]{0,30})?\x14\x14?([^\0\x14][^\0]{0,1000})")
_FASTEST_S, _SLOWEST_S = 0.04, 3.0


def _frames(name: str, source: Source, header: Header) -> Frames:
    """The file's size tells their number, since a recorder that stops early leaves a wrong one in the header."""
    return frames_in(name, source, CODINGS[8 * header.sample_bytes], header.size, header.width)


def _texts(name: str, source: Source, header: Header, channel: Channel) -> Iterator[list[bytes]]:
    """An annotation channel's bytes in each record, for many records at a time."""
    frames = frames_in(name, source, BYTES, header.size, header.width * header.sample_bytes)
    at, size = channel.at * header.sample_bytes, channel.per_record * header.sample_bytes
    limits.check_file_size(f"A record of {name}", size)
    step = max(_TEXT_AT_ONCE // size, 1)
    for first in range(0, frames.total, step):
        text = frames.channel(at, size, first * size, min(first + step, frames.total) * size)
        yield text.view(f"S{size}").tolist()


def _text_channels(header: Header) -> list[Channel]:
    return [channel for channel in header.channels if channel.is_text and channel.per_record]


def _onsets(name: str, source: Source, header: Header) -> Floats:
    """Of each record of EDF+D, or else of the first, in seconds from the header's time. NaN if it has none."""
    parts = [np.zeros(0)]
    for channel in _text_channels(header)[:1]:
        for texts in _texts(name, source, header, channel):
            stamps = (_STAMP.match(text) for text in texts)
            parts.append(np.array([float(stamp[1]) if stamp else np.nan for stamp in stamps]))
            if not header.format.endswith("+D"):
                return parts[-1][:1]
    return np.concatenate(parts)


def _first(onsets_s: Floats) -> float:
    return float(np.nan_to_num(onsets_s[:1]).sum())


def _breaks(onsets_s: Floats, record_s: float) -> tuple[Ints, Floats, int]:
    """The records that follow a gap, their times from the first sample, and how often the stamps go back."""
    onsets_s = np.r_[0, onsets_s[1:] - _first(onsets_s)]
    known = np.flatnonzero(~np.isnan(onsets_s))
    late_s = onsets_s[known] - known * record_s
    steps_s = np.diff(late_s)
    jitter_s = np.clip(2 * np.quantile(np.abs(np.r_[0, steps_s]), 0.95, method="lower"), *_JITTER_S)
    goes_back = steps_s < -max(jitter_s, record_s / 2)
    is_break = goes_back | (steps_s > jitter_s)
    records = known[1:][is_break]
    # Where the clock was set back, the time that is lost is not known.
    lost_s = np.where(goes_back, 1.0, steps_s).cumsum()[is_break]
    return records, records * record_s + lost_s, int(goes_back.sum())


def _samples(frames: Frames, channel: Channel, start: int, stop: int) -> Floats:
    return calibrated(frames.channel(channel.at, channel.per_record, start, stop), channel.zero, channel.step)


def _lead(frames: Frames, channel: Channel, record_s: float, records: Ints, times_s: Floats) -> Lead:
    rate_hz = float(f"{channel.per_record / record_s:.12g}")  # 25 in 0.1 s are exactly 250 a second
    stored = records * channel.per_record
    skipped = np.maximum.accumulate(np.clip(np.rint(times_s * rate_hz) - stored, 0, 1e15)).astype(np.int64)
    is_gap = np.diff(skipped, prepend=0) > 0
    resumes = tuple(zip(stored[is_gap].tolist(), (stored + skipped)[is_gap].tolist(), strict=True))
    size = frames.total * channel.per_record
    return Lead(channel.name, rate_hz, size, partial(_samples, frames, channel), channel.unit, resumes)


def read_edf(name: str, source: Source) -> Signal:
    header = read_edf_header(name, source)
    frames = _frames(name, source, header)
    if not frames.total:
        raise InputError(f"{name} ends before its first whole record of samples. Export it again.")
    channels = [channel for channel in header.channels if channel.per_record and not channel.is_text]
    onsets_s = _onsets(name, source, header)
    # Records of no length hold one value for each event, such as an interval for each beat.
    record_s = header.record_s or 1.0
    records, times_s, set_back = _breaks(onsets_s if header.record_s and channels else onsets_s[:1], record_s)
    if records.size > 100 and frames.total * record_s < 2 * records.size:
        raise InputError(f"{name} has a gap every second or two by its records' time stamps, too often to find beats.")
    doubts = []
    if frames.total < header.records:
        doubts.append(cut_short(frames.total * record_s, header.records * record_s))
    if set_back:
        doubts.append(f"The records' time stamps go back {counted(set_back, 'time')}. Each is taken for a gap.")
    if header.format.endswith("+D") and np.isnan(onsets_s).all():
        doubts.append("The file may have gaps, but its records have no time stamps to show them.")
    leads = tuple(_lead(frames, channel, record_s, records, times_s) for channel in channels)
    clock_s = None if header.clock_s is None else header.clock_s + _first(onsets_s)
    return Signal(header.format, leads, clock_s, header.details, tuple(doubts))


def _marked(name: str, source: Source, header: Header) -> tuple[Floats, Ints]:
    """The time and the kind of each annotation that names a beat. Other texts may name the patient, and are dropped."""
    times_s, kinds = [], []
    for channel in _text_channels(header):
        for texts in _texts(name, source, header, channel):
            for onset, words in _ANNOTATION.findall(b"\0".join(texts)):
                if kind := max(map(kind_of_beat, words.split(b"\x14"))):
                    times_s.append(float(onset))
                    kinds.append(kind)
            limits.check_intervals(name, len(kinds) - 1)
    order = np.argsort(times_s, kind="stable")
    return np.array(times_s)[order], np.array(kinds, int)[order]


def edf_marks(name: str, source: Source, signal: Signal) -> Marks | None:
    """None unless they could be every beat of most of the signal: R is a stage of sleep too."""
    header = read_edf_header(name, source)
    times_s, kinds = _marked(name, source, header)
    steps_s = np.diff(times_s)
    is_pulse = (steps_s >= _FASTEST_S) & (steps_s <= _SLOWEST_S)
    lead = max(signal.leads, key=lambda lead: lead.rate_hz, default=None)
    if steps_s.size < 2 or is_pulse.sum() <= (steps_s >= _FASTEST_S).sum() / 2:
        return None
    if lead and (steps_s[is_pulse].sum() < lead.size / lead.rate_hz / 2 or not could_be_all(kinds)):
        return None
    times_s = times_s - _first(_onsets(name, source, header))
    stretch = np.searchsorted(lead.stretches[:, 0] / lead.rate_hz, times_s, "right") if lead else np.zeros(kinds.size)
    normal = None if (kinds == UNLABELLED).all() else kinds <= NORMAL
    follows = np.diff(np.maximum(stretch, 1)) == 0
    return Marks(
        f"{signal.format} annotations", times_s, normal, follows, signal.clock_s, signal.details, None, signal.doubts
    )
