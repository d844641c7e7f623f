"""ECG in JSON: lists of samples, in one piece or in stamped packets as Movesense writes them, or a record a sample.

The text is searched a block at a time and never parsed whole, since parsed numbers take many times their room.
"""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from hrv_core._base import checkpoint, limits
from hrv_core._ecg import is_ecg_name
from hrv_core._sheets import wide_encoding
from hrv_core._signals.source import Source
from hrv_core._signals.tabular.bundle import Bundle, Channel, Rows, StampTaker, channel_of, held_rows
from hrv_core._signals.tabular.names import shown_name
from hrv_core._signals.tabular.preambles import stated_rate
from hrv_core._signals.tabular.shape import FEWEST_SAMPLES, STRETCH
from hrv_core._tables import CLOCK, Lines, headings, parse_cell

_BLOCK = 512_000
_OPENING = re.compile(rb'\W{0,3}\s*(\{\s*"|\[\s*\{)')
# A key with a list of numbers, with a number or a text, or with something that opens; or else an object's end.
_FIELD = re.compile(
    rb'"([^"\\]{1,40})"\s*:\s*(?:\[([-+\d\s.,eEnulNa]*+)\]|([-\d][-+\d.eE]*+|null|NaN)|"([^"]{0,80})"|(?=[\[{]))|\}'
)
_SAMPLES = re.compile(r"(waveform|raw)?_?(samples?|signal|values?|data|voltages?|microvolts|[mu]v)", re.IGNORECASE)
_OTHER = re.compile(r"acc|gyr|magn|imu|temp|ppg|hr$|heart_?rate|rr|ibi|resp", re.IGNORECASE)
_STAMP, _RATE, _LEAD, _UNNAMED, _NOTHING = range(5)


@dataclass
class _Series:
    samples: "array[float]"
    unparsed: list[bytes] = field(default_factory=list)
    size: int = 0
    rows: "array[int]" = field(default_factory=lambda: array("q"))  # those that have a stamp
    times: "array[float]" = field(default_factory=lambda: array("d"))
    is_clock: bool = False

    def parse(self) -> None:
        text = b",".join(self.unparsed).translate(None, b" \t\r\n").replace(b",", b"\n") + b"\n"
        start = 0
        while self.unparsed and start < len(text):
            stop = text.find(b"\n", start + _BLOCK) + 1 or len(text)
            self.samples.frombytes(Lines(text[start:stop], "").column(0)[1].astype(self.samples.typecode).tobytes())
            start = stop
        self.unparsed.clear()

    def stamp(self, row: int, text: bytes) -> None:
        try:
            time = float(text)
        except ValueError:
            kind, time = parse_cell(text.decode("ascii", "replace"))
            self.is_clock |= kind == CLOCK
        self.rows.append(row)
        self.times.append(time)


@lru_cache(1000)
def _role(key: bytes) -> int:
    text = key.decode("utf-8", "replace")
    if stated_rate([f"{text}: 100"]):
        return _RATE
    if headings.names_time(text) or text == "ts":
        return _STAMP
    if is_ecg_name(text) and not headings.names_intervals(text) and not re.search("peak|id$", text.lower()):
        return _LEAD
    return _UNNAMED if _SAMPLES.fullmatch(text) else _NOTHING


@lru_cache(1000)
def _name(owner: bytes, key: bytes) -> str:
    """Of the series that a field adds to, or nothing. Samples are named by what they stand in."""
    text = (key if _role(key) == _LEAD else owner).decode("utf-8", "replace")
    if is_ecg_name(text):
        return shown_name(text, set(), is_alone=True) or "ECG"
    return "" if _OTHER.search(text) else key.decode()


def _blocks(name: str, source: Source) -> Iterator[bytes]:
    """Each ends with an object."""
    wide, waiting = wide_encoding(source.read(0, 4000)), bytearray()
    if wide:
        limits.check_file_size(name, source.size)
        yield source.read(0, source.size).decode(wide, "replace").encode()
        return
    for start in range(0, source.size, _BLOCK):
        checkpoint()
        whole, end, rest = source.read(start, _BLOCK).rpartition(b"}")
        if end:
            yield bytes(waiting) + whole + end
            waiting.clear()
        waiting += rest
        limits.check_array_size(name, len(waiting))
    yield bytes(waiting)


def _collected(name: str, source: Source) -> tuple[dict[str, _Series], float | None]:
    found: dict[str, _Series] = {}
    opened: dict[str, int] = {}  # the series that the present object adds to, and their first rows there
    rate_hz, owner, stamp = None, b"", b""
    for block in _blocks(name, source):
        for key, numbers, number, text in _FIELD.findall(block):
            if not key:
                for title, row in opened.items() if stamp else ():
                    found[title].stamp(row, stamp)
                opened, stamp = {}, b""
            elif not (numbers or number or text):
                owner = key if _role(key) != _UNNAMED or _role(owner) != _LEAD else owner
            elif (role := _role(key)) == _STAMP and not numbers:
                stamp = number or text
            elif role == _RATE:
                rate_hz = rate_hz or stated_rate([f"fs {(number or text).decode('ascii', 'replace')}"])
            elif role != _NOTHING and not text and (title := "time" if role == _STAMP else _name(owner, key)):
                if title not in found:
                    found[title] = _Series(array("d" if role == _STAMP else "f"))
                    limits.check_recording_count(name, len(found))
                series = found[title]
                opened.setdefault(title, series.size)
                series.unparsed.append(numbers or number)
                series.size += numbers.count(b",") + 1
        for series in found.values():
            series.parse()
        limits.check_array_size(name, sum(4 * each.size + 16 * len(each.rows) for each in found.values()))
    return found, rate_hz


def _bundle(group: dict[str, _Series], rate_hz: float | None) -> Bundle:
    columns = [np.asarray(memoryview(series.samples)) for series in group.values()]
    channels = [channel_of(title, column) for title, column in zip(group, columns, strict=True)]
    first, size = next(iter(group.values())), columns[0].size
    rows, times = np.array(first.rows, np.intp), np.array(first.times)
    if rows.size < 3:
        return Bundle("JSON", channels, size, partial(held_rows, columns), rate_hz)
    opening = np.full(min(size, STRETCH), np.nan)
    opening[rows[rows < opening.size]] = times[rows < opening.size]
    channels.append(Channel("time stamps", [opening], is_clock=first.is_clock))

    def load(timed_by: int | None, take: StampTaker) -> Rows:
        if timed_by != len(columns):
            return held_rows(columns, timed_by, take)
        for start in range(0, rows.size, STRETCH):
            take(rows[start : start + STRETCH], times[start : start + STRETCH])
        return held_rows(columns, None, take)

    return Bundle("JSON", channels, size, load, rate_hz)


def is_json(head: bytes) -> bool:
    return bool(_OPENING.match(head[:400].replace(b"\0", b"")))


def json_bundles(name: str, source: Source) -> list[Bundle]:
    """The series of one length go together."""
    found, rate_hz = _collected(name, source)
    groups: dict[int, dict[str, _Series]] = {}
    for title, series in found.items():
        if series.size >= FEWEST_SAMPLES:
            groups.setdefault(series.size, {})[title] = series
    return [_bundle(group, rate_hz) for group in groups.values()]
