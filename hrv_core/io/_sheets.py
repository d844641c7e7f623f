"""Text and workbooks as rows of text cells, for both RR files and subject tables."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from hrv_core._errors import InputError
from hrv_core._importing import one_at_a_time
from hrv_core.io import _limits

Row = list[str]

NO_SEPARATOR, SPACES = "", " "

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DECLARED = re.compile(r'\A"?sep=(.)"?[ \t]*\n', re.IGNORECASE)
_QUOTED_LINE = re.compile(r'"[^"]*+(?:""[^"]*+)*+"')
_TOKEN = re.compile(r'\[[^\[\]]{0,40}\]|"[^"]{0,200}"|\S+')

# Styles and extensions that openpyxl skips do not touch the values.
warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")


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


def regular_table(text: str) -> str:
    """Undo what saving did to a table. A spreadsheet that missed the separator quotes each line as one cell."""
    head = [line for line in text[:20_000].split("\n")[:50] if line]
    if sum(bool(_QUOTED_LINE.fullmatch(line)) for line in head) > len(head) / 2:
        return "\n".join(
            line[1:-1].replace('""', '"') if _QUOTED_LINE.fullmatch(line) else line for line in lines_of(text)
        )
    return _with_row_name_heading(text)


def sheet_as_text(name: str, rows: Iterator[Row]) -> str | Iterator[Row]:
    """The text of a sheet that opens in a single column, as a pasted text file does. Otherwise its rows."""
    head = list(islice(rows, 200))
    opening = islice(filter(any, head), 15)
    if len({position for row in opening for position, cell in enumerate(row) if cell}) > 1:
        return chain(head, rows)
    lines = []
    for count, row in enumerate(chain(head, rows)):
        _limits.check_rows(name, count)
        lines.append("\t".join(row).rstrip("\t").replace("\n", " "))
    return "\n".join(lines)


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
    separator = declared_separator(text) or next(
        s for s, score in scores.items() if score >= 0.7 * max(scores.values())
    )
    if separator == SPACES:
        aligned = all(re.search(r"\S  +\S", line) for line in head)
        return [re.split(r"  +", line.strip()) if aligned else split_line(line, SPACES) for line in lines_of(text)]
    try:
        return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:  # a stray quote must not swallow the rows after it
        return [split_line(line, separator) for line in lines_of(text)]


def is_workbook(content: bytes) -> bool:
    if content.startswith(b"PK"):
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                return "xl/workbook.xml" in archive.namelist()
        except Exception:  # zipfile's errors on damaged input share no base class
            return False
    return content.startswith(_OLD_EXCEL)


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else str(value)


def _old_sheets(content: bytes) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    with one_at_a_time:
        import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _new_sheets(name: str, content: bytes) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    with one_at_a_time:
        import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _limits.check_unpacked(name, sum(entry.file_size for entry in archive.infolist()))
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    try:
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # the stated size is often wrong, which would cut the data short
            yield sheet.title, sheet.iter_rows(values_only=True)
    finally:
        book.close()


def _guarded(name: str, items: Iterable[Any]) -> Iterator[Any]:
    try:
        yield from items
    except InputError:
        raise
    except Exception:  # the Excel libraries raise whatever a damaged file happens to trigger
        raise InputError(f"{name} is a damaged or locked workbook. Save it again, without a password.") from None


def workbook_sheets(name: str, content: bytes) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each sheet's title and rows. Read a sheet's rows before asking for the next."""
    sheets = _old_sheets(content) if content.startswith(_OLD_EXCEL) else _new_sheets(name, content)
    for title, rows in _guarded(name, sheets):
        yield title, _guarded(name, ([_cell_text(value) for value in row] for row in rows))
