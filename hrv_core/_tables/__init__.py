"""The general reader: any table of text to the series of beats in it.

Text is split and parsed in bulk (`separator`, `splitting`, `parsing`, `columns`, `extents`). Then, from a sample,
`roles` says what each column could be and `choice` weighs them. `events`, `blocks` and `parts` tell the series apart,
and `found` holds each against its `labels` and its `clock`.
"""

from hrv_core._tables import headings
from hrv_core._tables.lines import Lines
from hrv_core._tables.parsing import BLANK, CLOCK, LIST, MISSING, WORD, parse_cell
from hrv_core._tables.reader import read_sheet, read_text
from hrv_core._tables.refusals import FiguresError, NoNumbersError
from hrv_core._tables.separator import find_separator
from hrv_core._tables.splitting import heading_cells

__all__ = [
    "BLANK",
    "CLOCK",
    "LIST",
    "MISSING",
    "WORD",
    "FiguresError",
    "Lines",
    "NoNumbersError",
    "find_separator",
    "heading_cells",
    "headings",
    "parse_cell",
    "read_sheet",
    "read_text",
]
