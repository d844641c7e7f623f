"""Tables as CSV that a spreadsheet cannot take for formulas."""

import pandas as pd

from hrv_core._analysis import Analysis, Result
from hrv_core._export.methods import conventions, detection_text
from hrv_core._export.spelling import released_spelling
from hrv_core._sheets import without_formula


def to_csv(frame: pd.DataFrame) -> bytes:
    """With a byte-order mark, without which Excel misreads σ and accents."""
    safe = frame.rename(columns=without_formula)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].map(without_formula)
    return safe.to_csv(index=False, lineterminator="\n").encode("utf-8-sig")


def result_table(result: Result, analysis: Analysis) -> pd.DataFrame:
    """Each row also says what it is of, so that it still does when pasted elsewhere."""
    preparation = conventions(analysis)
    if result.preparation:
        detection = "" if result.simulated else detection_text(analysis.cohort)
        preparation = f"{detection} {result.preparation}".lstrip()
    table = result.table().assign(figure=result.caption, preparation=preparation)
    return released_spelling(table, analysis)


def result_csv(result: Result, analysis: Analysis) -> bytes:
    return to_csv(result_table(result, analysis))
