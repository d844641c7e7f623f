"""The header of EDF and BDF. No error quotes it, since a damaged one may have the patient's name anywhere."""

import re
from typing import NamedTuple

from hrv_core._base import InputError, Source
from hrv_core._signals.frames import distinct_names
from hrv_core._signals.subject import clock_of, details_of

_BLOCK = 256  # bytes of the header, and then again for each channel
_FIELDS = dict(label=16, sensor=80, unit=8, low=8, high=8, lowest=8, highest=8, filters=80, count=8)
_START = re.compile(rb"\d\d\.\d\d\.\d{4}\.\d\d\.\d{3}")  # the date, the time, and the header's size
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?", re.ASCII | re.IGNORECASE)
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_DATE = re.compile(rf"(\d\d)-({'|'.join(_MONTHS)})-(\d{{4}})")


class Channel(NamedTuple):
    name: str
    unit: str
    at: int  # its first sample in a record
    per_record: int
    zero: float
    step: float
    is_text: bool  # annotations


class Header(NamedTuple):
    format: str
    size: int
    sample_bytes: int
    records: int  # as stated: -1 or 0 if the recorder never said
    record_s: float
    channels: tuple[Channel, ...]
    clock_s: float | None
    details: dict[str, str]

    @property
    def width(self) -> int:
        return sum(channel.per_record for channel in self.channels)


def is_edf(head: bytes) -> bool:
    """Also if it is damaged or cut short, or the readers of text would show the patient's name as a heading."""
    has_version = head.startswith(b"0       ")
    if head.startswith(b"\xffBIOSEMI") or (re.match(rb"0[ \0]{7}", head) and _START.match(head, 168)):
        return True
    if re.search(rb"[\r\n]", head[: 2 * _BLOCK]):  # Movesense gives its tables such a header as their title
        return False
    has_words = re.search(rb"[A-DF-Za-df-z\0]|^ {80}", head[8:88])
    return bool(_START.search(head, 0, 2 * _BLOCK) or (has_version and has_words))


def _text(field: bytes) -> str:
    field = field.replace(b"\0", b" ").strip()
    try:
        return field.decode()
    except UnicodeDecodeError:
        return field.decode("latin-1")


def _number(field: bytes) -> float | None:
    text = _text(field).replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) else None


def _whole(field: bytes) -> int | None:
    number = _number(field)
    return int(number) if number is not None and number.is_integer() and abs(number) < 1e8 else None


def _date(word: str) -> tuple[int, ...]:
    match = _DATE.fullmatch(word)
    return (int(match[1]), _MONTHS.index(match[2]) + 1, int(match[3])) if match else ()


def _details(head: bytes) -> dict[str, str]:
    """EDF+ writes a code, the sex, the date of birth and the name; and then "Startdate" and that."""
    _, sex, born = [*_text(head[8:88]).upper().split(), "", "", ""][:3]
    _, recorded = [*_text(head[88:168]).upper().split(), "", ""][:2]
    return details_of(sex, _date(born), _date(recorded)) if born == "X" or _date(born) else {}


def _clock(head: bytes) -> float | None:
    time = re.fullmatch(rb" ?(\d\d?)\D ?(\d\d?)\D ?(\d\d?) *", head[176:184])
    is_blanked = head[168:184] == b"01.01.8500.00.00"
    return clock_of(*map(int, time.groups())) if time and not is_blanked else None


def _calibration(fields: dict[str, bytes]) -> tuple[float, float] | None:
    """The digit that means 0, and what one digit means."""
    low, high, lowest, highest = (_number(fields[key]) for key in ("low", "high", "lowest", "highest"))
    if low is None or high is None or lowest is None or highest is None or low == high or lowest == highest:
        return None
    step = (high - low) / (highest - lowest)
    return (lowest - low / step, step) if 1e-20 < abs(step) < 1e20 and abs(low) + abs(lowest) < 1e20 else None


def _channels(block: bytes, total: int) -> list[Channel] | None:
    rows, start = [dict[str, bytes]() for _ in range(total)], 0
    for key, size in _FIELDS.items():
        for row in rows:
            row[key], start = block[start : start + size], start + size
    channels, at = [], 0
    for row, name in zip(rows, distinct_names(_text(row["label"]) for row in rows), strict=True):
        if (count := _whole(row["count"])) is None or count < 0:
            return None
        calibration = _calibration(row)
        zero, step = calibration or (0, 1)  # beats can be found without one
        is_text = name.lower().startswith(("edf annotations", "bdf annotations"))
        channels.append(Channel(name, _text(row["unit"]) if calibration else "", at, count, zero, step, is_text))
        at += count
    return channels if at else None


def read_edf_header(name: str, source: Source) -> Header:
    head = source.read(0, _BLOCK)
    kind = "BDF" if head.startswith(b"\xff") or head[1:8] == b"BIOSEMI" else "EDF"

    def damaged(cause: str) -> InputError:
        return InputError(f"{name} is {'a' if kind == 'BDF' else 'an'} {kind} file that {cause}. Export it again.")

    if len(head) < _BLOCK:
        raise damaged("is cut short within its header")
    total, record_s = _whole(head[252:256]), _number(head[244:252])
    if total is None or not 0 < total < 10_000 or record_s is None or not (record_s == 0 or 1e-6 <= record_s < 1e8):
        raise damaged("is damaged: its header does not say how many channels it has, and how long a record is")
    size = _BLOCK * (total + 1)
    if source.size < size:
        raise damaged("is cut short within its header")
    channels = _channels(source.read(_BLOCK, size - _BLOCK), total)
    if channels is None:
        raise damaged("is damaged: its header does not say how many samples each channel has")
    variant = head[195:197].decode() if head[192:197] in (b"EDF+C", b"EDF+D", b"BDF+C", b"BDF+D") else ""
    records = _whole(head[236:244]) or 0
    return Header(
        kind + variant,
        size,
        3 if kind == "BDF" else 2,
        records,
        record_s,
        tuple(channels),
        _clock(head),
        _details(head),
    )
