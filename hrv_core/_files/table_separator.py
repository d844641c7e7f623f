"""Finds what separates the cells of a text file of numbers. The hard case is the comma."""

import re
from collections import Counter

import numpy as np

from hrv_core._files.headings import unit_named
from hrv_core._sheets import NO_SEPARATOR, SPACES, declared_separator, split_line

_PAIR = re.compile(r"(\d{1,15}),(\d{1,15})")
# 812,5 and 1.012,5 are one number, but 12.012,812 is a time and an interval.
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+(?:[eE][+-]?\d+)?|[12]\.\d{3},\d{1,3}|.*\d:\d\d,\d{1,3}\]?")
_ONE_VALUE = re.compile(r"[12] \d{3}(?:[.,]\d+)?|[\d.,]+ m?s")
_GROUPING_COMMA = re.compile(r"[1-9]\d?,\d{3}\.\d+|\d{1,3}\.\d+")


def _sample(text: str) -> list[str]:
    """Whole lines from the start and the middle that hold a digit, and not a comment."""
    lines = text[:40_000].split("\n")
    if len(text) > 80_000:
        lines = lines[: max(1, len(lines) - 1)] + text[len(text) // 2 :][:40_000].split("\n")[1:-1]
    lines = [
        line.strip(" ").replace("\xa0", " ").replace("\u202f", " ")
        for line in lines
        if re.search(r"\d", line) and not line.startswith(("#", "%", "//"))
    ]
    numeric = [line for line in lines if sum(map(str.isalpha, line[:200])) <= sum(map(str.isdigit, line[:200]))]
    return numeric if len(numeric) > len(lines) / 2 else lines


def _two_headings(text: str, first_line: str) -> bool:
    above = text[: max(text.find(first_line), 0)].strip().rpartition("\n")[2].split(",")
    return len(above) == 2 and all(cell.strip() for cell in above) and not unit_named(above[1], alone=True)


def _two_columns(text: str, lines: list[str]) -> bool:
    """Whether lines such as 812,5 or 17,812 are two whole numbers, and not one with a decimal comma."""
    pairs = [match for line in lines if (match := _PAIR.fullmatch(line.strip()))]
    if len(pairs) < max(2, 0.9 * sum("," in line for line in lines)) or any(
        len(pair[2]) > 1 and pair[2][0] == "0" for pair in pairs
    ):
        return False
    left, right = np.array([pair.groups() for pair in pairs], dtype=np.float64).T
    if np.median(left) < 3:  # seconds
        return False
    steady = np.median(np.abs(np.diff(right))) < 0.2 * np.median(right)
    if steady and 250 <= np.median(right) <= 2500:
        return len(pairs) >= min(10, 0.9 * len(lines))  # the second column may be the shorter
    if len(pairs) < 0.9 * len(lines):
        return False
    heart_rates = abs(np.median(left * right) / 60_000 - 1) < 0.05 and steady
    flags = right.max() < 5 and np.mean(right == 0) > 0.5 and right.any()
    rising = len(right) > 5 and (np.diff(right) > 0).mean() > 0.95
    heading = _two_headings(text, pairs[0][0])
    return bool(heart_rates or flags or rising or heading)


def _comma_separates(text: str, lines: list[str]) -> bool:
    with_comma = [line for line in lines if "," in line]
    if not with_comma:
        return False
    tokens = [token for line in with_comma for token in line.split() if "," in token]
    if np.mean([bool(_GROUPING_COMMA.fullmatch(token)) for token in tokens]) > 0.9 and len(with_comma) < len(lines):
        return False
    if np.mean([bool(_DECIMAL_COMMA.fullmatch(token[:60])) for token in tokens]) < 0.8:
        return len(with_comma) >= len(lines) / 2 or (len(with_comma) >= 10 and all("," in line for line in lines[:10]))
    return _two_columns(text, lines)


def _width_between_spaces(line: str) -> int:
    if _ONE_VALUE.fullmatch(line.strip()):
        return 1
    return len(split_line(line, SPACES))


def find_separator(text: str) -> str:
    if declared := declared_separator(text):
        return declared
    lines = _sample(text)
    if not lines:
        return NO_SEPARATOR
    longest = max(lines, key=len)
    if len(longest) > 0.8 * sum(map(len, lines)):  # all values on one line, perhaps under a title
        lines = [longest]
    shares = {mark: sum(mark in line for line in lines) / len(lines) for mark in "\t;|,"}
    for mark in "\t;|":
        # A mark on fewer lines than the comma may only join the values inside a cell.
        if shares[mark] >= 0.5 and (mark != "|" or shares[mark] >= shares[","]):
            return mark
    if _comma_separates(text, lines):
        return ","
    widths = Counter(map(_width_between_spaces, lines))
    if widths.most_common(1)[0][0] > 1:
        return SPACES
    # The other columns may end long before the first.
    opening = lines[1:6] or lines
    for mark in "\t;":
        if all(mark in line for line in opening):
            return mark
    return NO_SEPARATOR
