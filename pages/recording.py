import math
from contextlib import suppress

import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.recordings import OneRecording, chosen_recording, template_choice
from hrv_core._base import InputError
from hrv_ui.frame import controls, page, show_all, state

page.heading("What does this heart do, and what does the entropy count?")
with page.analysis_of_cohort() as analysis:
    cohort, settings = analysis.cohort, analysis.settings
    name = chosen_recording(cohort, settings)
    entry = cohort.members[cohort.names.index(name)].recording
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice = controls.bound("recording", name, lambda new: state.change(recording=new, hours=None))
        st.selectbox("Recording", cohort.names, **choice)
        tab = controls.tabs()
        if tab == "counting":
            with suppress(InputError):  # the figures below say why
                shown, last = template_choice(OneRecording(analysis))
                st.slider("Template, by its first beat", 1, last, **controls.setting("template", shown))
        else:
            end = math.ceil(entry.duration_s / 36) / 100
            hours = settings.hours if settings.hours and settings.hours[1] <= end else (0.0, end)
            st.slider("Hours shown", 0.0, end, step=0.01, **controls.setting("hours", hours))
    show_all(analysis)
