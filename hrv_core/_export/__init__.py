"""Results as files."""

from hrv_core._export.markup import FIGURE_CONFIG, summary_html
from hrv_core._export.redo import differences, load_again, restore
from hrv_core._export.report import report_html, write_results
from hrv_core._export.saved import Saved, describe_analysis, read_saved
from hrv_core._export.spelling import released_spelling
from hrv_core._export.tables import result_csv, result_table, to_csv

__all__ = [
    "FIGURE_CONFIG",
    "Saved",
    "describe_analysis",
    "differences",
    "load_again",
    "read_saved",
    "released_spelling",
    "report_html",
    "restore",
    "result_csv",
    "result_table",
    "summary_html",
    "to_csv",
    "write_results",
]
