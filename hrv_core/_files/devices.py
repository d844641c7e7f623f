"""Formats that the general table reader cannot carry alone. Each reader returns None for a file not its own."""

import io
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hrv_core._base import Floats, InputError, Ints, one_at_a_time
from hrv_core._data import Understanding
from hrv_core._intervals import BEAT_CODES, DROPOUT_MS, Found, Reading, past_midnight, sampling_rate
from hrv_core._sheets import lines_of, to_number
from hrv_core._signals import clock_seconds
from hrv_core._tables import read_text

_POLAR_RR = "238"  # the recording interval that means beat to beat
_FIT_TIMER, _FIT_START = 0, 0  # an event, and its type
_RDANN = re.compile(
    r"\s*(\[?)([\d:.]+(?:,\d{3}(?=[\s;\]]))?)(?: [\d/]+)?\]?"
    r"[\s,;]+(\d{1,15})[\s,;]+(\S|\[\d+\])(?:[\s,;]+-?\d+){3}(?:[\s,;]|$)"
)


def _field(text: str, key: str) -> str:
    match = re.search(rf"^[ \t-]*{key}[ \t]*[=:][ \t]*([^\s,;]+)", text[:20_000], re.IGNORECASE | re.MULTILINE)
    return match[1].lower() if match else ""


def read_polar(name: str, text: str, reading: Reading) -> list[Found] | None:
    if not re.search(r"^\W?\[Params\]", text[:2000], re.IGNORECASE | re.MULTILINE):
        return None
    if (interval := _field(text, "Interval")) != _POLAR_RR:
        every = f" every {interval[:5]} s" if interval.isdigit() else ""
        raise InputError(f"{name} holds heart rates{every}, not beat intervals. Record and export in R-R mode.")
    data = re.search(r"\[HRData\][^\n]*([^\[]*)", text, re.IGNORECASE)
    if not data:
        raise InputError(f"{name} is cut short before its [HRData] section. Export it again.")
    skipped = "\n" * text.count("\n", 0, data.start(1))  # keeps the line numbers
    found = read_text(name, skipped + data[1], reading, "Polar HRM")[0]
    start_s = clock_seconds(_field(text, "StartTime"))
    clock_s = None if start_s is None else start_s + found.values[0] / 1000
    return [replace(found, unit="ms", holds="intervals", clock_s=clock_s)]


def read_physiozoo(name: str, text: str, reading: Reading) -> list[Found] | None:
    parts = re.search(r"^\t?---[^\n]*\n(.{0,2000}?)\n\t?---", text[:5000], re.DOTALL | re.MULTILINE)
    if not parts or not (kind := _field(parts[1], "type")) or not _field(parts[1], "Fs"):
        return None
    if kind not in ("peak", "interval", "time"):
        raise InputError(f"{name} holds a signal of type {kind[:30]}, not beats. Export the peaks from PhysioZoo.")
    unit = {"index": "samples", "second": "s", "millisecond": "ms"}.get(_field(parts[1], "unit").rstrip("s"))
    rate = to_number(_field(parts[1], "Fs"))
    skipped = "\n" * text.count("\n", 0, parts.end())
    found = read_text(name, skipped + text[parts.end() :], reading, "PhysioZoo")[0]
    stated = replace(found, unit=None if kind == "time" else unit, trusted=kind != "time" and unit is not None)
    return [replace(stated, rate_hz=rate if rate > 0 else None)]


def _annotation(line: str) -> re.Match[str] | None:
    """A quote may be a cell's, or the symbol of a comment."""
    return _RDANN.match(line[:200]) or _RDANN.match(line[:200].replace('"', ""))


def _seconds(text: str) -> float | None:
    if ":" in text:
        return clock_seconds(text.replace(",", "."))
    return to_number(text)


def read_rdann(name: str, text: str, reading: Reading) -> list[Found] | None:
    head = [line for line in text[:3000].split("\n")[:30] if line.strip()]
    marks = [match for line in head if (match := _annotation(line)) and not match[4].isdigit()]
    if len(marks) <= len(head) / 2:
        return None
    text = text.upper() if text.islower() else text  # symbols are case-sensitive, unless the case was lost
    samples: list[int] = []
    unreadable: list[int] = []
    seconds, normal, lost = [], [], []
    for number, line in enumerate(lines_of(text), 1):
        if not (match := _annotation(line)):
            if samples and line.strip():
                unreadable.append(number)
        elif match[4] in BEAT_CODES:
            samples.append(int(match[3]))
            seconds.append(_seconds(match[2]))
            normal.append(match[4] == "N")
            lost.append(len(unreadable))
            last = number
    if len(samples) < 2:
        raise InputError(f"{name} lists only comments and other marks, no beats. Export the beat annotations instead.")
    time = past_midnight(np.array(seconds, dtype=np.float64))
    rate = sampling_rate(np.array(samples, float), time)
    read_as = Understanding("rdann text", "sample", unreadable=tuple(row for row in unreadable if row < last))
    clock_s = float(time[0]) if marks[0][1] and np.isfinite(time[0]) else None  # brackets mark a time of day
    found = Found(np.array(samples, float), read_as, "samples", "times", rate, np.array(normal), clock_s=clock_s)
    return [replace(found, lost=np.array(lost))]


def _after_pauses(values_ms: Floats, timer: list[tuple[int, int, int]]) -> Ints:
    """How many unlogged pauses precede each interval. `timer` has each event's type, second and intervals so far."""
    restarts = []
    for (_, stopped_s, first), (event_type, started_s, last) in pairwise(timer):
        unlogged_ms = 1000 * (started_s - stopped_s) - values_ms[first:last].sum()
        if event_type == _FIT_START and unlogged_ms > DROPOUT_MS:  # some watches log on through a pause
            restarts.append(last)
    return np.searchsorted(restarts, np.arange(values_ms.size), side="right")


def read_fit(name: str, content: bytes, reading: Reading) -> list[Found] | None:
    if content[8:12] != b".FIT":
        return None
    with one_at_a_time:
        import fitdecode

    found: dict[str, list[float]] = {"hrv": [], "beat_intervals": []}
    timer = []
    checks = dict(check_crc=fitdecode.CrcCheck.RAISE, error_handling=fitdecode.ErrorHandling.IGNORE, processor=None)
    try:
        with fitdecode.FitReader(io.BytesIO(content), **checks) as frames:
            for frame in frames:
                if frame.frame_type != fitdecode.FIT_FRAME_DATA:
                    continue
                if frame.name in found:
                    raw = frame.get_raw_value("time", fallback=None)
                    listed_ms = raw if isinstance(raw, tuple) else [raw]
                    found[frame.name] += [ms for ms in listed_ms if ms is not None]
                elif frame.name == "event" and frame.get_raw_value("event", fallback=None) == _FIT_TIMER:
                    kind, second = (frame.get_raw_value(key, fallback=None) for key in ("event_type", "timestamp"))
                    if isinstance(second, int):
                        timer.append((kind, second, len(found["hrv"] or found["beat_intervals"])))
        values = np.array(found["hrv"] or found["beat_intervals"], dtype=np.float64)
    except Exception:  # fitdecode raises whatever a damaged file happens to trigger
        raise InputError(f"{name} is a FIT file that is damaged or cut short. Copy it from the device again.") from None
    if not values.size:
        raise InputError(f"{name} is an activity without beat intervals. Switch on HRV logging, with a chest strap.")
    return [Found(values, Understanding("FIT", "hrv"), "ms", "intervals", lost=_after_pauses(values, timer))]
