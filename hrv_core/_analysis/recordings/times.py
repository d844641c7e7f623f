"""Time in the unit that suits it."""

from typing import NamedTuple


class TimeUnit(NamedTuple):
    name: str
    per_hour: int
    digits: int  # of a moment in this unit

    def of(self, hours: float) -> float:
        return round(hours * self.per_hour, self.digits)


def unit_for(hours: float) -> TimeUnit:
    """For times from the first beat up to this one."""
    if hours < 2 / 60:
        return TimeUnit("seconds", 3600, 0)
    if hours < 2:
        return TimeUnit("minutes", 60, 1)
    return TimeUnit("hours", 1, 2)


def time_text(hours: float, unit: TimeUnit | None = None) -> str:
    unit = unit or unit_for(hours)
    amount = f"{hours * unit.per_hour:,.{min(unit.digits, 1)}f}".removesuffix(".0")
    return f"1 {unit.name[:-1]}" if amount == "1" else f"{amount} {unit.name}"


def clock_text(seconds: float) -> str:
    """Such as 1:02:03."""
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def span_text(from_hours: float, to_hours: float) -> str:
    unit = unit_for(to_hours)
    return f"from {unit.of(from_hours):g} to {unit.of(to_hours):g} {unit.name}"
