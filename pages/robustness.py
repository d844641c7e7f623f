import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.robustness import SOME_WINDOWS, robustness
from hrv_core._measures.registry import MEASURES
from hrv_core._settings.settings import FAULTS
from hrv_ui import _controls, _page
from hrv_ui._show import compute, show

_page.heading("How far do missing and ectopic beats move the value?")
with _page.analysis_of_cohort() as analysis:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _controls.select("fault", "Fault", FAULTS, width=220)
        beside = analysis.settings.beside
        _controls.several(
            "beside",
            "Beside the sidebar's measure",
            list(MEASURES),
            beside,
            format_func=lambda name: MEASURES[name].label,
        )
        st.toggle(
            "Every window",
            help=f"Otherwise {SOME_WINDOWS}, spread evenly, which is quicker.",
            **_controls.setting("all_windows"),
        )
    show(compute(robustness, analysis), "robustness")
