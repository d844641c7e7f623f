"""The table of every measure as an Excel workbook, with the settings behind it."""

import io
import math
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd

from hrv_core._analysis import Analysis, Result, has_pairs, value_text
from hrv_core._analysis.recordings import by_person, by_recording
from hrv_core._base import one_at_a_time, version
from hrv_core._export.methods import conventions
from hrv_core._measures import MEASURES
from hrv_core._settings import LABELS

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDEST = 60


def _add_sheet(book: Any, title: str, table: pd.DataFrame) -> None:
    sheet = book.create_sheet(title)
    for row, values in enumerate([table.columns, *table.itertuples(index=False)], 1):
        for column, value in enumerate(values, 1):
            if isinstance(value, str) and value:
                sheet.cell(row, column, _NOT_IN_XML.sub("\ufffd", value)).data_type = "s"  # never a formula
            elif not isinstance(value, str) and math.isfinite(value):
                sheet.cell(row, column, value)
    for cells in sheet.columns:
        longest = max(len(cell.value) if isinstance(cell.value, str) else 9 for cell in cells)
        sheet.column_dimensions[cells[0].column_letter].width = min(_WIDEST, longest + 2)
    sheet.freeze_panes = "B2"


def _settings(analysis: Analysis, result: Result) -> Iterable[tuple[str, str]]:
    settings = analysis.settings
    yield "Program", f"HRV Entropy Explorer {version()}"
    yield "Recordings", analysis.whole.about
    if settings.subgroup:
        yield "Subgroup", analysis.subgroup.sentence
    yield "Preparation", conventions(analysis)
    for name, label in LABELS.items():
        yield label, value_text(name, settings.value_of(name), settings.r_unit)
    yield "Membership factor c", f"{settings.c:g}"
    yield "Seed", str(settings.seed)
    for note in result.notes:
        yield "Empty cells", note
    for measure in MEASURES.values():
        yield measure.with_unit, measure.title
    for citation in analysis.whole.citations:
        yield "Data credit", citation


def values_workbook(analysis: Analysis) -> bytes:
    with one_at_a_time:
        import openpyxl

    book, result = openpyxl.Workbook(), by_recording(analysis)
    book.remove(book.active)
    _add_sheet(book, "Simulated recordings" if result.simulated else "Recordings", result.table())
    _add_sheet(book, "Settings", pd.DataFrame(_settings(analysis, result), columns=["Setting", "Value"]))
    if has_pairs(analysis.cohort):
        _add_sheet(book, "Persons", by_person(analysis).table())
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
