"""The sidebar's buttons that save the analysis or its report."""

import streamlit as st

from hrv_core._datasets import Dataset
from hrv_core._export import describe_analysis, report_html
from hrv_ui.frame import datasets, state, uploads


def buttons(dataset: Dataset, address: str) -> None:
    # These run later in another thread, which sees no session state.
    settings, outcomes = state.settings(), list(uploads.outcomes().values())
    analysis = datasets.analysis_of(dataset, settings)

    def saved() -> bytes:
        return describe_analysis(address, settings, dataset, outcomes).to_json()

    def report() -> bytes:
        return report_html(analysis, address, dataset.problems)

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
            disabled=bool(analysis.subgroup.problem),
        )
        about = "Settings, groups and digests, but no intervals or outcomes. Open it again on the Data page."
        st.download_button(
            "Save analysis", saved, "analysis.json", "application/json", help=about, on_click="ignore", width="stretch"
        )
