"""What the lines above the samples say. Only a rate, a time of day and the channels' names are taken from them."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from hrv_core._sheets import to_number
from hrv_core._signals.tabular.names import names_channel, names_identity
from hrv_core._tables import CLOCK, headings, parse_cell

_NUMBER = r"(\d{1,9}(?:[.,]\d{1,20})?(?:e[-+]?\d{1,3})?)"
_RATE = re.compile(
    r"(?:\b(?:fs|sr|s_?rate|s_?freq)|sampl\w{0,3}[ _-]?(?:rate|freq\w*)|(?:abtast|mess)(?:rate|frequenz)"
    r"|chantillonnage|muestreo|campionamento|amostragem|^\W*(?:ecg )?(?:rate|frequency))"
    rf"[\W_]{{0,9}}(?:(?:in )?hz\W{{1,9}})?{_NUMBER} ?(k)?"
)
_HERTZ = re.compile(rf"(?<![\d.,–-])(?<!- ){_NUMBER} ?(k)?(?:hz|hertz|sps|samples ?(?:/|per) ?s)")
_FILTER = re.compile(r"filt|фильтр|pass|notch|mains|band|cut|respons|range|\b[hl]pf?\b")
_OTHER_RATE = re.compile(r"bpm|/ ?min|per min|\b(resp|breath|acc|gyro|ppg|pleth|spo2|eda|gsr|e[emo]g)")
_ECG = re.compile("e[ck]g")
_ENTRIES = re.compile(r"(?<=[\dz])[,;\t|]\s*(?=[^\W\d]{3})")  # of a line that has several
_PERIOD = re.compile(
    rf"(?:(?:sampl\w+[ _]?(?:interval|period)|\bdt|delta[ _]?[tx]|^interval=)\W{{0,20}}|^\W*(?=\S+ \w+/sample))"
    rf"{_NUMBER} ?(?:([mµμu]?)s|\W*$)"
)
_SECONDS = {"": 1, "m": 1e-3, "µ": 1e-6, "μ": 1e-6, "u": 1e-6}
_TIME_OF_DAY = re.compile(r"(?<![\d:])(\d\d?):(\d\d?):(\d\d?(?:[.,]\d+)?)( ?[AP]M)?")
_START = re.compile(r"start|record|exceldatetime|aufzeichnung", re.IGNORECASE)

_WATCH = re.compile(r"Watch\d+[,;\t]\d")
_ZONED = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d [+-]\d{4}")
_MICROVOLTS = re.compile(r"[,;\t]\W{0,2}(?:[^,;\t\d]{1,4}V|мкВ)[\s\",;]*$")
_WATCH_RATE = re.compile(r"[^,;\t\d]+[,;\t][^\d,;\t]{0,12}(\d{3})(?:[.,;\t\" ]{1,3}(\d+))?\D*")
_SPLIT_SAMPLE = re.compile(r'"?-?\d+(?:"?([;\t])|"(,)|(,) )')  # at its decimal comma, by a spreadsheet


@dataclass(frozen=True)
class Preamble:
    format: str = "text table"
    rate_hz: float | None = None
    clock_s: float | None = None
    is_known: bool = False  # the format holds nothing but signals
    # Of the last columns, where no line of headings gives them. An empty name leaves its column out.
    names: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    separator: str | None = None
    lines: int = 0  # the least number that are no samples
    may_wrap: bool = True


def _hertz(number: str, kilo: str | None) -> float:
    value = to_number(number)
    has_thousands = not kilo and re.fullmatch(r"\d[.,]\d{3}", number)
    return 1000 * value if kilo or has_thousands else value


def stated_rate(lines: list[str]) -> float | None:
    """A rate or a period that is called so, or else the only frequency that is no filter's. The ECG's comes first."""
    parts = [line[:500].lower() for line in lines]
    parts = [part for line in parts for part in (_ENTRIES.split(line) if _OTHER_RATE.search(line) else [line])]
    own = [part for part in parts if _ECG.search(part)]
    common = [part for part in parts if not _ECG.search(part) and not _OTHER_RATE.search(part)]
    return _first_rate(own + common)


def _first_rate(lines: list[str]) -> float | None:
    rates = [_hertz(*match.groups()) for line in lines if (match := _RATE.search(line))]
    for match in filter(None, map(_PERIOD.search, lines)):
        if 0 < (period_s := to_number(match[1]) * _SECONDS[match[2] or ""]) < 0.1:
            rates.append(float(f"{1 / period_s:.5g}"))
    others = {_hertz(*found) for line in lines if not _FILTER.search(line) for found in _HERTZ.findall(line)}
    others = {rate for rate in others if rate > 60}
    return next((rate for rate in [*rates, *(others if len(others) == 1 else ())] if 1 <= rate <= 1e6), None)


def _time_of_day(text: str) -> float | None:
    if not (match := _TIME_OF_DAY.search(text)):
        return None
    seconds = to_number(match[3])
    kind, value = parse_cell(f"{match[1]}:{match[2]:0>2}:{seconds:06.3f}{match[4] or ''}")
    return value if kind == CLOCK and value < 86_400 else None


def _start(lines: list[str]) -> float | None:
    return next((found for line in lines if _START.search(line) and (found := _time_of_day(line)) is not None), None)


def apple_watch(lines: list[str]) -> Preamble | None:
    """Its keys are in the phone's language, so it is told by its values. Any two of them show a damaged one."""
    lines = [line[:200] for line in lines[:30]]
    worded = [number for number, line in enumerate(lines) if re.search(r"[^\W\deE]{2}", line)]
    keyed = [lines[number] for number in worded]
    rates = [f"{match[1]}.{match[2] or 0}" for line in keyed[1:] if (match := _WATCH_RATE.fullmatch(line))]
    dated = [line for line in keyed if _ZONED.search(line)]
    has_unit, has_watch = (any(map(pattern.search, keyed)) for pattern in (_MICROVOLTS, _WATCH))
    marks = has_unit + has_watch + (len(dated) == 1) + bool(rates)
    if marks < (2 if has_watch else 3) or len(keyed) > 16 or any(map(headings.names_rr, keyed[2:])):
        return None
    rate_hz, clock_s = to_number(rates[-1]) if rates else None, _time_of_day(dated[0]) if dated else None
    split = next(filter(None, map(_SPLIT_SAMPLE.match, lines)), None)
    separator = split[split.lastindex or 0] if split else ""
    return Preamble("Apple Watch ECG", rate_hz, clock_s, True, ("Lead I",), ("µV",), separator=separator)


