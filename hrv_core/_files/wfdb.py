"""WFDB beat annotations with their header.

`wfdb.rdann` needs half a second for a day's record and accepts damaged files, so the annotations are decoded here.
"""

import math
import re

import numpy as np

from hrv_core._base import InputError, Ints, QuestionError, kernel, one_at_a_time
from hrv_core._data import Recording, Understanding

# fmt: off
BEAT_CODES = {
    "N": 1, "L": 2, "R": 3, "a": 4, "V": 5, "F": 6, "J": 7, "A": 8, "S": 9, "E": 10, "j": 11, "/": 12, "Q": 13,
    "B": 25, "?": 30, "!": 31, "e": 34, "n": 35, "f": 38, "r": 41,
}
# fmt: on
_IS_BEAT = np.isin(np.arange(64), list(BEAT_CODES.values()))
_SKIP, _AUX = 59, 63
_DEFAULT_RATE_HZ = 250.0  # what the format means by a header without one
_OWN_RATE = re.compile(rb"\A\x00\x58.\xfc## time resolution: (\d+\.?\d*)", re.DOTALL)
_DETAILS = {
    "Age": re.compile(r"\bage(?:-range)?>?: *(\d[\d.]*(?:-\d+)?)|\A# *(\d+) +[MF?](?:\s|$)", re.IGNORECASE),
    "Sex": re.compile(r"\bsex>?: *([MF])|\A# *(?:-?\d+|\?) +([MF])(?:\s|$)", re.IGNORECASE),
    "NYHA class": re.compile(r"\bNYHA class: *([IV]+(?:-[IV]+)?)"),
}


@kernel
def _decode(words: Ints) -> tuple[Ints, Ints, int]:
    """Each annotation's sample and code, and the position of the end mark, or -1 if there is none."""
    samples, codes = np.empty(words.size, np.int64), np.empty(words.size, np.uint8)
    at = count = sample = 0
    while at < words.size:
        code, value = words[at] >> 10, words[at] & 1023
        if words[at] == 0:
            return samples[:count], codes[:count], at
        if code == _SKIP:
            if at + 2 < words.size:
                sample += ((words[at + 1] ^ 0x8000) - 0x8000) * 0x10000 + words[at + 2]  # signed, high word first
            at += 2
        elif code == _AUX:
            at += ((value & 255) + 1) // 2
        elif code < _SKIP:
            sample += value
            samples[count], codes[count] = sample, code
            count += 1
        at += 1
    return samples[:count], codes[:count], -1


def decode_annotations(name: str, content: bytes) -> tuple[Ints, Ints]:
    """The sample number and the code of every annotation."""
    words = np.frombuffer(content, "<u2", len(content) // 2).astype(np.int32)
    samples, codes, end = _decode(words)
    if end < 0 or len(content) % 2 or words[end:].any():
        raise InputError(f"{name} is not a whole WFDB annotation file: it is cut short or damaged. Get a fresh copy.")
    return samples, codes


def clock_seconds(clock: str) -> float | None:
    """A header's start time. Fields count from the right, so 13:05 is 00:13:05."""
    if not re.fullmatch(r"(\d+:){1,2}\d+(\.\d*)?", clock):
        return None
    from_right = reversed(clock.split(":"))
    return float(sum(float(part) * 60**place for place, part in enumerate(from_right)))


def _read_header(name: str, content: bytes) -> tuple[float, float | None, dict[str, str]]:
    with one_at_a_time:  # wfdb's documented reader takes only a path, and follows URLs
        from wfdb.io.header import parse_header_content, rx_record

    lines, comments = parse_header_content(content.decode("utf-8-sig", "replace"))
    record = rx_record.match(lines[0][:500]) if lines else None
    rate = math.nan
    if record and record["fs"] not in ("", "."):
        rate = float(record["fs"])
    elif record and not record["fs"] and len(lines[0].split()) == 2:  # other text there is a damaged rate
        rate = _DEFAULT_RATE_HZ
    if not record or not 0 < rate < math.inf:
        raise InputError(f"The header of {name} is damaged: its first line gives no sampling rate. Get a fresh copy.")
    details: dict[str, str] = {}
    for comment in comments:
        for key, pattern in _DETAILS.items():
            if match := pattern.search(comment):
                details.setdefault(key, match[match.lastindex or 0].upper())
    return rate, clock_seconds(record["base_time"]), details


def read_wfdb(name: str, annotations: bytes, header: bytes | None, rate_hz: float | None = None) -> Recording:
    """The intervals between successive beats. Annotations that are not beats are passed over."""
    samples, codes = decode_annotations(name, annotations)
    rate, clock_s, details = (0.0, None, {}) if header is None else _read_header(name, header)
    if own_rate := _OWN_RATE.match(annotations):
        rate = float(own_rate[1])
    rate = rate_hz or rate
    if not rate:
        raise QuestionError(f"{name} counts in samples. Add its .hea header, or give the sampling rate.")
    beats = _IS_BEAT[codes]
    steps = np.diff(samples[beats])
    if not steps.size:
        raise InputError(f"{name} holds fewer than two beats. Choose the record's beat annotations instead.")
    if steps.min() < 0:
        raise InputError(f"{name} is damaged: its beats are not in order of time. Get a fresh copy.")
    normal = codes[beats] == BEAT_CODES["N"]
    if clock_s is not None:
        clock_s += float(samples[beats.argmax()]) / rate
    return Recording(
        name,
        steps * 1000 / rate,
        read_as=Understanding("WFDB annotations", unit="samples", from_times=True),
        normal=normal[:-1] & normal[1:],
        rate_hz=rate,
        clock_s=clock_s,
        details=details,
    )
