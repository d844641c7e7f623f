"""Text as rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

Row = list[str]

NO_SEPARATOR, SPACES = "", " "

_DECLARED = re.compile(r'\A"?sep=(.)"?[ \t]*\n', re.IGNORECASE)
_QUOTED_LINE = re.compile(r'"[^"]*+(?:""[^"]*+)*+"')
_TOKEN = re.compile(r'\[[^\[\]]{0,40}\]|"[^"]{0,200}"|\S+')


def lines_of(text: str) -> Iterator[str]:
    """Lazily, since a list of two million lines would outweigh the file."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 65_536)
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def declared_separator(text: str) -> str | None:
    """From Excel's first line, `sep=;`."""
    match = _DECLARED.match(text)
    return match[1] if match else None


def split_line(line: str, separator: str) -> Row:
    if separator == NO_SEPARATOR:
        return [line.strip().strip('"')]
    if separator == SPACES:
        return [token.strip('"') for token in _TOKEN.findall(line)] if '"' in line or "[" in line else line.split()
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.replace('"', "").split(separator)


def _with_row_name_heading(text: str) -> str:
    """R writes no heading over its row names, which would put every heading one column too far left."""
    if match := re.match(r'("[^\n]*")\n("\d+"([ \t,;])[^\n]*)\n', text[:50_000]):
        headings, first = (split_line(line, match[3]) for line in match.group(1, 2))
        if len(first) == len(headings) + 1:
            return f'""{match[3]}{text}'
    return text


def _unquoted(line: str) -> str:
    return line[1:-1].replace('""', '"') if _QUOTED_LINE.fullmatch(line) else line


def regular_table(text: str) -> str:
    """Undo what saving did to a table. A spreadsheet that missed the separator quotes each line as one cell."""
    head = [line for line in text[:20_000].split("\n")[:50] if line]
    if sum(bool(_QUOTED_LINE.fullmatch(line)) for line in head) > len(head) / 2:
        return "\n".join(map(_unquoted, lines_of(text)))
    return _with_row_name_heading(text)


def table_rows(text: str) -> list[Row]:
    """A table whose quoted cells may span lines, split at the separator that gives most rows one width."""
    head = [line for line in text[:200_000].split("\n")[:300] if line.strip()]
    with_digits = [line for line in head if re.search(r"\d", line)]  # titles and notes have no say

    def agreement(separator: str) -> int:
        if separator == "," and not any(re.search(r"\D,|,\D", line) for line in head):  # all are decimal commas
            return 0
        lines = with_digits if len(with_digits) > 2 else head
        widths = Counter(len(split_line(line, separator)) for line in lines)
        return max((count for width, count in widths.items() if width > 1), default=0)

    scores = {separator: agreement(separator) for separator in ("\t", ";", "|", ",", SPACES)}
    # Decimal commas and spaces in names also split evenly, so the earlier separator wins a near tie.
    enough = 0.7 * max(scores.values())
    separator = declared_separator(text) or next(mark for mark, score in scores.items() if score >= enough)
    if separator == SPACES:
        if all(re.search(r"\S  +\S", line) for line in head):  # aligned, so one space may stand inside a cell
            return [re.split(r"  +", line.strip()) for line in lines_of(text)]
        return [split_line(line, SPACES) for line in lines_of(text)]
    try:
        return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:  # a stray quote must not swallow the rows after it
        return [split_line(line, separator) for line in lines_of(text)]
