"""What may be kept of a header's dates and times. A date of birth is used for the age alone."""

from collections.abc import Sequence
from datetime import date


def details_of(sex: str, born: Sequence[int], recorded: Sequence[int]) -> dict[str, str]:
    """Dates are a day, a month and a year, or anything else if they are not known."""
    details = {"Sex": sex} if sex in ("M", "F") else {}
    try:
        start, end = (date(year, month, day) for day, month, year in (born, recorded))
    except ValueError:
        return details
    age = end.year - start.year - ((end.month, end.day) < (start.month, start.day))
    is_placeholder = start == end or start.year <= 1900
    return details if is_placeholder or not 0 <= age <= 120 else {"Age": str(age), **details}


def clock_of(hour: int, minute: int, second: int) -> float | None:
    is_a_time = 0 <= hour < 24 and 0 <= minute < 60 and 0 <= second <= 60
    return float(3600 * hour + 60 * minute + second) if is_a_time else None
