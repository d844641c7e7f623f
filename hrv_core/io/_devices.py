"""Formats that the general table reader cannot carry alone. Each reader returns None for a file not its own."""

import io
import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hrv_core._errors import InputError
from hrv_core._recording import Understanding
from hrv_core.io import _limits
from hrv_core.io._intervals import Found, Reading, past_midnight
from hrv_core.io._names import names_intervals, names_other, names_time, unit_named
from hrv_core.io._sheets import lines_of
from hrv_core.io._table import read_text
from hrv_core.io._text import to_number
from hrv_core.io._wfdb import BEAT_CODES, clock_seconds

_POLAR_RR = "238"  # the recording interval that means beat to beat
_RDANN = re.compile(
    r"\s*(\[?)([\d:.]+)(?: [\d/]+)?\]?[\s,;]+(\d{1,15})[\s,;]+(\S|\[\d+\])(?:[\s,;]+-?\d+){3}(?:[\s,;]|$)"
)
_XML_TAG = re.compile(r"<(/?)(?:\w{1,30}:)?([A-Za-z][\w.-]{0,60})([^<>]{0,2000})>([^<]*)")


def _field(text: str, key: str) -> str:
    match = re.search(rf"^[ \t-]*{key}[ \t]*[=:][ \t]*([^\s,;]+)", text[:20_000], re.IGNORECASE | re.MULTILINE)
    return match[1].lower() if match else ""


def read_polar(name: str, text: str, reading: Reading) -> list[Found] | None:
    if not re.search(r"^\W?\[Params\]", text[:2000], re.IGNORECASE | re.MULTILINE):
        return None
    if (interval := _field(text, "Interval")) != _POLAR_RR:
        every = f" every {interval[:5]} s" * interval.isdigit()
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
    parts = re.match(r"\s*---[^\n]*\n(.{0,5000}?)\n---", text, re.DOTALL)
    if not parts or not (kind := _field(parts[1], "type")) or not _field(parts[1], "Fs"):
        return None
    if kind not in ("peak", "interval", "time"):
        raise InputError(f"{name} holds a signal of type {kind[:30]}, not beats. Export the peaks from PhysioZoo.")
    unit = {"index": "samples", "second": "s", "millisecond": "ms"}.get(_field(parts[1], "unit").rstrip("s"))
    rate = to_number(_field(parts[1], "Fs"))
    found = read_text(name, "\n" * parts[0].count("\n") + text[parts.end() :], reading, "PhysioZoo")[0]
    stated = replace(found, unit=None if kind == "time" else unit, trusted=kind != "time" and unit is not None)
    return [replace(stated, rate_hz=rate if rate > 0 else None)]


def read_rdann(name: str, text: str, reading: Reading) -> list[Found] | None:
    head = [line for line in text[:3000].split("\n")[:30] if line.strip()]
    marks = [match for line in head if (match := _RDANN.match(line)) and not match[4].isdigit()]
    if len(marks) <= len(head) / 2:
        return None
    samples: list[int] = []
    seconds, normal, unreadable = [], [], []
    for number, line in enumerate(lines_of(text), 1):
        if not (match := _RDANN.match(line[:200])):
            unreadable += [number] * bool(samples and line.strip())
        elif match[4] in BEAT_CODES:
            samples.append(int(match[3]))
            seconds.append(clock_seconds(match[2]) if ":" in match[2] else to_number(match[2]))
            normal.append(match[4] == "N")
            last = number
    if len(samples) < 2:
        raise InputError(f"{name} lists only comments and other marks, no beats. Export the beat annotations instead.")
    time = past_midnight(np.array(seconds, dtype=np.float64))
    rate, span = None, time[-1] - time[0]
    if span > 1 and samples[-1] > samples[0]:  # times are rounded to 1 ms, so take the roundest rate that fits
        exact = (samples[-1] - samples[0]) / span
        rate = next((r for digits in range(4) if abs((r := round(exact, digits)) / exact - 1) * span < 0.0011), exact)
    read_as = Understanding("rdann text", "sample", unreadable=tuple(row for row in unreadable if row < last))
    clock_s = float(time[0]) if marks[0][1] and np.isfinite(time[0]) else None  # brackets mark a time of day
    return [Found(np.array(samples, float), read_as, "samples", "times", rate, np.array(normal), clock_s=clock_s)]


