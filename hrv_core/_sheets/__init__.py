"""Bytes as text, rows of cells and numbers, for beat files and subject tables alike."""

from hrv_core._sheets.code_pages import CODE_PAGES, checked_code_page, title_of
from hrv_core._sheets.decoding import Decoded, as_text, decode, decode_names, wide_encoding
from hrv_core._sheets.formulas import without_formula
from hrv_core._sheets.kinds import entries_of, office_document, other_kind
from hrv_core._sheets.rows import (
    NO_SEPARATOR,
    SPACES,
    Row,
    declared_separator,
    lines_of,
    regular_table,
    split_line,
    table_rows,
)
from hrv_core._sheets.spellings import as_seen, name_key, present_spelling
from hrv_core._sheets.text import means_missing, to_number
from hrv_core._sheets.workbooks import Sheet, is_workbook, sheet_as_text, workbook_sheets

__all__ = [
    "CODE_PAGES",
    "NO_SEPARATOR",
    "SPACES",
    "Decoded",
    "Row",
    "Sheet",
    "as_seen",
    "as_text",
    "checked_code_page",
    "declared_separator",
    "decode",
    "decode_names",
    "entries_of",
    "is_workbook",
    "lines_of",
    "means_missing",
    "name_key",
    "office_document",
    "other_kind",
    "present_spelling",
    "regular_table",
    "sheet_as_text",
    "split_line",
    "table_rows",
    "title_of",
    "to_number",
    "wide_encoding",
    "without_formula",
    "workbook_sheets",
]
