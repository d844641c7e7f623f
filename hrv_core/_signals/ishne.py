"""ISHNE Holter files: the ECG, and the annotations, which have the same header. The name and ID are never read."""

import struct
from functools import partial
from typing import NamedTuple

import numpy as np

from hrv_core._base import Floats, InputError, Source, counted, limits
from hrv_core._ecg import Lead, Signal
from hrv_core._signals.codings import CODINGS
from hrv_core._signals.frames import Frames, calibrated, distinct_names, frames_in
from hrv_core._signals.marks import Marks
from hrv_core._signals.subject import clock_of, details_of

_HEADER_BYTES = 522
_MOST_LEADS = 12
_LEADS = dict(enumerate(("X", "Y", "Z", "I", "II", "III", "aVR", "aVL", "aVF"), 2))
_LEADS |= dict(enumerate(("V1", "V2", "V3", "V4", "V5", "V6", "ES", "AS", "AI"), 11))
_LEAD_FAULT = -32768
_ANNOTATION = np.dtype([("label", "u1"), ("own", "u1"), ("step", "<u2")])
_BEATS = list(b"NVSBPFU")
_NO_BEATS = list(b"CX!")  # a calibration pulse, an artefact, and a wait that one step cannot hold


class _Header(NamedTuple):
    start: int  # of what follows it
    stated: int  # samples, of one lead or of all
    leads: int
    kinds: tuple[int, ...]
    steps_nv: tuple[int, ...]
    rate_hz: float
    clock_s: float | None
    details: dict[str, str]


def is_ishne(head: bytes) -> bool:
    return head.startswith(b"ISHNE1.")


def is_ishne_annotations(head: bytes) -> bool:
    return head.startswith(b"ANN  1.")


def _damaged(name: str, cause: str) -> InputError:
    return InputError(f"{name} is an ISHNE file that is damaged: {cause}. Export it again.")


def _header(name: str, source: Source, given_hz: float | None) -> _Header:
    head = source.read(0, _HEADER_BYTES)
    if len(head) < _HEADER_BYTES:
        raise _damaged(name, "it ends within its header")
    comment_bytes, stated, _, start = struct.unpack_from("<iIii", head, 10)
    starts = [each for each in (start, _HEADER_BYTES + comment_bytes) if _HEADER_BYTES <= each <= source.size]
    if not starts:
        raise _damaged(name, "it ends before its data begin")
    start = starts[-1] if start == _HEADER_BYTES else starts[0]  # an offset of 522 may have left out the comment
    sex, _, *dates, leads = struct.unpack_from("<15h", head, 128)
    born, recorded, time = dates[0:3], dates[3:6], dates[9:12]
    (rate_hz,) = struct.unpack_from("<h", head, 272)
    if rate_hz <= 0 and not given_hz:
        raise _damaged(name, "its header gives no sampling rate")
    return _Header(
        start,
        stated,
        leads,
        struct.unpack_from("<12h", head, 158),
        struct.unpack_from("<12h", head, 206),
        given_hz or float(rate_hz),
        clock_of(*time) if any(time) or min(recorded) > 0 else None,
        details_of({1: "M", 2: "F"}.get(sex, ""), born, recorded),
    )


def _samples(frames: Frames, at: int, step_mv: float, start: int, stop: int) -> Floats:
    return calibrated(frames.channel(at, 1, start, stop), 0, step_mv, _LEAD_FAULT)


def read_ishne(name: str, source: Source, rate_hz: float | None = None) -> Signal:
    """The file's size tells its length, since writers disagree on what the header's count is of."""
    header = _header(name, source, rate_hz)
    if not 0 < header.leads <= _MOST_LEADS:
        raise _damaged(name, f"its header does not give 1 to {_MOST_LEADS} leads")
    frames = frames_in(name, source, CODINGS[16], header.start, header.leads)
    names = distinct_names(_LEADS.get(header.kinds[at], f"Lead {at + 1}") for at in range(header.leads))
    leads = []
    for at, (lead, step_nv) in enumerate(zip(names, header.steps_nv, strict=False)):
        step, unit = (step_nv / 1e6, "mV") if step_nv > 0 else (1, "")
        leads.append(Lead(lead, header.rate_hz, frames.total, partial(_samples, frames, at, step), unit))
    doubts = []
    if header.stated // header.leads > frames.total + header.rate_hz:
        doubts.append("The signal is shorter than its header says. It may have been cut short.")
    return Signal("ISHNE", tuple(leads), header.clock_s, header.details, tuple(doubts))


def ishne_marks(name: str, source: Source, rate_hz: float | None = None) -> Marks:
    """After the first sample's number come a label and a step for each annotation."""
    limits.check_file_size(name, source.size)
    header = _header(name, source, rate_hz)
    content = source.read(header.start, source.size)
    rows = np.frombuffer(content[4:], _ANNOTATION, max(len(content) - 4, 0) // 4)
    limits.check_intervals(name, rows.size - 1)
    rows = rows[(rows["label"] > 0) | (rows["step"] > 0)]  # padding
    labels, samples = rows["label"], int.from_bytes(content[:4], "little") + rows["step"].cumsum(dtype=np.int64)
    is_beat = ~np.isin(labels, _NO_BEATS)
    unknown = np.count_nonzero(is_beat & ~np.isin(labels, _BEATS))
    if unknown > labels.size / 2:
        raise _damaged(name, "its labels are not those of beats")
    doubts = [f"Taken for not normal: {counted(int(unknown), 'beat')} with an unknown label."] if unknown else []
    if len(content) % 4:
        doubts.append("The file ends within an annotation. It may have been cut short.")
    at = np.flatnonzero(is_beat)
    return Marks(
        "ISHNE annotations",
        samples[at] / header.rate_hz,
        labels[at] == ord("N"),
        np.diff(at) == 1,
        header.clock_s,
        header.details,
        header.rate_hz,
        tuple(doubts),
    )
