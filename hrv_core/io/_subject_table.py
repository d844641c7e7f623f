"""A table of subjects, as clinics keep it, and the numbers and dates in its columns."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from dateutil import parser as date_parser

from hrv_core._errors import InputError, QuestionError
from hrv_core.io import _limits
from hrv_core.io._sheets import Row, is_workbook, table_rows, workbook_sheets
from hrv_core.io._store import sha256
from hrv_core.io._text import as_text, means_missing, to_number

_MAX_CELLS = 2_000_000
_NUMERIC_DATE = re.compile(r"(\d{1,2})[./ -] ?(\d{1,2})[./ -] ?(?:\d{4}|\d{2})\b")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True, eq=False)
class SubjectTable:
    name: str
    sha256: str
    columns: dict[str, list[str]]
    row_numbers: list[int]


def _filled_rows(name: str, rows: Iterable[Row]) -> dict[int, Row]:
    filled, cells = {}, 0
    for number, row in enumerate(rows, 1):
        if (cells := cells + len(row) + 1) > _MAX_CELLS:
            raise InputError(f"{name} has more than {_MAX_CELLS:,} cells. Keep only the columns that you need.")
        row = [" ".join(cell.split()) for cell in row]
        if any(row) and not row[0].lower().startswith("sep="):
            filled[number] = row
    return filled


def _rows(name: str, content: bytes) -> dict[int, Row]:
    """Of a workbook, the sheet with the most rows."""
    _limits.check_file_size(name, len(content))
    if is_workbook(content):
        return max((_filled_rows(name, rows) for _, rows in workbook_sheets(name, content)), key=len, default={})
    if (text := as_text(content)) is None:
        raise InputError(f"{name} is neither text nor an Excel workbook. Save the table as CSV or .xlsx.")
    if text.count("\n") > _MAX_CELLS:
        raise InputError(f"{name} has more than {_MAX_CELLS:,} rows. Keep one row for each subject.")
    return _filled_rows(name, table_rows(text))


def read_subject_table(name: str, content: bytes) -> SubjectTable:
    rows = _rows(name, content)
    counts = {number: sum(map(bool, row)) for number, row in rows.items()}
    usual = max((n for n in Counter(counts.values()).most_common() if n[0] > 1), key=lambda n: n[::-1], default=(2, 0))[
        0
    ]
    top = next((number for number, count in counts.items() if count >= max(2, 0.7 * usual)), None)
    body = {number: row for number, row in rows.items() if top is not None and number > top}
    if top is None or not body:
        raise InputError(f"{name} is not a table. It needs a row of headings, and under it a row for each subject.")
    if sum(math.isfinite(to_number(cell)) for cell in rows[top]) >= counts[top] / 2:
        raise InputError(f"{name} has no row of headings. Add one above row {top}.")
    width = max(len(rows[top]), *map(len, body.values()))
    if width * len(body) > _MAX_CELLS:
        raise InputError(f"{name} has more than {_MAX_CELLS:,} cells. Keep only the columns that you need.")

    columns: dict[str, list[str]] = {}
    for position in range(width):
        heading, *cells = (row[position] if position < len(row) else "" for row in (rows[top], *body.values()))
        if heading or any(cells):
            heading = heading.lstrip("# ") or f"Column {position + 1}"
            columns[f"{heading} (column {position + 1})" if heading in columns else heading] = cells
    return SubjectTable(name, sha256(content), columns, list(body))


def category(text: str) -> str:
    """One spelling for 1 and 1.0, and none for a missing value."""
    number = to_number(text)
    return f"{number:.15g}" if math.isfinite(number) else "" if means_missing(text) else text


def durations(heading: str, texts: list[str], thousands: bool | None) -> list[float]:
    """Follow-up times. Where 1,234 could be either size, `thousands` has to say which."""
    for mark, other in (",.", ".,"):
        marked = [text for text in texts if mark in text and other not in text and math.isfinite(to_number(text))]
        if not marked or not all(map(_MAYBE_THOUSANDS.fullmatch, marked)):
            continue
        if any(
            re.fullmatch(rf"[\d{mark}]+[{other}]\d+", text) and not _MAYBE_THOUSANDS.fullmatch(text) for text in texts
        ):
            thousands = True  # the other mark is the decimal one
        elif any(text.isdecimal() and len(text) > 3 for text in texts):
            thousands = False
        elif thousands is None:
            about = f"{to_number(marked[0]):.0f}"
            raise QuestionError(f"In “{heading}”, is {marked[0]} about {about}, or a thousand times that?")
        chosen = set(marked) if thousands else set()
        return [to_number(text.replace(mark, "") if text in chosen else text) for text in texts]
    return [to_number(text) for text in texts]


def _day_comes_first(texts: list[str], day_first: bool | None) -> bool:
    pairs = [(int(match[1]), int(match[2]), text) for text in texts if (match := _NUMERIC_DATE.match(text))]
    days, months = [text for a, _, text in pairs if a > 12], [text for _, b, text in pairs if b > 12]
    if days and months:
        raise InputError(f"The dates mix two orders, as in {days[0]} and {months[0]}. Write them all in one.")
    unclear = [text for a, b, text in pairs if a != b]
    if days or months or not unclear:
        return bool(days)
    if day_first is None:
        raise QuestionError(f"Does the day or the month come first in dates such as {unclear[0]}?")
    return day_first


def _day(text: str, day_first: bool) -> float:
    if re.fullmatch(r"\d{5}(\.\d+)?", text):  # a date that Excel shows as a number
        return float(text) + datetime.date(1899, 12, 30).toordinal()
    try:  # two defaults expose a date that lacks a part
        order = dict(dayfirst=day_first and bool(_NUMERIC_DATE.match(text)), ignoretz=True)
        first, second = (date_parser.parse(text[:60], default=datetime.datetime(k, k, k), **order) for k in (1, 3))
    except (ValueError, ArithmeticError):
        return math.nan
    return first.toordinal() + (first.hour * 60 + first.minute) / 1440 if first == second else math.nan


def days_between(starts: list[str], ends: list[str], day_first: bool | None) -> list[float]:
    order = _day_comes_first(starts + ends, day_first)
    return [_day(end, order) - _day(start, order) for start, end in zip(starts, ends, strict=True)]
