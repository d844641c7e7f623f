"""The sidebar's filters on any column of the cohort."""

from functools import partial

import numpy as np
import streamlit as st

from hrv_core._analysis import MOST_CATEGORIES, categories, describe, numbers
from hrv_core._data import Cohort
from hrv_core._datasets import Dataset
from hrv_core._settings import Condition
from hrv_ui.frame import state
from hrv_ui.frame.text import plain


def _add(condition: Condition) -> None:
    state.change(subgroup=(*state.settings().subgroup, condition))
    st.session_state["filter_column"] = None


def _remove(condition: Condition) -> None:
    state.change(subgroup=[other for other in state.settings().subgroup if other != condition])


def _ask(cohort: Cohort, column: str) -> Condition:
    levels, values = categories(cohort, column), numbers(cohort, column)
    if values is None or len(levels) <= MOST_CATEGORIES:
        return Condition(column, "is", tuple(st.multiselect("Keep", levels)))
    low, high = (float(end(values)) for end in (np.nanmin, np.nanmax))
    return Condition(column, "between", (st.number_input("From", value=low), st.number_input("To", value=high)))


def draw(dataset: Dataset | None) -> None:
    for position, condition in enumerate(state.settings().subgroup):
        label, remove = plain(describe(condition)), partial(_remove, condition)
        st.button(label, f"remove_{position}", "Remove this condition", remove, icon=":material/close:")
    columns = dataset.cohort.column_names if dataset else []
    column = st.selectbox("Filter on", columns, index=None, placeholder="Choose a column", key="filter_column")
    if dataset and column:
        condition = _ask(dataset.cohort, column)
        st.button("Apply", on_click=partial(_add, condition), disabled=not condition.values)
