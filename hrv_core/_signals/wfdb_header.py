"""A WFDB header's record line, and what its comments say of the subject.

The wfdb package stops reading a rate at its exponent, and takes 3.6e2 for 3.6. So the line is split here.
"""

import math
import re
from dataclasses import dataclass, field

from hrv_core._base import InputError

_DEFAULT_RATE_HZ = 250.0  # what the format means by a header without one
# A record's name with its number of segments, the number of signals, and the rest.
_RECORD_LINE = re.compile(r"[-\w][-\w.+]*(?:/(\d*))?[ \t]+(\d+)(?:[ \t]+(.*))?")
_DECIMAL = re.compile(r"\+?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?", re.ASCII)
_HEXADECIMAL = re.compile(r"\+?0x[\da-f]+\.?[\da-f]*(?:p[-+]?\d{1,2})?", re.ASCII)
_AGE = r"(?>\d{1,3}(?:\.\d*)?(?:-\d{1,3})?)(?![-./]?\d|-[a-z]{3}-)"  # and no date or ID in its place
_DETAILS = {
    "Age": re.compile(rf"\bage(?:-range)?>?: *({_AGE})|\A# *(\d{{1,3}}) +[MF?](?:\s|$)", re.IGNORECASE),
    "Sex": re.compile(r"\bsex>?: *([MF])|\A# *(?:-?\d+|\?) +([MF])(?:\s|$)", re.IGNORECASE),
    "NYHA class": re.compile(r"\bNYHA class: *([IV]+(?:-[IV]+)?)"),
}


@dataclass(frozen=True)
class Header:
    rate_hz: float = 0.0
    duration_s: float = 0.0  # 0: not given
    clock_s: float | None = None
    details: dict[str, str] = field(default_factory=dict)
    frames: int = 0  # 0: not given
    signals: int = 0
    segments: int = 0


def clock_seconds(clock: str) -> float | None:
    """A header's start time. Fields count from the right, so 13:05 is 00:13:05."""
    if not re.fullmatch(r"(\d+:){1,2}\d+(\.\d*)?", clock):
        return None
    from_right = reversed(clock.split(":"))
    return float(sum(float(part) * 60**place for place, part in enumerate(from_right)))


def rate_from(text: str) -> float | None:
    """A positive number, in any way that C writes one."""
    text = text.strip().lower().removesuffix("hz")
    if not re.search(r",\d{3}$", text):  # that could group thousands
        text = text.replace(",", ".")
    if len(text) > 100:
        return None
    if _DECIMAL.fullmatch(text):
        rate = float(text)
    elif _HEXADECIMAL.fullmatch(text):
        rate = float.fromhex(text)
    else:
        return None
    return rate if 1e-9 < rate < 1e12 else None


def _details(comments: list[str]) -> dict[str, str]:
    details: dict[str, str] = {}
    for comment in comments:
        for key, pattern in _DETAILS.items():
            if match := pattern.search(comment):
                details.setdefault(key, match[match.lastindex or 0].upper())
    return details


def header_lines(content: bytes) -> list[str]:
    encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    return [line.strip() for line in content.decode(encoding, "replace").splitlines() if line.strip()]


def read_header(name: str, content: bytes) -> Header:
    """No error quotes it, since a damaged line may be a comment on the patient."""
    lines = header_lines(content)
    first = next((line for line in lines if not line.startswith("#")), "")
    record = _RECORD_LINE.fullmatch(first[:500].partition("#")[0].strip())
    if not record:
        raise InputError(f"The header of {name} is damaged: its first line gives no sampling rate. Get a fresh copy.")
    rates, length, clock = [*(record[3] or "").split(), "", "", ""][:3]
    # A counter's rate and its start may follow, as in 360/720(0). Annotations do not count in those.
    rate = rate_from(re.split(r"[/(]", rates)[0]) if rates else _DEFAULT_RATE_HZ
    if rate is None:
        raise InputError(f"The header of {name} is damaged: its third field is no sampling rate. Get a fresh copy.")
    duration_s = float(length) / rate if length.isdecimal() else 0.0
    comments = [line for line in lines if line.startswith("#")]
    return Header(
        rate,
        duration_s if math.isfinite(duration_s) else 0.0,
        clock_seconds(clock),
        _details(comments),
        frames=int(length) if length.isdecimal() and len(length) < 16 else 0,
        signals=int(record[2]),
        segments=int(record[1] or 0),
    )
