"""The Data page's table of recordings, whose groups can be edited."""

from functools import partial

import streamlit as st

from hrv_core._analysis import Analysis
from hrv_core._analysis.recordings import inventory
from hrv_core._data import GROUP
from hrv_core._datasets import Dataset
from hrv_ui.frame import compute, datasets, downloads, plain, warn


def _regroup(dataset: Dataset, key: str) -> None:
    edits = st.session_state[key]["edited_rows"]
    groups = {dataset.cohort.names[int(row)]: (edit.get(GROUP) or "").strip() for row, edit in edits.items()}
    datasets.amend(regrouped={**dataset.regrouped, **groups})


def draw(dataset: Dataset, analysis: Analysis) -> None:
    result = compute(inventory, analysis.changed(subgroup=()))
    st.markdown(plain(f"{dataset.cohort.about} {result.sentence}"))
    frame = result.table()
    key = f"members_{hash((tuple(dataset.cohort.names), dataset.columns))}"  # edits go by row, so new rows start afresh
    formats = {name: st.column_config.NumberColumn(format="%.4g") for name in frame.select_dtypes("float")}
    st.data_editor(
        frame,
        hide_index=True,
        disabled=[name for name in frame.columns if name != GROUP],
        column_config=formats | {GROUP: st.column_config.TextColumn(help="Type or paste a group. Empty means none.")},
        placeholder="–",
        key=key,
        on_change=partial(_regroup, dataset, key),
    )
    downloads(result, "recordings", has_figure=False)
    warn(result.notes)
    if dataset.cohort.citations:
        st.caption(plain(f"Data: {' '.join(dataset.cohort.citations)}"))
