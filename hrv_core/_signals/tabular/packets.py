"""ECG in JSON: lists of samples, in one piece or in stamped packets as Movesense writes them, or a record a sample.

The text is searched a block at a time and never parsed whole, since parsed numbers take many times their room.
"""

import re
from array import array
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from hrv_core._base import Source, checkpoint, limits
from hrv_core._ecg import is_ecg_name
from hrv_core._sheets import wide_encoding
from hrv_core._signals.tabular.bundle import Bundle, Channel, Rows, StampTaker, channel_of, held_rows
from hrv_core._signals.tabular.names import distinct, shown_name
from hrv_core._signals.tabular.preambles import stated_rate
from hrv_core._signals.tabular.shape import FEWEST_SAMPLES, STRETCH
from hrv_core._tables import CLOCK, Lines, headings, parse_cell

_BLOCK = 512_000
_OPENING = re.compile(rb'\W{0,3}\s*(\{\s*"|\[\s*\{)')
# A key with a list of numbers, with a number or a text, or with something that opens; or else an object's end.
_FIELD = re.compile(
    rb'"([^"\\]{1,40})"\s*:\s*(?:\[([-+\d\s.,eEnulNa]*+)\]|([-\d][-+\d.eE]*+|null|NaN)|"([^"]{0,80})"|(?=([\[{])))|\}'
)
_SAMPLES = re.compile(r"(waveform|raw)?_?(samples?|signal|values?|data|voltages?|microvolts|[mu]v)", re.IGNORECASE)
_OTHER = re.compile(r"acc|gyr|magn|imu|temp|ppg|hr$|heart_?rate|rr|ibi|resp", re.IGNORECASE)
_LABELS = re.compile(r"name|(lead|channel|subject|patient)_?(name|label|id)?|label", re.IGNORECASE)
_LONG = 1000  # samples: more than a sensor sends at once
_PARSED_AT_ONCE = 50_000
_STAMP, _RATE, _LABEL, _LEAD, _UNNAMED, _NOTHING = range(6)

# Its numbers with their series' names, its own name or the key that it stands under, its stamp and its rate.
_Object = tuple[list[tuple[str, bytes]], bytes, bytes, bytes]


@dataclass
class _Series:
    samples: "array[float]"
    rate_hz: float | None  # if its own object gives one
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

    def add(self, numbers: bytes, size: int, stamp: bytes) -> None:
        if stamp:
            self._stamp(stamp)
        self.unparsed.append(numbers)
        self.size += size

    def _stamp(self, text: bytes) -> None:
        try:
            time = float(text)
        except ValueError:
            kind, time = parse_cell(text.decode("ascii", "replace"))
            self.is_clock |= kind == CLOCK
        self.rows.append(self.size)
        self.times.append(time)


@lru_cache(1000)
def _role(key: bytes) -> int:
    text = key.decode("utf-8", "replace")
    if stated_rate([f"{text}: 100"]):
        return _RATE
    if headings.names_time(text) or text == "ts":
        return _STAMP
    if _LABELS.fullmatch(text):
        return _LABEL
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


def _objects(name: str, source: Source) -> Iterator[_Object]:
    """One that has another inside it comes in two parts."""
    values: list[tuple[str, bytes]] = []
    owner = label = stamp = rate = b""
    for block in _blocks(name, source):
        for key, numbers, number, text, opens in _FIELD.findall(block):
            if not key:
                if values or rate:
                    yield values, label, stamp, rate
                values, label, stamp, rate = [], b"", b"", b""
            elif opens:
                owner = key if _role(key) != _UNNAMED or _role(owner) != _LEAD else owner
                label = key if opens == b"{" and key[:1].isalpha() else label
            elif (role := _role(key)) == _STAMP and not numbers:
                stamp = number or text
            elif role == _RATE:
                rate = rate or number or text
            elif role == _LABEL:
                label = text or number
            elif role != _NOTHING and not text and (title := "time" if role == _STAMP else _name(owner, key)):
                values.append((title, numbers or number))
    yield values, label, stamp, rate  # of a file that is cut short


@lru_cache(1000)
def _hertz(rate: bytes) -> float | None:
    return stated_rate([f"fs {rate.decode('ascii', 'replace')}"])


@lru_cache(1000)
def _title(title: str, label: bytes) -> str:
    """A label is shown only if it names a lead, since it may be the patient's name."""
    text = label.decode("utf-8", "replace")
    return (title != "time" and is_ecg_name(text) and shown_name(text, set(), is_alone=True)) or title


def _parse(name: str, found: Collection[_Series]) -> None:
    for series in found:
        series.parse()
    limits.check_array_size(name, sum(4 * each.size + 16 * len(each.rows) for each in found))


def _collected(name: str, source: Source) -> tuple[dict[str, _Series], float | None]:
    """Lists under one key are packets of one series, unless they are long and their objects' labels differ."""
    found: dict[tuple[str, bytes], _Series] = {}
    rate_hz, waiting = None, 0
    for values, label, stamp, rate in _objects(name, source):
        own_hz = _hertz(rate) if rate else None
        rate_hz = rate_hz or own_hz
        for title, numbers in values:
            size = numbers.count(b",") + 1
            is_apart = label and (size >= _LONG or _title(title, label) != title)
            if (key := (title, label if is_apart else b"")) not in found:
                found[key] = _Series(array("d" if title == "time" else "f"), own_hz)
                limits.check_recording_count(name, len(found))
            found[key].add(numbers, size, stamp)
            waiting += size
        if waiting > _PARSED_AT_ONCE:
            _parse(name, found.values())
            waiting = 0
    _parse(name, found.values())
    return dict(zip(distinct([_title(*key) for key in found]), found.values(), strict=True)), rate_hz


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
    """The series of one length and one rate go together."""
    found, rate_hz = _collected(name, source)
    groups: dict[tuple[int, float | None], dict[str, _Series]] = {}
    for title, series in found.items():
        if series.size >= FEWEST_SAMPLES:
            groups.setdefault((series.size, series.rate_hz or rate_hz), {})[title] = series
    return [_bundle(group, own_hz) for (_, own_hz), group in groups.items()]
