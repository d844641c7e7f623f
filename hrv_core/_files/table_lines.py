"""The lines of a text file of numbers as rows of cells."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from hrv_core._base import limits
from hrv_core._files.table_separator import find_separator
from hrv_core._sheets import SPACES, Row, lines_of, split_line

_LIST_OPENS = re.compile(r"\s*(?:\w+ *(?:=|<-) *)?(?:(?:np\.)?array\(\[|c\(|\[)(?=\s*\d)")


def without_program_syntax(text: str) -> str:
    """The bare numbers of a list as Python, MATLAB or R prints it."""
    if re.match(r" *\[1\] ", text[:20]):
        return re.sub(r"^ {0,9}\[\d+\]", "", text, flags=re.MULTILINE)
    if opening := _LIST_OPENS.match(text[:200]):
        inside = text[opening.end() :].rstrip("\n ;")
        if inside.endswith(("]", ")")) and re.fullmatch(r"[\d\s.,;eE+-]+", inside := inside.rstrip("])")):
            return inside
    return text


def _heading_cells(line: str, width: int) -> Row:
    """Between spaces, a heading's words are kept together in whichever way gives a cell for each column."""
    line = line.lstrip("#% ").rstrip()
    joined = re.sub(r" (?=[\[(]|interval|rate|time\b|number|no\.)", "\xa0", line, flags=re.IGNORECASE)
    by_words = [cell.replace("\xa0", " ") for cell in re.split(r"[ \t]+", joined)]
    for cells in (re.split(r"\s\s+|\t", line), by_words, line.split()):
        if len(cells) == width:
            return cells
    # Words over the wrong columns would mislead, so without figures the line is a title.
    return by_words if re.search(r"\s\d", line) else [line]


def _spaced_rows(text: str) -> Iterator[Row]:
    head = islice((line for line in lines_of(text) if re.search(r"\d", line)), 200)
    widths = Counter(len(split_line(line[:20_000], SPACES)) for line in head)
    width = max(widths, key=widths.__getitem__, default=0)
    for line in lines_of(text):
        start = line.lstrip()[:1]
        is_heading = (start.isalpha() or start in ("#", "%")) and len(line) < 20_000
        yield _heading_cells(line, width) if is_heading else split_line(line, SPACES)


def _check_long_lines(name: str, text: str, separator: str) -> None:
    for line in lines_of(text):
        if len(line) > limits.INTERVALS:
            cells = line.rstrip(separator + " ").split(separator.strip() or None, limits.INTERVALS + 2)
            limits.check_intervals(name, len(cells) - 2)


def text_rows(name: str, text: str) -> Iterator[Row]:
    lines = text.count("\n")
    limits.check_rows(name, lines)
    if lines > limits.INTERVALS + 10_000:
        filled = sum(1 for line in lines_of(text) if line.strip())
        limits.check_intervals(name, filled - 1000)
    separator = find_separator(text)
    if separator and len(text) > limits.INTERVALS:
        _check_long_lines(name, text, separator)
    return _spaced_rows(text) if separator == SPACES else (split_line(line, separator) for line in lines_of(text))
