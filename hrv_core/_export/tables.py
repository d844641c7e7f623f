"""Tables as CSV that a spreadsheet cannot take for formulas."""

import re
from typing import Any

import pandas as pd

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.result import Result
from hrv_core._export.methods import conventions

_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


def as_text(value: Any) -> Any:
    """Put an apostrophe before text that would start a formula, also where a semicolon would split the cell."""
    return _FORMULA.sub(r"\1'", value) if isinstance(value, str) else value


def to_csv(frame: pd.DataFrame) -> bytes:
    """With a byte-order mark, without which Excel misreads σ and accents."""
    safe = frame.rename(columns=as_text)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].map(as_text)
    return safe.to_csv(index=False, lineterminator="\n").encode("utf-8-sig")


def result_csv(result: Result, analysis: Analysis) -> bytes:
    """Each row also says what it is of, so that it still does when pasted elsewhere."""
    return to_csv(result.table().assign(figure=result.caption, preparation=result.preparation or conventions(analysis)))
