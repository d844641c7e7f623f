import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._prepare import PHASE_S
from hrv_core._studies import STUDIES
from hrv_ui.frame import controls, design, download_button, page, show_all

page.heading("What do these values mean on signals of known structure?")
with page.analysis_of_cohort(of_windows=False) as analysis:
    long_enough = any(member.recording.duration_s >= PHASE_S for member in analysis.cohort.members)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        by_phase = controls.tabs() == "sleep"
        if by_phase and long_enough and len(analysis.cohort.groups) > 1:
            design.two_groups(analysis.cohort)
            design.adjustment(analysis)
    if by_phase and not long_enough:
        st.warning("This view compares 6 hours asleep with 6 awake, and none of these recordings lasts 6 hours.")
    else:
        show_all(analysis)
    paper = {name: value for name, value in STUDIES["munoz"].settings.items() if name != "N"}
    if by_phase and analysis.settings.changed(**paper) != analysis.settings:
        download_button("Switch to day-long recordings in health and heart failure (18 MB)", **paper)