def private_values(lines: list[str]) -> list[str]:
    """What stands after a key such as Name, or in any language above the date of a watch's recording."""
    dated = next((number for number, line in enumerate(lines[:4]) if _ZONED.search(line)), 0)
    keyed = enumerate(re.split("[,;\t:=]", line[:200], maxsplit=1) for line in lines[:30])
    values = [value for number, (key, *rest) in keyed for value in rest if number < dated or names_identity(key)]
    cells = [cell.strip('"\r ') for value in values for cell in re.split("[,;\t]", value)]
    return [cell for cell in cells if len(cell) > 2 and not names_channel(cell) and not headings.names_intervals(cell)]


def _device_columns(device: dict[str, Any]) -> list[tuple[str, str]]:
    """A name and a label for each. The analogue channels come last."""
    columns = [str(column) for column in device["column"]]
    sensors = [re.sub(r"^(RAW|CUSTOM.*)$", "", str(sensor)) for sensor in device.get("sensor", [])][: len(columns) - 1]
    sensors = ["ACC" if sensor == "XYZ" else sensor for sensor in sensors]
    others = columns[: len(columns) - len(sensors)]
    named = [("" if re.fullmatch(r"D?[IO]\d?", column) else column, column) for column in others]
    return named + [
        (f"{sensor} {label}".strip(), label) for sensor, label in zip(sensors, columns[len(others) :], strict=True)
    ]


def _open_signals(lines: list[str]) -> Preamble | None:
    if "opensignals" not in lines[0][:100].lower():
        return None
    header = next((line for line in lines[1:6] if "{" in line), "")
    if header.startswith('"'):  # a spreadsheet has saved it
        header = header.replace('""', '"')
    try:
        devices = json.JSONDecoder().raw_decode(header[header.index("{") :])[0].values()
        devices = sorted(devices, key=lambda device: device.get("position", 0))
        columns = [column for device in devices for column in _device_columns(device)]
        rate_hz, clock_s = float(devices[0]["sampling rate"]), _time_of_day(str(devices[0].get("time")))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        return Preamble("OpenSignals", stated_rate([header[header.find("sampling rate") :]]), is_known=True)
    names, labels = tuple(name for name, _ in columns), tuple(label for _, label in columns)
    return Preamble("OpenSignals", rate_hz if 1 <= rate_hz <= 1e6 else None, clock_s, True, names, aliases=labels)


def _acqknowledge(lines: list[str]) -> Preamble | None:
    """The period, the number of channels, a name and a unit for each, headings, and perhaps the numbers of samples."""
    for number, line in enumerate(lines[:8]):
        stated = re.match(r"\W*(\d{1,2}) channels?\b", line)
        if stated and number and "/sample" in lines[number - 1]:
            end = number + 1 + 2 * int(stated[1])
            described = [each.strip('\t;,"\r ') for each in lines[number + 1 : end]]
            rate_hz, clock_s = stated_rate(lines[number - 1 : number]), _start(lines[1:number])
            return Preamble(
                "BIOPAC", rate_hz, clock_s, True, tuple(described[::2]), tuple(described[1::2]), lines=end + 2
            )
    return None


def _labchart(lines: list[str]) -> Preamble | None:
    """Its header comes again before each block, whose time may start from zero."""
    fields = {}
    for line in reversed(lines[:12]):
        key, _, rest = line.partition("=")
        cells = re.split("\t" if "\t" in rest else "[;,]", rest.rstrip("\t;,\r "))
        fields[key.strip('"')] = tuple(cell.strip('" ') for cell in cells[1:])
    if "Interval" not in fields or "ChannelTitle" not in fields:
        return None
    units = tuple(each.rpartition(" ")[2] for each in fields.get("Range", ()))
    rate_hz, clock_s = stated_rate(lines[:12]), _start(lines[:12])
    return Preamble("LabChart", rate_hz, clock_s, True, fields["ChannelTitle"], units, may_wrap=False)


_FORMATS: tuple[Callable[[list[str]], Preamble | None], ...] = (_open_signals, _acqknowledge, _labchart, apple_watch)


def known_preamble(lines: list[str]) -> Preamble | None:
    return next(filter(None, (read(lines) for read in _FORMATS)), None)


def any_preamble(lines: list[str]) -> Preamble:
    # rdsamp gives the period as the unit under a heading.
    periods = [f"dt {under}" for line, under in pairwise(lines) if "sample interval" in line]
    return Preamble(rate_hz=stated_rate(lines + periods), clock_s=_start(lines))
