import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._studies import STUDIES
from hrv_ui.frame import controls, design, page, show_all

page.heading("What do these values mean on signals of known structure?")
with page.analysis_of_cohort() as analysis:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        by_phase = controls.tabs() == "sleep"
        if by_phase and len(analysis.cohort.groups) > 1:
            design.two_groups(analysis.cohort)
            design.adjustment(analysis)
    show_all(analysis)
    paper = {name: value for name, value in STUDIES["munoz"].settings.items() if name != "N"}
    if by_phase and analysis.settings.changed(**paper) != analysis.settings:
        page.download_button("Load the paper's day-long recordings and settings (18 MB)", **paper)
