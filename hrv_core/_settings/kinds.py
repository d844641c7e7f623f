"""The kinds of value that a setting can hold, and how each is checked and written as text.

`check` takes a plain value, as in JSON. It and `parse` raise ValueError with what was expected.
"""

import json
import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple


class Kind:
    def check(self, value: Any) -> Any:
        raise NotImplementedError

    def parse(self, texts: list[str]) -> Any:
        return self.check(texts[-1])

    def write(self, value: Any) -> list[str]:
        return [str(value)]


@dataclass(frozen=True)
class Choice(Kind):
    options: Collection[str]

    def check(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise ValueError(f"one of {', '.join(self.options)}")
        return value


@dataclass(frozen=True)
class Number(Kind):
    low: float
    high: float
    whole: bool = False
    none_as: str = ""  # the word for None, where that is allowed

    def check(self, value: Any) -> float | None:
        if value is None and self.none_as:
            return None
        number = isinstance(value, int | float) and not isinstance(value, bool)
        if not number or not self.low <= value <= self.high or (self.whole and value != int(value)):
            noun = "a whole number" if self.whole else "a number"
            raise ValueError(f"{noun} from {self.low:,.10g} to {self.high:,.10g}")
        return int(value) if self.whole else float(f"{value:.12g}")

    def parse(self, texts: list[str]) -> float | None:
        if self.none_as and texts[-1] == self.none_as:
            return None
        try:
            number = float(texts[-1].replace("_", " "))
        except ValueError:
            number = math.nan
        return self.check(number)

    def write(self, value: float | None) -> list[str]:
        return [self.none_as if value is None else f"{value:.12g}"]


@dataclass(frozen=True)
class Span(Kind):
    """Two numbers in rising order, or None for the default range."""

    ends: Number

    def check(self, value: Any) -> tuple[float, float] | None:
        if value is None:
            return None
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise ValueError("two numbers")
        low, high = sorted(self.ends.check(end) or 0 for end in value)
        return low, high

    def parse(self, texts: list[str]) -> tuple[float, float] | None:
        return self.check([self.ends.parse([end]) for end in texts[-1].split("_")])

    def write(self, value: tuple[float, float]) -> list[str]:
        return ["_".join(self.ends.write(end)[0] for end in value)]


class Flag(Kind):
    def check(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise ValueError("true or false")
        return value

    def parse(self, texts: list[str]) -> bool:
        return self.check({"true": True, "false": False}.get(texts[-1].lower()))

    def write(self, value: bool) -> list[str]:
        return [str(value).lower()]


class Text(Kind):
    def check(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError("a text")
        return value


@dataclass(frozen=True)
class Several(Kind):
    each: Kind

    def check(self, value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple):
            raise ValueError("a list")
        return tuple(dict.fromkeys(self.each.check(item) for item in value))

    def parse(self, texts: list[str]) -> tuple[Any, ...]:
        return self.check([self.each.parse([text]) for text in texts if text])

    def write(self, value: tuple[Any, ...]) -> list[str]:
        return [self.each.write(item)[0] for item in value] or [""]


class Condition(NamedTuple):
    """Keeps the subjects whose `column` is one of `values`, or a number between the two."""

    column: str
    relation: str  # "is" or "between"
    values: tuple[Any, ...]


class Filter(Kind):
    def check(self, value: Any) -> Condition:
        match value:
            case [str(column), "is", values] if values:
                return Condition(column, "is", Several(Text()).check(values))
            case [str(column), "between", [low, high]]:
                return Condition(column, "between", Span(Number(-1e300, 1e300)).check([low, high]) or ())
        raise ValueError('a condition such as ["Sex", "is", ["F"]] or ["Age", "between", [50, 70]]')

    def parse(self, texts: list[str]) -> Condition:
        try:
            value = json.loads(texts[-1])
        except (ValueError, RecursionError):
            value = None
        return self.check(value)

    def write(self, value: Condition) -> list[str]:
        return [json.dumps(value, ensure_ascii=False, separators=(",", ":"))]
