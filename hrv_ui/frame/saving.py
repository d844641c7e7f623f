"""The sidebar's buttons that take away the report, the analysis and the table of all measures."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from hrv_core._analysis import Analysis, Result, has_pairs
from hrv_core._analysis.recordings import by_person, by_recording
from hrv_core._datasets import Dataset
from hrv_core._export import describe_analysis, report_html, result_csv, values_workbook
from hrv_core._files import named_remarks
from hrv_core._measures import MEASURES
from hrv_ui.frame import controls, datasets, live, state, uploads


def _csv(make: Callable[[Analysis], Result], analysis: Analysis) -> bytes:
    return result_csv(make(analysis), analysis)


def _table_buttons(analysis: Analysis) -> None:
    files = {
        "Excel": ("hrv.xlsx", partial(values_workbook, analysis)),
        "CSV, a row a recording": ("hrv-recordings.csv", partial(_csv, by_recording, analysis)),
    }
    if has_pairs(analysis.cohort):
        files["CSV, a row a person"] = "hrv-persons.csv", partial(_csv, by_person, analysis)
    st.caption("Group, person, the subject table's columns, quality, and every measure at the present settings.")
    if math.isfinite(analysis.limit_s) and analysis.seconds(analysis.grid(measure=list(MEASURES))) > analysis.limit_s:
        st.warning("That is more work than this shared server allows. Lower N.")
        return
    for label, (name, make) in files.items():
        st.download_button(label, live.as_real_request(make), name, on_click="ignore", width="stretch")


def buttons(dataset: Dataset, address: str) -> None:
    # These run later in another thread, which sees no session state.
    settings, outcomes = state.settings(), list(uploads.outcomes().values())
    analysis = datasets.analysis_of(dataset, settings)

    def saved() -> bytes:
        return describe_analysis(address, settings, dataset, outcomes).to_json()

    def report() -> bytes:
        # Only the Data page shows the remarks on uploads, and a reader of the report has not seen it.
        recordings = [each for outcome in outcomes for each in outcome.recordings] if dataset.from_files else []
        return report_html(analysis, address, replace(dataset, remarks=(*dataset.remarks, *named_remarks(recordings))))

    if not analysis.subgroup.problem:
        draw = partial(_table_buttons, analysis)
        controls.sidebar_fold(
            "Table of all measures", draw, kind=st.popover, width="stretch", icon=":material/download:"
        )
    with st.container(horizontal=True, gap="xsmall"):
        about = "This page and the main results as one file, with a methods paragraph. It opens offline and prints."
        st.download_button(
            "Report",
            live.as_real_request(report),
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