def _best_path(name: str, series: dict[tuple[str, ...], list[float]], format_name: str) -> list[Found]:
    """The longest series of numbers whose path in a document names intervals."""

    def is_intervals(path: tuple[str, ...]) -> bool:
        if not path:
            return True
        named = any(names_intervals(key) for key in path[-3:])
        return names_intervals(path[-1]) or (named and not names_other(path[-1]) and not names_time(path[-1]))

    paths = [path for path, values in series.items() if len(values) > 1 and is_intervals(path) and np.ptp(values)]
    if not paths:
        raise InputError(
            f"{name} is {format_name} with no list of RR intervals. Switch on HRV logging and export again."
        )
    path = max(paths, key=lambda path: len(series[path]))
    read_as = Understanding(format_name, "/".join(path[-2:]))
    return [Found(np.array(series[path]), read_as, unit_named(path[-1]) if path else None)]


def _add_numbers(name: str, values: list[float], text: str) -> None:
    """All the numbers in a text, or none if it holds anything else. PT0.8S is a duration in Polar's JSON."""
    _limits.check_intervals(name, len(text) // 25)
    parts = re.split(r"[\s,;|]+", text.strip().removeprefix("PT").removesuffix("S"), maxsplit=_limits.INTERVALS + 1)
    _limits.check_intervals(name, len(parts) - 1)
    numbers = [to_number(part) for part in parts if part]
    if not any(map(math.isnan, numbers)):
        values += numbers


def read_xml(name: str, text: str, reading: Reading) -> list[Found] | None:
    """By tags and not by a parser, because Suunto's files have several roots. No entity is ever expanded."""
    if not re.match(r"\s*<[?!\w]", text[:200]):
        return None
    if re.search(r"<!doctype html|<html", text[:2000], re.IGNORECASE):
        raise InputError(f"{name} is a web page, perhaps from a failed download. Download or export the data again.")
    series: dict[tuple[str, ...], list[float]] = defaultdict(list)
    path: list[str] = []
    for tag in _XML_TAG.finditer(text):
        if tag[1]:
            del path[-1:]
            continue
        here = (*path[-2:], tag[2])
        for key, value in re.findall(r'([\w-]{1,60})="([^"]*)"', tag[3]):
            _add_numbers(name, series[*here, key], value)
        if not tag[3].endswith("/"):
            path.append(tag[2])
            _add_numbers(name, series[here], tag[4])
    if path:
        raise InputError(f"{name} is XML that is cut short. Export it again.")
    return _best_path(name, series, "XML")


def _leaves(node: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(node, dict):
        for key, child in node.items():
            yield from _leaves(child, (*path[-2:], key))
    elif isinstance(node, list):
        for child in node:
            yield from _leaves(child, path)
    else:
        yield path, node


def read_json(name: str, text: str, reading: Reading) -> list[Found] | None:
    if not re.match(r'\s*(\{\s*["}]|\[\s*([{\[]|[\d.]+\s*[,\]]))', text[:200]):
        return None
    series: dict[tuple[str, ...], list[float]] = defaultdict(list)
    try:
        lines = re.match(r"\s*\{[^\n]*\}\s*\n\{", text[:10_000])  # one document a line
        document = [json.loads(line) for line in lines_of(text) if line.strip()] if lines else json.loads(text)
        for path, leaf in _leaves(document, ()):
            if isinstance(leaf, str):
                _add_numbers(name, series[path], leaf)
            elif isinstance(leaf, int | float) and not isinstance(leaf, bool) and abs(leaf) < 1e19:
                series[path].append(float(leaf))
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError(f"{name} is JSON that is damaged or cut short. Export it again.") from None
    return _best_path(name, series, "JSON")


def read_fit(name: str, content: bytes, reading: Reading) -> list[Found] | None:
    if content[8:12] != b".FIT":
        return None
    import fitdecode

    found: dict[str, list[float]] = {"hrv": [], "beat_intervals": []}
    checks = dict(check_crc=fitdecode.CrcCheck.RAISE, error_handling=fitdecode.ErrorHandling.IGNORE, processor=None)
    try:
        with fitdecode.FitReader(io.BytesIO(content), **checks) as frames:
            for frame in frames:
                if frame.frame_type == fitdecode.FIT_FRAME_DATA and frame.name in found:
                    raw = frame.get_raw_value("time", fallback=None)
                    found[frame.name] += [ms for ms in (raw if isinstance(raw, tuple) else [raw]) if ms is not None]
        values = np.array(found["hrv"] or found["beat_intervals"], dtype=np.float64)
    except Exception:  # fitdecode raises whatever a damaged file happens to trigger
        raise InputError(f"{name} is a FIT file that is damaged or cut short. Copy it from the device again.") from None
    if not values.size:
        raise InputError(f"{name} is an activity without beat intervals. Switch on HRV logging, with a chest strap.")
    return [Found(values, Understanding("FIT", "hrv"), "ms", "intervals")]
