"""The Data page's subject table: which column means what, and who could not be matched."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from hrv_core._analysis.recordings import subject_template
from hrv_core._base import InputError, counted
from hrv_core._datasets import Dataset
from hrv_core._export import to_csv
from hrv_core._sheets import name_key
from hrv_core._subjects import (
    Columns,
    SubjectTable,
    YearQuestionError,
    event_choices,
    guess_columns,
    has_short_dates,
    read_subject_table,
)
from hrv_ui.forms import code_page
from hrv_ui.frame import controls, datasets, explained, intake, plain, table

_DATES = "Two dates"


def _bound(columns: Columns, role: str, value: Any = None, **also: Any) -> dict[str, Any]:
    def change(new: Any) -> None:
        also[role] = tuple(new) if isinstance(new, list) else new
        dataset = datasets.current()
        if role == "group" and dataset and dataset.has_groups_from_names:  # the later choice wins
            datasets.amend(columns=replace(columns, **also), regrouped={})
        else:
            datasets.amend(columns=replace(columns, **also))

    return controls.bound(f"column_{role}", getattr(columns, role) if value is None else value, change, hidden=True)


def _pick(label: str, subjects: SubjectTable, columns: Columns, role: str, none: str = "None", **also: Any) -> None:
    options = list(subjects.columns) if role == "subject" else ["", *subjects.columns]
    st.selectbox(label, options, format_func=lambda name: name or none, **_bound(columns, role, **also))


def _choices(subjects: SubjectTable, columns: Columns) -> None:
    with st.container(horizontal=True):
        _pick("File or subject", subjects, columns, "subject")
        _pick("Person", subjects, columns, "person")
        _pick("Group", subjects, columns, "group")
        _pick("Follow-up time", subjects, columns, "time", _DATES, thousands=None)
        if not columns.time:
            _pick("Start date", subjects, columns, "start", day_first=None, year_first=None)
            _pick("End date", subjects, columns, "end", day_first=None, year_first=None)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _pick("Event", subjects, columns, "event", event_values=())
        if columns.event:
            choices, chosen = event_choices(subjects, columns.event), set(map(name_key, columns.event_values))
            values = _bound(columns, "event_values", [choice for choice in choices if name_key(choice) in chosen])
            st.multiselect("Values that mean an event", choices, **values)
            st.checkbox("An empty cell means no event", **_bound(columns, "blank_is_censored"))


def _code_page(dataset: Dataset, subjects: SubjectTable, columns: Columns) -> None:
    def change(encoding: str | None) -> None:
        with explained():
            datasets.put_amended(dataset.with_columns(replace(columns, encoding=encoding)))

    code_page.draw("Code page of the table", subjects.code_page, columns.encoding, subjects.doubts, change)


def _ask(label: str, columns: Columns, role: str, yes: str, no: str) -> None:
    st.radio(label, [True, False], None, {True: yes, False: no}.__getitem__, horizontal=True, **_bound(columns, role))


def _questions(dataset: Dataset, subjects: SubjectTable, columns: Columns) -> None:
    """Shown while the table leaves something open, and afterwards so that the answer can be changed."""
    is_open = isinstance(dataset.joined, InputError)
    if is_open:
        st.warning(plain(str(dataset.joined)))
    if columns.time:
        if is_open or columns.thousands is not None:
            _ask("Read them as", columns, "thousands", "Thousands marks", "Decimal marks")
        return
    dates = [text for name in columns.follow_up for text in subjects.columns.get(name, [])]
    if columns.give_outcomes and has_short_dates(dates):
        if not isinstance(dataset.joined, InputError) and dataset.joined.on_dates:
            st.warning(plain(dataset.joined.on_dates))
        is_found = columns.year_first is None and not isinstance(dataset.joined, YearQuestionError)
        label = "If the dates are misread, the two-digit year" if is_found else "The two-digit year"
        _ask(label, columns, "year_first", "Comes first", "Comes last")
    if (is_open and not isinstance(dataset.joined, YearQuestionError)) or columns.day_first is not None:
        _ask("Read them as", columns, "day_first", "Day first", "Month first")


def _report(dataset: Dataset, columns: Columns) -> None:
    if isinstance(dataset.joined, InputError):
        return
    cohort, problems, _ = dataset.joined
    known = np.isfinite(cohort.time)
    if columns.give_outcomes:
        st.write(
            f"{known.sum():,} of {counted(known.size, 'recording')} have an outcome, with "
            f"{counted(cohort.event.sum(), 'event')}."
        )
    else:
        st.info("For survival, choose the follow-up, the event column and the values in it that mean an event.")
    if problems:
        kinds = Counter(problem.kind.lower() for problem in problems)
        counts = ", ".join(f"{kind} ({count:,})" for kind, count in kinds.items())
        st.warning(f"Check these: {counts}.")
        table(pd.DataFrame(problems, columns=["Problem", "Subject", "Detail"]))


def draw(dataset: Dataset) -> None:
    key = f"subjects_{st.session_state.setdefault('table_round', 0)}"
    if file := st.file_uploader(
        "A table with a row for each file or each person, as CSV or Excel", key=key, max_upload_size=intake.FILE_MB
    ):
        with explained():
            subjects = read_subject_table(file.name, file.getvalue(), names=dataset.loaded.names)
            same = dataset.table is not None and list(dataset.table.columns) == list(subjects.columns)
            guess = guess_columns(subjects)
            if dataset.has_groups_from_names:
                guess = replace(guess, group="")
            columns = replace(dataset.columns, encoding=None) if same and dataset.columns else guess
            datasets.amend(table=subjects, columns=columns)
            st.session_state["table_round"] += 1
            st.rerun()
    with st.container(horizontal=True):
        template = partial(to_csv, subject_template(dataset.cohort))
        st.download_button("Template for this cohort", template, "subjects.csv", "text/csv", on_click="ignore")
        if dataset.table:
            st.button(plain(f"Remove {dataset.table.name}"), on_click=lambda: datasets.amend(table=None, columns=None))
    if dataset.table and dataset.columns:
        _code_page(dataset, dataset.table, dataset.columns)
        _choices(dataset.table, dataset.columns)
        _questions(dataset, dataset.table, dataset.columns)
        _report(dataset, dataset.columns)
