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
from hrv_core._subjects import Columns, SubjectTable, event_choices, guess_columns, read_subject_table
from hrv_ui.frame import controls, datasets, explained, plain, table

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
            _pick("Start date", subjects, columns, "start", day_first=None)
            _pick("End date", subjects, columns, "end", day_first=None)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _pick("Event", subjects, columns, "event", event_values=())
        if columns.event:
            values = _bound(columns, "event_values", list(columns.event_values))
            st.multiselect("Values that mean an event", event_choices(subjects, columns.event), **values)
            st.checkbox("An empty cell means no event", **_bound(columns, "blank_is_censored"))


def _question(dataset: Dataset, columns: Columns) -> None:
    """Shown while the table leaves something open, and afterwards so that the answer can be changed."""
    role = "thousands" if columns.time else "day_first"
    if isinstance(dataset.joined, InputError):
        st.warning(plain(str(dataset.joined)))
    elif getattr(columns, role) is None:
        return
    if columns.time:
        answers = {True: "Thousands marks", False: "Decimal marks"}
    else:
        answers = {True: "Day first", False: "Month first"}
    st.radio("Read them as", list(answers), None, answers.__getitem__, horizontal=True, **_bound(columns, role))


def _report(dataset: Dataset, columns: Columns) -> None:
    if isinstance(dataset.joined, InputError):
        return
    cohort, problems = dataset.joined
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
    if file := st.file_uploader("A table with a row for each file or each person, as CSV or Excel", key=key):
        with explained():
            subjects = read_subject_table(file.name, file.getvalue())
            same = dataset.table is not None and list(dataset.table.columns) == list(subjects.columns)
            guess = guess_columns(subjects)
            if dataset.has_groups_from_names:
                guess = replace(guess, group="")
            datasets.amend(table=subjects, columns=dataset.columns if same else guess)
            st.session_state["table_round"] += 1
            st.rerun()
    with st.container(horizontal=True):
        template = partial(to_csv, subject_template(dataset.cohort))
        st.download_button("Template for this cohort", template, "subjects.csv", "text/csv", on_click="ignore")
        if dataset.table:
            st.button(plain(f"Remove {dataset.table.name}"), on_click=lambda: datasets.amend(table=None, columns=None))
    if dataset.table and dataset.columns:
        _choices(dataset.table, dataset.columns)
        _question(dataset, dataset.columns)
        _report(dataset, dataset.columns)
