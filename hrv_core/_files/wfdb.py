"""WFDB beat annotations with their header.

`wfdb.rdann` needs half a second for a day's record and accepts damaged files, so the annotations are decoded here.
"""

import re

import numpy as np

from hrv_core._base import Bools, InputError, Ints, QuestionError, kernel, listed, number
from hrv_core._data import Recording, Understanding
from hrv_core._files.wfdb_channels import merge_channels
from hrv_core._intervals import BEAT_CODES
from hrv_core._signals import Header, rate_from, read_header

__all__ = ["ANNOTATIONS", "BEAT_CODES", "NoBeatsError", "decode_annotations", "read_wfdb"]

# The usual extensions, from those that people have reviewed to those of detectors.
ANNOTATIONS = (".atr", ".ecg", ".ann", ".man", ".qrsc", ".qrs", ".ari", ".wqrs", ".gqrs", ".sqrs", ".apn", ".st")

_NOTE, _SKIP, _CHANNEL, _AUX = 22, 59, 62, 63
_FREE_CODES = (15, 17, *range(42, 50))  # a file may define these for itself
_OTHER_MARKS = {
    "rhythm changes": (28, 32, 33),
    "ST and T changes": (18, 19),
    "marks of waves": (20, 21, 24, 27, 29, 39, 40),
    "notes such as sleep stages or events": (_NOTE,),
    "measurements": (23,),
    "marks of signal quality": (14, 16),
}
_SLOWEST_S = 3.0  # a median interval of 20 beats a minute
_FASTEST_S = 0.04
_OWN_RATE = "## time resolution:"
_OWN_BEAT = re.compile(r"(\d{2}) \S+ (?!.*\b(?:no|non|not|missed)\b).*\b(?:beat|contraction)\b", re.IGNORECASE)


class NoBeatsError(InputError):
    """A whole annotation file, but of something else. `holds` says of what."""

    def __init__(self, name: str, holds: str) -> None:
        super().__init__(f"{name} holds {holds}. Choose the record's beat annotations instead, such as .qrs.")
        self.holds = holds


@kernel
def _decode(words: Ints) -> tuple[Ints, Ints, Ints, Ints, int]:
    """Each annotation's sample, code, channel and the position of its text; and that of the end mark, or -1."""
    samples, codes = np.empty(words.size, np.int64), np.empty(words.size, np.uint8)
    channels, texts = np.empty(words.size, np.int16), np.zeros(words.size, np.int32)
    at = count = sample = channel = 0
    end = -1
    while at < words.size:
        code, value = words[at] >> 10, words[at] & 1023
        if words[at] == 0:
            end = at
            break
        if code == _SKIP:
            if at + 2 < words.size:
                sample += ((words[at + 1] ^ 0x8000) - 0x8000) * 0x10000 + words[at + 2]  # signed, high word first
            at += 2
        elif code == _AUX:
            if count:
                texts[count - 1] = at
            at += ((value & 255) + 1) // 2
        elif code == _CHANNEL:  # of the annotation before it, and of all that follow
            channel = value & 255
            if count:
                channels[count - 1] = channel
        elif code < _SKIP:
            sample += value
            samples[count], codes[count], channels[count] = sample, code, channel
            count += 1
        at += 1
    return samples[:count], codes[:count], channels[:count], texts[:count], end


