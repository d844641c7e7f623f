"""Follow-up times from a subject table's cells: as numbers, or as two dates."""

import datetime
import math
import re

from dateutil import parser as date_parser
from dateutil.relativedelta import relativedelta

from hrv_core._base import InputError, QuestionError
from hrv_core._sheets import to_number

# Day and month in either order, perhaps after a weekday.
_NUMERIC_DATE = re.compile(r"(?:[^\W\d]+\W+)?(\d{1,2})[./ -] ?(\d{1,2})[./ -] ?(?:\d{4}|\d{2})(?![\d:])")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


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
    pairs = [(a, b, text) for a, b, text in pairs if min(a, b) <= 12]  # the others are no dates, and are listed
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
    if re.fullmatch(r"[1-6]\d{4}([.,]\d+)?", text):  # a date that Excel shows as a number
        return to_number(text) + datetime.date(1899, 12, 30).toordinal()
    if text.isdecimal() and not re.fullmatch(r"(19|20)\d{6}", text):  # 040319 shows no order, and 99999 is a code
        return math.nan
    try:  # two defaults expose a date that lacks a part
        order = dict(dayfirst=day_first and bool(_NUMERIC_DATE.match(text)), ignoretz=True)
        first, second = (date_parser.parse(text[:60], default=datetime.datetime(k, k, k), **order) for k in (1, 3))
    except (ValueError, ArithmeticError):
        return math.nan
    if first != second:
        return math.nan
    if first.year > datetime.date.today().year + 1 and str(first.year) not in text:  # 69 is 1969
        first -= relativedelta(years=100)
    return first.toordinal() + (first.hour * 60 + first.minute) / 1440


def days_between(starts: list[str], ends: list[str], day_first: bool | None) -> list[float]:
    order = _day_comes_first(starts + ends, day_first)
    return [_day(end, order) - _day(start, order) for start, end in zip(starts, ends, strict=True)]
