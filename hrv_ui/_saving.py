"""Saving an analysis or its report, and opening a saved one."""

import streamlit as st

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.subgroups import subgroup_problem
from hrv_core._dataset import Dataset
from hrv_core._export.report import report_html
from hrv_core._export.saved import describe_analysis, read_saved
from hrv_ui import _datasets, _hosting, _state, _uploads


def buttons(dataset: Dataset, page: str) -> None:
    # These run later in another thread, which sees no session state.
    settings, uploads = _state.settings(), list(_uploads.outcomes().values())
    analysis = Analysis(dataset.cohort, settings, _datasets.results_cache(), limit_s=_hosting.limit_s())

    def saved() -> bytes:
        return describe_analysis(page, settings, dataset, uploads).to_json()

    def report() -> bytes:
        return report_html(analysis, page, dataset.problems)

    nobody = bool(subgroup_problem(dataset.cohort, settings.subgroup))
    with st.container(horizontal=True, gap="xsmall"):
        about = "This page and the main results as one file, with a methods paragraph. It opens offline and prints."
        st.download_button(
            "Report",
            report,
            "report.html",
            "text/html",
            help=about,
            on_click="ignore",
            width="stretch",
            disabled=nobody,
        )
        about = "Settings, groups and digests, but no intervals or outcomes. Open it again on the Data page."
        st.download_button(
            "Save analysis", saved, "analysis.json", "application/json", help=about, on_click="ignore", width="stretch"
        )


def opener() -> None:
    key = f"saved_{st.session_state.setdefault('saved_round', 0)}"
    if file := st.file_uploader("An analysis.json from the sidebar's Save analysis", key=key):
        saved = read_saved(file.name, file.getvalue())
        st.session_state["saved_round"] += 1
        _datasets.open_saved(saved)
        if saved.settings.cohort == "upload" and _uploads.outcomes():
            _uploads.publish(_uploads.outcomes())
        st.rerun()
    st.caption("To share a view of simulated or PhysioNet data, the address in the browser is enough.")
