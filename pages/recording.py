import math
from contextlib import suppress

import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.one_recording import OneRecording, chosen_recording
from hrv_core._analysis.teaching import template_choice
from hrv_core._analysis.views import recording_parts
from hrv_core._errors import InputError
from hrv_core._settings.settings import RECORDING_VIEWS
from hrv_ui import _controls, _page, _state
from hrv_ui._show import compute, show_all

_page.heading("What does this heart do, and what does the entropy count?")
with _page.analysis_of_cohort() as analysis:
    cohort, settings = analysis.cohort, analysis.settings
    name = chosen_recording(cohort, settings)
    entry = cohort.members[cohort.names.index(name)].recording
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice = _controls.bound("recording", name, lambda new: _state.change(recording=new, hours=None))
        st.selectbox("Recording", cohort.names, **choice)
        _controls.segments("recording_view", "View", RECORDING_VIEWS)
        if settings.recording_view == "counting":
            with suppress(InputError):  # the figures below say why
                shown, last = template_choice(OneRecording(analysis))
                st.slider("Template, by its first beat", 1, last, **_controls.setting("template", shown))
        else:
            end = math.ceil(entry.duration_s / 36) / 100
            hours = settings.hours if settings.hours and settings.hours[1] <= end else (0.0, end)
            st.slider("Hours shown", 0.0, end, step=0.01, **_controls.setting("hours", hours))
    show_all(compute(recording_parts, analysis))
