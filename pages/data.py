import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_ui import _datasets, _members_form, _outcomes_form, _page, _physionet_form, _saving, _state, _upload_form

_page.heading("Which recordings, in which groups, with which outcomes?")
dataset, settings = _datasets.current(), _state.settings()

first = "Upload" if settings.cohort == "upload" else "PhysioNet"
physionet, upload, outcomes, saved = st.tabs(
    ["PhysioNet", "Upload", "Subject table", "Saved analysis"], default=first, key="source"
)
with physionet, _page.explained():
    _physionet_form.draw(settings)
with upload, _page.explained():
    _upload_form.draw()
with outcomes, _page.explained():
    if dataset:
        _outcomes_form.draw(dataset)
    else:
        st.info("Load recordings first. A subject table then gives them their groups and outcomes.")
with saved, _page.explained():
    _saving.opener()

st.divider()
with _page.analysis_of_cohort() as analysis:
    st.subheader(analysis.whole.title, anchor=False)
    if dataset:
        _members_form.draw(dataset, analysis)