def _annotations(name: str, content: bytes) -> tuple[Ints, Ints, Ints, list[str]]:
    """Samples, codes and channels, and the notes at sample 0, in which a file describes itself."""
    words = np.frombuffer(content, "<u2", len(content) // 2).astype(np.int32)
    samples, codes, channels, texts, end = _decode(words)
    if end < 0 or len(content) % 2 or words[end:].any():
        raise InputError(f"{name} is not a whole WFDB annotation file: it is cut short or damaged. Get a fresh copy.")
    starts = 2 * texts[(samples == 0) & (codes == _NOTE) & (texts > 0)][:200] + 2
    notes = [content[start : start + content[start - 2]].decode("latin-1").rstrip("\0") for start in starts.tolist()]
    return samples, codes, channels, notes


def decode_annotations(name: str, content: bytes) -> tuple[Ints, Ints]:
    """The sample number and the code of every annotation."""
    return _annotations(name, content)[:2]


def _own_rate(name: str, notes: list[str]) -> float | None:
    for note in notes:
        if note.startswith(_OWN_RATE):
            written = "".join(note.removeprefix(_OWN_RATE).split()[:1])
            if not (rate := rate_from(written)) and written.strip("0."):  # 0 leaves it to the header
                raise InputError(f"{name} is damaged: {written[:30]!r} is no time resolution. Get a fresh copy.")
            return rate
    return None


def _are_beats(codes: Ints, notes: list[str]) -> Bools:
    is_beat = np.zeros(64, bool)
    is_beat[list(BEAT_CODES.values())] = True
    for note in notes:
        if (defined := _OWN_BEAT.match(note)) and int(defined[1]) in _FREE_CODES:
            is_beat[int(defined[1])] = True
    return is_beat.take(codes)


def _other_marks(samples: Ints, codes: Ints) -> str:
    codes = codes[(samples > 0) | (codes != _NOTE)]
    kinds = [kind for kind, of_kind in _OTHER_MARKS.items() if np.isin(codes, of_kind).any()]
    return f"{listed(kinds, 6)}, not beats" if kinds else "fewer than two beats"


def _in_order(samples: Ints, channels: Ints) -> bool:
    """Some files list one channel after another."""
    if (np.diff(samples) >= 0).all():
        return True
    order = np.argsort(channels, kind="stable")
    return bool(((np.diff(samples[order]) >= 0) | (np.diff(channels[order]) > 0)).all())


def _doubts_of_rate(name: str, steps: Ints, rate_hz: float) -> tuple[str, ...]:
    """Labels of epochs are refused. They borrow the codes of beats: apnea-ecg writes N for a minute without apnoea."""
    if np.mean((steps >= _FASTEST_S * rate_hz) & (steps <= _SLOWEST_S * rate_hz)) > 0.5:  # quicker than the median
        return ()
    usual = np.median(steps)
    usual_s = float(usual / rate_hz)
    if usual_s < _FASTEST_S:
        return (f"At {rate_hz:g} Hz this is {number(60 / usual_s)} beats a minute, which no heart does.",)
    if usual_s <= _SLOWEST_S:
        return ()
    if np.mean(steps == usual) > 0.5:
        raise NoBeatsError(name, f"a label every {number(usual_s)} s, not beats")
    raise NoBeatsError(name, f"marks about {number(usual_s)} s apart at {rate_hz:g} Hz, too few to be every beat")


def read_wfdb(name: str, annotations: bytes, header: bytes | None, rate_hz: float | None = None) -> Recording:
    """The intervals between successive beats. Annotations that are not beats are passed over."""
    samples, codes, channels, notes = _annotations(name, annotations)
    about = Header() if header is None else read_header(name, header)
    marks = _are_beats(codes, notes)
    if np.count_nonzero(marks) < 2:
        raise NoBeatsError(name, _other_marks(samples, codes))
    samples, codes, channels = samples[marks], codes[marks], channels[marks]
    if not _in_order(samples, channels):
        raise InputError(f"{name} is damaged: its beats are not in order of time. Get a fresh copy.")
    rate = rate_hz or _own_rate(name, notes) or about.rate_hz
    if not rate:
        steps = np.diff(samples)
        if steps.size > 2 and steps.min() == steps.max() >= 3000:
            raise NoBeatsError(name, f"a label every {steps[0]:,} samples, not beats")
        raise QuestionError(f"{name} counts in samples. Add its .hea header, or give the sampling rate.")

    beats = merge_channels(samples, channels, codes == BEAT_CODES["N"], rate)
    steps = np.diff(beats.samples)
    if not steps.size:
        raise NoBeatsError(name, "fewer than two beats")
    doubts = beats.doubts + _doubts_of_rate(name, steps, rate)
    return Recording(
        name,
        steps * 1000 / rate,
        read_as=Understanding("WFDB annotations", unit="samples", from_times=True, doubts=doubts),
        normal=beats.normal[:-1] & beats.normal[1:],
        rate_hz=rate,
        clock_s=None if about.clock_s is None else about.clock_s + float(beats.samples[0]) / rate,
        details=about.details,
        first_beat_s=float(beats.samples[0]) / rate,
    )
