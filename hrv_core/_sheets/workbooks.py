"""Excel workbooks as sheets of rows of text cells."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from hrv_core._base import InputError, limits, one_at_a_time
from hrv_core._sheets.rows import Row

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"

# Styles and extensions that openpyxl skips do not touch the values.
warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")


def sheet_as_text(name: str, rows: Iterator[Row]) -> str | Iterator[Row]:
    """The text of a sheet that opens in a single column, as a pasted text file does. Otherwise its rows."""
    head = list(islice(rows, 200))
    opening = islice(filter(any, head), 15)
    if len({position for row in opening for position, cell in enumerate(row) if cell}) > 1:
        return chain(head, rows)
    lines = []
    for count, row in enumerate(chain(head, rows)):
        limits.check_rows(name, count)
        lines.append("\t".join(row).rstrip("\t").replace("\n", " "))
    return "\n".join(lines)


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
        limits.check_unpacked(name, sum(entry.file_size for entry in archive.infolist()))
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
