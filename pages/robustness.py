import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.experiments import SOME_WINDOWS
from hrv_core._measures import MEASURES
from hrv_core._settings import FAULTS
from hrv_ui.frame import controls, page, show_all

page.heading("How far do missing and ectopic beats move the value?")
with page.analysis_of_cohort() as analysis:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.select("fault", "Fault", FAULTS, width=220)
        beside = analysis.settings.beside
        controls.several(
            "beside",
            "Beside the sidebar's measure",
            list(MEASURES),
            beside,
            format_func=lambda name: MEASURES[name].label,
        )
        st.toggle(
            "Every window",
            help=f"Otherwise {SOME_WINDOWS}, spread evenly, which is quicker.",
            **controls.setting("all_windows"),
        )
    show_all(analysis)
