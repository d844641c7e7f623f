"""Programs read the exported tables, so these keep the measures' names as they were first released.

A user's group, file or column may be called SDNN too. So a name is changed only where a result itself puts one.
"""

import re
from typing import NamedTuple

import pandas as pd

from hrv_core._analysis import Analysis
from hrv_core._measures import MEASURES

_RELEASED = {"MeanNN": "meanNN", "SDNN": "sdNN", "CVNN": "cvNN", "SDANN1": "sdaNN1", "RMSSD": "rmssd"}
_NAME = re.compile(rf"\b({'|'.join(_RELEASED)})\b")


class _Place(NamedTuple):
    beside: str  # a column that tells the table from others
    column: str
    before: str = ""  # patterns for the rest of the cell, around the name
    after: str = ""


_NUMBER = r"[-+.\de]+"
_REST = r"( · .*)?"
_PLACES = (
    _Place("Measure", "Measure", after=r"( \(.+\))?"),
    _Place("rho", "first"),
    _Place("rho", "second"),
    _Place("sensitivity", "curve", "(High|Low) ", rf" \({_NUMBER}\)"),
    _Place("verdict", "rule", after=f" [≤>] {_NUMBER}"),
    _Place("verdict", "recomputed", ".*; ", " leads"),
    _Place("Hazard ratio", "Term", after=", per (SD|unit)"),
    _Place("survival", "arm", f"({_NUMBER} < )?", f" [≤>] {_NUMBER}"),
    _Place("survival", "figure", "Survival by ", _REST),
    _Place("p_raw", "figure", after=": .*"),
    _Place("recording", "figure", after=f" of each recording{_REST}"),
    _Place("hours", "figure", after=f" through the recording{_REST}"),
    _Place("beta", "figure", after=" against β, .*"),
    _Place("phase", "figure", after=" over the whole recording, .*"),
)
_OWN_WORDS = ("Meaning", "Left out, as")  # columns that never hold users' text


def _respelt(text: str) -> str:
    return _NAME.sub(lambda found: _RELEASED[found[0]], text)


def _users_texts(analysis: Analysis | None, column: str) -> set[str]:
    """Those that can stand in the same column as a measure's name."""
    if analysis is None:
        return set()
    cohort = analysis.whole
    if column == "Term":
        return set(analysis.settings.covariates)
    if column == "arm":
        return {text for name in cohort.column_names for text in cohort.column(name)}
    return set()


def _cells(cells: pd.Series, place: _Place, users: set[str]) -> pd.Series:
    pattern = re.compile(f"{place.before}(?P<name>{_NAME.pattern}){place.after}", re.DOTALL)
    changes = {}
    for cell in cells.unique():
        if isinstance(cell, str) and cell not in users and (found := pattern.fullmatch(cell)):
            changes[cell] = cell[: found.start("name")] + _RELEASED[found["name"]] + cell[found.end("name") :]
    return cells.replace(changes) if changes else cells


def _headings(table: pd.DataFrame, analysis: Analysis) -> dict[str, str]:
    """The chosen measure heads a column, with its unit or without. If both are there, one is the user's."""
    if all(measure.with_unit in table for measure in MEASURES.values()):  # this table never had another spelling
        return {}
    measure = MEASURES[analysis.settings.measure]
    present = [name for name in table.columns if name in (measure.label, measure.with_unit)]
    if len(present) > 1:
        present = [name for name in present if name not in analysis.whole.column_names]
    return {name: _respelt(name) for name in present}


def released_spelling(table: pd.DataFrame, analysis: Analysis | None = None) -> pd.DataFrame:
    """A copy of a result's table. Without `analysis`, it must hold no users' text and no measure as a heading."""
    table = table.copy()
    for place in _PLACES:
        if place.beside in table and place.column in table:
            table[place.column] = _cells(table[place.column], place, _users_texts(analysis, place.column))
    for column in _OWN_WORDS:
        if column in table:
            table[column] = table[column].map(_respelt, na_action="ignore")
    return table.rename(columns=_headings(table, analysis)) if analysis else table
