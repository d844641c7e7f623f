import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.views import calibration_parts
from hrv_core._settings.settings import CALIBRATION_VIEWS
from hrv_core._studies.papers import STUDIES
from hrv_ui import _controls, _page
from hrv_ui._show import show_all

_page.heading("What do these values mean on signals of known structure?")
with _page.analysis_of_cohort() as analysis:
    by_phase = analysis.settings.calibration_view == "sleep"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _controls.segments("calibration_view", "View", CALIBRATION_VIEWS)
        if by_phase and len(analysis.cohort.groups) > 1:
            _controls.two_groups(analysis.cohort)
    with _page.explained():
        show_all(calibration_parts(analysis))
    paper = {name: value for name, value in STUDIES["munoz"].settings.items() if name != "N"}
    if by_phase and analysis.settings.changed(**paper) != analysis.settings:
        _page.download_button("Load the paper's day-long recordings and settings (18 MB)", **paper)
