import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.recordings import OneRecording
from hrv_ui.frame import compute, controls, ecg, page, recording, show_all, state

page.heading("What does this heart do, and what do its numbers mean?")
with page.analysis_of_cohort(of_windows=False) as analysis:
    one = compute(OneRecording, analysis)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = analysis.subgroup.cohort.names
        if len(names) > 1:
            choice = controls.bound(
                "recording", one.name, lambda new: state.change(recording=new, hours=None, template=None)
            )
            st.selectbox("Recording", names, **choice)
        tab = controls.tabs()
        if tab == "overview":
            recording.zoom_slider(one)
        elif tab == "counting":
            template = recording.template_slider(one)

    ecg.say_if_detected(one)
    if tab == "healthy":
        recording.show_among_healthy(one)
    elif tab == "counting":
        show_all(analysis, template=template)
    else:
        recording.show_overview(one)
